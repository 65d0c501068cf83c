using System.Runtime.CompilerServices;
using Nft.Potentials;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>Samples the groups of one run of panels, each to as many levels as its error at the hardest λ asks for.</summary>
internal sealed unsafe class PanelBuilder
{
    // The limit moves by up to this much for each step of the top level from rounding alone.
    private const double RoundingMove = 1e-15;

    private readonly Potential potential;
    private readonly PanelRun run;
    private readonly double kappa, jitter;
    private readonly ComplexBuffer probePhases, samples, secondSamples;
    private readonly double* times, probeResults;
    private readonly int probeDoubles;
    private PanelGroup group;

    /// <param name="scratch">Holds the builder's memory.</param>
    /// <param name="potential">The signal.</param>
    /// <param name="kappa">The sign of the nonlinearity.</param>
    /// <param name="run">The panels.</param>
    /// <param name="probes">An even number of λ, the corners of the region in which the panels will be used.</param>
    public PanelBuilder(Scratch scratch, Potential potential, int kappa, PanelRun run, ReadOnlySpan<Complex> probes)
    {
        (this.potential, this.kappa, this.run) = (potential, kappa, run);

        // The rounding of a sample's time, over the few radians that q turns on a panel.
        jitter = 1e-15 * run.Span.Reach * potential.Peak;
        probePhases = Ladder.Phases(scratch, probes, run.Width);
        probeDoubles = (potential.Polarizations + 1) * Simd.ComplexRow * probes.Length;
        probeResults = scratch.Doubles(Ladder.Levels * probeDoubles);
        times = scratch.Doubles(Ladder.Points * Simd.MaxLanes);
        samples = scratch.Buffer(Ladder.Points * Simd.MaxLanes);
        secondSamples = potential.Polarizations == 1 ? default : scratch.Buffer(samples.Length);
        (group.Width, group.Polarizations) = (run.Width, potential.Polarizations);
        group.Impulses = scratch.Doubles(Ladder.PointOfImpulse.Length * group.ImpulseDoubles);
        group.Duals = kappa > 0 ? group.Impulses : scratch.Doubles(Ladder.PointOfImpulse.Length * Simd.ComplexRow);
        group.Weights = scratch.Doubles(Ladder.Levels * Simd.MaxLanes);
    }

    /// <summary>The share of an error in v that counts. It is below 1 where such errors are known to cancel between panels.</summary>
    public double ShareOfV { get; init; } = 1;

    /// <summary>Whether only the sum of the panels' errors matters, so that a group's is their mean and not their largest.</summary>
    public bool IsSummed { get; init; }

    /// <summary>A group of the run, with the error allowed for each of its panels. It is valid until the next call.</summary>
    public PanelGroup Build(int index, double budget)
    {
        group.Count = Math.Min(Simd.MaxLanes, run.Count - index * Simd.MaxLanes);
        Simd.Run(new Climb(this, index * Simd.MaxLanes, budget));
        return group;
    }

    [MethodImpl(Simd.Hot)]
    private void AddLevel<T>(int level, int firstPanel)
        where T : unmanaged, ISimd<T>
    {
        // Staying just inside the run gives one-sided limits at a jump.
        T low = T.All(Math.BitIncrement(run.Span.Low)), high = T.All(Math.BitDecrement(run.Span.High));
        int start = Ladder.FirstPoint[level] * Simd.MaxLanes, end = Ladder.FirstPoint[level + 1] * Simd.MaxLanes;
        T origin = T.All(run.Span.Low), width = T.All(group.Width);
        for (int i = start; i < end; i += T.Count)
        {
            T position = T.Indices + T.All(firstPanel + (i & (Simd.MaxLanes - 1))) + T.All(Ladder.Positions[(uint)i / Simd.MaxLanes]);
            T time = T.AddProduct(origin, position, width);
            T.Store(times + i, T.Max(low, -T.Max(-time, -high)));
        }

        potential.Sample(times + start, samples.Slice(start, end - start));
        group.Levels = level + 1;
        if (group.Polarizations == 1)
        {
            ScalarImpulses.Form<T>(group, level, samples, kappa);
            ScalarImpulses.Cross<T>(group, level, probePhases, ShareOfV, probeResults + level * probeDoubles);
        }
        else
        {
            potential.SampleSecond(times + start, secondSamples.Slice(start, end - start));
            DualImpulses.Form<T>(group, level, samples, secondSamples, kappa);
            DualImpulses.Cross<T>(group, level, probePhases, ShareOfV, probeResults + level * probeDoubles);
        }
    }

    /// <summary>How far the limit at any probe moves when a level joins those below it.</summary>
    [MethodImpl(Simd.Hot)]
    private double LargestMove<T>(int top)
        where T : unmanaged, ISimd<T>
    {
        ReadOnlySpan<double> now = Ladder.Weights.AsSpan(top * Ladder.Levels, top + 1), before = Ladder.Weights.AsSpan((top - 1) * Ladder.Levels, top + 1);
        nint stride = probeDoubles;
        double sum = 0, worst = 0;
        for (int lane = 0; lane < Simd.MaxLanes; lane += T.Count)
        {
            // The results are an even number of complex rows, taken two at a time.
            T largest = default;
            for (double* probe = probeResults + lane, end = probe + stride; probe < end; probe += 2 * Simd.ComplexRow)
            {
                Wide<T> u = default, v = default;
                double* results = probe;
                for (int level = 0; level < now.Length; level++, results += stride)
                {
                    T weight = T.All(now[level] - before[level]);
                    u = u.Plus(Wide<T>.LoadRows(results), weight);
                    v = v.Plus(Wide<T>.LoadRows(results + Simd.ComplexRow), weight);
                }

                largest = T.Max(largest, T.Max(T.Max(T.Abs(u.Re), T.Abs(u.Im)), T.Max(T.Abs(v.Re), T.Abs(v.Im))));
            }

            (sum, worst) = (sum + T.Sum(largest), Math.Max(worst, Simd.Largest(largest)));
        }

        return IsSummed ? sum / Simd.MaxLanes : worst;
    }

    private readonly struct Climb(PanelBuilder builder, int firstPanel, double budget) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            double[] weights = Ladder.Weights;
            double move = 0;
            int top = 0;
            builder.AddLevel<T>(0, firstPanel);
            while (++top < Ladder.Levels)
            {
                builder.AddLevel<T>(top, firstPanel);
                (double previous, move) = (move, 1.5 * builder.LargestMove<T>(top));
                double bestRatio = 1.0 / (Ladder.Steps[top] * Ladder.Steps[top]);
                bool isRounding = move < RoundingMove * Ladder.Steps[top] + (top > 5 && move > previous / 10 ? builder.jitter : 0);
                builder.group.Error = isRounding ? move * bestRatio : Extrapolation.Error(move, previous, bestRatio);
                if (top >= 2 && (builder.group.Error <= budget || isRounding))
                {
                    break;
                }
            }

            builder.group.IsTooWide = top == Ladder.Levels;
            top = builder.group.Levels - 1;
            for (int i = 0; i < builder.group.Levels * Simd.MaxLanes; i += T.Count)
            {
                T.Store(builder.group.Weights + i, T.Load(builder.group.Weights + i) * T.All(weights[top * Ladder.Levels + i / Simd.MaxLanes]));
            }
        }
    }
}
