using System.Diagnostics;

namespace Nft.Bench.Releases;

/// <summary>Times the same jobs on this build and on an earlier release, by turns, so that both meet the same machine.</summary>
internal sealed class ReleaseBenchmark : IBenchmark
{
    // Long enough for the runtime to have recompiled the hot code of both builds.
    private const double BudgetSeconds = 3;

    // A first round includes compiling, which matters unless the job is this long.
    private const double LongMilliseconds = 10_000;

    public string Name => "release";

    public string Summary => "[FOLDER [WORDS...]] this build beside the release whose assemblies are in FOLDER; WORDS pick rows by name";

    public void Run(string[] arguments)
    {
        if (arguments is not [var folder, .. var words] || !File.Exists(Path.Combine(folder, "Nft.Core.dll")))
        {
            Console.WriteLine("The comparison was skipped: give a folder that holds an earlier release's Nft.Core.dll and the rest.");
            return;
        }

        var earlier = new EarlierBuild(folder);
        Console.WriteLine("| Job | Release ms | This build ms | Times faster |\n| --- | --- | --- | --- |");
        foreach (IReleaseRows rows in Implementations.Of<IReleaseRows>())
        {
            foreach (ReleaseRow row in rows.Rows.Where(row => IsChosen(row, words)))
            {
                object? input = row.Input();
                var (before, now) = Race(earlier.Prepare(rows, row, input), row.Prepare(input));
                Console.WriteLine($"| {row.Name} | {Format(before)} | {Format(now)} | {before / now:F2} |");
            }
        }
    }

    private static bool IsChosen(ReleaseRow row, string[] words) =>
        words.Length == 0 || words.Any(word => row.Name.Contains(word, StringComparison.OrdinalIgnoreCase));

    private static string Format(double milliseconds) => milliseconds < 100 ? $"{milliseconds:G3}" : $"{milliseconds:F0}";

    private static (double First, double Second) Race(Func<double> first, Func<double> second)
    {
        (double First, double Second) best = (double.PositiveInfinity, double.PositiveInfinity);
        long start = Stopwatch.GetTimestamp();
        for (int round = 0; round < (best.First is > LongMilliseconds and < double.PositiveInfinity ? 1 : 2)
            || Stopwatch.GetElapsedTime(start).TotalSeconds < BudgetSeconds; round++)
        {
            best = (Math.Min(best.First, first()), Math.Min(best.Second, second()));
        }

        return best;
    }
}
