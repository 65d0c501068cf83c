namespace Nft.Core.Tests.References;

/// <summary>A seeded inverse transform whose polarization turns, and its signal from a source that shares no code with it.</summary>
internal sealed record DualInverseCase(string Kind, Spectrum Spectrum, Grid Times, Func<double, Jones> Exact, InverseOptions Options)
{
    private static readonly Func<Random, DualInverseCase>[] Kinds = [Turning, Uneven, Scaled, Reflection, PoorGrid, Gas, Stack, Train, Noise, Bumps];

    /// <summary>The first draws of <see cref="Random"/> are linear in its seed, so squaring that makes a few seeds cover each range.</summary>
    public static DualInverseCase FromSeed(int seed) => Kinds[seed % Kinds.Length](new Random(unchecked(seed * seed * 7919 + seed)));

    public static EstimateTrial Run(int seed)
    {
        var (kind, spectrum, times, exact, options) = FromSeed(seed);
        DualSignal signal = NonlinearFourier.InverseDual(spectrum, times, options);
        Jones[] found = Jones.Zip(signal.X.Samples, signal.Y.Samples);
        double error = InverseCase.Compared(spectrum, times.Count, i => found[i].Length).Max(i => (found[i] - exact(times[i])).Length);
        return new(seed, kind, options.Tolerance, error, signal.Diagnostics!);
    }

    /// <summary>The exact spectrum, with a or without.</summary>
    public static Spectrum SpectrumOf(TurningPulse pulse, IEnumerable<double> xi, bool withA = false, bool byResidues = false)
    {
        Jones[] b = [.. xi.Select(x => pulse.B(x))];
        var first = new ContinuousSpectrum(xi, [.. b.Select(v => v.X)], withA ? [.. xi.Select(x => pulse.A(x))] : []);
        return new(first.WithSecondComponent([.. b.Select(v => v.Y)]), SolitonsOf(pulse, byResidues), (Nonlinearity)pulse.Kappa);
    }

    public static Spectrum ReflectionOf(TurningPulse pulse, IEnumerable<double> xi)
    {
        Jones[] r = [.. xi.Select(x => 1 / pulse.A(x) * pulse.B(x))];
        return new(ContinuousSpectrum.FromReflection(xi, [.. r.Select(v => v.X)]).WithSecondComponent([.. r.Select(v => v.Y)]),
            SolitonsOf(pulse, byResidues: false), (Nonlinearity)pulse.Kappa);
    }

    private static DiscreteSpectrum SolitonsOf(TurningPulse pulse, bool byResidues)
    {
        Jones[] given = byResidues ? pulse.Residues : pulse.NormingConstants;
        Complex[] x = [.. given.Select(v => v.X)], y = [.. given.Select(v => v.Y)];
        return byResidues
            ? new DiscreteSpectrum(pulse.Eigenvalues, [], x).WithSecondComponent([], y)
            : new DiscreteSpectrum(pulse.Eigenvalues, x).WithSecondComponent(y);
    }

    /// <summary>The two chirps differ by at least 0.3, and neither polarization has under a tenth of the energy.</summary>
    private static TurningPulse AnyPulse(Random random, double tallest)
    {
        bool isFocusing = random.Next(5) > 0;
        double amplitude = Math.Exp(random.Between(-2, Math.Log(isFocusing ? tallest : 2.5))), share = random.Between(0.1, 0.9);
        double chirp = random.Between(-1, 1), gap = random.Between(0.3, 2) * (chirp > 0 ? -1 : 1);
        return new(amplitude * new Jones(Math.Sqrt(share), Math.Sqrt(1 - share)), chirp, chirp + gap, isFocusing ? 1 : -1)
        {
            Delay = random.Between(-3, 3),
            Shift = random.Between(-2, 2),
            Axis = Jones.Draw(random),
        };
    }

    private static DualInverseCase OfPulse(string kind, Random random, TurningPulse pulse, Spectrum spectrum)
    {
        double half = random.Between(6, 30) * pulse.Width;
        var times = new Grid(pulse.Delay - half, pulse.Delay + half, random.Next(50, 600));
        return new(kind, spectrum, times, pulse.At, InverseCase.AnyOptions(random, 1 / pulse.Width));
    }

    private static Grid WideBand(Random random, TurningPulse pulse) =>
        new(pulse.Shift - 15 / pulse.Width, pulse.Shift + 15 / pulse.Width, random.Next(1000, 2500));

    private static DualInverseCase Turning(Random random)
    {
        TurningPulse pulse = AnyPulse(random, 12);
        return OfPulse("turning sech", random, pulse, SpectrumOf(pulse, WideBand(random, pulse), withA: random.Next(2) == 0, byResidues: random.Next(3) == 0));
    }

    private static DualInverseCase Uneven(Random random)
    {
        TurningPulse pulse = AnyPulse(random, 5);
        double bend = random.Between(0.5, 3);
        double[] xi = [.. new Grid(-1, 1, (int)Math.Exp(random.Between(5, 7.6))).Select(x => pulse.Shift + 14 * Math.Sinh(bend * x) / Math.Sinh(bend))];
        return OfPulse("uneven grid", random, pulse, SpectrumOf(pulse, xi, withA: random.Next(2) == 0));
    }

    private static DualInverseCase Scaled(Random random)
    {
        TurningPulse pulse = AnyPulse(random, 6);
        double width = Math.Pow(10, random.Next(2) == 0 ? random.Between(-4, 4) : random.Between(-200, 200));
        pulse = pulse with { Width = width, Delay = pulse.Delay * width, Shift = pulse.Shift / width };
        return OfPulse("odd scale", random, pulse, SpectrumOf(pulse, WideBand(random, pulse), withA: true));
    }

    private static DualInverseCase Reflection(Random random)
    {
        TurningPulse pulse = AnyPulse(random, 6);
        return OfPulse("b/a", random, pulse, ReflectionOf(pulse, WideBand(random, pulse)));
    }

    private static DualInverseCase PoorGrid(Random random)
    {
        TurningPulse pulse = AnyPulse(random, 5);
        double band = random.Between(3.5, 10), period = random.Between(20, 60);
        var xi = new Grid(pulse.Shift - band, pulse.Shift + band, (int)(2 * band * period / Math.PI));
        return OfPulse("narrow or coarse grid", random, pulse, SpectrumOf(pulse, xi, withA: true));
    }

    private static DualInverseCase OfSolitons(string kind, Random random, ExactSolitons gas)
    {
        double half = 10 + gas.Eigenvalues.Length / 2.0;
        return new(kind, gas.Spectrum, new Grid(-half, half, random.Next(100, 1000)), gas.DualAt, InverseCase.AnyOptions(random, digits: 12));
    }

    private static DualInverseCase Gas(Random random) => OfSolitons("gas", random, InverseCase.AnyGas(random).Polarize(random, 1));

    /// <summary>Close eigenvalues of like polarization, which magnify the rounding of their norming constants.</summary>
    private static DualInverseCase Stack(Random random)
    {
        int count = random.Next(2, 25);
        ExactSolitons stack = ExactSolitons.Random(random, count, 0, k => new(0, (k + 0.5) / 4));
        Complex[] alternating = [.. Enumerable.Range(0, count).Select(k => new Complex(0, k % 2 * Math.PI))];
        stack = random.Next(2) == 0 ? stack : stack with { LogNormingConstants = alternating };
        return OfSolitons("stack of like polarization", random, stack.Polarize(random, Math.Pow(10, random.Between(-8, -1))));
    }

    /// <summary>The forward transform gives the spectrum, far more accurately than the inverse is asked to be.</summary>
    private static DualInverseCase RoundTrip(string kind, Random random, Func<double, Jones> field, Grid grid,
        Nonlinearity nonlinearity = Nonlinearity.Focusing)
    {
        Spectrum spectrum = NonlinearFourier.ForwardDual(Jones.Sample(grid, field), new() { Tolerance = 1e-12, Nonlinearity = nonlinearity, Threads = 1 });
        return new(kind, spectrum, grid, field, InverseCase.AnyOptions(random, digits: 9));
    }

    private static DualInverseCase Train(Random random)
    {
        int count = random.Next(2, 8);
        double spacing = random.Between(4, 12), half = spacing * (count - 1) / 2 + 32, amplitude = random.Between(0.1, 1.45), spread = random.Next(2) * 0.3;
        Jones[] pulses = [.. Enumerable.Range(0, count).Select(_ => amplitude * (1 - spread * random.NextDouble()) * Jones.Draw(random))];
        Jones Field(double t) => pulses.Select((pulse, k) => 1 / Math.Cosh(t - spacing * (k - (count - 1) / 2.0)) * pulse).Aggregate((x, y) => x + y);
        return RoundTrip("train", random, Field, new Grid(-half, half, (int)(18 * half)));
    }

    private static DualInverseCase Noise(Random random)
    {
        double half = random.Between(10, 40), center = random.Next(2) * random.Between(-2000, 2000);
        double rms = random.Between(0.02, 0.3), band = random.Between(1, 6);
        Func<double, Complex> x = RandomPulse.Noise(random, rms, band), y = RandomPulse.Noise(random, rms, band);
        return RoundTrip("noise", random, t => Math.Exp(-Math.Pow(1.6 * (t - center) / half, 8)) * new Jones(x(t - center), y(t - center)),
            new Grid(center - half, center + half, (int)(32 * half)));
    }

    private static DualInverseCase Bumps(Random random)
    {
        var nonlinearity = random.Next(5) == 0 ? Nonlinearity.Defocusing : Nonlinearity.Focusing;
        double gap = random.Next(2) * random.Between(0, 15), height = random.Between(0.1, nonlinearity > 0 ? 3 : 1);
        Func<double, Complex> early = RandomPulse.Bumps(random, -gap, height, random.Next(3)), late = RandomPulse.Bumps(random, gap, height / 2, 0);
        Jones first = Jones.Draw(random), second = Jones.Draw(random);
        return RoundTrip("bumps", random, t => early(t) * first + late(t) * second, new Grid(-gap - 10, gap + 10, (int)(64 * (gap + 10))), nonlinearity);
    }
}
