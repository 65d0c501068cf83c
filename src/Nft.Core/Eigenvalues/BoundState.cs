using System.Runtime.CompilerServices;
using Nft.Scattering;
using Nft.Vectors;

namespace Nft.Eigenvalues;

/// <summary>What the differential equation says about a point near an eigenvalue.</summary>
internal sealed unsafe class BoundState
{
    /// <summary>Reads the sweeps from both ends at one lane.</summary>
    [MethodImpl(Simd.Hot)]
    public BoundState(Complex point, PanelChain chain, JostRecord left, JostRecord right, int lane)
    {
        Complex slope = left.Slope(chain.Panels, lane);
        int endExponent = left.Exponent(chain.Panels, lane), match = 0;
        Correction = -left.U(chain.Panels, lane) / slope;
        double inverseSlope = 1 / slope.Magnitude;
        for (int boundary = 0; boundary <= chain.Panels; boundary++)
        {
            // A change of the transfer matrix here moves the eigenvalue by |φ||ψ| / |a'| times as much.
            double product = Math.Sqrt(
                (left.U(boundary, lane).Norm() + left.V(boundary, lane).Norm()) * (right.U(boundary, lane).Norm() + right.V(boundary, lane).Norm()));
            int exponent = left.Exponent(boundary, lane) + right.Exponent(boundary, lane) - endExponent;
            double weight = exponent == 0 ? product * inverseSlope : Math.ScaleB(product * inverseSlope, exponent);
            IntegrationError += weight * chain.Errors[Math.Min(boundary, chain.Panels - 1)];
            RoundingError += weight * weight;
            if (weight > Condition)
            {
                (Condition, match) = (weight, boundary);
            }
        }

        // φ and ψ are compared where both are largest; elsewhere one of them is mostly error.
        (Time, RoundingError) = (chain.Times[match], 4e-16 * Math.Sqrt(RoundingError));
        Complex psi1 = right.V(match, lane), psi2 = right.U(match, lane);
        Complex ratio = Project(left.U(match, lane), left.V(match, lane), psi1, psi2);

        // The derivatives carry the ratio from the point to the eigenvalue.
        Complex drift = Project(left.Slope(match, lane) - ratio * right.SecondSlope(match, lane),
            left.SecondSlope(match, lane) - ratio * right.Slope(match, lane), psi1, psi2) / ratio;
        (Eigenvalue, Drift) = (point + Correction, drift.Magnitude);
        LogRatio = Complex.Log(ratio) + drift * Correction + Math.Log(2) * (left.Exponent(match, lane) - right.Exponent(match, lane));
        LogSlope = Complex.Log(slope) + Math.Log(2) * endExponent;
    }

    /// <summary>Newton's step from the point.</summary>
    public Complex Correction { get; }

    /// <summary>The point after that step.</summary>
    public Complex Eigenvalue { get; }

    /// <summary>Where the soliton is, in the potential's time.</summary>
    public double Time { get; }

    /// <summary>ln bk + 2iλk <see cref="Time"/>.</summary>
    public Complex LogRatio { get; }

    /// <summary>|d <see cref="LogRatio"/> / dλ|.</summary>
    public double Drift { get; }

    /// <summary>ln a' at the point.</summary>
    public Complex LogSlope { get; }

    /// <summary>How far the eigenvalue moves for a unit error in a transfer matrix, at worst.</summary>
    public double Condition { get; }

    /// <summary>The eigenvalue's error from the panels' errors.</summary>
    public double IntegrationError { get; }

    /// <summary>The eigenvalue's error from rounding.</summary>
    public double RoundingError { get; }

    private static Complex Project(Complex first, Complex second, Complex ontoFirst, Complex ontoSecond) =>
        (first * Complex.Conjugate(ontoFirst) + second * Complex.Conjugate(ontoSecond)) / (ontoFirst.Norm() + ontoSecond.Norm());
}
