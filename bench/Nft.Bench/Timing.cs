using System.Diagnostics;

namespace Nft.Bench;

/// <summary>Warm timings. The best of many runs is the one least disturbed by the rest of the machine.</summary>
internal static class Timing
{
    /// <summary>The shortest run in ms, of at least two and of as many as fit a time budget.</summary>
    public static double Best(Action work, double budgetSeconds = 0.6)
    {
        double best = double.PositiveInfinity;
        long start = Stopwatch.GetTimestamp();
        for (int run = 0; run < 2 || Stopwatch.GetElapsedTime(start).TotalSeconds < budgetSeconds; run++)
        {
            long before = Stopwatch.GetTimestamp();
            work();
            best = Math.Min(best, Stopwatch.GetElapsedTime(before).TotalMilliseconds);
        }

        return best;
    }
}
