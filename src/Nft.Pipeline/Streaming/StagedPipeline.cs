using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Threading.Channels;

namespace Nft.Pipeline.Streaming;

/// <summary>One step that every item takes.</summary>
/// <param name="Name">What it is called in times and metrics.</param>
/// <param name="Run">Does the work, in place.</param>
/// <param name="InOrder">Whether it takes one item at a time, in the source's order. Otherwise many threads run it at once.</param>
internal record Stage<T>(string Name, Action<T> Run, bool InOrder = false);

/// <summary>
/// Owns the workers, the order, the cancellation and the faults of one run. Items come from a source, cross bounded channels
/// from stage to stage, and reach the sink in the source's order. Any worker serves any stage, the latest first.
/// </summary>
internal sealed class StagedPipeline<T> : IDisposable
{
    private readonly IReadOnlyList<Stage<T>> stages;
    private readonly int workers;

    /// <summary>One before each stage, and the last before the sink.</summary>
    private readonly Inbox[] inboxes;
    private readonly long[] ticks;

    /// <summary>Counts the jobs that are ready in any stage's inbox.</summary>
    private readonly SemaphoreSlim ready = new(0);

    /// <summary>Counts the items that the source may still add.</summary>
    private readonly SemaphoreSlim room;
    private long sourceTicks;

    /// <summary>Prepares <paramref name="threads"/> workers; 0 means one per core.</summary>
    public StagedPipeline(IReadOnlyList<Stage<T>> stages, int threads)
    {
        this.stages = stages;
        workers = threads > 0 ? threads : Environment.ProcessorCount;
        room = new SemaphoreSlim(Capacity);
        inboxes = [.. stages.Select(stage => new Inbox(Capacity, stage.InOrder, ready)), new Inbox(Capacity, inOrder: true, null)];
        ticks = new long[stages.Count];
    }

    /// <summary>The most items under way at once.</summary>
    public int Capacity => 2 * workers + 1;

    /// <summary>The time that the source has taken, waiting for its input included.</summary>
    public double SourceSeconds => ToSeconds(Volatile.Read(ref sourceTicks));

    /// <summary>The time that the workers have spent in a stage, added up.</summary>
    public double SecondsIn(int stage) => ToSeconds(Volatile.Read(ref ticks[stage]));

    /// <summary>The items that wait for a stage. The index after the last stage stands for the sink.</summary>
    public int WaitingFor(int stage) => inboxes[stage].Count;

    /// <summary>Runs to the end, once. Returns false if canceled, and throws the first fault in the source's order.</summary>
    /// <param name="source">Read on a thread of its own, so it may block until its token says that no more items are wanted.</param>
    /// <param name="sink">Takes each finished item, one at a time; false ends the run.</param>
    /// <param name="cancellation">Ends the run, and drops the items under way.</param>
    public async Task<bool> RunAsync(Func<CancellationToken, IEnumerable<T>> source, Func<T, ValueTask<bool>> sink, CancellationToken cancellation)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task[] threads = [Start(() => Feed(source, ended.Token)), .. Enumerable.Range(0, workers).Select(_ => Start(() => Work(ended.Token)))];
        try
        {
            await DrainAsync(sink, cancellation).ConfigureAwait(false);
            return true;
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            return false;
        }
        finally
        {
            await ended.CancelAsync().ConfigureAwait(false);
            ready.Release(workers);
            await Task.WhenAll(threads).ConfigureAwait(false);
        }
    }

    public void Dispose()
    {
        ready.Dispose();
        room.Dispose();
    }

    private static double ToSeconds(long elapsed) => (double)elapsed / Stopwatch.Frequency;

    private static Task Start(Action work) => Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Feed(Func<CancellationToken, IEnumerable<T>> source, CancellationToken ended)
    {
        long sequence = 0;
        ExceptionDispatchInfo? fault = null;
        try
        {
            using IEnumerator<T> items = source(ended).GetEnumerator();
            while (TakeNext(items, ended))
            {
                inboxes[0].Add(new Job(sequence++, items.Current));
            }
        }
        catch (Exception failure)
        {
            fault = ExceptionDispatchInfo.Capture(failure);
        }

        inboxes[^1].Add(new Job(sequence, default!) { Fault = fault, IsEnd = true });
    }

    private bool TakeNext(IEnumerator<T> items, CancellationToken ended)
    {
        room.Wait(ended);
        long started = Stopwatch.GetTimestamp();
        bool more = items.MoveNext();
        Interlocked.Add(ref sourceTicks, Stopwatch.GetTimestamp() - started);
        return more;
    }

    private void Work(CancellationToken ended)
    {
        for (ready.Wait(CancellationToken.None); !ended.IsCancellationRequested; ready.Wait(CancellationToken.None))
        {
            // The semaphore has promised a job in some inbox, so one turns up.
            Job? job;
            int stage = stages.Count - 1;
            while (!inboxes[stage].Jobs.TryRead(out job))
            {
                stage = (stage + stages.Count - 1) % stages.Count;
            }

            long started = Stopwatch.GetTimestamp();
            try
            {
                stages[stage].Run(job.Item);
                inboxes[stage].AdmitNext();
            }
            catch (Exception failure)
            {
                // The job skips the other stages, so those that keep order never see a later one.
                job.Fault = ExceptionDispatchInfo.Capture(failure);
            }

            Interlocked.Add(ref ticks[stage], Stopwatch.GetTimestamp() - started);
            inboxes[job.Fault is null ? stage + 1 : stages.Count].Add(job);
        }
    }

    private async Task DrainAsync(Func<T, ValueTask<bool>> sink, CancellationToken cancellation)
    {
        while (true)
        {
            Job job = await inboxes[^1].Jobs.ReadAsync(cancellation).ConfigureAwait(false);
            job.Fault?.Throw();
            if (job.IsEnd || !await sink(job.Item).ConfigureAwait(false))
            {
                return;
            }

            inboxes[^1].AdmitNext();
            room.Release();
        }
    }

    private sealed class Job(long sequence, T item)
    {
        public long Sequence => sequence;

        public T Item => item;

        public bool IsEnd { get; init; }

        public ExceptionDispatchInfo? Fault { get; set; }
    }

    /// <summary>A channel with room for every job under way, so that no one waits to write. In order, it shows one job at a time.</summary>
    private sealed class Inbox(int capacity, bool inOrder, SemaphoreSlim? ready)
    {
        private readonly Channel<Job> channel = Channel.CreateBounded<Job>(capacity);
        private readonly Dictionary<long, Job> early = [];
        private readonly Lock gate = new();
        private long turn;

        public ChannelReader<Job> Jobs => channel.Reader;

        public int Count
        {
            get
            {
                lock (gate)
                {
                    return channel.Reader.Count + early.Count;
                }
            }
        }

        public void Add(Job job)
        {
            lock (gate)
            {
                if (inOrder && job.Sequence != turn)
                {
                    early.Add(job.Sequence, job);
                    return;
                }
            }

            Show(job);
        }

        /// <summary>Says that the job last read is done.</summary>
        public void AdmitNext()
        {
            Job? next;
            lock (gate)
            {
                early.Remove(++turn, out next);
            }

            if (next is not null)
            {
                Show(next);
            }
        }

        private void Show(Job job)
        {
            channel.Writer.TryWrite(job);
            ready?.Release();
        }
    }
}
