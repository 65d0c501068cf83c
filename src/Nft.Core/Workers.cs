using System.Runtime.ExceptionServices;

namespace Nft;

/// <summary>The threads and the cancellation of one transform. Work is split the same way for any thread count.</summary>
internal readonly struct Workers(int threads, CancellationToken cancellation)
{
    // Waking the thread pool costs about as much as this many vector operations.
    private const double WorthSharing = 1e6;

    public Workers(TransformOptions options)
        : this(options.Threads == 0 ? Environment.ProcessorCount : options.Threads, options.Cancellation)
    {
    }

    /// <summary>Runs before each check for cancellation on this thread, for a host that can be asked about Ctrl-C only on its own thread.</summary>
    [field: ThreadStatic]
    public static Action? Heartbeat { get; set; }

    public static Workers Single => new(1, CancellationToken.None);

    public void ThrowIfCanceled()
    {
        Heartbeat?.Invoke();
        cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>Runs every job, in parallel if their total cost in vector operations warrants it.</summary>
    public void For(int jobs, double cost, Action<int> job)
    {
        if (threads > 1 && jobs > 1 && cost > WorthSharing)
        {
            Share(jobs, job);
            return;
        }

        for (int i = 0; i < jobs; i++)
        {
            ThrowIfCanceled();
            job(i);
        }
    }

    private void Share(int jobs, Action<int> job)
    {
        try
        {
            Parallel.For(0, jobs, new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation }, index =>
            {
                Heartbeat?.Invoke();
                job(index);
            });
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }
}
