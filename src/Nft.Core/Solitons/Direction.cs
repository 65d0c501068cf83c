namespace Nft.Solitons;

/// <summary>The polarization of a soliton: its vector bk over the larger of the two components.</summary>
/// <param name="X">The first component.</param>
/// <param name="Y">The second.</param>
/// <param name="Rounding">The relative error of the smaller one.</param>
internal readonly record struct Direction(Complex X, Complex Y, double Rounding)
{
    /// <summary>Splits a vector, given as logarithms, into the logarithm of its larger component and its direction.</summary>
    public static (Complex Log, Direction Direction) Split(Complex logX, Complex logY)
    {
        bool isX = logX.Real >= logY.Real;
        var (larger, smaller) = isX ? (logX, logY) : (logY, logX);
        Complex ratio = smaller.Real == Amplitudes.LogOfZero ? 0 : Complex.Exp(smaller - larger);
        double rounding = ratio == 0 ? 0 : 1e-16 * (1 + double.Hypot(larger.Magnitude, smaller.Magnitude) / 2);
        return (larger, isX ? new(1, ratio, rounding) : new(ratio, 1, rounding));
    }

    /// <summary>As another rounding might have left it. Close eigenvalues of like polarization magnify that, whatever the precision of the steps.</summary>
    public Direction RoundedAgain(int k, int draw)
    {
        var noise = new RoundingNoise(k, draw);
        return this with { Y = Y + Y * Rounding * new Complex(noise.Next(), noise.Next()) };
    }
}
