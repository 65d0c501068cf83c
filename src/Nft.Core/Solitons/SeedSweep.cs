using System.Runtime.CompilerServices;
using Nft.Scattering;
using Nft.Vectors;

namespace Nft.Solitons;

/// <summary>One Jost solution at every boundary of a seed's panels, for eight λ, in the order of <see cref="IJostSolutions.Fill"/>.</summary>
internal readonly unsafe struct SeedSweep
{
    private const int Row = Simd.ComplexRow;

    // A solution that has shrunk by this many bits is multiplied back, and a row after its components keeps the exponent.
    private const int BoostBits = 100;

    private readonly PanelChain chain;
    private readonly double* rows;
    private readonly int components;
    private readonly bool fromRight;

    public SeedSweep(Scratch scratch, PanelChain chain, int polarizations, bool fromRight)
    {
        (this.chain, components, this.fromRight) = (chain, polarizations + 1, fromRight);
        rows = scratch.Doubles(checked((chain.Panels + 1) * Stride));
    }

    private int Stride => components * Row + Simd.MaxLanes;

    [MethodImpl(Simd.Inline)]
    public double* Rows(int boundary) => rows + (nint)boundary * Stride;

    /// <summary>The true values are the stored ones times 2 to this power.</summary>
    [MethodImpl(Simd.Inline)]
    public int Exponent(int boundary, int lane) => (int)Rows(boundary)[components * Row + lane];

    /// <summary>Carries the solutions across all panels. In two polarizations each ψ starts in its direction.</summary>
    public void Run(ReadOnlySpan<Complex> lambda, ReadOnlySpan<Direction> directions)
    {
        using var scratch = Scratch.Open();
        double* start = Rows(fromRight ? chain.Panels : 0);
        new Span<double>(start, Stride).Clear();
        var lanes = new Complex[Simd.MaxLanes];
        ComplexBuffer first = new(start, start + Simd.MaxLanes, Simd.MaxLanes), second = new(start + Row, start + Row + Simd.MaxLanes, Simd.MaxLanes);
        for (int lane = 0; lane < lanes.Length; lane++)
        {
            int k = Math.Min(lane, lambda.Length - 1);
            lanes[lane] = lambda[k];
            (first[lane], second[lane]) = fromRight && components == 3 ? (directions[k].X, directions[k].Y) : (1, 0);
        }

        var phases = new ComplexBuffer[chain.Runs.Length];
        for (int run = 0; run < phases.Length; run++)
        {
            phases[run] = Ladder.Phases(scratch, lanes, chain.Runs[run].Width);
        }

        Simd.Run(new Walk(this, phases, lambda.Length));
    }

    /// <summary>The factor that keeps a solution from underflowing. It is counted in the row of exponents.</summary>
    [MethodImpl(Simd.Inline)]
    private static T Boost<T>(T norm, double* exponentFrom, double* exponentTo)
        where T : unmanaged, ISimd<T>
    {
        const double Factor = (double)(1L << BoostBits / 2) * (1L << BoostBits / 2);
        T small = T.All(1 / (Factor * Factor));
        T.Store(exponentTo, T.Load(exponentFrom) - T.IfLess(norm, small, T.All(BoostBits), default));
        return T.IfLess(norm, small, T.All(Factor), T.All(1));
    }

    /// <summary>With its components swapped, ψ from the right is the same sweep on q*.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Advance<T>(in PanelGroup group, int panel, bool fromRight, ComplexBuffer phases, double* from, double* to)
        where T : unmanaged, ISimd<T>
    {
        int[] firstImpulse = Ladder.FirstImpulse, steps = Ladder.Steps;
        nint stride = fromRight ? -Row : Row;
        T conjugation = T.All(fromRight ? -1 : 1);
        Wide<T> sumU = default, sumV = default;
        for (int level = 0; level < group.Levels; level++)
        {
            double* impulse = group.Impulses + (firstImpulse[level] + (fromRight ? steps[level] : 0)) * Row + panel;
            Wide<T> z = phases.Load<T>(level * Simd.MaxLanes), u = Wide<T>.LoadRows(from), v = Wide<T>.LoadRows(from + Row), kicked = default;
            for (int remaining = steps[level]; remaining >= 0; remaining--, impulse += stride)
            {
                var q = new Wide<T>(T.All(impulse[0]), T.All(impulse[Simd.MaxLanes]) * conjugation);
                kicked = v.MinusConjugate(u, q);
                u = u.Plus(q, v);
                v = kicked * z;
            }

            T weight = T.All(group.Weights[level * Simd.MaxLanes + panel]);
            sumU = sumU.Plus(u, weight);
            sumV = sumV.Plus(kicked, weight);
        }

        T boost = Boost(sumU.Norm() + sumV.Norm(), from + 2 * Row, to + 2 * Row);
        (sumU * boost).StoreRows(to);
        (sumV * boost).StoreRows(to + Row);
    }

    /// <summary>From the right, each impulse is undone, and the first component is the one that decays between two.</summary>
    [MethodImpl(Simd.Hot)]
    private static void AdvanceDual<T>(in PanelGroup group, int panel, bool fromRight, ComplexBuffer phases, double* from, double* to)
        where T : unmanaged, ISimd<T>
    {
        int[] firstImpulse = Ladder.FirstImpulse, steps = Ladder.Steps;
        nint top = fromRight ? 2 * Row : 0, lower = fromRight ? 0 : Row;
        Wide<T> sumU = default, sumX = default, sumY = default;
        for (int level = 0; level < group.Levels; level++)
        {
            double* first = group.Impulses + firstImpulse[level] * DualImpulses.Doubles + panel, last = first + steps[level] * DualImpulses.Doubles;
            Wide<T> z = phases.Load<T>(level * Simd.MaxLanes);
            Wide<T> u = Wide<T>.LoadRows(from + top), x = Wide<T>.LoadRows(from + lower), y = Wide<T>.LoadRows(from + lower + Row);
            for (; fromRight && last > first; last -= DualImpulses.Doubles)
            {
                DualImpulse<T>.Broadcast(last).Inverse().Apply(ref u, ref x, ref y);
                u *= z;
            }

            for (; first < last; first += DualImpulses.Doubles)
            {
                DualImpulse<T>.Broadcast(first).Apply(ref u, ref x, ref y);
                x *= z;
                y *= z;
            }

            DualImpulse<T> final = DualImpulse<T>.Broadcast(last);
            (fromRight ? final.Inverse() : final).Apply(ref u, ref x, ref y);
            T weight = T.All(group.Weights[level * Simd.MaxLanes + panel]);
            sumU = sumU.Plus(u, weight);
            sumX = sumX.Plus(x, weight);
            sumY = sumY.Plus(y, weight);
        }

        T boost = Boost(sumU.Norm() + sumX.Norm() + sumY.Norm(), from + 3 * Row, to + 3 * Row);
        (sumU * boost).StoreRows(to + top);
        (sumX * boost).StoreRows(to + lower);
        (sumY * boost).StoreRows(to + lower + Row);
    }

    private readonly struct Walk(SeedSweep sweep, ComplexBuffer[] phases, int lanes) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            var (chain, fromRight) = (sweep.chain, sweep.fromRight);
            int direction = fromRight ? -1 : 1, boundary = fromRight ? chain.Panels : 0, groupIndex = fromRight ? -1 : 0;
            foreach (PanelRun run in chain.Runs)
            {
                groupIndex += fromRight ? run.Groups : 0;
            }

            for (int run = fromRight ? phases.Length - 1 : 0; (uint)run < phases.Length; run += direction)
            {
                for (int left = chain.Runs[run].Groups; left > 0; left--, groupIndex += direction)
                {
                    ref readonly PanelGroup group = ref chain.Groups[groupIndex];
                    for (int panel = fromRight ? group.Count - 1 : 0; (uint)panel < group.Count; panel += direction, boundary += direction)
                    {
                        for (int lane = 0; lane < lanes; lane += T.Count)
                        {
                            double* from = sweep.Rows(boundary) + lane, to = sweep.Rows(boundary + direction) + lane;
                            if (group.Polarizations == 1)
                            {
                                Advance<T>(group, panel, fromRight, phases[run].Slice(lane), from, to);
                            }
                            else
                            {
                                AdvanceDual<T>(group, panel, fromRight, phases[run].Slice(lane), from, to);
                            }
                        }
                    }
                }
            }
        }
    }
}
