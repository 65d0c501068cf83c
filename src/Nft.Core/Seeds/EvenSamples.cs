using System.Runtime.CompilerServices;
using Nft.Interpolation;
using Nft.Vectors;

namespace Nft.Seeds;

/// <summary>b on an evenly spaced ξ grid, interpolated if the caller's was not one.</summary>
/// <param name="First">The first ξ.</param>
/// <param name="Step">The spacing.</param>
/// <param name="B">The values.</param>
/// <param name="Error">The error in q that the interpolation may cause.</param>
internal readonly record struct EvenSamples(double First, double Step, ComplexBuffer B, double Error)
{
    public static EvenSamples Of(Scratch scratch, ContinuousSpectrum spectrum)
    {
        ReadOnlySpan<double> xi = spectrum.Xi.AsSpan();
        if (xi.Length < 2)
        {
            throw new InvalidInputException("The inverse transform needs b at 2 or more values of ξ. Give more, or leave the continuous part out.");
        }

        double step = (xi[^1] - xi[0]) / (xi.Length - 1);
        var (deviation, smallest) = Unevenness(xi, step);
        if (deviation <= 4e-15 * Math.Max(Math.Abs(xi[0]), Math.Abs(xi[^1])))
        {
            return new(xi[0], step, scratch.Copy(spectrum.B.AsSpan()), 0);
        }

        // As fine as the finest spacing, within reason.
        int count = deviation < 0.1 * step ? xi.Length : (int)Math.Min(Math.Min(8L * xi.Length, Limits.Samples), (xi[^1] - xi[0]) / smallest + 2);
        step = (xi[^1] - xi[0]) / (count - 1);
        ComplexBuffer b = scratch.Buffer(count);
        var polynomial = new LocalPolynomial();
        double error = 0;
        for (int i = 0; i < count; i++)
        {
            polynomial.Fit(xi, spectrum.B.AsSpan(), xi[0] + i * step);
            (b[i], double local) = polynomial.AtCenter();
            error += local * step / Math.PI;
        }

        return new(xi[0], step, b, error);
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
