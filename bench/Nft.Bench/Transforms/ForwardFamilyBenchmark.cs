using System.Globalization;
using Nft.Core.Tests.References;

namespace Nft.Bench.Transforms;

/// <summary>How often the forward transform misses its tolerance in silence, and how often it warns without need.</summary>
internal sealed class ForwardFamilyBenchmark : IBenchmark
{
    private const int DefaultCount = 2500;

    public string Name => "estimates";

    public string Summary => "[COUNT [FIRST]] seeded forward transforms against independent references";

    public void Run(string[] arguments)
    {
        int Argument(int index, int fallback) => index < arguments.Length ? int.Parse(arguments[index], CultureInfo.InvariantCulture) : fallback;
        ForwardTrial[] trials = [.. Enumerable.Range(Argument(1, 0), Argument(0, DefaultCount)).Select(ForwardFamily.Run)];
        Console.WriteLine("| Signals | Transforms | Missed in silence | Warned | Of those, ten times within the tolerance |\n| --- | --- | --- | --- | --- |");
        foreach (IGrouping<string, ForwardTrial> kind in trials.GroupBy(trial => trial.Kind).Concat(trials.GroupBy(_ => "all")))
        {
            Console.WriteLine($"| {kind.Key} | {kind.Count()} | {kind.Count(trial => trial.IsSilentMiss)} | {kind.Count(trial => trial.IsWarned)} | "
                + $"{kind.Count(trial => trial.IsNeedless)} |");
        }

        Array.ForEach(Array.FindAll(trials, trial => trial.IsSilentMiss), Console.WriteLine);
    }
}
