using System.Runtime.CompilerServices;
using Nft.Interpolation;
using Nft.Vectors;

namespace Nft.Seeds;

/// <summary>b on an evenly spaced ξ grid, interpolated if the caller's was not one.</summary>
/// <param name="First">The first ξ.</param>
/// <param name="Step">The spacing.</param>
/// <param name="B">The values, a row for each polarization.</param>
/// <param name="Error">The error in q that the interpolation may cause.</param>
internal readonly record struct EvenSamples(double First, double Step, ComplexRows B, double Error)
{
    // Interpolation errors change sign at every sample, so they add up in q to far less than their sum. This share covers the coarsest grids.
    private const double Coherence = 0.35;

    // Where a focusing |a|² is below this it magnifies the errors, and a polynomial through more points is worth its cost.
    private const double SensitiveSquare = 0.05;
    private const int ManyPoints = 48;

    /// <summary>Whether the caller's grid was uneven.</summary>
    public bool IsInterpolated { get; init; }

    /// <summary>Takes values at increasing ξ. Those on an even grid are not copied.</summary>
    public static EvenSamples Of(Scratch scratch, ReadOnlySpan<double> xi, ComplexRows values, int kappa)
    {
        if (xi.Length < 2)
        {
            throw new InvalidInputException("The inverse transform needs b at 2 or more values of ξ. Give more, or leave the continuous part out.");
        }

        double step = (xi[^1] - xi[0]) / (xi.Length - 1);
        var (deviation, smallest) = Unevenness(xi, step);
        if (deviation <= 4e-15 * Math.Max(Math.Abs(xi[0]), Math.Abs(xi[^1])))
        {
            return new(xi[0], step, values, 0);
        }

        // As fine as the finest spacing, within reason.
        int count = deviation < 0.1 * step ? xi.Length : (int)Math.Min(Math.Min(8L * xi.Length, Limits.Samples), (xi[^1] - xi[0]) / smallest + 2);
        step = (xi[^1] - xi[0]) / (count - 1);
        ComplexRows b = scratch.Rows(values.Count, count);
        var (usual, sharper, errors) = (new LocalPolynomial(), new LocalPolynomial(ManyPoints), new double[count]);
        Complex[][] given = values.Count == 1 ? [values[0].ToArray()] : [values[0].ToArray(), values[1].ToArray()];
        for (int i = 0; i < count; i++)
        {
            errors[i] = Interpolate(usual, xi, given, xi[0] + i * step, b.Slice(i, 1));
            if (kappa > 0 && errors[i] > 1e-16 && 1 - b.NormAt(i) < SensitiveSquare)
            {
                errors[i] = Interpolate(sharper, xi, given, xi[0] + i * step, b.Slice(i, 1));
            }
        }

        double error = 0;
        for (int i = 0; i < count; i++)
        {
            error += Coherence * errors[i] * step / Math.PI * (kappa > 0 && i > 0 ? Sensitivity(b.NormAt(i), b.NormAt(i - 1), errors[i]) : 1);
        }

        return new(xi[0], step, b, error) { IsInterpolated = true };
    }

    /// <summary>Writes each row's value at a point, and returns their joint error.</summary>
    private static double Interpolate(LocalPolynomial polynomial, ReadOnlySpan<double> xi, Complex[][] given, double point, ComplexRows value)
    {
        double error = 0;
        for (int row = 0; row < given.Length; row++)
        {
            ComplexBuffer target = value[row];
            polynomial.Fit(xi, given[row], point);
            (target[0], double own) = polynomial.AtCenter();
            error = double.Hypot(error, own);
        }

        return error;
    }

    /// <summary>1/|a|², by which q feels an error in b. At a zero of a, q feels only the error's square root.</summary>
    private static double Sensitivity(double power, double neighborPower, double error)
    {
        double square = Math.Abs(1 - power), slope = Math.Abs(Math.Sqrt(square) - Math.Sqrt(Math.Abs(1 - neighborPower)));
        return 1 / (square + Math.Sqrt(error) * slope + error + double.Epsilon);
    }

    [MethodImpl(Simd.Hot)]
    private static (double Deviation, double Smallest) Unevenness(ReadOnlySpan<double> xi, double step)
    {
        double deviation = 0, smallest = step;
        for (int i = 1; i < xi.Length; i++)
        {
            deviation = double.MaxNative(deviation, Math.Abs(xi[i] - (xi[0] + i * step)));
            smallest = double.MinNative(smallest, xi[i] - xi[i - 1]);
        }

        return (deviation, smallest);
    }
}
