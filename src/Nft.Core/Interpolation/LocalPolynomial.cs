using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Interpolation;

/// <summary>The polynomial through the samples nearest to a point, in Newton's form. One instance is refitted many times.</summary>
internal sealed class LocalPolynomial(int points = LocalPolynomial.MaxPoints)
{
    public const int MaxPoints = 18;

    private readonly double[] nodes = new double[points];
    private readonly Complex[] differences = new Complex[points];
    private int count;
    private double center, unit;

    /// <summary>Fits near <paramref name="point"/>, taking the nearest samples first so that the last terms measure the error.</summary>
    [MethodImpl(Simd.Hot)]
    public void Fit(ReadOnlySpan<double> x, ReadOnlySpan<Complex> y, double point)
    {
        int above = x.BinarySearch(point);
        above = above < 0 ? ~above : above;
        int below = above - 1;
        (count, center, unit) = (Math.Min(nodes.Length, x.Length), point, x.Length > 1 ? (x[^1] - x[0]) / (x.Length - 1) : 1);
        for (int i = 0; i < count; i++)
        {
            int next = below < 0 || (above < x.Length && x[above] - point <= point - x[below]) ? above++ : below--;
            (nodes[i], differences[i]) = ((x[next] - center) / unit, y[next]);
        }

        for (int order = 1; order < count; order++)
        {
            for (int i = count - 1; i >= order; i--)
            {
                differences[i] = (differences[i] - differences[i - 1]) * (1 / (nodes[i] - nodes[i - order]));
            }
        }
    }

    /// <summary>The value at the fitted point, from as many terms as keep shrinking, and the size of the last two.</summary>
    [MethodImpl(Simd.Hot)]
    public (Complex Value, double Error) AtCenter()
    {
        Complex sum = differences[0], best = sum;
        double product = 1, previous = double.PositiveInfinity, least = count > 2 ? double.PositiveInfinity : sum.Norm();
        for (int i = 1; i < count; i++)
        {
            product *= -nodes[i - 1];
            Complex term = differences[i] * product;
            sum += term;
            if (term.Norm() + previous <= least)
            {
                (best, least) = (sum, term.Norm() + previous);
            }

            previous = term.Norm();
        }

        return (best, Math.Sqrt(least));
    }

    /// <summary>The value and two derivatives at a complex point.</summary>
    [MethodImpl(Simd.Hot)]
    public (Complex Value, Complex Slope, Complex Curvature) At(Complex point)
    {
        Complex x = (point - center) / unit, value = 0, slope = 0, curvature = 0;
        for (int i = count - 1; i >= 0; i--)
        {
            curvature = curvature * (x - nodes[i]) + 2 * slope;
            slope = slope * (x - nodes[i]) + value;
            value = value * (x - nodes[i]) + differences[i];
        }

        return (value, slope / unit, curvature / (unit * unit));
    }

    /// <summary>The root that Newton's method reaches; NaN if it does not settle, or is an artifact of the last term.</summary>
    public Complex Root(Complex start, double precision)
    {
        for (int iteration = 0; iteration < 30; iteration++)
        {
            var (value, slope, _) = At(start);
            Complex step = value / slope;
            start -= step;
            if (step.Magnitude <= precision)
            {
                double lastTerm = differences[count - 1].Magnitude;
                for (int i = 0; i < count - 1; i++)
                {
                    lastTerm *= ((start - center) / unit - nodes[i]).Magnitude;
                }

                return lastTerm <= 0.05 * slope.Magnitude * unit ? start : Complex.NaN;
            }
        }

        return Complex.NaN;
    }
}
