using System.Runtime.CompilerServices;
using Nft.Potentials;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>Integrates a focusing potential for complex λ, eight at a time, from either end.</summary>
internal sealed unsafe class PanelChain
{
    private readonly PanelRun[] runs;
    private readonly PanelGroup[] groups;

    /// <param name="scratch">Holds the chain for as long as it is open.</param>
    /// <param name="potential">The signal.</param>
    /// <param name="runs">The panels, in order and without gaps.</param>
    /// <param name="band">The real parts of the λ to come.</param>
    /// <param name="height">Their largest imaginary part.</param>
    /// <param name="tolerance">The sum of the errors allowed to the panels.</param>
    public PanelChain(Scratch scratch, Potential potential, PanelRun[] runs, Interval band, double height, double tolerance)
    {
        (this.runs, Panels) = (runs, PanelRun.Total(runs));
        groups = new PanelGroup[Panels / Simd.MaxLanes + runs.Length];
        Times = scratch.Doubles(Panels + 1);
        Errors = scratch.Doubles(Panels);
        int next = 0, panel = 0;
        foreach (PanelRun run in runs)
        {
            Complex[] corners = [band.Low, band.High, new(band.Low, height), new(band.High, height)];
            var builder = new PanelBuilder(scratch, potential, 1, run, corners);
            for (int index = 0; index < run.Groups; index++)
            {
                PanelGroup group = groups[next++] = builder.Build(index, tolerance / Panels).Keep(scratch);
                new Span<double>(Errors + panel + index * Simd.MaxLanes, group.Count).Fill(group.Error);
                Error += group.Error * group.Count;
                ReducibleError += group.IsTooWide ? group.Error * group.Count : 0;
            }

            Elementwise.FillRamp(new Span<double>(Times + panel, run.Count + 1), run.Span.Low, run.Width);
            panel += run.Count;
        }
    }

    public int Panels { get; }

    public ReadOnlySpan<PanelRun> Runs => runs;

    /// <summary>The groups of all runs, in order.</summary>
    public ReadOnlySpan<PanelGroup> Groups => groups;

    /// <summary>The times of the panels' boundaries.</summary>
    public double* Times { get; }

    /// <summary>The estimated error of each panel.</summary>
    public double* Errors { get; }

    /// <summary>The sum of <see cref="Errors"/>.</summary>
    public double Error { get; }

    /// <summary>The part of <see cref="Error"/> that narrower panels would lessen.</summary>
    public double ReducibleError { get; }

    /// <summary>The vector operations of one <see cref="Sweep"/>.</summary>
    public double Cost => 800.0 * Panels;

    /// <summary>
    /// Carries φ exp(iλt) from the left, or ψ exp(-iλt) with its components swapped from the right, for up to eight λ.
    /// A record of one boundary keeps only the far end, where u is a(λ).
    /// </summary>
    public void Sweep(ReadOnlySpan<Complex> lambda, bool fromRight, JostRecord record)
    {
        using var scratch = Scratch.Open();
        var lanes = new Complex[Simd.MaxLanes];
        for (int lane = 0; lane < lanes.Length; lane++)
        {
            lanes[lane] = lambda[Math.Min(lane, lambda.Length - 1)];
        }

        var phases = new ComplexBuffer[runs.Length];
        for (int run = 0; run < runs.Length; run++)
        {
            phases[run] = Ladder.Phases(scratch, lanes, runs[run].Width);
        }

        Simd.Run(new Walk(this, phases, lambda.Length, fromRight, record));
    }

    /// <summary>Advances u, v and their λ-derivatives, four complex rows, across one panel.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Advance<T>(in PanelGroup group, int panel, bool fromRight, ComplexBuffer phases, int lane, double* from, double* to)
        where T : unmanaged, ISimd<T>
    {
        const int Row = Simd.ComplexRow;
        int[] firstImpulse = Ladder.FirstImpulse, steps = Ladder.Steps;
        nint stride = fromRight ? -Row : Row;
        T conjugation = T.All(fromRight ? -1 : 1);
        Wide<T> sumU = default, sumV = default, sumDu = default, sumDv = default;
        for (int level = 0; level < group.Levels; level++)
        {
            double* impulse = group.Impulses + (firstImpulse[level] + (fromRight ? steps[level] : 0)) * Row + panel;
            Wide<T> z = phases.Load<T>(level * Simd.MaxLanes + lane);
            Wide<T> u = Wide<T>.LoadRows(from), v = Wide<T>.LoadRows(from + Row);
            Wide<T> du = Wide<T>.LoadRows(from + 2 * Row), dv = Wide<T>.LoadRows(from + 3 * Row);
            T twiceStep = T.All(2 * group.Width / steps[level]);
            for (int remaining = steps[level]; ; remaining--, impulse += stride)
            {
                var q = new Wide<T>(T.All(impulse[0]), T.All(impulse[Simd.MaxLanes]) * conjugation);
                Wide<T> nextV = v.MinusConjugate(u, q), nextDv = dv.MinusConjugate(du, q);
                u = u.Plus(q, v);
                du = du.Plus(q, dv);
                if (remaining == 0)
                {
                    T weight = T.All(group.Weights[level * Simd.MaxLanes + panel]);
                    sumU = sumU.Plus(u, weight);
                    sumV = sumV.Plus(nextV, weight);
                    sumDu = sumDu.Plus(du, weight);
                    sumDv = sumDv.Plus(nextDv, weight);
                    break;
                }

                v = nextV * z;
                dv = new Wide<T>(T.SubtractProduct(nextDv.Re, nextV.Im, twiceStep), T.AddProduct(nextDv.Im, nextV.Re, twiceStep)) * z;
            }
        }

        JostRecord.Store(sumU, sumV, sumDu, sumDv, from, to);
    }

    private readonly struct Walk(PanelChain chain, ComplexBuffer[] phases, int lanes, bool fromRight, JostRecord record) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            int direction = fromRight ? -1 : 1, boundary = fromRight ? chain.Panels : 0, groupIndex = fromRight ? -1 : 0;
            foreach (PanelRun run in chain.runs)
            {
                groupIndex += fromRight ? run.Groups : 0;
            }

            record.Start(boundary);
            for (int run = fromRight ? phases.Length - 1 : 0; (uint)run < phases.Length; run += direction)
            {
                for (int left = chain.runs[run].Groups; left > 0; left--, groupIndex += direction)
                {
                    ref PanelGroup group = ref chain.groups[groupIndex];
                    for (int panel = fromRight ? group.Count - 1 : 0; (uint)panel < group.Count; panel += direction, boundary += direction)
                    {
                        for (int lane = 0; lane < lanes; lane += T.Count)
                        {
                            Advance<T>(group, panel, fromRight, phases[run], lane, record.Rows(boundary) + lane,
                                record.Rows(boundary + direction) + lane);
                        }
                    }
                }
            }
        }
    }
}
