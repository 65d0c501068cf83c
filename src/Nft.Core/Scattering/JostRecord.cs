using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>
/// What a <see cref="PanelTable"/> sweep leaves at each boundary, for eight λ: u, v, their λ-derivatives, and how many times
/// they have been multiplied by <see cref="Boost"/> to keep them from underflowing. A second polarization's v and its derivative follow.
/// </summary>
internal readonly unsafe struct JostRecord
{
    /// <summary>2^100.</summary>
    public const double Boost = 1267650600228229401496703205376.0;

    private const int Row = Simd.ComplexRow, ScalarDoubles = 4 * Row + Simd.MaxLanes;

    private readonly double* rows;
    private readonly nint stride;
    private readonly int doubles;

    public JostRecord(Scratch scratch, int boundaries, int polarizations = 1)
    {
        doubles = ScalarDoubles + (polarizations - 1) * 2 * Row;
        rows = scratch.Doubles(checked(boundaries * doubles));
        stride = boundaries > 1 ? doubles : 0;
    }

    /// <summary>The three components of two polarizations.</summary>
    [MethodImpl(Simd.Inline)]
    public static Triple<T> LoadValue<T>(double* rows)
        where T : unmanaged, ISimd<T> => new(Wide<T>.LoadRows(rows), Wide<T>.LoadRows(rows + Row), Wide<T>.LoadRows(rows + ScalarDoubles));

    /// <summary>Their λ-derivatives.</summary>
    [MethodImpl(Simd.Inline)]
    public static Triple<T> LoadSlope<T>(double* rows)
        where T : unmanaged, ISimd<T> =>
        new(Wide<T>.LoadRows(rows + 2 * Row), Wide<T>.LoadRows(rows + 3 * Row), Wide<T>.LoadRows(rows + ScalarDoubles + Row));

    /// <summary>Writes the rows of the boundary that follows <paramref name="from"/>, boosted where they have become small.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Store<T>(Wide<T> u, Wide<T> v, Wide<T> du, Wide<T> dv, double* from, double* to)
        where T : unmanaged, ISimd<T> => Store(u, v, du, dv, u.Norm() + v.Norm(), from, to);

    /// <summary>The same for two polarizations.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Store<T>(Triple<T> value, Triple<T> slope, double* from, double* to)
        where T : unmanaged, ISimd<T>
    {
        T boost = Store(value.U, value.X, slope.U, slope.X, value.Norm(), from, to);
        (value.Y * boost).StoreRows(to + ScalarDoubles);
        (slope.Y * boost).StoreRows(to + ScalarDoubles + Row);
    }

    [MethodImpl(Simd.Inline)]
    public double* Rows(int boundary) => rows + boundary * stride;

    [MethodImpl(Simd.Inline)]
    public Complex U(int boundary, int lane) => Read(boundary, lane, 0);

    [MethodImpl(Simd.Inline)]
    public Complex V(int boundary, int lane) => Read(boundary, lane, 1);

    /// <summary>∂u/∂λ.</summary>
    [MethodImpl(Simd.Inline)]
    public Complex Slope(int boundary, int lane) => Read(boundary, lane, 2);

    /// <summary>∂v/∂λ.</summary>
    [MethodImpl(Simd.Inline)]
    public Complex SecondSlope(int boundary, int lane) => Read(boundary, lane, 3);

    /// <summary>The squared length of the stored solution.</summary>
    [MethodImpl(Simd.Inline)]
    public double Norm(int boundary, int lane) =>
        U(boundary, lane).Norm() + V(boundary, lane).Norm() + (doubles == ScalarDoubles ? 0 : ReadSecond(boundary, lane, 0).Norm());

    /// <summary>The product of a row and a column of two polarizations, as stored, and its λ-derivative.</summary>
    public (Complex Value, Complex Slope) Dot(JostRecord column, int boundary, int lane)
    {
        Complex value = 0, slope = 0;
        for (int component = 0; component < 3; component++)
        {
            var (own, ownSlope) = Component(boundary, lane, component);
            var (other, otherSlope) = column.Component(boundary, lane, component);
            value += own * other;
            slope += ownSlope * other + own * otherSlope;
        }

        return (value, slope);
    }

    /// <summary>The true values are the stored ones times 2 to this power.</summary>
    [MethodImpl(Simd.Inline)]
    public int Exponent(int boundary, int lane) => -100 * (int)Rows(boundary)[4 * Simd.ComplexRow + lane];

    /// <summary>The phase of u, followed from boundary 0 on; NaN if |u| falls below <paramref name="least"/> on the way.</summary>
    [MethodImpl(Simd.Hot)]
    public double PhaseGain(int panels, int lane, double least)
    {
        int turns = 0;
        for (int boundary = 1; boundary <= panels; boundary++)
        {
            Complex from = U(boundary - 1, lane), to = U(boundary, lane);
            if (!(to.Norm() >= least * least))
            {
                return double.NaN;
            }

            double cross = from.Real * to.Imaginary - from.Imaginary * to.Real;
            bool wasBelow = double.IsNegative(from.Imaginary), isBelow = double.IsNegative(to.Imaginary);
            turns += !wasBelow && isBelow && cross > 0 ? 1 : wasBelow && !isBelow && cross < 0 ? -1 : 0;
        }

        return U(panels, lane).Phase + Math.Tau * turns;
    }

    /// <summary>Sets one component to 1, and the rest to 0.</summary>
    public void Start(int boundary, int component = 0)
    {
        new Span<double>(Rows(boundary), doubles).Clear();
        new Span<double>(Rows(boundary) + (component < 2 ? component * Row : ScalarDoubles), Simd.MaxLanes).Fill(1);
    }

    /// <summary>Returns the boost, which follows the squared length of the whole solution.</summary>
    [MethodImpl(Simd.Inline)]
    private static T Store<T>(Wide<T> u, Wide<T> v, Wide<T> du, Wide<T> dv, T size, double* from, double* to)
        where T : unmanaged, ISimd<T>
    {
        T small = T.All(1 / (Boost * Boost)), boost = T.IfLess(size, small, T.All(Boost), T.All(1));
        T.Store(to + 4 * Row, T.Load(from + 4 * Row) + T.IfLess(size, small, T.All(1), default));
        (u * boost).StoreRows(to);
        (v * boost).StoreRows(to + Row);
        (du * boost).StoreRows(to + 2 * Row);
        (dv * boost).StoreRows(to + 3 * Row);
        return boost;
    }

    private (Complex Value, Complex Slope) Component(int boundary, int lane, int component) => component < 2
        ? (Read(boundary, lane, component), Read(boundary, lane, 2 + component))
        : (ReadSecond(boundary, lane, 0), ReadSecond(boundary, lane, 1));

    [MethodImpl(Simd.Inline)]
    private Complex ReadSecond(int boundary, int lane, int row) => Read(boundary, ScalarDoubles + lane, row);

    [MethodImpl(Simd.Inline)]
    private Complex Read(int boundary, int lane, int row)
    {
        double* value = Rows(boundary) + row * Simd.ComplexRow + lane;
        return new(value[0], value[Simd.MaxLanes]);
    }
}
