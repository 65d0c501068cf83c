using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Periodic;

/// <summary>A function of the monodromy whose zeros are sought: Δ less a level, or M12 where the level is null.</summary>
internal readonly record struct Equation(double? Level)
{
    public static Equation Auxiliary => default;

    /// <summary>The function and its λ-derivative.</summary>
    [MethodImpl(Simd.Hot)]
    public (Complex Value, Complex Slope) At(in MonodromyValue value)
    {
        if (Level is not { } level)
        {
            return (value.Matrix.M12, value.Slope.M12);
        }

        // Near M = ±I the trace blurs a double point by the root of the rounding. The determinant keeps every digit of a tiny gap.
        Matrix2 rest = value.Matrix.Less(level);
        return IsNearIdentity(rest)
            ? (rest.Determinant * (-level / 2), rest.MixedDeterminant(value.Slope) * (-level / 2))
            : (rest.Trace / 2, value.Slope.Trace / 2);
    }

    /// <summary>The steps to both roots of a nearly closed gap, from M taken as linear in λ. Null where M is not near ±I.</summary>
    [MethodImpl(Simd.Hot)]
    public Gap? StepsToGap(in MonodromyValue value)
    {
        Matrix2 rest = value.Matrix.Less(Level ?? 0);
        if (!IsNearIdentity(rest))
        {
            return null;
        }

        Complex inverse = 1 / value.Slope.Determinant, center = rest.MixedDeterminant(value.Slope) * inverse * -0.5;

        // Moving to the center first keeps the square root from magnifying rounding.
        Matrix2 slope = value.Slope;
        var atCenter = new Matrix2(rest.M11 + center * slope.M11, rest.M12 + center * slope.M12, rest.M21 + center * slope.M21, rest.M22 + center * slope.M22);
        return new Gap(center, Complex.Sqrt(-atCenter.Determinant * inverse));
    }

    [MethodImpl(Simd.Inline)]
    private bool IsNearIdentity(in Matrix2 rest) => Level is 1 or -1 && rest.Norm < 0.25;
}
