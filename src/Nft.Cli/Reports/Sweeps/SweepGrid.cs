using Nft.Modem.Metrics;
using Nft.Pipeline.Sweeps;
using static System.FormattableString;

namespace Nft.Cli.Reports.Sweeps;

/// <summary>The finished points that differ only in their seed, counted as one long run.</summary>
/// <param name="Steps">Its step on each axis, with 0 for the seed.</param>
/// <param name="Bits">The bits counted.</param>
/// <param name="BitErrors">The bits decided wrongly.</param>
/// <param name="EvmDb">From the error energy of all symbols.</param>
/// <param name="Gmi">The mean over all symbols, in bits.</param>
internal sealed record PooledPoint(int[] Steps, long Bits, long BitErrors, double EvmDb, double Gmi)
{
    public double Ber => (double)BitErrors / Bits;

    public (double Low, double High) Interval => ErrorRatios.Interval(BitErrors, Bits);

    /// <summary>The BER, or without errors its upper bound.</summary>
    public double ShownBer => BitErrors > 0 ? Ber : Interval.High;

    public double QFactorDb => ErrorRatios.QFactorDb(Ber) ?? double.NaN;

    public string Summary => Invariant($"BER {(BitErrors > 0 ? "" : "below ")}{ShownBer:0.0e0}, EVM {EvmDb:0.0} dB");
}

/// <summary>A sweep's results as its plots need them: pooled over seeds, and cut into curves.</summary>
internal sealed class SweepGrid
{
    public const int MaxCurves = 8;

    private readonly int seeds, variants;

    public SweepGrid(SweepResults results)
    {
        (Results, Axes) = (results, results.Plan.Axes);
        int[] varying = [.. Enumerable.Range(0, Axes.Count).Where(axis => Axes[axis].Steps.Count > 1)];
        seeds = varying.Length > 1 ? varying.FirstOrDefault(axis => Axes[axis].IsSeeds, -1) : -1;
        variants = varying.FirstOrDefault(axis => Axes[axis].IsVariants, -1);
        Varying = [.. varying.Where(axis => axis != seeds).DefaultIfEmpty(0)];
        Plotted = [.. Varying.Where(axis => axis != variants).DefaultIfEmpty(variants).OrderBy(axis => !new AxisScale(Axes[axis]).IsNumeric)];
        Points =
        [
            .. results.Rows.Where(row => row.Outcome["bits"] > 0)
                .GroupBy(row => Key(row.Point.Steps, seeds)).Select(group => Pool([.. group.DistinctBy(row => row.Point.Id)])),
        ];
        Best = BestOf(Points);
    }

    public SweepResults Results { get; }

    public IReadOnlyList<SweepAxis> Axes { get; }

    /// <summary>The axes on which pooled points differ.</summary>
    public IReadOnlyList<int> Varying { get; }

    /// <summary>The axes to plot against, numeric ones first.</summary>
    public IReadOnlyList<int> Plotted { get; }

    public IReadOnlyList<PooledPoint> Points { get; }

    /// <summary>The point of the lowest BER, and among those of the lowest EVM; null if none is done.</summary>
    public PooledPoint? Best { get; }

    public bool PoolsSeeds => seeds >= 0;

    /// <summary>The best point of each variant, or the best of all if there are none.</summary>
    public IEnumerable<PooledPoint> Leaders => Points.GroupBy(point => variants < 0 ? 0 : point.Steps[variants]).Select(group => BestOf(group)!);

    public string Describe(PooledPoint point) => string.Join(", ", Varying.Select(axis => Axes[axis].Describe(point.Steps[axis])));

    /// <summary>
    /// The curves along an axis, one for each combination of the other axes. If those are too many, <c>Cut</c> is true, and only the
    /// curves through the variants' best points are given.
    /// </summary>
    public (IReadOnlyList<PooledPoint[]> Curves, bool Cut) Curves(int axis)
    {
        var all = Points.GroupBy(point => Key(point.Steps, axis)).ToList();
        HashSet<string> leading = [.. Leaders.OrderBy(point => point.Ber).Take(MaxCurves).Select(point => Key(point.Steps, axis))];
        bool cut = all.Count > MaxCurves;
        return ([.. all.Where(curve => !cut || leading.Contains(curve.Key)).Select(curve => curve.ToArray())], cut);
    }

    /// <summary>The points that differ from one only on two axes.</summary>
    public IEnumerable<PooledPoint> Plane(PooledPoint through, int first, int second) =>
        Points.Where(point => Varying.All(axis => axis == first || axis == second || point.Steps[axis] == through.Steps[axis]));

    /// <summary>What sets a point apart on the axes other than those given; null if there are none.</summary>
    public string? Name(PooledPoint point, params int[] except) =>
        string.Join(", ", Varying.Except(except).Select(axis => AxisScale.Label(Axes[axis], point.Steps[axis]))) is { Length: > 0 } name ? name : null;

    private static PooledPoint? BestOf(IEnumerable<PooledPoint> points) => points.MinBy(point => (point.Ber, point.EvmDb));

    private static string Key(int[] steps, int ignored) => string.Join(' ', steps.Where((_, axis) => axis != ignored));

    private PooledPoint Pool((SweepPoint Point, PointOutcome Outcome)[] runs)
    {
        double Sum(Func<PointOutcome, double> figure) => runs.Sum(run => figure(run.Outcome));
        double Mean(Func<PointOutcome, double> figure) => Sum(run => figure(run) * run["symbols"]) / Sum(run => run["symbols"]);
        return new PooledPoint(
            [.. runs[0].Point.Steps.Select((step, axis) => axis == seeds ? 0 : step)],
            (long)Sum(run => run["bits"]),
            (long)Sum(run => run["bitErrors"]),
            ErrorRatios.Decibels(Mean(run => Math.Pow(10, run["evmDb"] / 10))),
            Mean(run => run["gmiBitsPerSymbol"]));
    }
}
