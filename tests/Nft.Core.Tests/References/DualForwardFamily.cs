namespace Nft.Core.Tests.References;

/// <summary>The <see cref="ForwardFamily"/> for signals whose polarization turns.</summary>
internal static class DualForwardFamily
{
    public static IReadOnlyList<string> Kinds { get; } = ["closed form", "odd scale", "pulse", "train", "near twins", "noisy burst"];

    public static EstimateTrial Run(int seed)
    {
        var random = new Random(seed);
        string kind = Kinds[seed % Kinds.Count];
        ForwardOptions options = ForwardFamily.Options(random);
        var (spectrum, error) = kind switch
        {
            "closed form" => ClosedForm(random, options, 1),
            "odd scale" => ClosedForm(random, options, Math.Pow(10, random.Between(-2, random.Next(2) == 0 ? 3 : 200))),
            "pulse" => Turned(random, options, RandomPulse.FromSeed(seed / Kinds.Count)),
            "train" => Turned(random, options, ForwardFamily.Train(random)),
            "near twins" => NearTwins(random, options),
            _ => NoisyBurst(random, options),
        };
        return new(seed, kind, options.Tolerance, error, spectrum.Diagnostics!);
    }

    /// <summary>From far too few samples to plenty.</summary>
    private static (Spectrum Spectrum, double Error) ClosedForm(Random random, ForwardOptions options, double width)
    {
        int kappa = random.Next(8) == 0 ? -1 : 1;
        double chirp = random.Between(-1.5, 1.5), turning = random.Between(0.5, 2) * (chirp > 0 ? -1 : 1);
        double height = kappa > 0 ? random.Between(0.6, 6) : random.Between(0.1, 1.5), angle = random.Between(0.3, 1.27);
        var pulse = new TurningPulse(height * new Jones(Math.Cos(angle), Math.Sin(angle)), chirp, chirp + turning, kappa)
        {
            Delay = random.Between(-3, 3) * width,
            Shift = random.Between(-2, 2) / width,
            Width = width,
            Axis = Jones.Draw(random),
        };

        // The norming constant of a soliton that is lower than this depends on the tails outside the window.
        const double LowestSoliton = 0.05;
        if (kappa > 0 && pulse.Eigenvalues.Any(eigenvalue => eigenvalue.Imaginary * width < LowestSoliton))
        {
            return ClosedForm(random, options, width);
        }

        var grid = new Grid(-random.Between(36, 40) * width, random.Between(36, 40) * width, (int)Math.Exp(random.Between(Math.Log(120), Math.Log(1600))));
        double[] xi = ForwardFamily.Xi(random, pulse.Shift, random.Between(1, 8) / width, 40);
        Spectrum found = NonlinearFourier.ForwardDual(pulse.Sample(grid), options with { Xi = xi, Nonlinearity = (Nonlinearity)kappa });
        return (found, found.ErrorAgainst(pulse));
    }

    /// <summary>A scalar pulse on two tones, one in each of two orthogonal polarizations.</summary>
    private static (Spectrum Spectrum, double Error) Turned(Random random, ForwardOptions options, RandomPulse pulse)
    {
        double beat = random.Between(0.3, 1.5), angle = random.Between(0.3, 1.27);
        Jones axis = Jones.Draw(random);
        Jones Tones(double t) => new(Complex.FromPolarCoordinates(Math.Cos(angle), beat * t), Complex.FromPolarCoordinates(Math.Sin(angle), -beat * t));
        return Integrated(random, options with { Nonlinearity = (Nonlinearity)pulse.Kappa }, t => pulse.Field(t) * Tones(t).Rotate(axis), pulse.Grid);
    }

    /// <summary>Pulses of almost one eigenvalue, orthogonal by turns. Each magnifies errors in the norming constants of those before.</summary>
    private static (Spectrum Spectrum, double Error) NearTwins(Random random, ForwardOptions options)
    {
        int count = random.Next(2, 5);
        double spacing = random.Between(3, 8), half = spacing * (count - 1) / 2 + 6.5, spread = Math.Pow(10, random.Between(-3, -1));
        Jones axis = Jones.Draw(random);
        Jones[] amplitudes = [.. Enumerable.Range(0, count).Select(k => 1.8 * (1 + spread * (k + random.NextDouble() / 2)) * new Jones(1 - k % 2, k % 2))];
        Jones Field(double t) => amplitudes.Select((amplitude, k) => Math.Exp(-Math.Pow(t - (k - (count - 1) / 2.0) * spacing, 2)) * amplitude)
            .Aggregate((sum, next) => sum + next).Rotate(axis);
        return Integrated(random, options, Field, new Grid(-half, half, (int)(2 * half / random.Between(0.12, 0.5))));
    }

    private static (Spectrum Spectrum, double Error) NoisyBurst(Random random, ForwardOptions options)
    {
        RandomPulse x = ForwardFamily.NoisyBurst(random), y = ForwardFamily.NoisyBurst(random, x.Grid);
        return Integrated(random, options, t => new(x.Field(t), y.Field(t)), x.Grid);
    }

    private static (Spectrum Spectrum, double Error) Integrated(Random random, ForwardOptions options, Func<double, Jones> field, Grid grid)
    {
        const double StepsInUnitTime = 25;
        double[] xi = ForwardFamily.Xi(random, 0, Math.Min(8, 1 / grid.Step), 8);
        Spectrum found = NonlinearFourier.ForwardDual(Jones.Sample(grid, field), options with { Xi = xi });
        int steps = (int)(StepsInUnitTime * (grid.Last - grid.First) / (options.Tolerance > 1e-7 ? 2 : 1));
        var reference = new DualIntegrator(field, grid.First, grid.Last, steps, (int)options.Nonlinearity);
        return (found, Math.Max(found.Continuous?.ErrorAgainst(x => reference.At(x)) ?? 0,
            found.Discrete?.ErrorAgainst([.. found.Discrete.Eigenvalues.Select(reference.BoundState)]) ?? 0));
    }
}
