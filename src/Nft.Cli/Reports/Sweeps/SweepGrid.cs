using Nft.Pipeline.Sweeps;

namespace Nft.Cli.Reports.Sweeps;

/// <summary>A sweep's results as its plots need them: pooled over seeds, and cut into curves.</summary>
internal sealed class SweepGrid
{
    public const int MaxCurves = 8;

    private readonly int variants;

    public SweepGrid(SweepResults results)
    {
        (Results, Axes) = (results, results.Plan.Axes);
        int[] varying = [.. Enumerable.Range(0, Axes.Count).Where(axis => Axes[axis].Steps.Count > 1)];
        PlotsSeeds = varying is [var only] && only == results.SeedAxis;
        variants = varying.FirstOrDefault(axis => Axes[axis].IsVariants, -1);
        Varying = [.. varying.Where(axis => PlotsSeeds || axis != results.SeedAxis).DefaultIfEmpty(0)];
        Plotted = [.. Varying.Where(axis => axis != variants).DefaultIfEmpty(variants).OrderBy(axis => !new AxisScale(Axes[axis]).IsNumeric)];
        Points = PlotsSeeds
            ? [.. results.Rows.Where(row => row.Outcome["bits"] > 0).Select(row => new PooledPoint(row.Point.Steps, [row.Outcome]))]
            : results.Pooled;
        Best = BestOf(results.Pooled);
    }

    public SweepResults Results { get; }

    public IReadOnlyList<SweepAxis> Axes { get; }

    /// <summary>The axes on which <see cref="Points"/> differ.</summary>
    public IReadOnlyList<int> Varying { get; }

    /// <summary>The axes to plot against, numeric ones first.</summary>
    public IReadOnlyList<int> Plotted { get; }

    /// <summary>The points to plot.</summary>
    public IReadOnlyList<PooledPoint> Points { get; }

    /// <summary>The pooled point of the lowest BER, and among those of the lowest EVM; null if none is done.</summary>
    public PooledPoint? Best { get; }

    /// <summary>Whether nothing but the seed varies. The plots then show each seed, and <see cref="Best"/> is all of them together.</summary>
    public bool PlotsSeeds { get; }

    /// <summary>The best point of each variant, or the best of all if there are none.</summary>
    public IEnumerable<PooledPoint> Leaders =>
        Results.Pooled.GroupBy(point => variants < 0 ? 0 : point.Steps[variants]).Select(group => BestOf(group)!);

    public string Describe(PooledPoint point) =>
        PlotsSeeds ? "all seeds together" : string.Join(", ", Varying.Select(axis => Axes[axis].Describe(point.Steps[axis])));

    /// <summary>
    /// The curves along an axis, one for each combination of the other axes. If those are too many, <c>Cut</c> is true, and only the
    /// curves through the variants' best points are given.
    /// </summary>
    public (IReadOnlyList<PooledPoint[]> Curves, bool Cut) Curves(int axis)
    {
        var all = Points.GroupBy(point => SweepResults.Key(point.Steps, axis)).ToList();
        HashSet<string> leading = [.. Leaders.OrderBy(point => point.Ber).Take(MaxCurves).Select(point => SweepResults.Key(point.Steps, axis))];
        bool cut = all.Count > MaxCurves;
        return ([.. all.Where(curve => !cut || leading.Contains(curve.Key)).Select(curve => curve.ToArray())], cut);
    }

    /// <summary>The points that differ from one only on two axes.</summary>
    public IEnumerable<PooledPoint> Plane(PooledPoint through, int first, int second) =>
        Points.Where(point => Varying.All(axis => axis == first || axis == second || point.Steps[axis] == through.Steps[axis]));

    /// <summary>What sets a point apart on the axes other than those given; null if there are none.</summary>
    public string? Name(PooledPoint point, params int[] except) =>
        string.Join(", ", Varying.Except(except).Select(axis => AxisScale.Label(Axes[axis], point.Steps[axis]))) is { Length: > 0 } name ? name : null;

    private static PooledPoint? BestOf(IEnumerable<PooledPoint> points) => points.MinBy(point => (point.Ber, double.MinNumber(point.EvmDb, double.MaxValue)));
}
