using Nft.Pipeline.Sweeps;
using OxyPlot;
using OxyPlot.Series;

namespace Nft.Cli.Reports.Sweeps;

/// <summary>The measures of quality against one axis of a sweep.</summary>
internal sealed class CurveCharts
{
    /// <summary>Longer curves are drawn as plain lines, without marks or intervals.</summary>
    private const int MaxMarked = 100;

    private static readonly (double Ber, string Name, double[] Dashes)[] Thresholds = [(3.8e-3, "HD-FEC", [7, 4]), (2e-2, "SD-FEC", [3, 3])];
    private static readonly MarkerType[] Markers = [MarkerType.Circle, MarkerType.Square, MarkerType.Diamond];
    private static readonly ScreenPoint[] DownArrow = [new(-1, -0.7), new(1, -0.7), new(0, 1)];

    private readonly SweepGrid grid;
    private readonly int axis;
    private readonly IReadOnlyList<PooledPoint[]> curves;

    public CurveCharts(SweepGrid grid, int axis)
    {
        (this.grid, this.axis, Scale) = (grid, axis, new AxisScale(grid.Axes[axis]));
        (var found, IsCut) = grid.Curves(axis);
        curves = [.. found.Select(curve => curve.OrderBy(X).ToArray())];
    }

    public AxisScale Scale { get; }

    /// <summary>Whether only the curves through the best points are drawn.</summary>
    public bool IsCut { get; }

    /// <summary>A point without errors is an arrow at its upper bound. No line reaches it, since a bound may lie above a measured ratio.</summary>
    public Chart Ber()
    {
        Chart chart = Draw("Bit error ratio", "BER", point => point.BitErrors > 0 ? point.Ber : double.NaN, logarithmic: true);
        double lowest = Thresholds[0].Ber, highest = Thresholds[^1].Ber;
        bool explained = false;
        foreach (var (index, curve) in curves.Index())
        {
            lowest = Math.Min(lowest, curve.Min(point => point.BitErrors > 0 ? point.Interval.Low : point.ShownBer));
            highest = Math.Max(highest, curve.Max(point => point.Interval.High));
            PooledPoint[] clean = [.. curve.Where(point => point.BitErrors == 0)];
            explained |= clean.Length > 0;
            var bounds = Some(clean, MaxMarked).Select(point => At(point, point.ShownBer));
            AsArrows(chart.Dots(null, bounds, Chart.Color(index), 5));
            var bars = curve.Where(point => point.BitErrors > 0 && curve.Length <= MaxMarked)
                .SelectMany(point => new[] { At(point, point.Interval.Low), At(point, point.Interval.High), DataPoint.Undefined });
            chart.Line(null, bars, Chart.Color(index));
        }

        if (explained)
        {
            AsArrows(chart.Dots("no errors: upper bound", Array.Empty<DataPoint>(), Chart.Faint, 5));
        }

        (chart.Y.Minimum, chart.Y.Maximum) = (lowest / 2, Math.Min(1, 2 * highest));
        foreach (var (ber, name, dashes) in Thresholds)
        {
            chart.Line(name, [new(chart.X.Minimum, ber), new(chart.X.Maximum, ber)], Chart.Faint).Dashes = dashes;
        }

        return Mark(chart, point => point.ShownBer).Remark("with 95% intervals, and FEC thresholds at 3.8e-3 and 2e-2");
    }

    public Chart Evm() => Simple("Error vector magnitude", "EVM (dB)", point => point.EvmDb);

    public Chart Q()
    {
        Chart chart = Simple("Q factor", "Q (dB)", point => point.QFactorDb);
        return curves.Any(curve => curve.Any(point => point.BitErrors == 0)) ? chart.Remark("from the BER, so points without errors have none") : chart;
    }

    public Chart Gmi() => Simple("Generalized mutual information", "GMI (bits a symbol)", point => point.Gmi);

    public Chart Rate() => Simple("Rate by GMI", "Rate by GMI (Gb/s)", point => point.GmiRateGbps);

    private static void AsArrows(ScatterSeries dots) => (dots.MarkerType, dots.MarkerOutline) = (MarkerType.Custom, DownArrow);

    private static IEnumerable<PooledPoint> Some(PooledPoint[] points, int most) => points.Where((_, i) => i % ((points.Length - 1) / most + 1) == 0);

    private double X(PooledPoint point) => Scale.Position(point.Steps[axis]);

    private DataPoint At(PooledPoint point, double y) => new(X(point), y);

    private Chart Simple(string title, string yTitle, Func<PooledPoint, double> measure) =>
        Mark(Draw(title, yTitle, measure, logarithmic: false), measure);

    /// <summary>Marks the points of another model revision, and the best one.</summary>
    private Chart Mark(Chart chart, Func<PooledPoint, double> measure)
    {
        PooledPoint[] others = [.. curves.SelectMany(curve => curve).Where(point => point.IsOfOtherRevision && double.IsFinite(measure(point)))];
        if (others.Length > 0)
        {
            var places = Some(others, MaxMarked * curves.Count).Select(point => At(point, measure(point)));
            chart.Dots("other model revision", places, OxyColors.Black, 6, MarkerType.Cross);
        }

        if (grid.Best is not { } best || !double.IsFinite(measure(best)))
        {
            return chart;
        }

        if (grid.PlotsSeeds)
        {
            chart.Line(grid.Describe(best), [new(chart.X.Minimum, measure(best)), new(chart.X.Maximum, measure(best))], Chart.Color(1));
        }
        else
        {
            ScatterSeries ring = chart.Dots("best", [At(best, measure(best))], OxyColors.Transparent, 8);
            (ring.MarkerStroke, ring.MarkerStrokeThickness) = (OxyColors.Black, 1.5);
        }

        return chart;
    }

    private Chart Draw(string title, string yTitle, Func<PooledPoint, double> measure, bool logarithmic)
    {
        var chart = new Chart(title, Scale.Title, yTitle, Scale.IsLogarithmic, logarithmic) { Name = $"{title} by {Scale.Name}" };
        double first = Scale.Position(Scale.Order[0]), last = Scale.Position(Scale.Order[^1]);
        if (!Scale.IsNumeric)
        {
            Scale.ShowAsNames(chart.X);
        }
        else
        {
            // The whole axis shows, even where a measure has no values.
            double margin = Scale.IsLogarithmic ? Math.Pow(last / first, 0.04) : 0.04 * (last - first);
            (chart.X.Minimum, chart.X.Maximum) = Scale.IsLogarithmic ? (first / margin, last * margin) : (first - margin, last + margin);
            chart.X.IntervalLength = 42;
            chart.X.MinimumMajorStep = !Scale.IsLogarithmic && Scale.Order.All(step => double.IsInteger(Scale.Position(step))) ? 1 : 0;
        }

        (chart.Y.MinimumPadding, chart.Y.MaximumPadding, chart.Y.MinimumRange) = (0.06, 0.06, logarithmic ? 0 : 0.05);
        if (!logarithmic && !curves.Any(curve => curve.Any(point => double.IsFinite(measure(point)))))
        {
            chart.Y.LabelFormatter = _ => "";
        }

        foreach (var (index, curve) in curves.Index())
        {
            MarkerType marker = curve.Length > MaxMarked ? MarkerType.None : Markers[index % Markers.Length];
            LineSeries line = chart.Line(
                grid.Name(curve[0], axis), Envelope.Of(curve.Length, i => X(curve[i]), i => measure(curve[i])), Chart.Color(index), marker);
            line.LineStyle = Scale.IsNumeric ? LineStyle.Solid : LineStyle.Dot;
        }

        return chart;
    }
}
