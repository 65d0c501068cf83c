using System.Collections.Immutable;
using System.Diagnostics;
using Nft.Potentials;
using Nft.Spps;
using Nft.Vectors;

namespace Nft;

/// <summary>
/// The Jost solutions of a signal at one time t, as spectral parameter power series in z = (s + i(λ - ξ0)) / (s - i(λ - ξ0)):
/// φ exp(iλt) = (1 + (1+z) Σ Un zⁿ, (1+z) Σ Vn zⁿ) and ψ exp(-iλt) = ((1+z) Σ Vrn zⁿ, 1 + (1+z) Σ Urn zⁿ). Units are normalized.
/// </summary>
public sealed class SppsExpansion
{
    private readonly Complex[][] tapered = new Complex[4][];
    private readonly DiskMap map;

    internal SppsExpansion(Signal pulse, double time, ForwardOptions options)
    {
        long start = Stopwatch.GetTimestamp();
        if (!(time >= pulse.Grid.First && time <= pulse.Grid.Last))
        {
            throw new InvalidInputException(FormattableString.Invariant($"The time {time} lies outside the signal's grid {pulse.Grid}."));
        }

        using var scratch = Scratch.Open();
        var potential = new SampledPotential(scratch, pulse, negligible: 0, trim: false);
        double unit = potential.TimeUnit;
        ImmutableArray<double> xi = options.Xi is null ? [] : ContinuousSpectrum.CheckedXi(options.Xi);
        Interval band = xi.IsEmpty ? potential.Linear.Band(options.Tolerance) : new(xi[0] * unit, xi[^1] * unit);
        double local = Math.Clamp(time / unit - potential.Origin, potential.Support.Low, potential.Support.High);
        var spectrum = new SppsSpectrum(scratch, potential, (int)options.Nonlinearity, band, potential.Peak,
            local, options.Tolerance / 2, new Workers(options));
        (Time, map) = (time, new DiskMap(spectrum.Series.Map.Center / unit, spectrum.Series.Map.Scale / unit));
        var plain = new ImmutableArray<Complex>[4];
        for (int i = 0; i < 4; i++)
        {
            tapered[i] = spectrum.Series.Tapered[i].ToArray();

            // Dividing by 1 + z; the two components that tend to 1 lose that 1 first.
            Complex previous = i % 2 == 0 ? 1 : 0;
            plain[i] = [.. spectrum.Series.Coefficients[i].ToArray().Select(coefficient => previous = coefficient - previous)];
        }

        (U, V, RightU, RightV) = (plain[0], plain[1], plain[2], plain[3]);
        var findings = new Findings(options.Tolerance);
        findings.Add(spectrum.Size * spectrum.Error);
        potential.Report(findings, potential.SamplingError);
        Diagnostics = findings.ToDiagnostics(TransformMethod.Spps, null, start);
    }

    /// <summary>The time t.</summary>
    public double Time { get; }

    /// <summary>The scale s.</summary>
    public double Scale => map.Scale;

    /// <summary>The center ξ0 of the band.</summary>
    public double Center => map.Center;

    /// <summary>Un. With the taper that <see cref="Phi"/> applies, the coefficients give the solutions over the band asked for.</summary>
    public ImmutableArray<Complex> U { get; }

    /// <summary>Vn.</summary>
    public ImmutableArray<Complex> V { get; }

    /// <summary>Urn.</summary>
    public ImmutableArray<Complex> RightU { get; }

    /// <summary>Vrn.</summary>
    public ImmutableArray<Complex> RightV { get; }

    /// <summary>The error of the sums, for Re λ inside the band.</summary>
    public Diagnostics Diagnostics { get; }

    /// <summary>φ(t, λ), which tends to (1, 0) exp(-iλt) on the left, for Im λ ≥ 0 and Re λ inside the band.</summary>
    public (Complex First, Complex Second) Phi(Complex lambda) => (Sum(0, lambda, -Time), Sum(1, lambda, -Time));

    /// <summary>ψ(t, λ), which tends to (0, 1) exp(iλt) on the right, for Im λ ≥ 0 and Re λ inside the band.</summary>
    public (Complex First, Complex Second) Psi(Complex lambda) => (Sum(3, lambda, Time), Sum(2, lambda, Time));

    private Complex Sum(int series, Complex lambda, double delay)
    {
        if (!(lambda.Imaginary >= 0))
        {
            throw new InvalidInputException("The series converge only for Im λ ≥ 0.");
        }

        Complex z = map.ToDisk(lambda), sum = 0;
        for (int n = tapered[series].Length - 1; n >= 0; n--)
        {
            sum = sum * z + tapered[series][n];
        }

        return sum * Complex.Exp(new Complex(0, delay) * lambda);
    }
}
