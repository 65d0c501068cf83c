using Nft.Fiber;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Modem.Synchronization;

/// <summary>
/// The heart of a preamble: tones of random phase that fill the signal's band, in two equal halves. The repeat shows through any
/// dispersion and frequency offset, and the random phases then fix time and frequency. The waveform does not depend on the sample rate.
/// </summary>
internal static class SyncSequence
{
    /// <summary>The length of the fade at either end, times the bandwidth.</summary>
    private const double FadeWidth = 16;

    /// <summary>Fills an even number of samples, at a mean power of 1, with a two-sided band of <paramref name="tones"/> tones.</summary>
    public static void Write(RandomStream random, int tones, Span<Complex> target)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer half = scratch.Zeros(target.Length / 2);

        // The tone at zero frequency is left out, so that it cannot be taken for DC.
        for (int tone = 1; tone <= (tones - 1) / 2; tone++)
        {
            half[tone] = Elementwise.Turn(random.Below(1 << 16) / 65536.0);
            half[half.Length - tone] = Elementwise.Turn(random.Below(1 << 16) / 65536.0);
        }

        Fft.Backward(half);
        double scale = Math.Sqrt(half.Length / Elementwise.Measure(half).Energy), fade = FadeWidth * half.Length / tones;
        for (int i = 0; i < target.Length; i++)
        {
            target[i] = half[i % half.Length] * scale * (1 - double.CosPi(Math.Min(Math.Min(i, target.Length - i) / fade, 1))) / 2;
        }
    }
}
