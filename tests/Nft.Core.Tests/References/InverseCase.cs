namespace Nft.Core.Tests.References;

/// <summary>A seeded inverse transform, and its signal from a source that shares no code with it.</summary>
internal sealed record InverseCase(string Kind, Spectrum Spectrum, Grid Times, Func<double, Complex> Exact, InverseOptions Options)
{
    // The signals of gases are slow to get, so they are compared at this many times, besides the peak.
    private const int GasTimes = 8;

    private static readonly Func<Random, InverseCase>[] Kinds = [Sech, Uneven, Scaled, Reflection, PoorGrid, Gas, Train, Noise, Bumps, Evolved];

    public static InverseCase FromSeed(int seed) => Kinds[seed % Kinds.Length](new Random(seed));

    /// <summary>Pulses A sech t, evenly spaced about t = 0.</summary>
    public static Func<double, Complex> SechTrain(int count, double amplitude, double spacing) =>
        t => Enumerable.Range(0, count).Sum(k => amplitude / Math.Cosh(t - spacing * (k - (count - 1) / 2.0)));

    /// <summary>What height × exp(-t²/spread - 2iξt) becomes over a distance, if it is weak.</summary>
    public static Complex WeakGaussian(double height, double spread, double xi, double distance, double t)
    {
        var widened = new Complex(spread, 4 * distance);
        double delay = t + 4 * xi * distance;
        return height * Complex.Sqrt(spread / widened) * Complex.Exp(-delay * delay / widened - new Complex(0, 2 * xi * (t + 2 * xi * distance)));
    }

    public static EstimateTrial Run(int seed)
    {
        var (kind, spectrum, times, exact, options) = FromSeed(seed);
        Signal signal = NonlinearFourier.Inverse(spectrum, times, options);
        IEnumerable<int> compared = Compared(spectrum, times.Count, i => signal.Samples[i].Magnitude);
        return new(seed, kind, options.Tolerance, compared.Max(i => (signal.Samples[i] - exact(times[i])).Magnitude), signal.Diagnostics!);
    }

    /// <summary>The indices of the times at which a signal is held against its reference.</summary>
    public static IEnumerable<int> Compared(Spectrum spectrum, int count, Func<int, double> modulus)
    {
        IEnumerable<int> all = Enumerable.Range(0, count);
        return spectrum.Continuous is not null ? all : all.Where(i => i % (count / GasTimes) == count / GasTimes / 2).Append(all.MaxBy(modulus));
    }

    public static ExactSolitons AnyGas(Random random)
    {
        int count = (int)Math.Exp(random.Between(0, Math.Log(72)));
        return random.Next(3) switch
        {
            0 => ExactSolitons.Row(random, count, count / 2.0),
            1 => ExactSolitons.BoundGas(random, count),
            _ => ExactSolitons.Random(random, count, random.Between(0, 5), _ => new(random.Between(-1, 1), random.Between(0.2, 2))),
        };
    }

    public static InverseOptions AnyOptions(Random random, double scale = 1, double digits = 10) => new()
    {
        Tolerance = scale * Math.Pow(10, -random.Between(3, digits)),
        Method = random.Next(6) switch { 0 => TransformMethod.Spps, 1 => TransformMethod.Fast, _ => TransformMethod.Auto },
        Threads = 1,
    };

    private static SechPulse AnySech(Random random, double tallest)
    {
        bool isFocusing = random.Next(5) > 0;
        double amplitude = Math.Exp(random.Between(-2, Math.Log(isFocusing ? tallest : 2.5)));
        return new(amplitude, random.Next(2) * random.Between(-2.5, 2.5), random.Between(-3, 3), random.Between(-2, 2), Kappa: isFocusing ? 1 : -1);
    }

    private static InverseCase OfSech(string kind, Random random, SechPulse pulse, Spectrum spectrum)
    {
        double half = random.Between(6, 30) * pulse.Width;
        return new(kind, spectrum, new Grid(pulse.Delay - half, pulse.Delay + half, random.Next(50, 600)), pulse.At, AnyOptions(random, 1 / pulse.Width));
    }

    private static Grid WideBand(Random random, SechPulse pulse) =>
        new(pulse.Shift - 14 / pulse.Width, pulse.Shift + 14 / pulse.Width, random.Next(900, 2500));

    private static InverseCase Sech(Random random)
    {
        SechPulse pulse = AnySech(random, 20);
        Spectrum spectrum = pulse.Spectrum(WideBand(random, pulse), withA: random.Next(2) == 0);
        var byResidues = new Spectrum(spectrum.Continuous, new(pulse.Eigenvalues, [], pulse.Residues), spectrum.Nonlinearity);
        return OfSech("sech", random, pulse, random.Next(3) > 0 ? spectrum : byResidues);
    }

    private static InverseCase Uneven(Random random)
    {
        SechPulse pulse = AnySech(random, 5);
        double bend = random.Between(0.5, 3);
        double[] xi = [.. new Grid(-1, 1, (int)Math.Exp(random.Between(5, 7.6))).Select(x => pulse.Shift + 13 * Math.Sinh(bend * x) / Math.Sinh(bend))];
        return OfSech("uneven grid", random, pulse, pulse.Spectrum(xi, withA: random.Next(2) == 0));
    }

    private static InverseCase Scaled(Random random)
    {
        SechPulse pulse = AnySech(random, 6);
        double width = Math.Pow(10, random.Next(2) == 0 ? random.Between(-4, 4) : random.Between(-200, 200));
        pulse = pulse with { Width = width, Delay = pulse.Delay * width, Shift = pulse.Shift / width };
        return OfSech("odd scale", random, pulse, pulse.Spectrum(WideBand(random, pulse)));
    }

    private static InverseCase Reflection(Random random)
    {
        SechPulse pulse = AnySech(random, 6);
        return OfSech("b/a", random, pulse, pulse.ReflectionSpectrum(WideBand(random, pulse)));
    }

    private static InverseCase PoorGrid(Random random)
    {
        SechPulse pulse = AnySech(random, 5);
        double band = random.Between(2.5, 9), period = random.Between(20, 60);
        var xi = new Grid(pulse.Shift - band, pulse.Shift + band, (int)(2 * band * period / Math.PI));
        return OfSech("narrow or coarse grid", random, pulse, pulse.Spectrum(xi));
    }

    private static InverseCase Gas(Random random)
    {
        ExactSolitons gas = AnyGas(random);
        double half = 10 + gas.Eigenvalues.Length / 2.0;
        return new("gas", gas.Spectrum, new Grid(-half, half, random.Next(100, 1000)), gas.At, AnyOptions(random, digits: 12));
    }

    /// <summary>The forward transform gives the spectrum, far more accurately than the inverse is asked to be.</summary>
    private static InverseCase RoundTrip(string kind, Random random, Func<double, Complex> field, Grid grid, Nonlinearity nonlinearity = Nonlinearity.Focusing)
    {
        Spectrum spectrum = NonlinearFourier.Forward(Signal.FromFunction(grid, field), new() { Tolerance = 1e-12, Nonlinearity = nonlinearity, Threads = 1 });
        return new(kind, spectrum, grid, field, AnyOptions(random, digits: 9));
    }

    private static InverseCase Train(Random random)
    {
        int count = random.Next(2, 8);
        double spacing = random.Between(4, 12), half = spacing * (count - 1) / 2 + 32, turn = random.Next(2) * random.Between(-1, 1);
        Func<double, Complex> train = SechTrain(count, random.Between(0.1, 1.45), spacing);
        return RoundTrip("train", random, t => train(t) * Complex.FromPolarCoordinates(1, turn * t), new Grid(-half, half, (int)(18 * half)));
    }

    private static InverseCase Noise(Random random)
    {
        double half = random.Between(10, 40), center = random.Next(2) * random.Between(-2000, 2000);
        Func<double, Complex> noise = RandomPulse.Noise(random, random.Between(0.02, 0.4), random.Between(1, 6));
        return RoundTrip("noise", random, t => noise(t - center) * Math.Exp(-Math.Pow(1.6 * (t - center) / half, 8)),
            new Grid(center - half, center + half, (int)(32 * half)));
    }

    private static InverseCase Bumps(Random random)
    {
        var nonlinearity = random.Next(5) == 0 ? Nonlinearity.Defocusing : Nonlinearity.Focusing;
        double gap = random.Next(2) * random.Between(0, 15), height = random.Between(0.1, nonlinearity > 0 ? 3 : 1);
        Func<double, Complex> early = RandomPulse.Bumps(random, -gap, height, random.Next(3)), late = RandomPulse.Bumps(random, gap, height / 2, 0);
        return RoundTrip("bumps", random, t => early(t) + late(t), new Grid(-gap - 10, gap + 10, (int)(64 * (gap + 10))), nonlinearity);
    }

    private static InverseCase Evolved(Random random)
    {
        // The nonlinearity changes so weak a pulse by less than the tightest tolerance.
        const double Height = 1e-6;
        double spread = random.Between(1, 30), xi = random.Between(-5, 5), distance = random.Between(-1, 1) * Math.Exp(random.Between(0, 5));
        double half = 6 * Math.Sqrt(spread), reach = half * Math.Sqrt(1 + Math.Pow(4 * distance / spread, 2)), center = -4 * xi * distance;
        var pulse = Signal.FromFunction(new Grid(-half, half, 512), t => WeakGaussian(Height, spread, xi, 0, t));
        Spectrum spectrum = NonlinearFourier.Forward(pulse, new() { Tolerance = 1e-14, Threads = 1 }).Evolve(distance);
        return new("evolved", spectrum, new Grid(center - reach, center + reach, 400), t => WeakGaussian(Height, spread, xi, distance, t),
            AnyOptions(random, Height, digits: 6) with { Method = TransformMethod.Auto });
    }
}
