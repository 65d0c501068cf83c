using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>
/// Up to eight neighboring panels, one per lane, as impulses at each level of the <see cref="Ladder"/>. With (u, v) the solution
/// times exp(iλt), an impulse Q maps it to (u + Qv, v - κQ*u), up to a real factor that is folded into the level's weight.
/// </summary>
internal unsafe struct PanelGroup
{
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
    /// Carries (1, 0) across every panel for an even number of λ, summing the levels from <paramref name="firstLevel"/> on with
    /// their weights. The result for λ[i] is two complex rows, u and v, at <paramref name="results"/> + 32 i.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public readonly void Cross<T>(int firstLevel, ComplexBuffer phases, double* results)
        where T : unmanaged, ISimd<T>
    {
        int count = phases.Length / Ladder.Levels;
        nint toDual = (nint)(Duals - Impulses);
        int[] firstImpulse = Ladder.FirstImpulse;
        for (int lane = 0; lane < Simd.MaxLanes; lane += T.Count)
        {
            for (int i = 0; i < count; i += 2)
            {
                Wide<T> sumU0 = default, sumV0 = default, sumU1 = default, sumV1 = default;
                for (int level = firstLevel; level < Levels; level++)
                {
                    double* impulse = Impulses + firstImpulse[level] * Simd.ComplexRow + lane;
                    double* end = Impulses + firstImpulse[level + 1] * Simd.ComplexRow;
                    Wide<T> z0 = phases.Broadcast<T>(level * count + i), z1 = phases.Broadcast<T>(level * count + i + 1);
                    Wide<T> u0 = new(T.All(1), default);
                    Wide<T> v0 = new(-T.Load(impulse + toDual), T.Load(impulse + toDual + Simd.MaxLanes)), u1 = u0, v1 = v0;
                    for (impulse += Simd.ComplexRow; impulse < end; impulse += Simd.ComplexRow)
                    {
                        Wide<T> q = Wide<T>.LoadRows(impulse), dual = Wide<T>.LoadRows(impulse + toDual), w0 = v0 * z0, w1 = v1 * z1;
                        v0 = w0.MinusConjugate(u0, dual);
                        u0 = u0.Plus(q, w0);
                        v1 = w1.MinusConjugate(u1, dual);
                        u1 = u1.Plus(q, w1);
                    }

                    T weight = T.Load(Weights + level * Simd.MaxLanes + lane);
                    (sumU0, sumV0) = (sumU0.Plus(u0, weight), sumV0.Plus(v0, weight));
                    (sumU1, sumV1) = (sumU1.Plus(u1, weight), sumV1.Plus(v1, weight));
                }

                double* result = results + 2 * i * Simd.ComplexRow + lane;
                sumU0.StoreRows(result);
                sumV0.StoreRows(result + Simd.ComplexRow);
                sumU1.StoreRows(result + 2 * Simd.ComplexRow);
                sumV1.StoreRows(result + 3 * Simd.ComplexRow);
            }
        }
    }
}
