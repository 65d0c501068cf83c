using System.Collections.Immutable;
using System.Globalization;
using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Modem;

/// <summary>The points that a symbol can take, scaled to unit mean energy. A point's index is its bit label, first bit highest.</summary>
public sealed class Constellation
{
    private const int MaxPoints = 4096;

    /// <summary>Up to this size, trying every point is as quick as slicing.</summary>
    private const int FewPoints = 16;

    private readonly Lattice? lattice;

    /// <summary>Copies and scales points listed in the order of their labels.</summary>
    /// <exception cref="InvalidInputException">Their number is not a power of two from 2 to 4096, or they are all zero.</exception>
    public Constellation(ReadOnlySpan<Complex> points)
    {
        Require.Finite(points, "constellation point");
        if (!IsValidSize(points.Length))
        {
            throw new InvalidInputException($"A constellation needs 2, 4, 8, … or {MaxPoints} points, but this one has {points.Length}.");
        }

        Complex[] given = points.ToArray();
        double rms = Math.Sqrt(given.Average(point => point.Norm()));
        Require.Positive(rms, "constellation's mean energy");
        Points = [.. given.Select(point => point / rms)];
        lattice = Points.Length > FewPoints ? Lattice.Of(Points) : null;
    }

    /// <summary>The point of each label.</summary>
    public ImmutableArray<Complex> Points { get; }

    /// <summary>The bits that one symbol carries.</summary>
    public int Bits => BitOperations.Log2((uint)Points.Length);

    /// <summary>
    /// A Gray-labeled constellation by name: <c>bpsk</c>, <c>qpsk</c>, <c>8psk</c>, <c>16qam</c> and so on.
    /// 8-QAM is a rectangle; 32-, 128-, 512- and 2048-QAM are crosses, whose labels cannot all be Gray.
    /// </summary>
    /// <exception cref="InvalidInputException">The name is not known.</exception>
    public static Constellation Parse(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        string plain = name.Trim().Replace("-", "", StringComparison.Ordinal).ToUpperInvariant();
        plain = plain switch { "BPSK" => "2PSK", "QPSK" => "4QAM", var other => other };
        if (plain.Length > 3 && int.TryParse(plain[..^3], NumberStyles.None, CultureInfo.InvariantCulture, out int size) && IsValidSize(size))
        {
            switch (plain[^3..])
            {
                case "PSK": return Psk(size);
                case "QAM": return Qam(size);
            }
        }

        throw new InvalidInputException(
            $"'{name}' is not a constellation. Use bpsk, qpsk, or a power of two up to {MaxPoints} with psk or qam, such as 8psk or 16qam.");
    }

    /// <summary>The label of the nearest point.</summary>
    [MethodImpl(Simd.Hot)]
    internal int Decide(Complex symbol)
    {
        if (lattice?.Slice(symbol) is { } sliced)
        {
            return sliced;
        }

        var (nearest, least) = (0, double.PositiveInfinity);
        for (int label = 0; label < Points.Length; label++)
        {
            double distance = (symbol - Points[label]).Norm();
            if (distance < least)
            {
                (nearest, least) = (label, distance);
            }
        }

        return nearest;
    }

    /// <summary>The points that a symbol may well have been. They may lie in <paramref name="room"/>, of <see cref="Lattice.Neighbors"/> elements.</summary>
    internal ReadOnlySpan<Complex> Around(Complex symbol, Span<Complex> room) =>
        lattice?.Gather(symbol, room) is > 0 and var count ? room[..count] : Points.AsSpan();

    /// <summary>The number of equal turns, a power of two, that map the points onto themselves: 4 for square QAM.</summary>
    internal int Symmetry()
    {
        const double SamePoint = 1e-12;
        int order = 1;
        while (order < Points.Length && Points.Select(point => point * Elementwise.Turn(0.5 / order)).All(IsPoint))
        {
            order *= 2;
        }

        return order;

        bool IsPoint(Complex turned) => (turned - Points[Decide(turned)]).Norm() < SamePoint;
    }

    private static bool IsValidSize(int size) => size is >= 2 and <= MaxPoints && BitOperations.IsPow2(size);

    private static int Gray(int position) => position ^ (position >> 1);

    private static Constellation Psk(int size)
    {
        var points = new Complex[size];
        for (int k = 0; k < size; k++)
        {
            points[Gray(k)] = Elementwise.Turn((double)k / size);
        }

        return new Constellation(points);
    }

    private static Constellation Qam(int size)
    {
        int rows = 1 << (BitOperations.Log2((uint)size) / 2), columns = size / rows;
        var points = new Complex[size];
        for (int k = 0; k < size; k++)
        {
            var (column, row) = Math.DivRem(k, rows);
            int x = 2 * column + 1 - columns, y = 2 * row + 1 - rows;
            points[Gray(column) * rows + Gray(row)] = columns > rows && rows >= 4 ? FoldIntoCross(x, y, rows / 2) : new Complex(x, y);
        }

        return new Constellation(points);
    }

    /// <summary>Moves the outer columns of a rectangle, twice as wide as high, above and below it.</summary>
    private static Complex FoldIntoCross(int x, int y, int unit)
    {
        int across = Math.Abs(x), up = Math.Abs(y);
        (across, up) = across < 3 * unit ? (across, up) : up > unit ? (across - 2 * unit, 4 * unit - up) : (4 * unit - across, up + 2 * unit);
        return new Complex(Math.Sign(x) * across, Math.Sign(y) * up);
    }
}
