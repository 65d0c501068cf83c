using System.Runtime.CompilerServices;
using Nft.Scattering;
using Nft.Vectors;

namespace Nft.Eigenvalues;

/// <summary>
/// The norming constant of two polarizations. Each component is the product of φ with a row that was carried in from the right end. A multiple
/// of χ would add nothing to that product but its error, so the sweep took it out of the rows after every panel.
/// </summary>
internal readonly ref struct VectorNorming
{
    private readonly JostRecord left;
    private readonly ReadOnlySpan<JostRecord> rows;
    private readonly int match, lane, exponent;
    private readonly double length, remaining;
    private readonly Complex growth;

    /// <param name="left">φ.</param>
    /// <param name="rows">χ, and the row of each polarization.</param>
    /// <param name="match">The boundary at which to multiply them.</param>
    /// <param name="lane">The lane of a point near the eigenvalue.</param>
    /// <param name="correction">The step from the point to the eigenvalue.</param>
    /// <param name="remaining">The time from the boundary to the right end.</param>
    public VectorNorming(JostRecord left, ReadOnlySpan<JostRecord> rows, int match, int lane, Complex correction, double remaining)
    {
        (this.left, this.match, this.lane, this.remaining) = (left, match, lane, remaining);
        this.rows = rows;
        int larger = Math.Max(rows[1].Exponent(match, lane), rows[2].Exponent(match, lane));
        var (x, slopeOfX) = Component(rows[1], larger);
        var (y, slopeOfY) = Component(rows[2], larger);
        (length, exponent) = (double.Hypot(x.Magnitude, y.Magnitude), larger + left.Exponent(match, lane));
        if (!(length > 0 && double.IsFinite(length + slopeOfX.Magnitude + slopeOfY.Magnitude)))
        {
            // The logarithm is then not finite, which the report takes for an unknown amplitude.
            (length, Direction) = (0, (1, 0));
            return;
        }

        // The derivatives carry the vector from the point to the eigenvalue. Their part along it goes into the logarithm.
        (x, y, slopeOfX, slopeOfY) = (x / length, y / length, slopeOfX / length, slopeOfY / length);
        Complex along = slopeOfX * Complex.Conjugate(x) + slopeOfY * Complex.Conjugate(y);
        Direction = (x + (slopeOfX - along * x) * correction, y + (slopeOfY - along * y) * correction);
        (growth, Drift) = (along * correction, double.Hypot(slopeOfX.Magnitude, slopeOfY.Magnitude));
    }

    /// <summary>As <see cref="BoundState.Direction"/>.</summary>
    public (Complex First, Complex Second) Direction { get; }

    /// <summary>As <see cref="BoundState.Drift"/>.</summary>
    public double Drift { get; }

    /// <summary>As <see cref="BoundState.LogRatio"/>, from the point.</summary>
    public Complex LogRatio(Complex point) => Math.Log(length) + Math.Log(2) * exponent - new Complex(0, 2 * remaining) * point + growth;

    /// <summary>The largest |φ| |rows| / |bk| around the soliton, given how far a may be from 0 as a number times 2 to a power.</summary>
    [MethodImpl(Simd.Hot)]
    public double Magnification(int panels, int exponentOfA, double a)
    {
        // Where |φ||χ| has fallen to a, which is their product, one of them is all error, and stays so beyond. Halfway there both are sound.
        double largest = 1, least = Math.Sqrt(SquareWithPhi(rows[0], match, exponentOfA)) * a;
        for (int direction = -1; direction <= 1 && length > 0; direction += 2)
        {
            for (int boundary = match; (uint)boundary <= panels && SquareWithPhi(rows[0], boundary, exponentOfA) >= least; boundary += direction)
            {
                largest = Math.Max(largest, (SquareWithPhi(rows[1], boundary, exponent) + SquareWithPhi(rows[2], boundary, exponent)) / (length * length));
            }
        }

        return Math.Sqrt(largest);
    }

    /// <summary>The square of |φ| |row|, in a unit of 2 to a power.</summary>
    [MethodImpl(Simd.Inline)]
    private double SquareWithPhi(JostRecord row, int boundary, int power) =>
        Math.ScaleB(left.Norm(boundary, lane) * row.Norm(boundary, lane), 2 * (left.Exponent(boundary, lane) + row.Exponent(boundary, lane) - power));

    /// <summary>A row's product with φ, and its slope without that of the free decay on the way to the right end.</summary>
    private (Complex Value, Complex Slope) Component(JostRecord row, int commonExponent)
    {
        var (value, slope) = row.Dot(left, match, lane);
        double scale = Math.ScaleB(1, row.Exponent(match, lane) - commonExponent);
        return (value * scale, (slope - new Complex(0, 2 * remaining) * value) * scale);
    }
}
