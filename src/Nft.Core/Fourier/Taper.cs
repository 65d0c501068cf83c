using Nft.Vectors;

namespace Nft.Fourier;

/// <summary>The smoothest way down from 1 to 0: its spectrum is a Gaussian.</summary>
internal static unsafe class Taper
{
    /// <summary>About ½ erfc((n - middle) / width) in the real parts, as the running sum of a Gaussian.</summary>
    public static ComplexBuffer Erfc(Scratch scratch, int count, double middle, double width)
    {
        ComplexBuffer taper = scratch.Zeros(count);
        double sum = 0;
        for (int n = count - 1; n >= 0; n--)
        {
            double x = (n + 0.5 - middle) / width;
            taper.Re[n] = sum += x > -7 ? Math.Exp(-x * x) : 0;
        }

        Elementwise.Scale(taper, 1 / sum);
        return taper;
    }
}
