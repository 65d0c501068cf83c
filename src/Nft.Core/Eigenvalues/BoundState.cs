using System.Runtime.CompilerServices;
using Nft.Potentials;
using Nft.Scattering;
using Nft.Vectors;

namespace Nft.Eigenvalues;

/// <summary>What the differential equation says about a point near an eigenvalue.</summary>
internal sealed unsafe class BoundState
{
    /// <summary>Reads the sweeps from both ends at one lane. Two polarizations have three from the right.</summary>
    [MethodImpl(Simd.Hot)]
    public BoundState(Complex point, PanelTable table, JostRecord left, ReadOnlySpan<JostRecord> fromRight, int lane)
    {
        JostRecord right = fromRight[0];
        Complex slope = left.Slope(table.Panels, lane);
        int endExponent = left.Exponent(table.Panels, lane), match = 0;
        Correction = -left.U(table.Panels, lane) / slope;
        double inverseSlope = 1 / slope.Magnitude;
        double* errors = table.Chain.Errors;

        // Far from the soliton the weights vanish, and subnormal numbers are slow.
        int leastExponent = Math.ILogB(slope.Magnitude) - 80;
        for (int boundary = 0; boundary <= table.Panels; boundary++)
        {
            int exponent = left.Exponent(boundary, lane) + right.Exponent(boundary, lane) - endExponent;
            if (exponent < leastExponent)
            {
                continue;
            }

            // A change of the transfer matrix here moves the eigenvalue by |φ||ψ| / |a'| times as much.
            double product = Math.Sqrt(left.Norm(boundary, lane) * right.Norm(boundary, lane));
            double weight = product * inverseSlope * PowerOfTwo(exponent);
            EdgeCondition = boundary == 0 || boundary == table.Panels ? Math.Max(EdgeCondition, weight) : EdgeCondition;
            IntegrationError += weight * (errors[Math.Min(boundary, table.Panels - 1)] + table.CutError);
            RoundingError += weight * weight;
            if (weight > Condition)
            {
                (Condition, match) = (weight, boundary);
            }
        }

        // φ and ψ are compared where both are largest; elsewhere one of them is mostly error.
        (Time, RoundingError) = (table.Chain.Times[match], 4e-16 * Math.Sqrt(RoundingError));
        Eigenvalue = point + Correction;
        if (fromRight.Length == 1)
        {
            (LogRatio, Drift) = ScalarRatio(left, right, match, lane, Correction);
        }
        else
        {
            var vector = new VectorNorming(left, fromRight, match, lane, Correction, table.Chain.Times[table.Panels] - Time);
            (LogRatio, Drift, Direction) = (vector.LogRatio(point), vector.Drift, vector.Direction);
            Magnification = vector.Magnification(table.Panels, endExponent, Math.Max(Correction.Magnitude, RoundingError) / inverseSlope);
        }

        LogSlope = Complex.Log(slope) + Math.Log(2) * endExponent;
    }

    /// <summary>Newton's step from the point.</summary>
    public Complex Correction { get; }

    /// <summary>The point after that step.</summary>
    public Complex Eigenvalue { get; }

    /// <summary>Where the soliton is, in the potential's time.</summary>
    public double Time { get; }

    /// <summary>ln bk + 2iλk <see cref="Time"/>, where bk is without its <see cref="Direction"/>.</summary>
    public Complex LogRatio { get; }

    /// <summary>The unit vector that shares the norming constant and the residue among the polarizations.</summary>
    public (Complex First, Complex Second) Direction { get; } = (1, 0);

    /// <summary>
    /// The relative error of the norming constant for a unit error in a transfer matrix, beside what the eigenvalue's causes. It exceeds 1
    /// where later solitons of nearly this eigenvalue turn the polarization.
    /// </summary>
    public double Magnification { get; } = 1;

    /// <summary>The relative change with λ of the ratio and its direction.</summary>
    public double Drift { get; }

    /// <summary>ln a' at the point.</summary>
    public Complex LogSlope { get; }

    /// <summary>How far the eigenvalue moves for a unit error in a transfer matrix, at worst.</summary>
    public double Condition { get; }

    /// <summary>The same at the two ends of the support.</summary>
    public double EdgeCondition { get; }

    /// <summary>The eigenvalue's error from the panels' errors.</summary>
    public double IntegrationError { get; }

    /// <summary>The eigenvalue's error from rounding.</summary>
    public double RoundingError { get; }

    /// <summary>Whether the point is a zero of a, as nearly as can be told, and not clearly below the axis.</summary>
    public bool IsZero(Potential potential)
    {
        double close = 1e-4 / potential.Support.Length, step = Correction.Magnitude;
        bool isRounding = step < 3 * RoundingError && step < 0.01 * Eigenvalue.Imaginary;
        return (step < close || isRounding) && Eigenvalue.Imaginary > -close;
    }

    /// <summary>ln bk, for the caller's origin of time.</summary>
    public Complex LogNorming(Potential potential) => LogRatio - new Complex(0, 2 * (Time + potential.Origin)) * Eigenvalue;

    /// <summary>ln (bk / a'), in the caller's units.</summary>
    public Complex LogResidue(Potential potential) => LogNorming(potential) - LogSlope - Math.Log(potential.TimeUnit);

    /// <summary>
    /// The largest error that a unit error in the eigenvalue causes: in the caller's eigenvalue, or relative in the norming constant or residue.
    /// </summary>
    public double Sensitivity(BoundState[] all, Potential potential)
    {
        double nearest = double.PositiveInfinity;
        foreach (BoundState other in all)
        {
            nearest = other == this ? nearest : Math.Min(nearest, (other.Eigenvalue - Eigenvalue).Norm());
        }

        double width = Math.Min(1 / Math.Abs(Eigenvalue.Imaginary), potential.Support.Length);
        return Math.Max(1 / potential.TimeUnit, 2 * Math.Abs(Time + potential.Origin) + Drift + width + 2 / Math.Sqrt(nearest));
    }

    /// <summary>The largest difference from another state, in the terms of <see cref="Sensitivity"/>.</summary>
    public double DistanceTo(BoundState other, Potential potential)
    {
        double Apart(Complex log)
        {
            // Beyond a factor of e the logarithm says enough, and cannot overflow.
            Complex ratio = Complex.Exp(log);
            return Math.Abs(log.Real) > 1
                ? Math.Abs(log.Real)
                : double.Hypot((ratio * Direction.First - other.Direction.First).Magnitude, (ratio * Direction.Second - other.Direction.Second).Magnitude);
        }

        double amplitudes = Math.Max(Apart(LogNorming(potential) - other.LogNorming(potential)), Apart(LogResidue(potential) - other.LogResidue(potential)));
        return Math.Max(amplitudes, (Eigenvalue - other.Eigenvalue).Magnitude / potential.TimeUnit);
    }

    [MethodImpl(Simd.Inline)]
    private static double PowerOfTwo(int exponent) => BitConverter.Int64BitsToDouble((long)(Math.Clamp(exponent, -1023, 1023) + 1023) << 52);

    private static (Complex Log, double Drift) ScalarRatio(JostRecord left, JostRecord right, int match, int lane, Complex correction)
    {
        Complex psi1 = right.V(match, lane), psi2 = right.U(match, lane);
        Complex ratio = Project(left.U(match, lane), left.V(match, lane), psi1, psi2);

        // The derivatives carry the ratio from the point to the eigenvalue.
        Complex drift = Project(left.Slope(match, lane) - ratio * right.SecondSlope(match, lane),
            left.SecondSlope(match, lane) - ratio * right.Slope(match, lane), psi1, psi2) / ratio;
        return (Complex.Log(ratio) + drift * correction + Math.Log(2) * (left.Exponent(match, lane) - right.Exponent(match, lane)), drift.Magnitude);
    }

    private static Complex Project(Complex first, Complex second, Complex ontoFirst, Complex ontoSecond) =>
        (first * Complex.Conjugate(ontoFirst) + second * Complex.Conjugate(ontoSecond)) / (ontoFirst.Norm() + ontoSecond.Norm());
}
