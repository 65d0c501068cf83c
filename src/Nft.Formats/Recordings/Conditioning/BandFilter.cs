using Nft.Vectors;

namespace Nft.Pipeline.Recordings.Conditioning;

/// <summary>A band with edges shaped like erfc, whose taps are a sinc under a Gaussian. Frequencies are in cycles per sample.</summary>
internal static class BandFilter
{
    /// <summary>A narrower edge would take over a million taps.</summary>
    public const double NarrowestEdge = 3e-5;

    /// <summary>A Gaussian and erfc are near 1e-10 this many widths out.</summary>
    private const double Reach = 4.6;

    /// <summary>The taps, with the middle one at no delay.</summary>
    /// <param name="center">The middle of the band.</param>
    /// <param name="flat">The width over which the response is 1.</param>
    /// <param name="edge">The width on each side over which it falls to 0.</param>
    /// <param name="samples">The length of the signal; taps farther out would meet nothing.</param>
    /// <param name="delay">The samples by which the band is delayed, which may be a fraction.</param>
    public static Complex[] Taps(double center, double flat, double edge, long samples, double delay = 0)
    {
        double width = flat + edge, spread = Math.PI * edge / (2 * Reach);
        int half = (int)Math.Min(Math.Ceiling(Reach / spread + Math.Abs(delay)), samples);
        var taps = new Complex[2 * half + 1];
        for (int n = -half; n <= half; n++)
        {
            double lag = n - delay;
            double sinc = lag == 0 ? width : double.SinPi(width * lag) / (Math.PI * lag);
            taps[n + half] = sinc * Math.Exp(-spread * spread * lag * lag) * Elementwise.Turn(center * lag);
        }

        return taps;
    }
}
