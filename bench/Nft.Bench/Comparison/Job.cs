using Nft.Bench.Transforms;
using Nft.Core.Tests.References;

namespace Nft.Bench.Comparison;

/// <summary>One prepared call, and the error of what it returns.</summary>
internal sealed record Trial(string Label, Func<Complex[]> Run, Func<Complex[], double> Error);

/// <summary>One problem for both libraries.</summary>
/// <param name="Name">What it is.</param>
/// <param name="Errors">The errors at which to compare, loosest first.</param>
/// <param name="Ours">Our call for a tolerance.</param>
/// <param name="Theirs">FNFT's ladders: for each of its settings, calls of growing size.</param>
internal sealed record Job(string Name, double[] Errors, Func<double, Trial> Ours, Func<Fnft, IEnumerable<IEnumerable<Trial>>> Theirs)
{
    private static readonly (string Name, SechPulse Pulse, double Band)[] Signals =
    [
        ("5.4 sech(t) exp(-6it)", new(5.4, Shift: 3), 10),
        ("(5+π/7) sech t", new(5 + Math.PI / 7), 30),
        ("5.2 sech(t)^(1+4i)", new(5.2, Chirp: 4), 20),
    ];

    private static readonly (string Scheme, bool Richardson)[] Settings =
    [
        ("CF6_4", true), ("4SPLIT4B", true), ("4SPLIT4A", true), ("2SPLIT4B", true), ("ES4", true), ("TES4", true), ("CF4_2", true), ("CF5_3", true),
        ("CF6_4", false), ("4SPLIT4B", false), ("2SPLIT4B", false),
    ];

    public static IEnumerable<Job> All() =>
    [
        .. Signals.Select(signal => Continuous(signal.Name, signal.Pulse, new Grid(-signal.Band, signal.Band, 1024))),
        .. Signals.Select(signal => Discrete(signal.Name, signal.Pulse)),
        Inverse("0.4 sech t", new(0.4), 1e-6),
        Inverse("(5+π/7) sech t", new(5 + Math.PI / 7), 1e-5),
        Solitons(new(32)),
        Frame(new NoisyFrame(65_536, samplesPerCarrier: 8)),
    ];

    /// <summary>The jobs of two polarizations.</summary>
    public static IEnumerable<Job> Dual()
    {
        Complex[] eigenvalues = [new(0.5, 1), new(-0.5, 0.6)];
        var solitons = new Spectrum(null, new DiscreteSpectrum(eigenvalues, [1, 0.3]).WithSecondComponent([new(0, 0.5), -1]));
        TurningPulse low = new(new(2, new Complex(0, 1.5)), 1, -0.5), high = new(new(4, new Complex(0, 3.6)), 2, -3);
        return
        [
            ContinuousDual("A = (2, 1.5i), C = (1, -0.5)", low.Sample, xi => (low.A(xi), low.B(xi))),
            ContinuousDual("A = (4, 3.6i), C = (2, -3)", high.Sample, xi => (high.A(xi), high.B(xi))),
            ContinuousDual("two solitons", times => NonlinearFourier.InverseDual(solitons, times, new() { Tolerance = 1e-12 }),
                xi => (eigenvalues.Aggregate(Complex.One, (a, lambda) => a * (xi - lambda) / (xi - Complex.Conjugate(lambda))), default)),
        ];
    }

    private static Grid Window(int samples) => new(-32, 32, samples);

    private static IEnumerable<int> Sizes => Enumerable.Range(8, 9).SelectMany(power => new[] { 1 << power, 3 << (power - 1) });

    private static string Label(string scheme, bool richardson, int samples) => $"{scheme}{(richardson ? ", Richardson" : "")}, {samples}";

    private static Func<Complex[], double> DistanceTo(Complex[] exact) => found =>
        found.Length != exact.Length
            ? double.PositiveInfinity
            : found.Zip(exact, (x, y) => Complex.IsFinite(x) ? (x - y).Magnitude : double.PositiveInfinity).Max();

    private static Job Continuous(string name, SechPulse pulse, Grid xi)
    {
        Func<Complex[], double> error = DistanceTo([.. xi.Select(x => pulse.A(x)), .. xi.Select(x => pulse.B(x))]);
        Signal signal = pulse.Sample(Window(1024));
        return new($"a and b of {name}", [1e-6, 1e-9, 1e-12], tolerance => new("", () => OurContinuous(signal, xi, tolerance), error), fnft =>
            from setting in Settings
            select Sizes.Select(size => new Trial(
                Label(setting.Scheme, setting.Richardson, size),
                fnft.Continuous(pulse.Sample(Window(size)), xi, setting.Scheme, setting.Richardson),
                error)));
    }

    private static Complex[] OurContinuous(Signal signal, Grid xi, double tolerance)
    {
        ContinuousSpectrum found = NonlinearFourier.Forward(signal,
            new() { Xi = xi, Part = SpectrumPart.Continuous, Tolerance = tolerance, Threads = 1 }).Continuous!;
        return [.. found.A, .. found.B];
    }

    private static Job ContinuousDual(string name, Func<Grid, DualSignal> sample, Func<double, (Complex A, Jones B)> exact)
    {
        var xi = new Grid(-10, 10, 1024);
        (Complex A, Jones B)[] values = [.. xi.Select(exact)];
        Func<Complex[], double> error = DistanceTo([.. values.Select(v => v.A), .. values.Select(v => v.B.X), .. values.Select(v => v.B.Y)]);
        DualSignal signal = sample(Window(1024));
        Complex[] Ours(double tolerance)
        {
            ContinuousSpectrum found = NonlinearFourier.ForwardDual(signal,
                new() { Xi = xi, Part = SpectrumPart.Continuous, Tolerance = tolerance, Threads = 1 }).Continuous!;
            return [.. found.A, .. found.B, .. found.B2];
        }

        return new($"a and b of {name}", [1e-6, 1e-9], tolerance => new("", () => Ours(tolerance), error), fnft =>
            from richardson in (bool[])[true, false]
            from scheme in Fnft.DualSchemes.Keys
            where !(richardson && scheme == "CF4_2") // FNFT refuses that pairing.
            select Sizes.Select(size => new Trial(Label(scheme, richardson, size), fnft.Continuous(sample(Window(size)), xi, scheme, richardson), error)));
    }

    private static Job Discrete(string name, SechPulse pulse)
    {
        // FNFT's spurious roots are not held against it.
        static double Nearest(Complex[] found, Complex eigenvalue, Complex norming) => Enumerable.Range(0, found.Length / 2)
            .Select(k => Math.Max((found[k] - eigenvalue).Magnitude, (found[found.Length / 2 + k] / norming - 1).Magnitude))
            .Where(double.IsFinite).DefaultIfEmpty(double.PositiveInfinity).Min();
        double Error(Complex[] found) => pulse.Eigenvalues.Zip(pulse.NormingConstants, (lambda, norming) => Nearest(found, lambda, norming)).Max();
        Signal signal = pulse.Sample(Window(1024));
        Complex[] Ours(double tolerance)
        {
            DiscreteSpectrum found = NonlinearFourier.Forward(signal,
                new() { Part = SpectrumPart.Discrete, Tolerance = tolerance, Threads = 1 }).Discrete!;
            return [.. found.Eigenvalues, .. found.NormingConstants];
        }

        return new($"eigenvalues and norming constants of {name}", [1e-9], tolerance => new("", () => Ours(tolerance), Error), fnft =>
            from scheme in (string[])["4SPLIT4B", "4SPLIT4A", "2SPLIT4B"]
            from subsamples in (int[])[256, 128, 512]
            select Sizes.Skip(4).Select(size => new Trial($"{Label(scheme, true, size)}, Dsub {subsamples}",
                fnft.Discrete(pulse.Sample(Window(size)), scheme, true, subsamples), Error)));
    }

    private static Trial OurInverse(SechPulse pulse, Spectrum spectrum, Grid times, double tolerance) =>
        new("", () => [.. NonlinearFourier.Inverse(spectrum, times, new() { Tolerance = tolerance, Threads = 1 }).Samples],
            DistanceTo([.. times.Select(pulse.At)]));

    private static Job Inverse(string name, SechPulse pulse, double error)
    {
        Spectrum spectrum = pulse.Spectrum(new Grid(-30, 30, 4000));
        return new($"inverse of {name}", [error], tolerance => OurInverse(pulse, spectrum, Window(1024), tolerance), fnft =>
            from density in (int[])[1, 2, 4]
            from oversampling in (int[])[4, 8, 2, 1]
            select Sizes.Where(int.IsPow2).Select(size => new Trial(
                $"{size}, {density * size} ξ, oversampling {oversampling}",
                fnft.Inverse(xi => pulse.B(xi), pulse.Eigenvalues, pulse.NormingConstants, Window(size), density, oversampling),
                DistanceTo([.. Window(size).Select(pulse.At)]))));
    }

    private static Job Solitons(SechPulse pulse)
    {
        var spectrum = new Spectrum(null, new DiscreteSpectrum(pulse.Eigenvalues, pulse.NormingConstants));
        Grid times = Window(4096);
        return new("32 solitons on 4096 samples", [1e-11], tolerance => OurInverse(pulse, spectrum, times, tolerance), fnft =>
            [[new Trial("4096", fnft.Inverse(null, pulse.Eigenvalues, pulse.NormingConstants, times, 1, 8),
                DistanceTo([.. times.Select(pulse.At)]))]]);
    }

    private static Job Frame(NoisyFrame frame)
    {
        // The reference is ours at 1e-9; FNFT converging to it is the check on that.
        int count = frame.Carriers.Count;
        Func<Complex[], double> distance = DistanceTo(OurContinuous(frame.Signal, frame.Carriers, 1e-9)[count..]);
        double Error(Complex[] found) => distance([.. found.Skip(count)]);
        return new("b of a noisy frame of 65,536 samples", [1e-4],
            tolerance => new("", () => OurContinuous(frame.Signal, frame.Carriers, tolerance), Error), fnft =>
            from scheme in (string[])["2SPLIT2A", "2SPLIT4B", "4SPLIT4B"]
            from richardson in (bool[])[true, false]
            select ((int[])[1, 2, 4, 8]).Select(factor => new Trial(Label(scheme, richardson, 65_536 * factor),
                fnft.Continuous(frame.Upsampled(factor), frame.Carriers, scheme, richardson), Error)));
    }
}
