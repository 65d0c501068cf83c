using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>
/// Up to eight neighboring panels, one per lane, as impulses at each level of the <see cref="Ladder"/>. With (u, v) the solution
/// times exp(iλt), an impulse Q maps it to (u + Qv, v - κQ*u), up to a real factor that is folded into the level's weight.
/// </summary>
internal unsafe struct PanelGroup
{
    /// <summary>The memory that <see cref="Expand"/> needs.</summary>
    public const int LatticeDoubles = 4 * Ladder.Points * Row;

    private const int Row = Simd.ComplexRow;

    /// <summary>A complex row of Q for each impulse.</summary>
    public double* Impulses;

    /// <summary>The same for κQ.</summary>
    public double* Duals;

    /// <summary>A row of weights for each level.</summary>
    public double* Weights;

    public int Levels;

    /// <summary>The number of lanes in use.</summary>
    public int Count;

    public double Width;

    /// <summary>The estimated error of each panel's transfer matrix.</summary>
    public double Error;

    /// <summary>Whether even the top level missed the budget, so that narrower panels are needed.</summary>
    public bool IsTooWide;

    /// <summary>A copy of a focusing group that outlives the builder's next call.</summary>
    public readonly PanelGroup Keep(Scratch scratch)
    {
        PanelGroup kept = this;
        kept.Duals = kept.Impulses = scratch.Copy(new ReadOnlySpan<double>(Impulses, Ladder.FirstImpulse[Levels] * Simd.ComplexRow));
        kept.Weights = scratch.Copy(new ReadOnlySpan<double>(Weights, Levels * Simd.MaxLanes));
        return kept;
    }

    /// <summary>
    /// Carries (1, 0) across every panel at one level, for an even number of λ. The result for λ[i] is two complex rows, u and v, at
    /// <paramref name="results"/> + 32 i.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public readonly void Cross<T>(int level, ComplexBuffer phases, double* results)
        where T : unmanaged, ISimd<T>
    {
        int count = phases.Length / Ladder.Levels;
        nint toDual = (nint)(Duals - Impulses);
        double* first = Impulses + Ladder.FirstImpulse[level] * Row, end = Impulses + Ladder.FirstImpulse[level + 1] * Row;
        for (int lane = 0; lane < Simd.MaxLanes; lane += T.Count)
        {
            for (int i = 0; i < count; i += 2)
            {
                double* impulse = first + lane;
                Wide<T> z0 = phases.Broadcast<T>(level * count + i), z1 = phases.Broadcast<T>(level * count + i + 1);
                Wide<T> u0 = new(T.All(1), default);
                Wide<T> v0 = new(-T.Load(impulse + toDual), T.Load(impulse + toDual + Simd.MaxLanes)), u1 = u0, v1 = v0;
                for (impulse += Row; impulse < end; impulse += Row)
                {
                    Wide<T> q = Wide<T>.LoadRows(impulse), dual = Wide<T>.LoadRows(impulse + toDual), w0 = v0 * z0, w1 = v1 * z1;
                    v0 = w0.MinusConjugate(u0, dual);
                    u0 = u0.Plus(q, w0);
                    v1 = w1.MinusConjugate(u1, dual);
                    u1 = u1.Plus(q, w1);
                }

                T weight = T.Load(Weights + level * Simd.MaxLanes + lane);
                double* result = results + 2 * i * Row + lane;
                (u0 * weight).StoreRows(result);
                (v0 * weight).StoreRows(result + Row);
                (u1 * weight).StoreRows(result + 2 * Row);
                (v1 * weight).StoreRows(result + 3 * Row);
            }
        }
    }

    /// <summary>
    /// What (1, 0) becomes across every panel, for all λ at once: u and v are sums of exp(2iλLx) over the ladder's points x. Writes two
    /// complex rows of coefficients for each point that the levels use.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public readonly void Expand<T>(double* lattice)
        where T : unmanaged, ISimd<T>
    {
        double* u = lattice + 2 * Ladder.Points * Row, v = u + Ladder.Points * Row;
        new Span<double>(lattice, 2 * Ladder.FirstPoint[Levels] * Row).Clear();
        for (int level = 0; level < Levels; level++)
        {
            int first = Ladder.FirstImpulse[level], steps = Ladder.Steps[level];
            for (int lane = 0; lane < Simd.MaxLanes; lane += T.Count)
            {
                MultiplyOut<T>(Impulses + first * Row + lane, Duals + first * Row + lane, steps, u + lane, v + lane);
                T weight = T.Load(Weights + level * Simd.MaxLanes + lane);
                for (int power = 0; power <= steps; power++)
                {
                    double* point = lattice + 2 * Ladder.PointOfImpulse[first + power] * Row + lane;
                    Wide<T>.LoadRows(point).Plus(Wide<T>.LoadRows(u + power * Row + lane), weight).StoreRows(point);
                    Wide<T>.LoadRows(point + Row).Plus(Wide<T>.LoadRows(v + power * Row + lane), weight).StoreRows(point + Row);
                }
            }
        }
    }

    /// <summary>One level's u and v as polynomials in the gain of v over a step. Each step moves v up a power, so its start moves down.</summary>
    [MethodImpl(Simd.Hot)]
    private static void MultiplyOut<T>(double* impulse, double* dual, int steps, double* u, double* v)
        where T : unmanaged, ISimd<T>
    {
        new Wide<T>(T.All(1), default).StoreRows(u);
        v += steps * Row;
        for (nint last = 0; last <= steps * Row; last += Row, v -= Row)
        {
            Wide<T> q = Wide<T>.LoadRows(impulse + last), r = Wide<T>.LoadRows(dual + last);
            new Wide<T>(-r.Re, r.Im).StoreRows(v);
            for (nint power = Row; power < last; power += Row)
            {
                Wide<T> own = Wide<T>.LoadRows(u + power), other = Wide<T>.LoadRows(v + power);
                own.Plus(q, other).StoreRows(u + power);
                other.MinusConjugate(own, r).StoreRows(v + power);
            }

            if (last > 0)
            {
                (q * Wide<T>.LoadRows(v + last)).StoreRows(u + last);
            }
        }
    }
}
