using System.Runtime.CompilerServices;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Modem.Synchronization;

/// <summary>A stretch of a capture, from which the link's field is resampled at any ratio. It counts as silent beyond the capture's ends.</summary>
internal sealed class Excerpt
{
    /// <summary>The samples kept on either side of those asked for. Their outer half fades, so that the stretch joins up periodically.</summary>
    private const int Margin = 128;

    private Complex[] samples = [];
    private int from, to;

    /// <summary>The place in the capture of the first sample.</summary>
    public long Start { get; private set; }

    /// <summary>A fast length for the FFT.</summary>
    public int Length { get; private set; }

    /// <summary>The number of samples in the capture, as far as it bears on this stretch.</summary>
    public long CaptureCount { get; private set; }

    /// <summary>Reads at least <paramref name="span"/> samples around <paramref name="center"/>, reusing the memory.</summary>
    public void Load(ISampleSource source, double center, double span)
    {
        Length = Fft.FastLength((int)Math.Ceiling(span) + 2 * Margin + 2);
        Start = (long)Math.Round(center) - Length / 2;
        CaptureCount = source.Available(Math.Max(Start, 0) + Length + Length / 4);
        samples = samples.Length < Length ? new Complex[Length] : samples;
        (from, to) = ((int)Math.Clamp(-Start, 0, Length), (int)Math.Clamp(CaptureCount - Start, 0, Length));
        if (to > from)
        {
            source.Read(Start + from, samples.AsSpan(from, to - from));
        }
    }

    public Complex Mean()
    {
        Complex sum = 0;
        foreach (Complex sample in samples.AsSpan(from, to - from))
        {
            sum += sample;
        }

        return sum / Math.Max(to - from, 1);
    }

    /// <summary>The FFT of the corrected samples, divided by its length, into a buffer of <see cref="Length"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Transform(Alignment alignment, ComplexBuffer spectrum)
    {
        var (sign, offset, image) = (alignment.Conjugated ? -1 : 1, alignment.Offset, alignment.Image);
        spectrum.Clear();
        for (int i = from; i < to; i++)
        {
            spectrum[i] = new(samples[i].Real - offset.Real, sign * samples[i].Imaginary - offset.Imaginary);
        }

        for (int i = 0; i < Margin / 2; i++)
        {
            double fade = (1 - double.CosPi((i + 0.5) / (Margin / 2))) / 2;
            spectrum[i] *= fade;
            spectrum[Length - 1 - i] *= fade;
        }

        if (alignment.Skew != 0)
        {
            Deskew(spectrum, alignment.Skew);
        }

        for (int i = 0; i < Length; i++)
        {
            spectrum[i] -= image * Complex.Conjugate(spectrum[i]);
        }

        Complex factor = Elementwise.Turn(alignment.Frequency * (alignment.Position - Start)) / (alignment.Gain * Length);
        Elementwise.Modulate(spectrum, factor, -alignment.Frequency, 0, spectrum);
        Fft.Forward(spectrum);
    }

    /// <summary>The corrected field at the link's samples, by band-limited interpolation.</summary>
    /// <param name="alignment">The corrections and the sampling.</param>
    /// <param name="first">The first sample wanted, counted from the preamble's center.</param>
    /// <param name="band">The two-sided band to keep, as a share of the link's sample rate.</param>
    /// <param name="target">Receives the samples.</param>
    public void Resample(Alignment alignment, double first, double band, ComplexBuffer target)
    {
        using var scratch = Scratch.Open();
        int reach = (int)Math.Min(band / alignment.Step * Length / 2, Length / 2 - 1);
        ComplexBuffer spectrum = scratch.Buffer(Length), kept = scratch.Buffer(2 * reach + 1);
        Transform(alignment, spectrum);
        Center(spectrum, kept);
        double start = (alignment.Position - Start + first * alignment.Step) / Length, step = alignment.Step / Length;
        ChirpZ.Transform(kept, start, step, target);
        Elementwise.Modulate(target, Elementwise.Turn(-reach * start), -reach * step, 0, target);
    }

    /// <summary>Copies an odd number of bins around zero frequency, in increasing order.</summary>
    public static void Center(ComplexBuffer spectrum, ComplexBuffer target)
    {
        int reach = target.Length / 2;
        spectrum.Slice(spectrum.Length - reach).CopyTo(target);
        spectrum.Slice(0, reach + 1).CopyTo(target.Slice(reach));
    }

    /// <summary>Delays I and advances Q by half of a skew each: Z(f) becomes Z(f) cos θ - i Z*(-f) sin θ, with θ = π f skew.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Deskew(ComplexBuffer x, double skew)
    {
        Fft.Forward(x);
        Complex perBin = Elementwise.Turn(skew / 2 / x.Length), turn = 1;
        for (int bin = 1; 2 * bin < x.Length; bin++)
        {
            turn *= perBin;
            Complex above = x[bin], below = x[x.Length - bin], sine = new(0, turn.Imaginary);
            x[bin] = turn.Real * above - sine * Complex.Conjugate(below);
            x[x.Length - bin] = turn.Real * below + sine * Complex.Conjugate(above);
        }

        Fft.Inverse(x);
    }
}
