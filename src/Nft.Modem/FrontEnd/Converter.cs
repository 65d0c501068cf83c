using Nft.Vectors;

namespace Nft.Modem.FrontEnd;

/// <summary>The resolution of a DAC or an ADC.</summary>
internal static class Converter
{
    /// <summary>Rounds I and Q to 2^bits even levels, whose range just holds the largest value, so that nothing clips.</summary>
    public static void Quantize(ComplexBuffer samples, int bits)
    {
        double fullScale = 0;
        for (int i = 0; i < samples.Length; i++)
        {
            fullScale = Math.Max(fullScale, Math.Max(Math.Abs(samples[i].Real), Math.Abs(samples[i].Imaginary)));
        }

        // Zero is a level, as in two's complement, so an empty guard stays empty.
        double highest = (1 << (bits - 1)) - 1, step = fullScale / (highest + 0.5);
        for (int i = 0; i < samples.Length && step > 0; i++)
        {
            samples[i] = new Complex(Round(samples[i].Real), Round(samples[i].Imaginary));
        }

        double Round(double value) => step * Math.Clamp(Math.Round(value / step), -highest - 1, highest);
    }
}
