using Nft.Core.Tests.References;

namespace Nft.Bench.Transforms;

/// <summary>The periodic forward transform of seeded random signals, against Hill's matrix.</summary>
internal sealed class PeriodicFamilyBenchmark : IBenchmark
{
    private const int Signals = 200;
    private const double Tolerance = 1e-9;

    public string Name => "periodic-family";

    public string Summary => "the main spectra of 200 random periodic signals against Hill's matrix";

    public void Run(string[] arguments)
    {
        Console.WriteLine("| Signals | Number | Points | Warned | Wrong without a warning | Largest error | Largest error of a simple point |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- |");
        foreach (var kind in Enumerable.Range(0, Signals).Select(Measure).GroupBy(trial => trial.Nonlinearity))
        {
            var quiet = kind.Where(trial => !trial.IsWarned).ToArray();
            Console.WriteLine($"| {kind.Key} | {kind.Count()} | {kind.Sum(trial => trial.Points)} | {kind.Count() - quiet.Length} "
                + $"| {quiet.Count(trial => trial.Error > Tolerance)} | {quiet.Max(trial => trial.Error):0e0} | {quiet.Max(trial => trial.SimpleError):0e0} |");
        }
    }

    private static (Nonlinearity Nonlinearity, int Points, bool IsWarned, double Error, double SimpleError) Measure(int seed)
    {
        Tones tones = Tones.Random(seed);
        PeriodicSpectrum spectrum = NonlinearFourier.ForwardPeriodic(tones.Sample(17 + seed), tones.Options with { Tolerance = Tolerance });
        Complex[] hill = tones.HillAround(spectrum);
        double simpleError = PeriodicWave.Miss(spectrum.Main.Where((_, k) => spectrum.Multiplicities[k] == 1), hill);
        return (tones.Nonlinearity, spectrum.Main.Length, !spectrum.Diagnostics!.Warnings.IsEmpty, Tones.Distance(spectrum, hill, Tolerance), simpleError);
    }
}
