using Nft.Vectors;

namespace Nft.Fiber;

/// <summary>A 2 × 2 matrix that acts on the polarizations (x, y), by rows.</summary>
internal readonly record struct Jones(Complex XX, Complex XY, Complex YX, Complex YY)
{
    public static Jones Identity => new(1, 0, 0, 1);

    public Complex Determinant => XX * YY - XY * YX;

    public Complex Trace => XX + YY;

    public Jones Adjoint => new(Complex.Conjugate(XX), Complex.Conjugate(YX), Complex.Conjugate(XY), Complex.Conjugate(YY));

    public Jones Inverse => new Jones(YY, -XY, -YX, XX) * (1 / Determinant);

    /// <summary>The sum of the entries' squared moduli.</summary>
    public double Norm => XX.Norm() + XY.Norm() + YX.Norm() + YY.Norm();

    public static Jones operator +(Jones m, Jones n) => new(m.XX + n.XX, m.XY + n.XY, m.YX + n.YX, m.YY + n.YY);

    public static Jones operator -(Jones m, Jones n) => m + n * -1;

    public static Jones operator *(Jones m, Complex factor) => new(m.XX * factor, m.XY * factor, m.YX * factor, m.YY * factor);

    public static Jones operator *(Jones m, Jones n) =>
        new(m.XX * n.XX + m.XY * n.YX, m.XX * n.XY + m.XY * n.YY, m.YX * n.XX + m.YY * n.YX, m.YX * n.XY + m.YY * n.YY);

    /// <summary>The column (x, y) times the conjugate of the row (u, v).</summary>
    public static Jones Outer(Complex x, Complex y, Complex u, Complex v) =>
        new(x * Complex.Conjugate(u), x * Complex.Conjugate(v), y * Complex.Conjugate(u), y * Complex.Conjugate(v));

    /// <summary>A rotation that takes any state of polarization to any other with equal chance.</summary>
    public static Jones Random(RandomStream random)
    {
        Complex kept = new(random.Gaussian(), random.Gaussian()), crossed = new(random.Gaussian(), random.Gaussian());
        return new Jones(kept, -Complex.Conjugate(crossed), crossed, Complex.Conjugate(kept)) * (1 / Math.Sqrt(kept.Norm() + crossed.Norm()));
    }

    /// <summary>The unitary matrix that is nearest to this one. That of zero is the identity.</summary>
    public Jones NearestUnitary()
    {
        // The cofactors swap the two singular values, so the sum has both equal.
        Jones cofactors = new Jones(YY, -XY, -YX, XX).Adjoint;
        Jones sum = this + cofactors * Complex.FromPolarCoordinates(1, Determinant.Phase);
        return sum.Norm > 0 ? sum * Math.Sqrt(2 / sum.Norm) : Identity;
    }

    public (Complex X, Complex Y) Times(Complex x, Complex y) => (XX * x + XY * y, YX * x + YY * y);

    /// <summary>Multiplies every sample of a field of two polarizations, in place.</summary>
    public void Apply(ComplexBuffer[] field)
    {
        var (x, y) = (field[0], field[1]);
        for (int i = 0; i < x.Length; i++)
        {
            (x[i], y[i]) = Times(x[i], y[i]);
        }
    }
}
