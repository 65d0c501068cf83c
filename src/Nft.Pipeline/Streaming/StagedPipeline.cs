using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Threading.Channels;
using Microsoft.Extensions.Hosting;

namespace Nft.Pipeline.Streaming;

/// <summary>One step that every item takes. It runs on many threads at once, each with an item of its own.</summary>
internal sealed record Stage<T>(string Name, Action<T> Run);

/// <summary>
/// Owns the workers, the order, the cancellation and the faults of a run. Items come from a source, cross bounded channels
/// from stage to stage, and reach the sink in the source's order. Any worker serves any stage, the latest first.
/// </summary>
/// <param name="source">Read lazily, by one thread at a time, and never more than <see cref="Capacity"/> items ahead of the sink.</param>
/// <param name="stages">The steps, in order.</param>
/// <param name="sink">Takes each finished item, one at a time; false ends the run.</param>
/// <param name="threads">The number of workers; 0 means one per core.</param>
internal sealed class StagedPipeline<T>(IEnumerable<T> source, IReadOnlyList<Stage<T>> stages, Func<T, bool> sink, int threads) : BackgroundService
{
    private readonly int workers = threads > 0 ? threads : Environment.ProcessorCount;
    private readonly long[] ticks = new long[stages.Count];

    /// <summary>The most items under way at once.</summary>
    public int Capacity => 2 * workers + 1;

    /// <summary>The time that the workers have spent in each stage, added up.</summary>
    public IEnumerable<KeyValuePair<string, double>> StageSeconds =>
        stages.Select((stage, index) => KeyValuePair.Create(stage.Name, (double)ticks[index] / Stopwatch.Frequency));

    /// <summary>Runs to the end in a host of its own. Returns false if canceled, and throws the first fault in the source's order.</summary>
    public Task<bool> RunAsync(CancellationToken cancellation) => ServiceHost.RunAsync(this, cancellation);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        Channel<Job>[] channels = [.. Enumerable.Range(0, stages.Count + 1).Select(_ => Channel.CreateBounded<Job>(Capacity))];
        using var waiting = new SemaphoreSlim(0);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken);
        Task[] running = [.. Enumerable.Range(0, workers).Select(_ => Task.Factory.StartNew(
            () => Work(channels, waiting, stop.Token), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))];
        try
        {
            await FeedAndDrainAsync(channels[0].Writer, channels[^1].Reader, waiting, stoppingToken).ConfigureAwait(false);
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
            waiting.Release(workers);
            await Task.WhenAll(running).ConfigureAwait(false);
        }
    }

    private async Task FeedAndDrainAsync(ChannelWriter<Job> entry, ChannelReader<Job> exit, SemaphoreSlim waiting, CancellationToken cancellation)
    {
        using IEnumerator<T> items = source.GetEnumerator();
        var underWay = new Queue<Job>();
        for (bool more = true; ;)
        {
            while (more && underWay.Count < Capacity && (more = items.MoveNext()))
            {
                var job = new Job(items.Current);
                underWay.Enqueue(job);
                await entry.WriteAsync(job, cancellation).ConfigureAwait(false);
                waiting.Release();
            }

            if (!underWay.TryDequeue(out Job? oldest))
            {
                return;
            }

            while (!oldest.Finished)
            {
                (await exit.ReadAsync(cancellation).ConfigureAwait(false)).Finished = true;
            }

            oldest.Fault?.Throw();
            if (!sink(oldest.Item))
            {
                return;
            }
        }
    }

    private void Work(Channel<Job>[] channels, SemaphoreSlim waiting, CancellationToken stop)
    {
        for (waiting.Wait(CancellationToken.None); !stop.IsCancellationRequested; waiting.Wait(CancellationToken.None))
        {
            // The semaphore counts the jobs that wait in any channel, so one turns up.
            Job? job;
            int stage = stages.Count - 1;
            while (!channels[stage].Reader.TryRead(out job))
            {
                stage = (stage + stages.Count - 1) % stages.Count;
            }

            long started = Stopwatch.GetTimestamp();
            try
            {
                stages[stage].Run(job.Item);
            }
            catch (Exception failure)
            {
                job.Fault = ExceptionDispatchInfo.Capture(failure);
            }

            // Every channel has room for all jobs under way, so no worker ever waits to write.
            Interlocked.Add(ref ticks[stage], Stopwatch.GetTimestamp() - started);
            int next = job.Fault is null ? stage + 1 : stages.Count;
            channels[next].Writer.TryWrite(job);
            if (next < stages.Count)
            {
                waiting.Release();
            }
        }
    }

    private sealed class Job(T item)
    {
        public T Item => item;

        public ExceptionDispatchInfo? Fault { get; set; }

        public bool Finished { get; set; }
    }
}
