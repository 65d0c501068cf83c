using Nft.Core.Tests.References;

namespace Nft.Bench.Comparison;

/// <summary>Eigenvalues of noisy frames from the values that were sent, beside FNFT's Newton iteration at its best settings.</summary>
internal sealed class NewtonBenchmark : IBenchmark
{
    private const double Tolerance = 1e-4, NoiseRms = 0.05, NoiseBand = 8;

    private static readonly (string Name, Complex[] Sent, double HalfWindow, int Samples)[] Frames =
    [
        ("1 soliton", [new(0, 0.5)], 12, 256),
        ("2 solitons", [new(0, 0.6), new(0, 0.3)], 20, 512),
        ("7 solitons", [.. Enumerable.Range(-3, 7).Select(k => new Complex(0.2 * k, k % 2 == 0 ? 0.3 : 0.45))], 32, 1024),
    ];

    public string Name => "newton";

    public string Summary => "[LIBFNFT] eigenvalues of noisy frames from guesses, beside FNFT's Newton iteration";

    public void Run(string[] arguments)
    {
        Fnft? fnft = arguments.Length > 0 ? new Fnft(arguments[0]) : null;
        Console.WriteLine(fnft is null ? "The comparison was skipped: give the path of an FNFT library.\n" : "");
        Console.WriteLine("| Frame | Nft's error | Nft ms | Without guesses | FNFT ms | FNFT's best setting | Times faster |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- |");
        foreach (var (name, sent, half, samples) in Frames)
        {
            Func<int, Signal> frame = NoisyFrame(sent, half);
            Signal signal = frame(samples);
            var options = new ForwardOptions { Part = SpectrumPart.Discrete, Tolerance = Tolerance, EigenvalueGuesses = sent, Threads = 1 };
            Complex[] Ours(ForwardOptions chosen) => [.. NonlinearFourier.Forward(signal, chosen).Discrete!.Eigenvalues];

            // The reference is ours at 1e-9; FNFT converging to it is the check on that.
            Complex[] exact = Ours(options with { Tolerance = 1e-9 });
            double Error(Complex[] found) => exact.Max(eigenvalue => found.Select(x => (x - eigenvalue).Magnitude).Append(1).Min());
            Trial? theirs = fnft is null ? null : Settings(fnft, frame, sent, Error).MinBy(trial => Timing.Best(() => trial.Run(), 0.05));
            double ours = Timing.Best(() => Ours(options), 1.5), blind = Timing.Best(() => Ours(options with { EigenvalueGuesses = null }));
            double best = theirs is null ? double.NaN : Timing.Best(() => theirs.Run());
            string comparison = theirs is null ? "| |" : $"{best:G3} | {theirs.Label} | {best / ours:F1}";
            Console.WriteLine($"| {name}, {samples} samples | {Error(Ours(options)):0e0} | {ours:G3} | {blind:G3} | {comparison} |");
        }
    }

    /// <summary>The frame at any number of samples. Its noise is faded, since libraries differ in where they take a signal to stop.</summary>
    private static Func<int, Signal> NoisyFrame(Complex[] sent, double half)
    {
        var random = new Random(sent.Length);
        var solitons = new DiscreteSpectrum(sent, [.. sent.Select(_ => Complex.FromPolarCoordinates(1, random.Between(0, Math.Tau)))]);
        Func<double, Complex> noise = RandomPulse.Noise(random, NoiseRms, NoiseBand);
        return samples =>
        {
            Signal clean = NonlinearFourier.Inverse(new Spectrum(null, solitons), new Grid(-half, half, samples));
            return new Signal(clean.Grid, [.. clean.Grid.Zip(clean.Samples, (t, q) => q + noise(t) * Math.Exp(-Math.Pow(1.15 * t / half, 16)))]);
        };
    }

    /// <summary>For each scheme and limit on the iterations, the fewest samples that meet the tolerance.</summary>
    private static IEnumerable<Trial> Settings(Fnft fnft, Func<int, Signal> frame, Complex[] guesses, Func<Complex[], double> error)
    {
        Signal[] sizes = [.. Enumerable.Range(6, 7).SelectMany(power => new[] { 1 << power, 3 << (power - 1) }).Select(frame)];
        return
            from scheme in (string[])["2SPLIT2A", "CF4_2", "CF5_3", "CF6_4", "ES4", "TES4"]
            from richardson in (bool[])[false, true]
            from iterations in (int[])[2, 3, 4, 100]
            from trial in sizes
                .Select(signal => new Trial($"{scheme}{(richardson ? ", Richardson" : "")}, {signal.Grid.Count}, {iterations} iterations",
                    fnft.Newton(signal, guesses, scheme, richardson, iterations, Tolerance), error))
                .Where(trial => trial.Error(trial.Run()) <= Tolerance).Take(1)
            select trial;
    }
}
