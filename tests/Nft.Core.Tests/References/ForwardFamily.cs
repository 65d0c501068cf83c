namespace Nft.Core.Tests.References;

/// <summary>Seeded forward transforms of many kinds, with tolerances from 1e-3 to 1e-10, on even and uneven grids, by both methods.</summary>
internal static class ForwardFamily
{
    public static IReadOnlyList<string> Kinds { get; } = ["sech", "odd scale", "pulse", "train", "noisy burst"];

    public static EstimateTrial Run(int seed)
    {
        var random = new Random(seed);
        string kind = Kinds[seed % Kinds.Count];
        ForwardOptions options = Options(random);
        var (spectrum, error) = kind switch
        {
            "sech" => Sech(random, options, 1),
            "odd scale" => Sech(random, options, Math.Pow(10, random.Between(-2, random.Next(2) == 0 ? 3 : 200))),
            "pulse" => Integrated(random, options, RandomPulse.FromSeed(seed / Kinds.Count)),
            "train" => Integrated(random, options, Train(random)),
            _ => Integrated(random, options, NoisyBurst(random)),
        };
        return new(seed, kind, options.Tolerance, error, spectrum.Diagnostics!);
    }

    public static ForwardOptions Options(Random random) => new()
    {
        Tolerance = Math.Pow(10, random.Between(-10, -3)),
        Method = random.Next(4) == 0 ? TransformMethod.Spps : TransformMethod.Fast,
        Part = (SpectrumPart)random.Next(3),
        Threads = 1,
    };

    public static double[] Xi(Random random, double center, double reach, int count)
    {
        double low = center + reach * random.Between(-1, 0), high = center + reach * random.Between(0.1, 1);
        return random.Next(2) == 0 ? [.. new Grid(low, high, count)] : [.. Enumerable.Range(0, count).Select(_ => random.Between(low, high)).Order()];
    }

    private static double Farthest(IEnumerable<Complex> expected, IEnumerable<Complex> actual, bool relative = false) =>
        expected.Count() != actual.Count()
            ? double.PositiveInfinity
            : expected.Zip(actual, (x, y) => (relative ? y / x - 1 : y - x).Magnitude).DefaultIfEmpty().Max();

    /// <summary>From far too few samples to plenty, against the closed forms.</summary>
    private static (Spectrum Spectrum, double Error) Sech(Random random, ForwardOptions options, double width)
    {
        int kappa = random.Next(8) == 0 ? -1 : 1;
        double chirp = random.Next(3) == 0 && kappa > 0 ? random.Between(-2, 2) : 0;
        double height = kappa > 0 ? random.Next(6) + random.Between(0.6, 1.4) : random.Between(0.1, 1.5);
        var unit = new SechPulse(Math.Sqrt(height * height + chirp * chirp / 4), chirp, random.Between(-3, 3), random.Between(-2, 2), 1, kappa);
        SechPulse pulse = unit with { Delay = unit.Delay * width, Shift = unit.Shift / width, Width = width };
        var grid = new Grid(-random.Between(36, 40) * width, random.Between(36, 40) * width, (int)Math.Exp(random.Between(Math.Log(80), Math.Log(1200))));
        double[] xi = Xi(random, pulse.Shift, random.Between(1, 8) / width, 40);
        Spectrum found = NonlinearFourier.Forward(pulse.Sample(grid), options with { Xi = xi, Nonlinearity = (Nonlinearity)kappa });
        double[] errors =
        [
            .. found.Continuous is { } part ? [Farthest(xi.Select(x => pulse.A(x)), part.A), Farthest(xi.Select(x => pulse.B(x)), part.B)] : (double[])[],
            .. found.Discrete is { } solitons && kappa > 0
                ? [Farthest(pulse.Eigenvalues, solitons.Eigenvalues), Farthest(pulse.NormingConstants, solitons.NormingConstants, relative: true),
                    Farthest(pulse.Residues, solitons.Residues, relative: true)]
                : (double[])[0],
        ];
        return (found, errors.Max());
    }

    private static (Spectrum Spectrum, double Error) Integrated(Random random, ForwardOptions options, RandomPulse pulse)
    {
        const double RadiansInStep = 0.08;
        double[] xi = Xi(random, 0, Math.Min(8, 1 / pulse.Grid.Step), 8);
        Spectrum found = NonlinearFourier.Forward(pulse.Signal, options with { Xi = xi, Nonlinearity = (Nonlinearity)pulse.Kappa });
        DirectIntegrator reference = pulse.Integrator((int)(15 * (pulse.Grid.Last - pulse.Grid.First) / RadiansInStep / (options.Tolerance > 1e-7 ? 3 : 1)));
        double error = 0;
        for (int i = 0; i < found.Continuous?.Xi.Length; i++)
        {
            var (a, b) = reference.At(xi[i]);
            error = Math.Max(error, Math.Max((a - found.Continuous.A[i]).Magnitude, (b - found.Continuous.B[i]).Magnitude));
        }

        for (int k = 0; k < found.Discrete?.Eigenvalues.Length; k++)
        {
            var (eigenvalue, norming, residue) = reference.BoundState(found.Discrete.Eigenvalues[k]);
            error = Math.Max(error, (eigenvalue - found.Discrete.Eigenvalues[k]).Magnitude);
            error = Math.Max(error, Farthest([norming, residue], [found.Discrete.NormingConstants[k], found.Discrete.Residues[k]], relative: true));
        }

        return (found, error);
    }

    /// <summary>Up to eight pulses of random height, phase and frequency, which overlap like the solitons of a gas or stand apart.</summary>
    public static RandomPulse Train(Random random)
    {
        int count = random.Next(2, 9);
        double spacing = random.Between(1, 4), half = spacing * count / 2 + 6;
        var pulses = Enumerable.Range(0, count).Select(k => (Place: (k - (count - 1) / 2.0) * spacing, Frequency: random.Between(-2, 2),
            Amplitude: Complex.FromPolarCoordinates(random.Between(0.5, 2), random.Between(0, Math.Tau)))).ToArray();
        return new(t => pulses.Aggregate(Complex.Zero, (sum, pulse) =>
                sum + pulse.Amplitude * Complex.Exp(new Complex(-(t - pulse.Place) * (t - pulse.Place), pulse.Frequency * t))),
            new Grid(-half, half, (int)(2 * half / random.Between(0.12, 0.5))), 1);
    }

    /// <summary>A pulse under noise that is white up to the Nyquist frequency. The reference is Shannon's series of the samples.</summary>
    public static RandomPulse NoisyBurst(Random random, Grid? times = null)
    {
        Grid grid = times ?? new Grid(-10, 10, random.Next(130, 180));
        Func<double, Complex> pulse = RandomPulse.Bumps(random, 0, random.Between(0.5, 2), chirp: 0);
        double level = Math.Pow(10, random.Between(-5, -1.3));
        Complex Gaussian() => Complex.FromPolarCoordinates(Math.Sqrt(-Math.Log(1 - random.NextDouble())), random.Between(0, Math.Tau));
        Complex[] samples = [.. grid.Select(t => pulse(t) + level * Math.Exp(-Math.Pow(t / 7, 12)) * Gaussian())];
        return new(t => Shannon(samples, (t - grid.First) / grid.Step), grid, 1);
    }

    private static Complex Shannon(Complex[] samples, double position)
    {
        int nearest = (int)Math.Round(position);
        if (Math.Abs(position - nearest) < 1e-12)
        {
            return samples[nearest];
        }

        Complex sum = 0;
        for (int n = 0; n < samples.Length; n++)
        {
            sum += samples[n] * ((n % 2 == 0 ? 1 : -1) / (position - n));
        }

        return sum * (double.SinPi(position) / Math.PI);
    }
}
