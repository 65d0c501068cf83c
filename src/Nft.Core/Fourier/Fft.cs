using Nft.Vectors;

namespace Nft.Fourier;

/// <summary>In-place discrete Fourier transforms of any length. Lengths from <see cref="FastLength"/> are the quick ones.</summary>
internal static class Fft
{
    /// <summary>X[k] = Σ x[n] exp(-2πi nk/N).</summary>
    public static void Forward(ComplexBuffer x)
    {
        if (StockhamPlan.For(x.Length) is { } plan)
        {
            plan.Transform(x);
        }
        else if (x.Length > 1)
        {
            ChirpZ.Transform(x, 0, -1.0 / x.Length, x);
        }
    }

    /// <summary>x[n] = Σ X[k] exp(+2πi nk/N), not divided by N.</summary>
    public static unsafe void Backward(ComplexBuffer x) => Forward(new ComplexBuffer(x.Im, x.Re, x.Length));

    /// <summary>Transforms every row.</summary>
    public static void Forward(ComplexRows x)
    {
        foreach (ComplexBuffer row in x)
        {
            Forward(row);
        }
    }

    /// <summary>Transforms every row back.</summary>
    public static void Backward(ComplexRows x)
    {
        foreach (ComplexBuffer row in x)
        {
            Backward(row);
        }
    }

    /// <summary>The inverse of <see cref="Forward(ComplexBuffer)"/>: <see cref="Backward(ComplexBuffer)"/> divided by N.</summary>
    public static void Inverse(ComplexBuffer x)
    {
        Backward(x);
        Elementwise.Scale(x, 1.0 / x.Length);
    }

    /// <summary>The least length of the form 64 · 2^k · {1, 3, 5, 9, 15} that is at least <paramref name="minimum"/>.</summary>
    public static int FastLength(int minimum)
    {
        long best = long.MaxValue;
        foreach (int odd in (ReadOnlySpan<int>)[1, 3, 5, 9, 15])
        {
            long length = StockhamPlan.Granule * odd;
            while (length < minimum)
            {
                length *= 2;
            }

            best = Math.Min(best, length);
        }

        return checked((int)best);
    }

    /// <summary>Copies the modes up to ±<paramref name="highestMode"/> between spectra in FFT order, leaving the target's others.</summary>
    public static void CopyModes(ComplexRows source, int highestMode, ComplexRows target)
    {
        int positive = Math.Min(highestMode + 1, (source.Length + 1) / 2), negative = Math.Min(highestMode, source.Length / 2);
        source.Slice(0, positive).CopyTo(target);
        source.Slice(source.Length - negative).CopyTo(target.Slice(target.Length - negative));
    }

    /// <summary>The signed frequency of bin k of N, in bins: 0, 1, …, -2, -1.</summary>
    public static int SignedBin(int bin, int length) => 2 * bin < length ? bin : bin - length;
}
