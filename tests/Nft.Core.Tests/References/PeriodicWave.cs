namespace Nft.Core.Tests.References;

/// <summary>A periodic solution of the fiber equation whose main spectrum is known in closed form.</summary>
/// <param name="Name">For tables.</param>
/// <param name="Period">L.</param>
/// <param name="Field">q(t).</param>
/// <param name="Simple">All simple points.</param>
/// <param name="Nonlinearity">κ.</param>
internal sealed record PeriodicWave(
    string Name, double Period, Func<double, Complex> Field, Complex[] Simple, Nonlinearity Nonlinearity = Nonlinearity.Focusing)
{
    /// <summary>All points at which M is a Jordan block.</summary>
    public Complex[] Breathers { get; init; } = [];

    public static PeriodicWave Plane(double amplitude, double frequency, double period, Nonlinearity nonlinearity = Nonlinearity.Focusing)
    {
        Complex half = nonlinearity == Nonlinearity.Focusing ? new Complex(0, amplitude) : amplitude;
        return new("plane wave", period, t => Complex.FromPolarCoordinates(amplitude, frequency * t),
            [-frequency / 2 - half, -frequency / 2 + half], nonlinearity);
    }

    public static PeriodicWave Dn(double m) => new(
        "dn", 2 * QuarterPeriod(m), t => Math.Sqrt(1 - m * Math.Pow(Math.Sin(Amplitude(t, m)), 2)), Corners(Complex.ImaginaryOne, new(0, Math.Sqrt(1 - m))));

    public static PeriodicWave Cn(double m) =>
        new("cn", 4 * QuarterPeriod(m), t => Math.Sqrt(m) * Math.Cos(Amplitude(t, m)), Corners(Math.Sqrt(1 - m), new(0, Math.Sqrt(m))));

    public static PeriodicWave Sn(double m) =>
        new("sn", 4 * QuarterPeriod(m), t => Math.Sqrt(m) * Math.Sin(Amplitude(t, m)), Corners(1, Math.Sqrt(m)), Nonlinearity.Defocusing);

    /// <summary>The breather of the point iη on the plane wave of amplitude 1, at a distance from its peak.</summary>
    public static PeriodicWave Akhmediev(double eta, double distance)
    {
        double p = 2 * Math.Sqrt(1 - eta * eta), g = 2 * eta * p;
        var numerator = new Complex(p * p * Math.Cosh(g * distance), g * Math.Sinh(g * distance));
        return new("Akhmediev", Math.Tau / p, t => numerator / (2 * (Math.Cosh(g * distance) - eta * Math.Cos(p * t))) - 1, [new(0, -1), new(0, 1)])
        {
            Breathers = [new(0, -eta), new(0, eta)],
        };
    }

    /// <summary>The largest distance from a point of the first list to the nearest of the second.</summary>
    public static double Miss(IEnumerable<Complex> points, IReadOnlyCollection<Complex> others) =>
        points.Select(point => others.Select(other => (point - other).Magnitude).DefaultIfEmpty(double.PositiveInfinity).Min()).DefaultIfEmpty().Max();

    public Signal Sample(int count, double start = 0) => Signal.FromFunction(Grid.FromStep(start, Period / count, count), Field);

    private static Complex[] Corners(Complex x, Complex y) => [(x + y) / 2, (x - y) / 2, (y - x) / 2, -(x + y) / 2];

    private static double QuarterPeriod(double m) => Math.PI / 2 / Means(m)[^1].Mean;

    /// <summary>Jacobi's amplitude, by the arithmetic-geometric mean.</summary>
    private static double Amplitude(double t, double m)
    {
        List<(double Mean, double Gap)> means = Means(m);
        double angle = Math.ScaleB(means[^1].Mean * t, means.Count);
        for (int step = means.Count - 1; step >= 0; step--)
        {
            angle = (angle + Math.Asin(means[step].Gap / means[step].Mean * Math.Sin(angle))) / 2;
        }

        return angle;
    }

    private static List<(double Mean, double Gap)> Means(double m)
    {
        List<(double Mean, double Gap)> means = [];
        for (double a = 1, b = Math.Sqrt(1 - m); means.Count < 10; (a, b) = ((a + b) / 2, Math.Sqrt(a * b)))
        {
            means.Add(((a + b) / 2, (a - b) / 2));
        }

        return means;
    }
}
