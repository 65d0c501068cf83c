using System.Diagnostics;

namespace Nft.Bench.Releases;

/// <summary>
/// Jobs to time on this build and on an earlier one, found by reflection. The class is loaded once for each build, so its jobs may
/// call only what the earlier one has made public.
/// </summary>
internal interface IReleaseRows
{
    /// <summary>The rows. Listing them must cost nothing: the work belongs in their delegates.</summary>
    IEnumerable<ReleaseRow> Rows { get; }
}

/// <summary>One job on one thread.</summary>
/// <param name="Name">What it is; no two rows share a name.</param>
/// <param name="Input">Runs once, on this build alone. What it returns goes to both builds, so it must hold no type of Nft.</param>
/// <param name="Prepare">Takes that input, and gives the job, which returns its own cost in ms.</param>
internal sealed record ReleaseRow(string Name, Func<object?> Input, Func<object?, Func<double>> Prepare)
{
    /// <summary>A job that needs no shared input and returns its own cost in ms, such as one stage's share of a link.</summary>
    public static ReleaseRow SelfTimed(string name, Func<Func<double>> prepare) => new(name, () => null, _ => prepare());

    /// <summary>A job that needs no shared input and is timed as a whole.</summary>
    public static ReleaseRow Timed(string name, Func<Action> prepare) => SelfTimed(name, () => Clocked(prepare()));

    /// <summary>A job that is timed as a whole, on an input that this build makes for both.</summary>
    public static ReleaseRow Timed<TInput>(string name, Func<TInput> input, Func<TInput, Action> prepare) =>
        new(name, () => input(), shared => Clocked(prepare((TInput)shared!)));

    // Other processes lengthen the elapsed time, and the compiler's thread the processor time; neither can shorten the job's.
    private static Func<double> Clocked(Action work) => () =>
    {
        TimeSpan used = Environment.CpuUsage.TotalTime;
        long start = Stopwatch.GetTimestamp();
        work();
        return Math.Min(Stopwatch.GetElapsedTime(start).TotalMilliseconds, (Environment.CpuUsage.TotalTime - used).TotalMilliseconds);
    };
}
