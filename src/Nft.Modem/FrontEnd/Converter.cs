using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Modem.FrontEnd;

/// <summary>A DAC or an ADC, for streams that are taken as periodic. Threads may share it.</summary>
/// <param name="Bits">Its resolution; null is exact.</param>
/// <param name="RelativeRate">Its sample rate over the stream's; null is the stream's own.</param>
/// <param name="FullScale">The largest I or Q that it passes unclipped; null is the largest in each stream.</param>
internal sealed record Converter(int? Bits, double? RelativeRate, double? FullScale)
{
    public bool IsExact => this is (null, null, null);

    /// <summary>Samples, clips and rounds I and Q, and interpolates ideally between the samples again, in place.</summary>
    public void Apply(ComplexBuffer stream)
    {
        if (RelativeRate is not { } rate)
        {
            Quantize(stream);
            return;
        }

        using var scratch = Scratch.Open();
        ComplexBuffer samples = scratch.Zeros(Math.Max((int)Math.Round(rate * stream.Length), 1));
        Fft.Forward(stream);
        for (int bin = 0; bin < stream.Length; bin++)
        {
            // What lies beyond the converter's band folds into it.
            int alias = Fft.SignedBin(bin, stream.Length) % samples.Length;
            samples[alias < 0 ? alias + samples.Length : alias] += stream[bin] / stream.Length;
        }

        Fft.Backward(samples);
        Quantize(samples);
        Fft.Forward(samples);
        stream.Clear();
        Fft.CopyModes(samples, (Math.Min(samples.Length, stream.Length) - 1) / 2, stream);
        Fft.Backward(stream);
        Elementwise.Scale(stream, 1.0 / samples.Length);
    }

    private static double Largest(ComplexBuffer samples)
    {
        double largest = 0;
        for (int i = 0; i < samples.Length; i++)
        {
            largest = Math.Max(largest, Math.Max(Math.Abs(samples[i].Real), Math.Abs(samples[i].Imaginary)));
        }

        return largest;
    }

    private void Quantize(ComplexBuffer samples)
    {
        if (Bits is null && FullScale is null)
        {
            return;
        }

        // Zero is a level, as in two's complement, so an empty guard stays empty.
        double fullScale = FullScale ?? Largest(samples);
        double highest = (1 << (Bits - 1)) - 1 ?? 0, step = fullScale / (highest + 0.5);
        for (int i = 0; i < samples.Length && step > 0; i++)
        {
            samples[i] = new Complex(Convert(samples[i].Real), Convert(samples[i].Imaginary));
        }

        double Convert(double value) =>
            Bits is null ? Math.Clamp(value, -fullScale, fullScale) : step * Math.Clamp(Math.Round(value / step), -highest - 1, highest);
    }
}
