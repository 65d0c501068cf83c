using Nft.Interpolation;
using Nft.Peeling;
using Nft.Seeds;
using Nft.Vectors;

namespace Nft.Spps;

/// <summary>A seed's spectrum on even grids of the unit circle, where ξ = s tan(θ/2) from the band's center.</summary>
/// <param name="Radiation">The band.</param>
/// <param name="Reflection">Its b, from <see cref="Radiation.ToSeries"/>.</param>
/// <param name="Modulus">Its |a|.</param>
/// <param name="Scale">s.</param>
internal readonly unsafe record struct CircleSpectrum(Radiation Radiation, FourierSeries[] Reflection, ModulusOfA Modulus, double Scale)
{
    private const int MaxMirrorNodes = 1 << 19;

    // A tail that stops falling above this share of s comes from a zero on the axis, and not from noise.
    private const double LoudestNoise = 1e-6;

    /// <summary>ξ and b at θ = 2π (j + shift) / count - π.</summary>
    public (nint Offsets, ComplexRows B) Sample(Scratch scratch, int count, double shift = 0.5)
    {
        double* offsets = scratch.Doubles(count);
        ComplexRows b = scratch.ZeroRows(Reflection.Length, count);
        using var temporary = Scratch.Open();
        double* negated = temporary.Doubles(count);
        for (int j = 0; j < count; j++)
        {
            offsets[j] = Scale * double.TanPi((j + shift) / count - 0.5);
            negated[j] = -offsets[j];
        }

        int outside = Math.Min(count / 2, (int)Math.Ceiling(count * (0.5 - double.AtanPi(Radiation.HalfBand / Scale))));
        FourierSeries.Evaluate(Reflection, negated + outside, b.Slice(outside, count - 2 * outside));
        return ((nint)offsets, b);
    }

    /// <summary>b and a on such a grid, and the error in q from how well it resolves a. The zeros, as offsets in ξ, are divided out first.</summary>
    public (ComplexRows B, ComplexBuffer A, double Error) Factorize(Scratch scratch, int count, Complex[] zeros, double shift = 0.5)
    {
        var (offsets, b) = Sample(scratch, count, shift);
        ComplexBuffer a = scratch.Zeros(count);
        Modulus.LogModulus((double*)offsets, b, a);
        double scale = Scale;
        Complex[] positions = Array.ConvertAll(zeros, zero => (Complex.Atan(zero / scale) / Math.PI + 0.5) * count - shift);
        return (b, a, 4 * scale * Math.Min(1, Radiation.Peak) * OuterFunction.FromLogModulus(a, positions));
    }

    /// <summary>
    /// The nodes on which two polarizations can be mirrored, or 0 if a has a zero too close to the axis for any grid: no zeros are divided
    /// out of a matrix.
    /// </summary>
    public int NodesToMirror(int least, double goal, bool hasZeros)
    {
        double previous = double.PositiveInfinity;
        for (int count = least; ; count *= 2)
        {
            using var scratch = Scratch.Open();
            double error = Factorize(scratch, count, []).Error;
            if (error <= goal || (error > 0.6 * previous && (!hasZeros || error < LoudestNoise * Scale)))
            {
                return count;
            }

            if (count >= MaxMirrorNodes)
            {
                return hasZeros ? 0 : count;
            }

            previous = error;
        }
    }

    /// <summary>The b of q*(-t) at the nodes of a b, and its error in q. Two polarizations take a finer grid of at least some nodes.</summary>
    public (ComplexRows B, double Error) Mirror(Scratch scratch, ComplexRows b, int fineNodes, Workers workers)
    {
        ComplexRows mirrored = scratch.Copy(b, b.Length);
        if (b.Count == 1)
        {
            Rowwise.Conjugate(mirrored);
            return (mirrored, 0);
        }

        using var temporary = Scratch.Open();
        int factor = Math.Max(2, (int)BitOperations.RoundUpToPowerOf2((uint)((fineNodes + b.Length - 1) / b.Length)));
        var (fine, a, error) = Factorize(temporary, factor * b.Length, [], shift: 0);
        MirroredSpectrum.Replace(fine, a, workers);
        Rowwise.Gather(fine.Slice(factor / 2), factor, mirrored);
        return (mirrored, error);
    }
}
