using System.Diagnostics;

namespace Nft.Bench;

/// <summary>Warm timings. The best of many runs is the one least disturbed by the rest of the machine.</summary>
internal static class Timing
{
    /// <summary>The shortest run in ms, of at least two and of as many as fit a time budget.</summary>
    public static double Best(Action work, double budgetSeconds = 0.6) => Least(() => Elapsed(work), budgetSeconds);

    /// <summary>The same by <see cref="OnOneThread"/>.</summary>
    public static double BestOnOneThread(Action work, double budgetSeconds = 0.6) => Least(() => OnOneThread(work), budgetSeconds);

    /// <summary>
    /// One run in ms, without the time in which other processes had the core. A long run never escapes those, which would flatter a short
    /// one beside it. Only Linux counts processor time finely enough.
    /// </summary>
    public static double OnOneThread(Action work)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        double elapsed = Elapsed(work);
        return OperatingSystem.IsLinux() ? Math.Min(elapsed, (Environment.CpuUsage.TotalTime - before).TotalMilliseconds) : elapsed;
    }

    private static double Elapsed(Action work)
    {
        long before = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(before).TotalMilliseconds;
    }

    private static double Least(Func<double> measure, double budgetSeconds)
    {
        double best = double.PositiveInfinity;
        long start = Stopwatch.GetTimestamp();
        for (int run = 0; run < 2 || Stopwatch.GetElapsedTime(start).TotalSeconds < budgetSeconds; run++)
        {
            best = Math.Min(best, measure());
        }

        return best;
    }
}
