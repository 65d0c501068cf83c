using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Nft.Fiber;
using Nft.Fourier;
using Nft.Peeling;
using Nft.Vectors;

namespace Nft.Modem.Schemes;

/// <summary>How carriers ride on the continuous spectrum.</summary>
/// <param name="Detector">The carriers, and how the receiver reads them.</param>
/// <param name="Constellation">Their constellation, before any ring shaping.</param>
/// <param name="Mapping">How their sum becomes the coefficient.</param>
/// <param name="Reflection">Whether the coefficient is b/a instead of b.</param>
/// <param name="Delay">The burst's center, in normalized time.</param>
internal sealed record ContinuousFormat(CarrierDetector Detector, Constellation Constellation, CarrierMapping Mapping, bool Reflection, double Delay)
{
    public CarrierComb Comb => Detector.Comb;

    /// <summary>With two, u and b are vectors, and the mapping acts on their length.</summary>
    public int Polarizations { get; init; } = 1;
}

/// <summary>Symbols to b(ξ) for the inverse transform, and the a and b received back to symbols.</summary>
internal sealed class ContinuousCodec
{
    /// <summary>The largest |ln|a|²| sent. Past it double precision no longer tells |b| from 1.</summary>
    public const double MaxLevel = 24;

    /// <summary>Where a linear mapping limits the squared modulus of a bounded coefficient.</summary>
    private const double ClipNorm = 0.9999;

    private readonly ContinuousFormat format;
    private readonly CarrierComb comb;
    private readonly ImmutableArray<double> xi;
    private readonly double step, precompensated, kappa;

    /// <summary>Whether the coefficient must stay below 1: b in a focusing fiber, b/a in a defocusing one.</summary>
    private readonly bool bounded;

    /// <summary>At each ξ that is read, what undoes the delay and the rest of the evolution.</summary>
    private readonly Complex[] unwind;

    /// <summary>Prepares frames whose radiation has about the given mean energy.</summary>
    public ContinuousCodec(ContinuousFormat format, SchemeContext context, double energy)
    {
        (this.format, comb, kappa) = (format, format.Comb, (int)context.Normalization.Nonlinearity);
        bounded = format.Reflection == kappa < 0;
        precompensated = context.Precompensation * context.Distance;

        double energyPerCarrier = energy / Symbols;
        (Constellation, Amplitude) = format.Mapping == CarrierMapping.Rings
            ? RingShaping.Shape(format.Constellation, comb, energyPerCarrier, bounded)
            : (format.Constellation, Math.Sqrt(Math.PI * energyPerCarrier / comb.CarrierEnergy));

        // The ξ grid repeats the signal after π / step, which must clear the dispersed burst and its tails. They grow with the amplitude.
        Grid frame = context.Frame;
        double level = Polarizations * Amplitude * Amplitude, reach = comb.Warp.ToXi(comb.Reach);
        double extent = comb.Duration * (4 + 8 * Math.Min(level, 12)) + 8 * reach * Math.Abs(context.Distance);
        int period = Fft.FastLength((int)Math.Clamp(extent / frame.Step, 2.0 * frame.Count, 64.0 * frame.Count));
        step = Math.PI / (period * frame.Step);
        int half = Math.Min((int)Math.Ceiling(reach / step), period / 2 - 1);
        xi = [.. Enumerable.Range(-half, 2 * half + 1).Select(k => k * step)];
        double remaining = context.Distance - precompensated;
        unwind = [.. format.Detector.Xi.Select(read => Complex.FromPolarCoordinates(1, 2 * read * (format.Delay - 2 * read * remaining)))];
    }

    public Constellation Constellation { get; }

    /// <summary>The RMS of each polarization's u at the carriers' centers.</summary>
    public double Amplitude { get; }

    public CarrierDetector Detector => format.Detector;

    public int Polarizations => format.Polarizations;

    public int Symbols => comb.Count * Polarizations;

    /// <summary>What a unit of delay adds to the logarithm of each carrier's symbols: b gains exp(-2iξτ).</summary>
    public IEnumerable<Complex> DelayResponse => comb.Centers.Select(center => new Complex(0, -2 * center));

    public ContinuousSpectrum Encode(ReadOnlySpan<Complex> symbols)
    {
        using var scratch = Scratch.Open();
        var b = new ComplexBuffer[Polarizations];
        for (int p = 0; p < b.Length; p++)
        {
            b[p] = scratch.Buffer(xi.Length);
            comb.SynthesizeInXi(Interleaving.Take(symbols, p, Polarizations), xi[0], step, b[p]);
        }

        ComplexBuffer logModulus = scratch.Zeros(xi.Length);
        Map(b, logModulus);
        if (format.Reflection)
        {
            ComplexBuffer a = CoefficientA(scratch, logModulus);
            b.ForEach(component => Elementwise.Multiply(component, a, component));
        }

        // exp(-2iξ delay - 4iξ² precompensated), in turns and in powers of the index.
        double linear = -format.Delay / Math.PI, quadratic = -2 * precompensated / Math.PI, first = xi[0];
        Complex start = Elementwise.Turn(first * (linear + quadratic * first));
        b.ForEach(component => Elementwise.Modulate(component, start, step * (linear + 2 * quadratic * first), quadratic * step * step, component));
        return ContinuousSpectrum.Adopt(xi, b[0].ToArray(), [], second: b is [_, var second] ? second.ToArray() : null);
    }

    /// <summary>Takes a and b at the detector's values of ξ.</summary>
    [MethodImpl(Simd.Hot)]
    public void Decode(ContinuousSpectrum received, Span<Complex> symbols)
    {
        Require.SameLength(received.A.Length, "values of a", unwind.Length, "values of ξ that the scheme reads");
        using var scratch = Scratch.Open();
        ComplexBuffer factors = scratch.Buffer(unwind.Length);
        for (int k = 0; k < unwind.Length; k++)
        {
            double norm = received.B[k].Norm() + (Polarizations == 2 ? received.B2[k].Norm() : 0);
            factors[k] = Unmapping(received.A[k], norm) * unwind[k] / Amplitude;
        }

        var own = new Complex[comb.Count];
        for (int p = 0; p < Polarizations; p++)
        {
            ComplexBuffer u = scratch.Copy((p == 0 ? received.B : received.B2).AsSpan());
            Elementwise.Multiply(u, factors, u);
            Detector.Detect(u, own);
            Interleaving.Put(own, p, Polarizations, symbols);
        }
    }

    /// <summary>x / (1 + (x / limit)^n)^(1/n) for n = 2^sharpness. A kink, as from clipping, would give the signal endless tails.</summary>
    [MethodImpl(Simd.Inline)]
    private static double Saturate(double x, double limit, int sharpness)
    {
        double ratio = double.MinNative(x / limit, 1e6), divisor = ratio;
        for (int k = 0; k < sharpness; k++)
        {
            divisor *= divisor;
        }

        divisor += 1;
        for (int k = 0; k < sharpness && divisor > 1 + 1e-12; k++)
        {
            divisor = Math.Sqrt(divisor);
        }

        return limit * ratio / divisor;
    }

    // The framework's ExpM1 and LogP1 lose all digits near zero.
    private static double ExpM1(double x) => Math.Abs(x) < 1e-5 ? x * (1 + x / 2) : Math.Exp(x) - 1;

    private static double Log1P(double x) => Math.Abs(x) < 1e-5 ? x * (1 - x / 2) : Math.Log(1 + x);

    /// <summary>Turns the sum of the carriers into the coefficient, in place. For b/a it also gives ln|a|.</summary>
    [MethodImpl(Simd.Hot)]
    private void Map(ComplexBuffer[] u, ComplexBuffer logModulus)
    {
        double ceiling = bounded ? ClipNorm : Math.Exp(MaxLevel), sign = bounded ? -1 : 1;
        for (int i = 0; i < xi.Length; i++)
        {
            double given = u[0][i].Norm() + (u.Length == 2 ? u[1][i].Norm() : 0), wanted = Amplitude * Amplitude * given;
            double norm = format.Mapping == CarrierMapping.Exponential ? sign * ExpM1(sign * Saturate(wanted, MaxLevel, 3)) : Saturate(wanted, ceiling, 5);
            double factor = given > 0 ? Math.Sqrt(norm / given) : 0;
            for (int p = 0; p < u.Length; p++)
            {
                u[p][i] *= factor;
            }

            logModulus[i] = format.Reflection ? -kappa * sign * Log1P(sign * norm) / 2 : 0;
        }
    }

    /// <summary>What b is multiplied by to give u, from a and |b|².</summary>
    [MethodImpl(Simd.Inline)]
    private Complex Unmapping(Complex a, double normOfB)
    {
        Complex factor = format.Reflection ? 1 / a : 1;
        if (format.Mapping != CarrierMapping.Exponential || normOfB == 0)
        {
            return factor;
        }

        // |ln|a|²| from the coefficient that has no bound keeps its accuracy at both low and high power.
        double level = Log1P(kappa > 0 ? normOfB / a.Norm() : normOfB);
        return factor * Math.Sqrt(level / (normOfB * factor.Norm()));
    }

    /// <summary>The a without zeros that has a given ln|a| on the grid, and |a| = 1 outside.</summary>
    private ComplexBuffer CoefficientA(Scratch scratch, ComplexBuffer logModulus)
    {
        ComplexBuffer a = scratch.Copy(logModulus, Fft.FastLength(2 * xi.Length));
        OuterFunction.FromLogModulusOnLine(a, [], 0);
        return a.Slice(0, xi.Length);
    }
}
