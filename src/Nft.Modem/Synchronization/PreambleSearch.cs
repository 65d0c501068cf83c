using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Modem.Synchronization;

/// <summary>Correlates an excerpt with a preamble over all delays and a range of frequency offsets.</summary>
/// <param name="reference">The preamble as it should arrive, at the link's sample rate.</param>
/// <param name="band">Its two-sided band, as a share of the link's sample rate.</param>
/// <param name="step">The capture's samples per sample of the link.</param>
internal sealed class PreambleSearch(Complex[] reference, double band, double step)
{
    /// <summary>The share of a preamble that must be in the capture. Below a half, so that a capture of one period always has enough.</summary>
    private const double LeastShare = 0.45;

    /// <summary>The conjugate of the reference's spectrum, at the bins of an excerpt.</summary>
    private Complex[]? matched;

    /// <summary>The samples to load, so that a preamble up to its own length from the excerpt's center is found.</summary>
    public double Span => 3 * reference.Length * step;

    /// <summary>The best match within <paramref name="range"/> of <paramref name="frequency"/>, both in turns per sample of the capture.</summary>
    public (Alignment Alignment, double Score) Find(Excerpt excerpt, bool conjugated, double frequency, double range)
    {
        using var scratch = Scratch.Open();
        int length = excerpt.Length, reach = (int)Math.Min(band / step * length / 2, length / 2 - 1), bins = 2 * reach + 1;
        int stride = Math.Max(1, (int)(length / (1.5 * reference.Length * step))), shifts = (int)Math.Ceiling(Math.Min(range, 0.5) * length / stride);
        Complex mean = excerpt.Mean();
        var best = new Alignment
        {
            Position = excerpt.Start,
            Step = step,
            Conjugated = conjugated,
            Offset = conjugated ? Complex.Conjugate(mean) : mean,
            Frequency = frequency,
        };

        // The spectrum stands twice, so that every shifted band is one slice.
        ComplexBuffer spectrum = scratch.Buffer(length), twice = scratch.Buffer(2 * length);
        excerpt.Transform(best, spectrum);
        spectrum.CopyTo(twice);
        spectrum.CopyTo(twice.Slice(length));
        ComplexBuffer filter = scratch.Copy(matched ??= Match(length, reach)), lags = scratch.Buffer(Fft.FastLength(bins + bins / 4));
        ComplexBuffer weights = scratch.Zeros(lags.Length);
        Weigh(excerpt, weights);
        double score = 0;
        for (int shift = -shifts * stride; shift <= shifts * stride; shift += stride)
        {
            Elementwise.Multiply(twice.Slice((shift - reach + 2 * length) % length, bins), filter, lags);
            lags.Slice(bins).Clear();
            Fft.Backward(lags);
            Elementwise.Multiply(lags, weights, lags);
            if (Elementwise.Measure(lags).Peak is var peak && peak > score)
            {
                score = peak;
                best = best with { Position = excerpt.Start + Summit(lags) * length / lags.Length, Frequency = frequency + (double)shift / length };
            }
        }

        return (best, score);
    }

    /// <summary>The place of the largest modulus, between samples.</summary>
    private static double Summit(ComplexBuffer values)
    {
        int top = 1;
        for (int i = 2; i < values.Length - 1; i++)
        {
            top = values[i].Norm() > values[top].Norm() ? i : top;
        }

        double before = values[top - 1].Magnitude, after = values[top + 1].Magnitude, bend = 2 * values[top].Magnitude - before - after;
        return bend > 0 ? top + (after - before) / (2 * bend) : top;
    }

    private Complex[] Match(int length, int reach)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer conjugate = scratch.Copy([.. reference.Select(Complex.Conjugate)]), spectrum = scratch.Buffer(2 * reach + 1);
        double spacing = step / length, center = reference.Length / 2;
        ChirpZ.Transform(conjugate, -reach * spacing, spacing, spectrum);
        Elementwise.Modulate(spectrum, Elementwise.Turn(reach * spacing * center), -spacing * center, 0, spectrum);
        return spectrum.ToArray();
    }

    /// <summary>Makes up for the part of a preamble that the capture's ends cut off, and rules out delays that wrap around the excerpt.</summary>
    private void Weigh(Excerpt excerpt, ComplexBuffer weights)
    {
        double half = reference.Length * step / 2;
        for (int lag = 0; lag < weights.Length; lag++)
        {
            double place = (double)lag * excerpt.Length / weights.Length, position = excerpt.Start + place;
            double share = (Math.Min(position + half, excerpt.CaptureCount) - Math.Max(position - half, 0)) / (2 * half);
            weights[lag] = share >= LeastShare && place >= half && place + half <= excerpt.Length ? 1 / Math.Sqrt(share) : 0;
        }
    }
}
