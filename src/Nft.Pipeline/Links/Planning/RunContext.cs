namespace Nft.Pipeline.Links;

/// <summary>What every long step of a run needs, whatever it computes.</summary>
/// <param name="Threads">The number of worker threads; 0 means one per core.</param>
/// <param name="Status">Told the share that is done of the current phase of the setup, from 0 to 1, and the phase's name. Any thread may call it.</param>
/// <param name="Cancellation">Abandons the work.</param>
internal sealed record RunContext(int Threads, Action<double, string>? Status, CancellationToken Cancellation)
{
    public const int MaxThreads = 1024;

    public int Threads { get; } = Check(Threads);

    public static int Check(int threads) => threads is >= 0 and <= MaxThreads
        ? threads
        : throw new InvalidInputException($"The number of threads is {threads}, but it must be from 0 (one per core) to {MaxThreads}.");

    /// <summary>Runs jobs that are each worth a thread, and reports them as a phase.</summary>
    public void For(int jobs, string phase, Action<int> job)
    {
        int done = 0;
        Status?.Invoke(0, phase);
        new Workers(Threads > 0 ? Threads : Environment.ProcessorCount, Cancellation).For(jobs, double.PositiveInfinity, index =>
        {
            job(index);
            Status?.Invoke((double)Interlocked.Increment(ref done) / jobs, phase);
        });
    }
}
