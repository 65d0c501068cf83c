using System.Diagnostics;

namespace Nft.Bench.Transforms;

/// <summary>Seeded signals of a few tones, carried down the fiber through their periodic spectrum, against split steps.</summary>
internal sealed class PeriodicInverseBenchmark : IBenchmark
{
    private const int Signals = 8, Samples = 256;
    private const double Distance = 0.5, Tolerance = 1e-7;

    public string Name => "periodic-inverse";

    public string Summary => "random periodic signals evolved through their spectrum, against split steps";

    public void Run(string[] arguments)
    {
        Console.WriteLine("| Signals | rms × L | Most cuts | Largest error | Warned | Wrong without a warning | Median CPU seconds |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- |");
        foreach (Nonlinearity nonlinearity in (Nonlinearity[])[Nonlinearity.Focusing, Nonlinearity.Defocusing])
        {
            foreach (double area in (double[])[2, 6, 12, 16])
            {
                var trials = Enumerable.Range(0, Signals).Select(seed => Measure(seed, nonlinearity, area)).ToArray();
                Console.WriteLine($"| {nonlinearity} | {area} | {trials.Max(trial => trial.Cuts)} | {trials.Max(trial => trial.Error):0e0} "
                    + $"| {trials.Count(trial => trial.IsWarned)} | {trials.Count(trial => !trial.IsWarned && trial.Error > Tolerance)} "
                    + $"| {trials.Select(trial => trial.Seconds).Order().ElementAt(Signals / 2):0.00} |");
            }
        }
    }

    private static (int Cuts, double Error, bool IsWarned, double Seconds) Measure(int seed, Nonlinearity nonlinearity, double area)
    {
        var random = new Random(seed);
        Complex[] tones = [.. Enumerable.Range(0, 2 + seed % 4).Select(_ => Complex.FromPolarCoordinates(random.NextDouble(), Math.Tau * random.NextDouble()))];
        double scale = area / Math.Tau / Math.Sqrt(tones.Sum(tone => tone.Magnitude * tone.Magnitude));
        var signal = Signal.FromFunction(Grid.FromStep(0, Math.Tau / Samples, Samples),
            t => scale * tones.Select((tone, k) => tone * Complex.FromPolarCoordinates(1, (k - tones.Length / 2) * t)).Aggregate(Complex.Add));
        Signal expected = SplitStep.Propagate(signal, Distance, new() { Periodic = true, Nonlinearity = nonlinearity, Tolerance = Tolerance / 1000 });

        TimeSpan start = Process.GetCurrentProcess().TotalProcessorTime;
        PeriodicSpectrum spectrum = NonlinearFourier.ForwardPeriodic(signal, new() { Nonlinearity = nonlinearity, Threads = 1 });
        Signal far = NonlinearFourier.InversePeriodic(spectrum.Evolve(Distance), signal.Grid, new() { Tolerance = Tolerance, Threads = 1 });
        double seconds = (Process.GetCurrentProcess().TotalProcessorTime - start).TotalSeconds;
        double error = far.Samples.Zip(expected.Samples, (actual, wanted) => (actual - wanted).Magnitude).Max();
        return (spectrum.Cuts.Length, error, !far.Diagnostics!.Warnings.IsEmpty, seconds);
    }
}
