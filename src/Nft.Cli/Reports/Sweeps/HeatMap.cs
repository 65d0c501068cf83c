using System.Globalization;
using Nft.Pipeline.Sweeps;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Nft.Cli.Reports.Sweeps;

/// <summary>A measure over two axes of a sweep, one cell for each pair of values. Darker is better, and a point that is not done stays white.</summary>
internal sealed class HeatMap(SweepGrid grid, int across, int up)
{
    public const int MaxCells = 10_000;

    private const int MaxLabeledColumns = 9, MaxLabeledRows = 14;

    private readonly AxisScale x = new(grid.Axes[across]), y = new(grid.Axes[up]);

    /// <summary>The plane through a point, which is framed. No errors are colored as half of one, since their bound lies above the BER of one.</summary>
    public Chart Ber(PooledPoint through) => Draw(
        "Bit error ratio",
        "log10 BER",
        through,
        point => Math.Log10(Math.Max(point.BitErrors, 0.5) / point.Bits),
        point => (point.BitErrors > 0 ? "" : "<") + Format(point.ShownBer, "0e0"));

    /// <summary>The plane through a point, which is framed.</summary>
    public Chart Evm(PooledPoint through) => Draw("Error vector magnitude", "EVM (dB)", through, point => point.EvmDb, point => Format(point.EvmDb, "0.0"));

    private static string Format(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture);

    private static int[] Places(AxisScale scale) => [.. scale.Order.Index().OrderBy(entry => entry.Item).Select(entry => entry.Index)];

    private Chart Draw(string title, string colorTitle, PooledPoint through, Func<PooledPoint, double> measure, Func<PooledPoint, string> label)
    {
        var chart = new Chart(title, x.Title, y.Title);
        x.ShowAsNames(chart.X);
        y.ShowAsNames(chart.Y);
        chart.X.MajorGridlineStyle = chart.Y.MajorGridlineStyle = LineStyle.None;

        // All planes share one scale, so that variants can be compared.
        double[] values = [.. grid.Points.Select(measure).Where(double.IsFinite).DefaultIfEmpty()];
        double low = values.Min() - 0.01, high = values.Max() + 0.01;
        OxyPalette palette = OxyPalettes.Viridis(64);
        chart.Model.Axes.Add(new LinearColorAxis
        {
            Position = AxisPosition.Right,
            Title = colorTitle,
            Palette = palette,
            Minimum = low,
            Maximum = high,
            MinorTickSize = 0,
            IntervalLength = 35,
            AxisDistance = 6,
        });

        int[] columns = Places(x), rows = Places(y);
        bool labeled = columns.Length <= MaxLabeledColumns && rows.Length <= MaxLabeledRows;
        RectangleBarSeries[] cells = [Cells(OxyColors.White), Cells(OxyColors.Black)];
        foreach (PooledPoint point in grid.Plane(through, across, up).Where(point => double.IsFinite(measure(point))))
        {
            double share = (measure(point) - low) / (high - low), column = columns[point.Steps[across]], row = rows[point.Steps[up]];
            cells[share < 0.6 ? 0 : 1].Items.Add(new RectangleBarItem(column - 0.5, row - 0.5, column + 0.5, row + 0.5)
            {
                Color = palette.Colors[(int)(share * palette.Colors.Count)],
                Title = labeled ? label(point) + (point.IsOfOtherRevision ? "*" : "") : null,
            });
        }

        Array.ForEach(cells, chart.Model.Series.Add);
        double left = columns[through.Steps[across]] - 0.46, bottom = rows[through.Steps[up]] - 0.46;
        DataPoint[] frame = [new(left, bottom), new(left + 0.92, bottom), new(left + 0.92, bottom + 0.92), new(left, bottom + 0.92), new(left, bottom)];
        chart.Line(null, frame, Chart.Color(1)).StrokeThickness = 2.5;
        string? plane = grid.Name(through, across, up);
        chart.Name = $"{title} map {plane}";
        chart = plane is null ? chart : chart.Remark(plane);
        return labeled && grid.Plane(through, across, up).Any(point => point.IsOfOtherRevision) ? chart.Remark("* other model revision") : chart;

        static RectangleBarSeries Cells(OxyColor text) => new() { StrokeThickness = 0, TextColor = text, FontSize = 11, LabelFormatString = "{4}" };
    }
}
