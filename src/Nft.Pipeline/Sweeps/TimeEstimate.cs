using System.Diagnostics;

namespace Nft.Pipeline.Sweeps;

/// <summary>Estimates a sweep's time from the first frames of a few of its points. No point is tried twice.</summary>
internal sealed class TimeEstimate(CancellationToken cancellation)
{
    private const int Samples = 6;
    private const double GoldenRatio = 0.6180339887;

    private static readonly TimeSpan Trial = TimeSpan.FromSeconds(0.4), Patience = TimeSpan.FromSeconds(10);

    private readonly Dictionary<string, double?> tried = [];

    /// <summary>The seconds that some points take on one core; null if no sample got as far as a frame.</summary>
    /// <param name="count">The number of points.</param>
    /// <param name="pointAt">Gives one by its index. Only a few are asked for.</param>
    /// <param name="progress">Told the share of the trials done.</param>
    public async Task<double?> CoreSecondsAsync(int count, Func<int, SweepPoint> pointAt, Action<double> progress)
    {
        // Even strides could fall on the same value of an axis every time.
        int[] sample = [.. count <= Samples ? Enumerable.Range(0, count) : Enumerable.Range(1, Samples).Select(i => (int)(i * GoldenRatio % 1 * count))];
        var clock = Stopwatch.StartNew();
        List<double?> seconds = [];
        foreach (SweepPoint point in sample.TakeWhile(_ => clock.Elapsed < Patience).Select(pointAt))
        {
            if (!tried.TryGetValue(point.Id, out double? time))
            {
                // The first trial is mostly compilation, so it is repeated.
                bool cold = tried.Count == 0;
                time = await MeasureAsync(point).ConfigureAwait(false);
                tried[point.Id] = time = cold && clock.Elapsed < Patience / 2 ? await MeasureAsync(point).ConfigureAwait(false) : time;
            }

            cancellation.ThrowIfCancellationRequested();
            seconds.Add(time);
            progress((double)seconds.Count / sample.Length);
        }

        return seconds.Average() * count;
    }

    private async Task<double?> MeasureAsync(SweepPoint point)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        stop.CancelAfter(Patience);
        var clock = Stopwatch.StartNew();
        (double Seconds, double Share) first = default, last = default;
        try
        {
            if (!(await point.RunAsync(1, Note, stop.Token).ConfigureAwait(false)).Canceled)
            {
                return clock.Elapsed.TotalSeconds;
            }
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // The sweep itself records why a point fails.
            return null;
        }

        return last.Share > first.Share ? last.Seconds + (1 - last.Share) * (last.Seconds - first.Seconds) / (last.Share - first.Share)
            : last.Share > 0 ? last.Seconds / last.Share
            : null;

        void Note(double share)
        {
            last = (clock.Elapsed.TotalSeconds, share);
            first = first.Share > 0 ? first : last;
            if (last.Seconds - first.Seconds > Trial.TotalSeconds)
            {
                stop.CancelAfter(TimeSpan.Zero);
            }
        }
    }
}
