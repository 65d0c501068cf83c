using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>
/// What a <see cref="PanelChain"/> sweep leaves at each boundary, for eight λ: u, v, their λ-derivatives, and how many times
/// they have been multiplied by <see cref="Boost"/> to keep them from underflowing.
/// </summary>
internal readonly unsafe struct JostRecord
{
    /// <summary>2^100.</summary>
    public const double Boost = 1267650600228229401496703205376.0;

    private const int Doubles = 4 * Simd.ComplexRow + Simd.MaxLanes;

    private readonly double* rows;
    private readonly nint stride;

    public JostRecord(Scratch scratch, int boundaries)
    {
        rows = scratch.Doubles(checked(boundaries * Doubles));
        stride = boundaries > 1 ? Doubles : 0;
    }

    /// <summary>Writes the rows of the boundary that follows <paramref name="from"/>, boosted where they have become small.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Store<T>(Wide<T> u, Wide<T> v, Wide<T> du, Wide<T> dv, double* from, double* to)
        where T : unmanaged, ISimd<T>
    {
        const int Row = Simd.ComplexRow;
        T size = u.Norm() + v.Norm(), small = T.All(1 / (Boost * Boost)), boost = T.IfLess(size, small, T.All(Boost), T.All(1));
        T.Store(to + 4 * Row, T.Load(from + 4 * Row) + T.IfLess(size, small, T.All(1), default));
        (u * boost).StoreRows(to);
        (v * boost).StoreRows(to + Row);
        (du * boost).StoreRows(to + 2 * Row);
        (dv * boost).StoreRows(to + 3 * Row);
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

    /// <summary>Sets (u, v) = (1, 0).</summary>
    public void Start(int boundary)
    {
        new Span<double>(Rows(boundary), Doubles).Clear();
        new Span<double>(Rows(boundary), Simd.MaxLanes).Fill(1);
    }

    [MethodImpl(Simd.Inline)]
    private Complex Read(int boundary, int lane, int row)
    {
        double* value = Rows(boundary) + row * Simd.ComplexRow + lane;
        return new(value[0], value[Simd.MaxLanes]);
    }
}
