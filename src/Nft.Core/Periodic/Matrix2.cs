using Nft.Vectors;

namespace Nft.Periodic;

/// <summary>A complex 2 × 2 matrix.</summary>
internal readonly record struct Matrix2(Complex M11, Complex M12, Complex M21, Complex M22)
{
    public Complex Trace => M11 + M22;

    public Complex Determinant => M11 * M22 - M12 * M21;

    /// <summary>The sum of the squared moduli.</summary>
    public double Norm => M11.Norm() + M12.Norm() + M21.Norm() + M22.Norm();

    /// <summary>This matrix less a multiple of the identity.</summary>
    public Matrix2 Less(double level) => new(M11 - level, M12, M21, M22 - level);

    /// <summary>The term of det(this + x · other) that is linear in x.</summary>
    public Complex MixedDeterminant(in Matrix2 other) => M11 * other.M22 + M22 * other.M11 - M12 * other.M21 - M21 * other.M12;

    /// <summary>The larger and the smaller singular value.</summary>
    public (double Larger, double Smaller) SingularValues()
    {
        double product = Determinant.Magnitude;
        double larger = (Math.Sqrt(Norm + 2 * product) + Math.Sqrt(Math.Max(0, Norm - 2 * product))) / 2;
        return (larger, larger > 0 ? product / larger : 0);
    }
}
