using System.Collections.Concurrent;
using Nft.Pipeline.Links;

namespace Nft.Pipeline.Sweeps;

/// <summary>Runs points side by side, and stores each as it ends.</summary>
/// <param name="points">Distinct points, started in their order.</param>
/// <param name="store">Takes results and failures. If it cannot, the run ends with its exception.</param>
/// <param name="threads">The most cores to use; 0 means all.</param>
internal sealed class SweepRunner(IReadOnlyList<SweepPoint> points, PointStore store, int threads)
{
    private readonly int cores = Cores(threads);
    private readonly ConcurrentQueue<SweepPoint> waiting = new(points);
    private readonly double[] shares = new double[Math.Min(Cores(threads), points.Count)];
    private int ended;

    /// <summary>Told the share of the work done, from 0 to 1, and the number of points ended, from any thread.</summary>
    public Action<double, int>? Progress { get; init; }

    /// <summary>The cores that a number of threads can keep busy.</summary>
    public static int Cores(int threads) => threads > 0 ? Math.Min(threads, Environment.ProcessorCount) : Environment.ProcessorCount;

    /// <summary>Returns the number of points that ended. Cancellation drops the points in flight and throws nothing.</summary>
    public async Task<int> RunAsync(CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        await Task.WhenAll(Enumerable.Range(0, shares.Length).Select(lane => Task.Run(() => RunLaneAsync(lane, stop), CancellationToken.None)))
            .ConfigureAwait(false);
        return ended;
    }

    private async Task RunLaneAsync(int lane, CancellationTokenSource stop)
    {
        try
        {
            while (!stop.IsCancellationRequested && waiting.TryDequeue(out SweepPoint? point))
            {
                await RunPointAsync(point, lane, stop.Token).ConfigureAwait(false);
            }
        }
        catch
        {
            await stop.CancelAsync().ConfigureAwait(false);
            throw;
        }
    }

    private async Task RunPointAsync(SweepPoint point, int lane, CancellationToken cancellation)
    {
        LinkResult? result = null;
        try
        {
            result = await point.RunAsync(Workers(lane), share => Report(lane, share), cancellation).ConfigureAwait(false);
        }
        catch (Exception failure) when (!cancellation.IsCancellationRequested)
        {
            store.SaveFailure(point, failure.Message);
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            return;
        }

        if (result is { Canceled: true })
        {
            return;
        }

        if (result is not null)
        {
            store.Save(point, result);
        }

        shares[lane] = 0;
        Interlocked.Increment(ref ended);
        Report(lane, 0);
    }

    /// <summary>
    /// Given the whole machine, a point gets more workers than its share, most of all near the end, so that it takes over the cores that
    /// others leave. Given fewer cores, nothing but the number of workers holds the limit, so the lanes divide them exactly.
    /// </summary>
    private int Workers(int lane) => cores == Environment.ProcessorCount
        ? Math.Min(cores, Math.Max(2, 4 * cores / (waiting.Count + shares.Length)))
        : (cores + lane) / shares.Length;

    private void Report(int lane, double share)
    {
        shares[lane] = share;
        int count = Volatile.Read(ref ended);
        Progress?.Invoke(Math.Min(1, (count + shares.Sum()) / points.Count), count);
    }
}
