namespace Nft.Core.Tests.References;

/// <summary>A seeded pulse, zero outside its grid.</summary>
internal sealed record RandomPulse(Func<double, Complex> Field, Grid Grid, int Kappa)
{
    public Signal Signal => Signal.FromFunction(Grid, Field);

    /// <summary>By turns smooth, chirped, a box, and noisy up to the edges; some are undersampled, cut off or defocusing.</summary>
    public static RandomPulse FromSeed(int seed)
    {
        var random = new Random(seed);
        double center = random.Between(-3, 3), half = random.Between(4, 9), height = random.Between(0.1, 3);
        var grid = new Grid(center - half, center + half, (int)Math.Exp(random.Between(Math.Log(48), Math.Log(700))));
        int kappa = random.Next(5) == 0 ? -1 : 1;
        height *= kappa > 0 ? 1 : 0.3;
        Func<double, Complex> smooth = Bumps(random, center, height, chirp: 0);
        switch (seed % 4)
        {
            case 0:
                return new(smooth, grid, kappa);
            case 1:
                return new(Bumps(random, center, height, chirp: 3), grid, kappa);
            case 2:
                double tone = random.Next(2) * random.Between(-3, 3), sweep = random.Next(2) * random.Between(-1, 1);
                var box = new Grid(center - half / 3, center + half / 3, random.Next(8, 200));
                return new(t => Complex.FromPolarCoordinates(height, tone * t + sweep * (t - center) * (t - center)), box, kappa);
            default:
                Func<double, Complex> noise = Noise(random, Math.Pow(10, random.Between(-4, -0.7)),
                    Math.Min(25, random.Between(0.1, 0.9) * Math.PI / grid.Step));
                return new(t => smooth(t) + noise(t), grid, kappa);
        }
    }

    /// <summary>One to three Gaussians, each with its own place, width, phase, frequency and chirp.</summary>
    public static Func<double, Complex> Bumps(Random random, double center, double height, double chirp)
    {
        var bumps = Enumerable.Range(0, random.Next(1, 4)).Select(_ => (
            Amplitude: Complex.FromPolarCoordinates(height * random.Between(0.4, 1), random.Between(0, Math.Tau)),
            Place: center + random.Between(-1.5, 1.5),
            Exponent: new Complex(-random.Between(0.6, 3), chirp * random.Between(-1, 1)),
            Frequency: random.Between(-4, 4))).ToArray();
        return t => bumps.Aggregate(Complex.Zero, (sum, bump) =>
            sum + bump.Amplitude * Complex.Exp(bump.Exponent * (t - bump.Place) * (t - bump.Place) + new Complex(0, bump.Frequency * t)));
    }

    /// <summary>Forty tones of random angular frequency up to a limit, with a given rms in all.</summary>
    public static Func<double, Complex> Noise(Random random, double rms, double limit)
    {
        var tones = Enumerable.Range(0, 40).Select(_ => (Frequency: random.Between(-limit, limit), Phase: random.Between(0, Math.Tau))).ToArray();
        return t => tones.Aggregate(Complex.Zero,
            (sum, tone) => sum + Complex.FromPolarCoordinates(rms / Math.Sqrt(tones.Length), tone.Frequency * t + tone.Phase));
    }

    public DirectIntegrator Integrator(int steps) => new(Field, Grid.First, Grid.Last, steps, Kappa);
}

internal static class RandomExtensions
{
    public static double Between(this Random random, double low, double high) => low + (high - low) * random.NextDouble();
}
