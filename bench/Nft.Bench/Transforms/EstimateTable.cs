using System.Globalization;
using Nft.Core.Tests.References;

namespace Nft.Bench.Transforms;

/// <summary>How often a seeded family of transforms misses its tolerance in silence, and how often it warns without need.</summary>
internal static class EstimateTable
{
    private const int DefaultCount = 2500;

    /// <summary>The arguments are the number of seeds and the first one.</summary>
    public static void Print(string[] arguments, Func<int, EstimateTrial> run)
    {
        int Argument(int index, int fallback) => index < arguments.Length ? int.Parse(arguments[index], CultureInfo.InvariantCulture) : fallback;
        EstimateTrial[] trials = [.. Enumerable.Range(Argument(1, 0), Argument(0, DefaultCount)).Select(run)];
        Console.WriteLine("| Signals | Transforms | Missed in silence | Warned | Of those, ten times within the tolerance |\n| --- | --- | --- | --- | --- |");
        foreach (IGrouping<string, EstimateTrial> kind in trials.GroupBy(trial => trial.Kind).Concat(trials.GroupBy(_ => "all")))
        {
            Console.WriteLine($"| {kind.Key} | {kind.Count()} | {kind.Count(trial => trial.IsSilentMiss)} | {kind.Count(trial => trial.IsWarned)} | "
                + $"{kind.Count(trial => trial.IsNeedless)} |");
        }

        Array.ForEach(Array.FindAll(trials, trial => trial.IsSilentMiss), Console.WriteLine);
    }
}
