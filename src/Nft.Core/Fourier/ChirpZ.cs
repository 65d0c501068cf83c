using Nft.Vectors;

namespace Nft.Fourier;

/// <summary>Fourier sums at evenly spaced frequencies of any spacing, by Bluestein's convolution.</summary>
internal static class ChirpZ
{
    /// <summary>target[k] = Σ x[n] exp(2πi n (first + k step)), frequencies in turns per sample. The target may be x.</summary>
    public static void Transform(ComplexBuffer x, double first, double step, ComplexBuffer target)
    {
        using var scratch = Scratch.Open();
        int length = Fft.FastLength(x.Length + target.Length - 1);
        ComplexBuffer data = scratch.Zeros(length), chirp = scratch.Zeros(length);
        Elementwise.Modulate(x, 1, first, step / 2, data);

        ComplexBuffer half = scratch.Zeros(Math.Max(x.Length, target.Length));
        half.Reals.Fill(1);
        Elementwise.Modulate(half, 1, 0, -step / 2, half);
        half.Slice(0, target.Length).CopyTo(chirp);
        ComplexBuffer negativeLags = chirp.Slice(length - x.Length + 1);
        half.Slice(1, x.Length - 1).CopyTo(negativeLags);
        negativeLags.Reverse();

        Fft.Forward(data);
        Fft.Forward(chirp);
        Elementwise.Multiply(data, chirp, data);
        Fft.Backward(data);
        Elementwise.Modulate(data.Slice(0, target.Length), 1.0 / length, 0, step / 2, target);
    }
}
