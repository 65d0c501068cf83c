using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Modem.Synchronization;

/// <summary>One preamble in a capture.</summary>
/// <param name="Alignment">What maps the capture onto the link's field there.</param>
/// <param name="Match">The share of the power in the preamble's band that the preamble explains.</param>
/// <param name="Evidence"><paramref name="Match"/> times the number of independent samples. Chance gives a few tens.</param>
/// <param name="NoiseDensity">What is left unexplained, in W per unit of band, the link's sample rate being 1.</param>
/// <param name="StepError">The standard deviation of <see cref="Alignment.Step"/>, relative to it.</param>
internal sealed record Anchor(Alignment Alignment, double Match, double Evidence, double NoiseDensity, double StepError)
{
    /// <summary>The least <see cref="Evidence"/> of a preamble.</summary>
    public const double LeastEvidence = 100;

    /// <summary>The skew as measured, in samples of the capture. <see cref="Alignment.Skew"/> is 0 unless it stands out of the noise.</summary>
    public double Skew { get; init; }

    /// <summary>The rest, if the receiver has a second branch. <see cref="Alignment"/> and <see cref="Skew"/> are those of the first.</summary>
    public Diversity? Diversity { get; init; }

    /// <summary>The alignment of each branch.</summary>
    public Alignment[] Branches => Diversity is null ? [Alignment] : [Alignment, Diversity.Second];
}

/// <summary>
/// Refines an alignment by least squares against the preamble as it should arrive. Noise does not correlate with the preamble,
/// so the gain is the signal's alone; and unlike blind moments, DC and imbalance are right for any data.
/// </summary>
internal sealed class PreambleFit
{
    private const int MaxRounds = 8, Terms = 6;

    /// <summary>A skew within this many standard deviations of 0 does no harm, and is not worth the transforms that undo it.</summary>
    private const double SkewSignificance = 3;

    private readonly Complex[] reference, slope;
    private readonly double band;

    /// <summary>Takes the preamble at the link's sample rate, and its two-sided band as a share of that rate.</summary>
    public PreambleFit(Complex[] reference, double band)
    {
        (this.reference, this.band) = (reference, Widened(band));
        using var scratch = Scratch.Open();
        slope = Derivative(scratch, scratch.Copy(reference), 0).ToArray();
    }

    private int Center => reference.Length / 2;

    /// <summary>The band in which a preamble is compared, which leaves room for its skirts.</summary>
    public static double Widened(double band) => Math.Min(1.1 * band, 1);

    /// <summary>Starts from an alignment that is right to a third of the signal's resolution in time. Null if nothing fits.</summary>
    public Anchor? Refine(ISampleSource source, Excerpt excerpt, Alignment alignment)
    {
        excerpt.Load(source, alignment.Position, 1.02 * reference.Length * alignment.Step);
        Anchor? anchor = null;
        for (int round = 0; round < MaxRounds; round++)
        {
            (anchor, double moved) = Improve(excerpt, anchor?.Alignment ?? alignment);
            if (anchor is null || Math.Abs(anchor.Alignment.Step / alignment.Step - 1) > 0.005)
            {
                return null;
            }

            if (round > 0 && moved < 2e-3)
            {
                break;
            }
        }

        return anchor;
    }

    /// <summary>
    /// The multiple of a filter's phase, from those given, that makes the preamble match best, and the factor by which it raises the match.
    /// </summary>
    /// <param name="excerpt">As <see cref="Refine"/> left it.</param>
    /// <param name="alignment">The alignment found.</param>
    /// <param name="curvatures">Each c to try in the response exp(2πi c f²), with f in turns per sample of the link.</param>
    public (double Curvature, double Gain) ProbeDispersion(Excerpt excerpt, Alignment alignment, IEnumerable<double> curvatures)
    {
        using var scratch = Scratch.Open();
        int length = Fft.FastLength(reference.Length), reach = (int)(band * (length / 2 - 1));
        ComplexBuffer seen = scratch.Zeros(length), wanted = scratch.Zeros(length), cross = scratch.Buffer(2 * reach + 1);
        ComplexBuffer lags = scratch.Buffer(Fft.FastLength(4 * cross.Length));
        excerpt.Resample(alignment, -Center, band, seen.Slice(0, reference.Length));
        wanted.CopyFrom([.. reference.Select(Complex.Conjugate)]);
        Fft.Forward(seen);
        Fft.Backward(wanted);
        Elementwise.Multiply(seen, wanted, seen);
        Excerpt.Center(seen, cross);
        var (best, peak) = curvatures.Select(curvature => (curvature, Peak: Peak(curvature))).MaxBy(trial => trial.Peak);
        return (best, Math.Pow(peak / Peak(0), 2));

        double Peak(double curvature)
        {
            double perBin = -curvature / length / length;
            lags.Clear();
            Elementwise.Modulate(cross, 1, -2 * reach * perBin, perBin, lags);
            Fft.Backward(lags);
            return Elementwise.Measure(lags).Peak;
        }
    }

    /// <summary>The derivative, per sample, that a signal had before it was shifted down by a frequency; shifted likewise.</summary>
    private static ComplexBuffer Derivative(Scratch scratch, ComplexBuffer signal, double frequency)
    {
        ComplexBuffer x = scratch.Zeros(Fft.FastLength(signal.Length + 64));
        signal.CopyTo(x);
        Fft.Forward(x);
        for (int bin = 0; bin < x.Length; bin++)
        {
            x[bin] *= new Complex(0, Math.Tau * ((double)Fft.SignedBin(bin, x.Length) / x.Length + frequency));
        }

        Fft.Inverse(x);
        return x.Slice(0, signal.Length);
    }

    /// <summary>The weights with which the terms add up closest to <paramref name="seen"/>, and the energy that is left.</summary>
    private static (Complex[] Weights, double Residual) Solve(ComplexBuffer[] terms, ComplexBuffer seen, PreambleRange range)
    {
        var normal = Matrix<Complex>.Build.Dense(Terms, Terms);
        var right = MathNet.Numerics.LinearAlgebra.Vector<Complex>.Build.Dense(Terms, row => range.Dot(terms[row], seen));
        for (int row = 0; row < Terms; row++)
        {
            for (int column = row; column < Terms; column++)
            {
                normal[row, column] = range.Dot(terms[row], terms[column]);
                normal[column, row] = Complex.Conjugate(normal[row, column]);
            }

            normal[row, row] += 1e-300;
        }

        var weights = normal.Solve(right);
        double energy = range.Dot(seen, seen).Real;
        return ([.. weights], Math.Max(energy - right.ConjugateDotProduct(weights).Real, 1e-12 * energy));
    }

    /// <summary>One Gauss-Newton step, and the largest phase by which it moves the preamble's parts against each other.</summary>
    [MethodImpl(Simd.Hot)]
    private (Anchor? Anchor, double Moved) Improve(Excerpt excerpt, Alignment old)
    {
        using var scratch = Scratch.Open();
        int count = reference.Length;
        double frequency = old.Frequency * old.Step;
        var range = PreambleRange.Of(excerpt, old, count, band);
        if (range.Count < count / 3)
        {
            return (null, 0);
        }

        ComplexBuffer seen = scratch.Buffer(count), model = scratch.Copy(reference), delay = scratch.Copy(slope);
        ComplexBuffer drift = scratch.Zeros(count), image = scratch.Buffer(count), tone = scratch.Zeros(count);
        excerpt.Resample(old, -Center, band, seen);
        excerpt.Resample(old with { Conjugated = !old.Conjugated, Offset = Complex.Conjugate(old.Offset), Image = 0 }, -Center, band, image);
        tone.Reals.Fill(Math.Abs(frequency) < band / 2 ? 1 : 0);
        Elementwise.Modulate(tone, Elementwise.Turn(frequency * Center), -frequency, 0, tone);

        PhaseWander wander = range.Wander([model], [seen]);
        for (int i = range.From; i < range.To; i++)
        {
            Complex turn = Complex.FromPolarCoordinates(1, wander.At(i - Center));
            (model[i], delay[i]) = (model[i] * turn, delay[i] * turn);
            drift[i] = delay[i] * (i - Center) / Center;
        }

        // A skew s adds s/2 times the derivative of the conjugate.
        ComplexBuffer imageSlope = Derivative(scratch, image, frequency);
        var (weights, residual) = Solve([model, delay, drift, image, tone, imageSlope], seen, range);
        Complex gain = weights[0], dc = weights[4] * old.Gain, leak = old.Image + weights[3];
        double late = -(weights[1] / gain).Real, stretch = -(weights[2] / gain).Real / Center;
        double signal = gain.Norm() * range.Dot(model, model).Real, match = signal / (signal + residual), independent = range.Count * band;
        if (!double.IsFinite(late + stretch + match + weights[5].Real) || Math.Abs(late) * band > 2 || !(leak.Norm() < 0.5))
        {
            return (null, 0);
        }

        double skewChange = 2 * weights[5].Real, skewError = Math.Sqrt(2 * residual / independent / range.Dot(imageSlope, imageSlope).Real);
        bool hasSkew = old.Skew != 0 || Math.Abs(skewChange) > SkewSignificance * skewError;
        double skew = old.Skew + skewChange * old.Step;
        Alignment next = old with
        {
            Skew = hasSkew ? skew : 0,
            Position = old.Locate(late),
            Step = old.Step * (1 + stretch),
            Frequency = old.Frequency + wander.Slope / Math.Tau / old.Step,
            Gain = old.Gain * gain * Complex.FromPolarCoordinates(1, wander.Middle + Math.Tau * frequency * late),
            Image = leak,
            Offset = old.Offset + (dc + leak * Complex.Conjugate(dc)) / (1 - leak.Norm()),
        };
        double noise = residual / gain.Norm() / independent;
        double stepError = Math.Sqrt(6 * noise / range.Dot(delay, delay).Real) / range.Count;
        double shift = Math.Abs(late) + Math.Abs(stretch) * Center + (hasSkew ? Math.Abs(skewChange) : 0);
        double moved = Math.Max(Math.PI * band * shift, Math.Abs(wander.Slope) * Center);
        return (new Anchor(next, match, match * independent, noise, stepError) { Skew = skew }, moved);
    }
}
