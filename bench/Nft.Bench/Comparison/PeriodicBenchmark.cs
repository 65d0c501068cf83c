using Nft.Core.Tests.References;
using Nft.Vectors;

namespace Nft.Bench.Comparison;

/// <summary>The periodic forward transform beside FNFT's at its best settings, and its growth with the number of points.</summary>
internal sealed class PeriodicBenchmark : IBenchmark
{
    private const double Tolerance = 1e-6, LongestMilliseconds = 500;
    private const int OurSamples = 64;

    private static readonly PeriodicOptions Options = new() { Tolerance = Tolerance, Threads = 1, Phases = false };

    public string Name => "periodic";

    public string Summary => "[LIBFNFT] the periodic forward transform beside FNFT's, and its growth from 100 to 1,000 points";

    public void Run(string[] arguments)
    {
        Fnft? fnft = arguments.Length > 0 ? new Fnft(arguments[0]) : null;
        Console.WriteLine(fnft is null ? "The comparison was skipped: give the path of an FNFT library.\n" : "");
        Console.WriteLine("| Signal | Points | Nft's error | Nft ms | FNFT's points | FNFT ms | FNFT's best setting | Times faster |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- |");
        Tones tones = Tones.Comb(16, 0.15);
        var comb = new PeriodicWave("16 tones", tones.Period, tones.Field, []);
        Compare(fnft, PeriodicWave.Plane(1.3, 3, Math.Tau), new(4.2, 2));
        Compare(fnft, PeriodicWave.Sn(0.5), new(2.3, 1));
        Compare(fnft, PeriodicWave.Dn(0.5), new(2.3, 1.5));
        Compare(fnft, comb, new(5.2, 1.5), tones.Hill(120));
        Console.WriteLine("\n| Tones | Points | ms | Working memory, MB | Allocated, MB |");
        Console.WriteLine("| --- | --- | --- | --- | --- |");
        foreach (int count in (int[])[10, 32, 64, 128, 256, 512])
        {
            Grow(count);
        }
    }

    /// <summary>Both are held to the points inside a box with a corner, which is all that FNFT is asked for. We find the whole spectrum.</summary>
    private static void Compare(Fnft? fnft, PeriodicWave wave, Complex corner, Complex[]? reference = null)
    {
        Signal signal = wave.Sample(OurSamples);
        PeriodicOptions options = Options with { Nonlinearity = wave.Nonlinearity };
        PeriodicSpectrum Ours() => NonlinearFourier.ForwardPeriodic(signal, options);

        // Without Hill's points the reference is ours at 1e-12, which the tests hold to closed forms. FNFT converging to it is a further check.
        reference ??= [.. NonlinearFourier.ForwardPeriodic(signal, options with { Tolerance = 1e-12 }).Main];
        Complex[] exact = [.. reference.Where(point => Math.Abs(point.Real) < corner.Real)];
        double Error(Complex[] found) => PeriodicWave.Miss(exact, found);
        Trial? theirs = fnft is null ? null : Fastest(fnft, wave, corner, Error);
        double ours = Timing.Best(() => Ours(), 2), best = theirs is null ? double.NaN : Timing.BestOnOneThread(() => theirs.Run());
        string comparison = theirs is null ? "| | |" : $"{theirs.Run().Length} | {best:G3} | {theirs.Label} | {best / ours:F0}";
        Console.WriteLine($"| {wave.Name} | {Ours().Main.Length} | {Error([.. Ours().Main]):0e0} | {ours:G3} | {comparison} |");
    }

    /// <summary>For each scheme, subsampling and tolerance, the samples double until they meet our tolerance or take longer than the best so far.</summary>
    private static Trial? Fastest(Fnft fnft, PeriodicWave wave, Complex corner, Func<Complex[], double> error)
    {
        Signal[] sizes = [.. Enumerable.Range(4, 9).Select(power => wave.Sample(1 << power))];
        (Trial? Trial, double Time) best = (null, LongestMilliseconds);
        var settings =
            from scheme in (string[])["4SPLIT4B", "4SPLIT4A", "2SPLIT4B", "2SPLIT2A"]
            from subsamples in (int[])[32, 16, 8, 64]
            from tolerance in (double[])[1e-10, 1e-7, 1e-13]
            select (scheme, subsamples, tolerance);
        foreach (var (scheme, subsamples, tolerance) in settings)
        {
            foreach (Signal signal in sizes.Where(signal => signal.Grid.Count >= subsamples))
            {
                var trial = new Trial($"{scheme}, {signal.Grid.Count}, Dsub {subsamples}, tol {tolerance:0e0}",
                    fnft.Periodic(signal, (int)wave.Nonlinearity, corner, scheme, subsamples, tolerance), error);
                Complex[] found = [];
                double time = Timing.OnOneThread(() => found = trial.Run());
                best = time < best.Time && error(found) <= Tolerance ? (trial, time) : best;
                if (time >= best.Time)
                {
                    break;
                }
            }
        }

        return best.Trial;
    }

    private static void Grow(int count)
    {
        Signal signal = Tones.Comb(count, 0.15).Sample(4 * count);
        double time = Timing.BestOnOneThread(() => NonlinearFourier.ForwardPeriodic(signal, Options));
        Scratch.ResetPeak();
        long before = GC.GetAllocatedBytesForCurrentThread();
        PeriodicSpectrum spectrum = NonlinearFourier.ForwardPeriodic(signal, Options);
        double allocated = (GC.GetAllocatedBytesForCurrentThread() - before) / 1e6;
        Console.WriteLine($"| {count} | {spectrum.Main.Length} | {time:G3} | {Scratch.PeakBytes / 1e6:F1} | {allocated:F1} |");
    }
}
