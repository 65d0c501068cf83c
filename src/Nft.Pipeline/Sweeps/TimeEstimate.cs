using System.Diagnostics;

namespace Nft.Pipeline.Sweeps;

/// <summary>Estimates a sweep's time from the first frames of a few of its points.</summary>
internal static class TimeEstimate
{
    private const int Samples = 6;
    private const double GoldenRatio = 0.6180339887;

    private static readonly TimeSpan Trial = TimeSpan.FromSeconds(0.4), Patience = TimeSpan.FromSeconds(10);

    /// <summary>The seconds that the points take on one core; null if no sample got as far as a frame.</summary>
    public static async Task<double?> CoreSecondsAsync(IReadOnlyList<SweepPoint> points)
    {
        // Even strides could fall on the same value of an axis every time.
        IEnumerable<SweepPoint> sample = points.Count <= Samples ? points
            : Enumerable.Range(1, Samples).Select(i => points[(int)(i * GoldenRatio % 1 * points.Count)]);
        var clock = Stopwatch.StartNew();
        List<double?> seconds = [];
        foreach (SweepPoint point in sample.TakeWhile(_ => clock.Elapsed < Patience))
        {
            // The first trial is mostly compilation, so it is repeated.
            bool cold = seconds.Count == 0;
            double? time = await MeasureAsync(point).ConfigureAwait(false);
            seconds.Add(cold && clock.Elapsed < Patience / 2 ? await MeasureAsync(point).ConfigureAwait(false) : time);
        }

        return seconds.Average() * points.Count;
    }

    private static async Task<double?> MeasureAsync(SweepPoint point)
    {
        using var stop = new CancellationTokenSource(Patience);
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
