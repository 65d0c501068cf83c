using static Nft.Core.Tests.References.SechPulse;

namespace Nft.Core.Tests.References;

/// <summary>A value for each polarization.</summary>
internal readonly record struct Jones(Complex X, Complex Y)
{
    public double Length => double.Hypot(X.Magnitude, Y.Magnitude);

    public static Jones operator +(Jones v, Jones w) => new(v.X + w.X, v.Y + w.Y);

    public static Jones operator -(Jones v, Jones w) => new(v.X - w.X, v.Y - w.Y);

    public static Jones operator *(Complex factor, Jones v) => new(factor * v.X, factor * v.Y);

    /// <summary>A unit vector, uniform over all states of polarization and phases.</summary>
    public static Jones Draw(Random random)
    {
        double share = random.NextDouble();
        return new(Complex.FromPolarCoordinates(Math.Sqrt(share), random.Between(0, Math.Tau)),
            Complex.FromPolarCoordinates(Math.Sqrt(1 - share), random.Between(0, Math.Tau)));
    }

    public static Jones[] Zip(IEnumerable<Complex> x, IEnumerable<Complex> y) => [.. x.Zip(y, (first, second) => new Jones(first, second))];

    public static DualSignal Sample(Grid time, Func<double, Jones> field) =>
        new(Signal.FromFunction(time, t => field(t).X), Signal.FromFunction(time, t => field(t).Y));

    public Jones Conjugate() => new(Complex.Conjugate(X), Complex.Conjugate(Y));

    /// <summary>This vector after the unitary map that takes (1, 0) to a unit vector.</summary>
    public Jones Rotate(Jones axis) => X * axis + Y * new Jones(-Complex.Conjugate(axis.Y), Complex.Conjugate(axis.X));
}

/// <summary>
/// q_j = A_j sech(τ) (1 + exp 2τ)^(-iC_j) exp(-2iξ0 t) / w with τ = (t - t0) / w. Its polarization turns where the two C differ, and its whole
/// spectrum is known in closed form.
/// </summary>
internal sealed record TurningPulse(Jones Amplitude, double ChirpX, double ChirpY, int Kappa = 1)
{
    private static readonly Complex I = Complex.ImaginaryOne;

    // The roots of r = κ Σ |A_j|² / (r - iC_j), by increasing real part.
    private readonly Complex[] roots = Roots(Amplitude, ChirpX, ChirpY, Kappa);

    public double Delay { get; init; }

    public double Shift { get; init; }

    public double Width { get; init; } = 1;

    /// <summary>Where a fixed rotation of the whole pulse takes the first polarization.</summary>
    public Jones Axis { get; init; } = new(1, 0);

    public Complex[] Eigenvalues =>
        [.. Enumerable.Range(0, (int)Math.Ceiling(-roots[0].Real - 0.5 - 1e-12)).Select(k => Shift - I * (roots[0] + k + 0.5) / Width)];

    public Jones[] NormingConstants => [.. Eigenvalues.Select(B)];

    public Jones[] Residues => [.. Eigenvalues.Select((lambda, k) => 1 / Slope(lambda, k) * B(lambda))];

    public Jones At(double t)
    {
        double tau = (t - Delay) / Width, logRise = Math.Max(0, 2 * tau) + Math.Log(1 + Math.Exp(-2 * Math.Abs(tau)));
        Complex Component(Complex amplitude, double chirp) =>
            2 * amplitude / Width * Complex.Exp(new Complex(tau - logRise, -chirp * logRise - 2 * Shift * t));
        return new Jones(Component(Amplitude.X, ChirpX), Component(Amplitude.Y, ChirpY)).Rotate(Axis);
    }

    public Complex A(Complex lambda) => Complex.Exp(LogOfSmoothPart(lambda) - LogGamma(Argument(lambda) + roots[0]));

    public Jones B(Complex lambda)
    {
        Complex d = Argument(lambda);
        Complex Component(Complex amplitude, Complex own, Complex other) => -Kappa * Complex.Conjugate(amplitude) * Complex.Exp(
            roots.Aggregate(LogGamma(d) + LogGamma(1 - d - own) + LogGamma(1 + other - own), (sum, root) => sum - LogGamma(1 + root - own))
            - 2 * I * (lambda - Shift) * Delay);
        return new Jones(Component(Amplitude.X, I * ChirpX, I * ChirpY), Component(Amplitude.Y, I * ChirpY, I * ChirpX)).Rotate(Axis.Conjugate());
    }

    public DualSignal Sample(Grid time) => Jones.Sample(time, At);

    /// <summary>By the simultaneous iteration of Durand and Kerner.</summary>
    private static Complex[] Roots(Jones amplitude, double chirpX, double chirpY, int kappa)
    {
        Complex Cubic(Complex r) => r * (r - I * chirpX) * (r - I * chirpY)
            - kappa * (Math.Pow(amplitude.X.Magnitude, 2) * (r - I * chirpY) + Math.Pow(amplitude.Y.Magnitude, 2) * (r - I * chirpX));
        Complex[] r = [new(1, 0.4), new(-0.7, 1.1), new(-0.2, -1.3)];
        for (int step = 0; step < 600; step++)
        {
            int k = step % 3;
            r[k] -= Cubic(r[k]) / ((r[k] - r[(k + 1) % 3]) * (r[k] - r[(k + 2) % 3]));
        }

        return [.. r.OrderBy(root => root.Real)];
    }

    private Complex Argument(Complex lambda) => 0.5 - I * (lambda - Shift) * Width;

    /// <summary>ln a without the factor that has the zeros.</summary>
    private Complex LogOfSmoothPart(Complex lambda)
    {
        Complex d = Argument(lambda);
        return LogGamma(d) + LogGamma(d + I * ChirpX) + LogGamma(d + I * ChirpY) - LogGamma(d + roots[1]) - LogGamma(d + roots[2]);
    }

    /// <summary>a' where 1/Γ has its zero at -k, with the slope (-1)^k k!.</summary>
    private Complex Slope(Complex lambda, int k) => -I * Width * (k % 2 == 0 ? 1 : -1) * Complex.Exp(LogGamma(k + 1) + LogOfSmoothPart(lambda));
}
