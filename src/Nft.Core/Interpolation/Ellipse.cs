using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Interpolation;

/// <summary>
/// The ellipse λ = center + radius (w + flatness / w), |w| = 1, and its Faber polynomials Fk = w^k + (flatness / w)^k with F0 = 1.
/// They are powers on a circle and Chebyshev's on a line, stay within 2 inside it, and have real coefficients.
/// </summary>
internal readonly unsafe record struct Ellipse(double Center, double Radius, double Flatness)
{
    // Flatter than this, values at mirrored nodes no longer tell the polynomials apart.
    private const double MostFlatness = 0.9;

    /// <summary>A small ellipse around the rectangle of a band of real parts, and imaginary parts within ± a height.</summary>
    public static Ellipse Around(Interval band, double height)
    {
        // Of all ellipses through the corners, these semi-axes have the least sum.
        double along = Math.Cbrt(band.Length / 2), across = Math.Cbrt(height), scale = Math.Sqrt(along * along + across * across);
        double width = along * along * scale, rise = across * across * scale, radius = (width + rise) / 2;
        double flatness = Math.Clamp((width - rise) / (width + rise), -MostFlatness, MostFlatness);
        return new(band.Center, Math.Max(radius, Math.Max(width, rise) / (1 + MostFlatness)), flatness);
    }

    /// <summary>The even number of terms that hold exp(iλ length) to an absolute error. Term k is about (radius length)^k / k!.</summary>
    public int TermsFor(double length, double error)
    {
        int terms = 0;
        for (double size = 1; size > error || terms % 2 == 1 || terms < 4;)
        {
            size *= Radius * length / ++terms;
        }

        return terms;
    }

    /// <summary>Points on the ellipse. The first is the conjugate of the last, and so on.</summary>
    public Complex[] Nodes(int count)
    {
        var nodes = new Complex[count];
        for (int j = 0; j < count; j++)
        {
            var (sine, cosine) = double.SinCosPi((2.0 * j + 1) / count);
            nodes[j] = new(Center + Radius * (1 + Flatness) * cosine, Radius * (1 - Flatness) * sine);
        }

        return nodes;
    }

    /// <summary>Entry [k · count + j] is the weight of a value at node j in coefficient k.</summary>
    [MethodImpl(Simd.Hot)]
    public ComplexBuffer Analysis(Scratch scratch, int count)
    {
        ComplexBuffer weights = scratch.Buffer(count * count), roots = scratch.Buffer(2 * count);
        for (int n = 0; n < roots.Length; n++)
        {
            var (sine, cosine) = double.SinCosPi((double)n / count);
            roots[n] = new(cosine, -sine);
        }

        // At these nodes w^count = -1, so bin k of a Fourier sum holds c[k] - flatness^(count - k) c[count - k].
        double determinant = 1 - Math.Pow(Flatness, count);
        for (int k = 0; k < count; k++)
        {
            double mirror = k == 0 ? 0 : Math.Pow(Flatness, count - k), scale = 1 / (count * (k == 0 ? 1 : determinant));
            for (int j = 0, turn = k; j < count; j++, turn += 2 * k)
            {
                turn -= turn >= roots.Length ? roots.Length : 0;
                weights[k * count + j] = new Complex(roots.Re[turn] * (1 - mirror), roots.Im[turn] * (1 + mirror)) * scale;
            }
        }

        return weights;
    }

    /// <summary>Writes two complex rows for each term: Fk times a function g, and the λ-derivative of that product.</summary>
    [MethodImpl(Simd.Hot)]
    public void FillBasis<T>(Wide<T> lambda, Wide<T> g, Wide<T> slopeOfG, int terms, double* rows)
        where T : unmanaged, ISimd<T>
    {
        T inverse = T.All(1 / Radius), flatness = T.All(Flatness);
        Wide<T> x = new Wide<T>(lambda.Re - T.All(Center), lambda.Im) * inverse, value = g, slope = slopeOfG, before = default, slopeBefore = default;
        for (int k = 0; k < terms; k++, rows += 2 * Simd.ComplexRow)
        {
            value.StoreRows(rows);
            slope.StoreRows(rows + Simd.ComplexRow);

            // The recurrence starts from w^0 + w^-0, which is twice F0.
            T weight = k == 1 ? -(flatness + flatness) : -flatness;
            (slope, slopeBefore) = ((x * slope).Plus(value, inverse).Plus(slopeBefore, weight), slope);
            (value, before) = ((x * value).Plus(before, weight), value);
        }
    }
}
