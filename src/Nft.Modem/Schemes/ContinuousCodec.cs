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
        ComplexBuffer[] u = Load(scratch, received);
        for (int k = 0; k < unwind.Length; k++)
        {
            ScaleAt(u, k, Unmapping(received.A[k], NormAt(u, k)) * unwind[k] / Amplitude);
        }

        Detect(u, symbols);
    }

    /// <summary>
    /// A multiple of the gradient, over the symbols, of their waveform's inner product with a field e. It takes that waveform's spectrum,
    /// and the spectrum after a small multiple of i e is added. The transform to the exponential mapping's u of b is canonical, in two
    /// polarizations nearly, so the transposed Jacobian of its inverse is i J i, with J its own. What is left is the chain rule for any other mapping.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Differentiate(ContinuousSpectrum still, ContinuousSpectrum nudged, Span<Complex> gradient)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer[] u = Load(scratch, still), pull = Load(scratch, nudged);
        for (int k = 0; k < unwind.Length; k++)
        {
            double level = MakeCanonical(u, k, still.A[k]), along = 0;
            MakeCanonical(pull, k, nudged.A[k]);
            for (int p = 0; p < u.Length; p++)
            {
                pull[p][k] = Complex.ImaginaryOne * (pull[p][k] - u[p][k]);
                along += level > 0 ? (Complex.Conjugate(u[p][k]) * pull[p][k]).Real / level : 0;
            }

            var (radial, across) = CanonicalSlopes(level);
            Complex turn = format.Reflection ? unwind[k] * Complex.Conjugate(still.A[k]) / still.A[k] : unwind[k];
            for (int p = 0; p < u.Length; p++)
            {
                pull[p][k] = (across * pull[p][k] + (radial - across) * along * u[p][k]) * turn;
            }
        }

        Detect(pull, gradient);
    }

    [MethodImpl(Simd.Inline)]
    private static double NormAt(ComplexBuffer[] vectors, int index) => vectors[0][index].Norm() + (vectors.Length == 2 ? vectors[1][index].Norm() : 0);

    [MethodImpl(Simd.Inline)]
    private static void ScaleAt(ComplexBuffer[] vectors, int index, Complex factor)
    {
        for (int p = 0; p < vectors.Length; p++)
        {
            vectors[p][index] *= factor;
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

    private ComplexBuffer[] Load(Scratch scratch, ContinuousSpectrum spectrum) =>
        Polarizations == 1 ? [scratch.Copy(spectrum.B.AsSpan())] : [scratch.Copy(spectrum.B.AsSpan()), scratch.Copy(spectrum.B2.AsSpan())];

    private void Detect(ComplexBuffer[] u, Span<Complex> symbols)
    {
        var own = new Complex[comb.Count];
        for (int p = 0; p < u.Length; p++)
        {
            Detector.Detect(u[p], own);
            Interleaving.Put(own, p, u.Length, symbols);
        }
    }

    /// <summary>Turns the sum of the carriers into the coefficient, in place. For b/a it also gives ln|a|.</summary>
    [MethodImpl(Simd.Hot)]
    private void Map(ComplexBuffer[] u, ComplexBuffer logModulus)
    {
        double ceiling = bounded ? ClipNorm : Math.Exp(MaxLevel), sign = bounded ? -1 : 1;
        for (int i = 0; i < xi.Length; i++)
        {
            double given = NormAt(u, i), wanted = Amplitude * Amplitude * given;
            double norm = format.Mapping == CarrierMapping.Exponential ? sign * ExpM1(sign * Saturate(wanted, MaxLevel, 3)) : Saturate(wanted, ceiling, 5);
            ScaleAt(u, i, given > 0 ? Math.Sqrt(norm / given) : 0);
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

        return factor * Math.Sqrt(Level(a, normOfB) / (normOfB * factor.Norm()));
    }

    /// <summary>|ln|a|²| from the coefficient that has no bound, which keeps its accuracy at both low and high power.</summary>
    [MethodImpl(Simd.Inline)]
    private double Level(Complex a, double normOfB) => Log1P(kappa > 0 ? normOfB / a.Norm() : normOfB);

    /// <summary>
    /// Scales b to the length √level, and returns the level. For data on b/a it also adds the phase of a: that is a Hilbert transform
    /// of the level, whose transpose has the other sign.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private double MakeCanonical(ComplexBuffer[] b, int index, Complex a)
    {
        double norm = NormAt(b, index), level = Level(a, norm), factor = norm > 0 ? Math.Sqrt(level / norm) : 1;
        ScaleAt(b, index, format.Reflection ? a * (factor / a.Magnitude) : factor);
        return level;
    }

    /// <summary>How fast the canonical coordinate moves with u, along u and across it.</summary>
    [MethodImpl(Simd.Inline)]
    private (double Radial, double Across) CanonicalSlopes(double level)
    {
        if (format.Mapping == CarrierMapping.Exponential || level == 0)
        {
            return (1, 1);
        }

        // Near the bound the soft limit flattens what would be a steep slope.
        const double SteepestLevel = 3;
        double sign = bounded ? -1 : 1, across = Math.Sqrt(level / (sign * ExpM1(sign * level)));
        return (Math.Exp(Math.Min(-sign * level, SteepestLevel)) / across, across);
    }

    /// <summary>The a without zeros that has a given ln|a| on the grid, and |a| = 1 outside.</summary>
    private ComplexBuffer CoefficientA(Scratch scratch, ComplexBuffer logModulus)
    {
        ComplexBuffer a = scratch.Copy(logModulus, Fft.FastLength(2 * xi.Length));
        OuterFunction.FromLogModulusOnLine(a, [], 0);
        return a.Slice(0, xi.Length);
    }
}
