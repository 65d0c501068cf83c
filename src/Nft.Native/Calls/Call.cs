using Nft.Native.Values;

namespace Nft.Native.Calls;

/// <summary><c>nft_cancel</c> of nft.h.</summary>
internal unsafe struct CancelCallback
{
    public delegate* unmanaged<void*, int> Requested;
    public void* Context;
}

/// <summary>
/// One call's options and cancellation. The caller is asked whether to stop on its own thread only, since Python and MATLAB
/// can answer on no other: between the steps of work that runs there, or while it waits for work that runs elsewhere.
/// </summary>
internal sealed unsafe class Call : IDisposable
{
    private const int PollMilliseconds = 20;

    private readonly CancellationTokenSource source = new();
    private readonly CancelCallback cancel;

    // Python may run a signal handler when it is asked, and that may make a call of its own.
    private readonly Action? outerHeartbeat = Workers.Heartbeat;
    private long nextPoll = Environment.TickCount64 + PollMilliseconds;

    static Call()
    {
        // A batch holds a thread for each core to its end, and the calls of other threads must not wait for the pool to grow.
        ThreadPool.GetMinThreads(out _, out int completionThreads);
        ThreadPool.SetMinThreads(4 * Environment.ProcessorCount, completionThreads);
    }

    public Call(Fields options, CancelCallback* cancel)
    {
        (Options, this.cancel) = (options, cancel is null ? default : *cancel);
        Workers.Heartbeat = this.cancel.Requested is null ? null : PollIfDue;
    }

    public Fields Options { get; }

    public CancellationToken Token => source.Token;

    /// <summary>The option that limits the threads; 0 means one per core.</summary>
    public int ReadThreads() => Options["threads"] is not { } threads ? 0
        : threads.AsWhole() is >= 0 and var count ? count
        : throw threads.Mismatch("0 for one per core, or more");

    /// <summary>Runs work on other threads, and waits for its very end, since it may be reading the caller's memory.</summary>
    public void Await(Func<Task> work)
    {
        Task task = Task.Run(work);
        while (Task.WaitAny([task], PollMilliseconds) < 0)
        {
            Poll();
        }

        task.GetAwaiter().GetResult();
        Token.ThrowIfCancellationRequested();
    }

    public void Dispose()
    {
        Workers.Heartbeat = outerHeartbeat;
        source.Dispose();
    }

    private void PollIfDue()
    {
        if (Environment.TickCount64 >= nextPoll)
        {
            Poll();
            nextPoll = Environment.TickCount64 + PollMilliseconds;
        }
    }

    private void Poll()
    {
        if (cancel.Requested is not null && !source.IsCancellationRequested && cancel.Requested(cancel.Context) != 0)
        {
            source.Cancel();
        }
    }
}
