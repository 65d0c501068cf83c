namespace Nft.Core.Tests.References;

/// <summary>A sech(τ)^(1+iC) exp(-2iξ0 t) / w with τ = (t - t0) / w, whose whole spectrum is known in closed form.</summary>
internal sealed record SechPulse(double Amplitude, double Chirp = 0, double Delay = 0, double Shift = 0, double Width = 1, int Kappa = 1)
{
    private static readonly Complex I = Complex.ImaginaryOne;

    private Complex D => Complex.Sqrt(Kappa * Amplitude * Amplitude - Chirp * Chirp / 4);

    public Complex[] Eigenvalues =>
        [.. Enumerable.Range(1, (int)Math.Ceiling(D.Real - 0.5 - 1e-12)).Select(k => new Complex(Shift, (D.Real + 0.5 - k) / Width))];

    public Complex[] NormingConstants => [.. Eigenvalues.Select((lambda, k) => Chirp == 0 ? (k % 2 == 0 ? -1 : 1) * DelayFactor(lambda) : B(lambda))];

    public Complex[] Residues => [.. Eigenvalues.Select((lambda, k) => NormingConstants[k] / Slope(lambda, k))];

    public Complex At(double t)
    {
        double tau = Math.Abs(t - Delay) / Width, logSech = Math.Log(2) - tau - Math.Log(1 + Math.Exp(-2 * tau));
        return Amplitude / Width * Complex.Exp(new Complex(logSech, Chirp * logSech - 2 * Shift * t));
    }

    public Complex A(Complex lambda)
    {
        Complex x = Argument(lambda);
        return Complex.Exp(LogGamma(x - I * Chirp / 2) + LogGamma(x + I * Chirp / 2) - LogGamma(x - D) - LogGamma(x + D));
    }

    public Complex B(Complex lambda)
    {
        Complex x = Argument(lambda), half = I * Chirp / 2;
        if (Math.Abs(x.Imaginary) > 200)
        {
            // b is below 1e-250 here, and the sine would overflow.
            return 0;
        }

        return Chirp == 0
            ? -Kappa * Amplitude * Complex.Sin(Math.PI * D) / D / Complex.Sin(Math.PI * x) * DelayFactor(lambda)
            : Complex.Exp(LogGamma(x - half)
                + LogGamma(1 - x - half) - LogGamma(-half - D) - LogGamma(-half + D) - I * Chirp * Math.Log(2)) / Amplitude * DelayFactor(lambda);
    }

    public Signal Sample(Grid time) => Signal.FromFunction(time, At);

    public Spectrum Spectrum(IReadOnlyList<double> xi, bool withA = false) => new(
        new ContinuousSpectrum(xi, [.. xi.Select(x => B(x))], withA ? [.. xi.Select(x => A(x))] : []),
        new DiscreteSpectrum(Eigenvalues, NormingConstants),
        (Nonlinearity)Kappa);

    public Spectrum ReflectionSpectrum(IReadOnlyList<double> xi) => new(
        ContinuousSpectrum.FromReflection(xi, [.. xi.Select(x => B(x) / A(x))]), new DiscreteSpectrum(Eigenvalues, NormingConstants), (Nonlinearity)Kappa);

    /// <summary>Stirling's series, after raising the argument; the branch is arbitrary.</summary>
    public static Complex LogGamma(Complex z)
    {
        Complex product = 1;
        for (; z.Real < 10; z += 1)
        {
            product *= z;
        }

        Complex w = 1 / (z * z);
        Complex series = 1.0 / 12 + w * (-1.0 / 360 + w * (1.0 / 1260 + w * (-1.0 / 1680 + w * (1.0 / 1188 + w * (-691.0 / 360360 + w / 156)))));
        return product == 0 ? 1e4 : (z - 0.5) * Complex.Log(z) - z + Math.Log(Math.Tau) / 2 + series / z - Complex.Log(product);
    }

    private Complex Argument(Complex lambda) => 0.5 - I * (lambda - Shift) * Width;

    private Complex DelayFactor(Complex lambda) => Complex.Exp(-2 * I * (lambda - Shift) * Delay);

    /// <summary>a' where 1/Γ(x - d) has its zero at x - d = -k, with the slope (-1)^k k!.</summary>
    private Complex Slope(Complex lambda, int k)
    {
        Complex x = Argument(lambda);
        return -I * Width * (k % 2 == 0 ? 1 : -1) * Complex.Exp(
            LogGamma(k + 1) + LogGamma(x - I * Chirp / 2) + LogGamma(x + I * Chirp / 2) - LogGamma(x + D));
    }
}
