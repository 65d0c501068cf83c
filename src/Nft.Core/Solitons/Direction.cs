using Nft.Vectors;

namespace Nft.Solitons;

/// <summary>The polarization of a soliton: its vector bk over the larger of the two components.</summary>
/// <param name="X">The first component.</param>
/// <param name="Y">The second.</param>
/// <param name="Rounding">The relative error of the smaller one.</param>
internal readonly record struct Direction(Complex X, Complex Y, double Rounding)
{
    // What the forward transform's rounding leaves in a direction, as round trips of stacks show.
    private const double ForwardRounding = 3e-15;

    public double Length => Math.Sqrt(X.Norm() + Y.Norm());

    /// <summary>
    /// The logarithm of the larger component of each bk, or of each residue where only those are given, and the directions. One
    /// polarization has none.
    /// </summary>
    public static (Complex[] Logs, Direction[] Directions) Split(DiscreteSpectrum spectrum, bool isComputed)
    {
        var (first, second) = spectrum.NormingConstants.IsEmpty
            ? (spectrum.LogResidues, spectrum.LogResidues2)
            : (spectrum.LogNormingConstants, spectrum.LogNormingConstants2);
        var (logs, directions) = (first.AsSpan().ToArray(), new Direction[second.Length]);
        for (int k = 0; k < directions.Length; k++)
        {
            bool isX = first[k].Real >= second[k].Real;
            (logs[k], Complex smaller) = isX ? (first[k], second[k]) : (second[k], first[k]);
            Complex ratio = smaller.Real == Amplitudes.LogOfZero ? 0 : Complex.Exp(smaller - logs[k]);
            double rounding = ratio == 0 ? 0 : (isComputed ? ForwardRounding : 0) + 1e-16 * (1 + double.Hypot(logs[k].Magnitude, smaller.Magnitude) / 2);
            directions[k] = isX ? new(1, ratio, rounding) : new(ratio, 1, rounding);
        }

        return (logs, directions);
    }

    /// <summary>The modulus of a vector's part that is orthogonal to this direction.</summary>
    public double Across(Complex x, Complex y) => (x * Y - y * X).Magnitude / Length;

    /// <summary>As another rounding might have left it. Close eigenvalues of like polarization magnify that, whatever the precision of the steps.</summary>
    public Direction RoundedAgain(int k)
    {
        var noise = new RoundingNoise(k, draw: 0);
        return this with { Y = Y + Y * Rounding * new Complex(noise.Next(), noise.Next()) };
    }
}
