using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Modem;

/// <summary>The square grid on which a QAM constellation lies. It finds the points near a symbol without trying them all.</summary>
internal sealed class Lattice
{
    /// <summary>The side of the square of cells that <see cref="Gather"/> takes.</summary>
    private const int Side = 6;

    /// <summary>The most points that <see cref="Gather"/> gives.</summary>
    public const int Neighbors = Side * Side;

    private const int Empty = -1;

    /// <summary>How far from its cell's center, in cells, rounding may have left a point.</summary>
    private const double Slack = 1e-9;

    private readonly ImmutableArray<Complex> points;
    private readonly Complex corner;
    private readonly double pitch;
    private readonly int columns, rows;
    private readonly int[] labels;

    private Lattice(ImmutableArray<Complex> points, Complex corner, double pitch, int columns, int rows)
    {
        (this.points, this.corner, this.pitch, this.columns, this.rows) = (points, corner, pitch, columns, rows);
        labels = [.. Enumerable.Repeat(Empty, columns * rows)];
        for (int label = 0; label < points.Length; label++)
        {
            labels[CellOf(points[label])] = label;
        }
    }

    /// <summary>The lattice of some points; null unless they lie on one and fill at least half of it.</summary>
    public static Lattice? Of(ImmutableArray<Complex> points)
    {
        var corner = new Complex(points.Min(point => point.Real), points.Min(point => point.Imaginary));
        double pitch = points.Skip(1).Min(point => (point - points[0]).Magnitude);
        Complex[] places = [.. points.Select(point => (point - corner) / pitch)];
        double columns = Math.Round(places.Max(place => place.Real)) + 1;
        double rows = Math.Round(places.Max(place => place.Imaginary)) + 1;
        bool fits = columns * rows <= 2 * points.Length && places.All(place => IsWhole(place.Real) && IsWhole(place.Imaginary));
        return fits ? new Lattice(points, corner, pitch, (int)columns, (int)rows) : null;

        static bool IsWhole(double cells) => Math.Abs(cells - Math.Round(cells)) < Slack;
    }

    /// <summary>The label of the nearest point; null if the nearest cell is empty, as in the corners of a cross.</summary>
    public int? Slice(Complex symbol) => labels[CellOf(symbol)] is var label and not Empty ? label : null;

    /// <summary>Copies the points around a symbol, and returns their number. It is 0 deep in an empty corner.</summary>
    [MethodImpl(Simd.Hot)]
    public int Gather(Complex symbol, Span<Complex> target)
    {
        Complex place = (symbol - corner) / pitch;
        int firstColumn = Nearest(place.Real - (Side - 1) / 2.0, Math.Max(columns - Side, 0));
        int firstRow = Nearest(place.Imaginary - (Side - 1) / 2.0, Math.Max(rows - Side, 0));
        int count = 0;
        for (int column = firstColumn; column < Math.Min(firstColumn + Side, columns); column++)
        {
            foreach (int label in labels.AsSpan(column * rows + firstRow, Math.Min(Side, rows)))
            {
                if (label != Empty)
                {
                    target[count++] = points[label];
                }
            }
        }

        return count;
    }

    private static int Nearest(double place, int last) => (int)Math.Clamp(Math.Round(place), 0, last);

    private int CellOf(Complex symbol)
    {
        Complex place = (symbol - corner) / pitch;
        return Nearest(place.Real, columns - 1) * rows + Nearest(place.Imaginary, rows - 1);
    }
}
