using System.Globalization;
using Nft.Pipeline.Links;
using Nft.Pipeline.Sweeps;

namespace Nft.Cli.Reports.Sweeps;

/// <summary>The report.html of a sweep, and its main plot as a file of its own.</summary>
internal static class SweepReport
{
    private const int MaxRows = 2000, MaxMessages = 20;

    public static void Write(string folder, string configName, SweepGrid grid)
    {
        SweepResults results = grid.Results;
        var page = new HtmlPage("Sweep report").Paragraph(
            $"{configName}: {results.Done} of {results.Rows.Count} points are done, {results.Failed} failed and {results.Pending} are pending."
            + (results.SeedAxis < 0 ? "" : " All seeds of a point are counted together, and the spread between them gives its interval."));
        page.Warnings([.. Some(results.Errors.Select(error => $"Failed. {error}")), .. Some(Warnings(results))]);
        if (grid.Best is { } best)
        {
            string rule = grid.PlotsSeeds ? "" : " The lowest BER decides, and then the lowest EVM.";
            page.Heading("Best point").Paragraph($"{grid.Describe(best)}: {Summary(best)}.{rule}");
            AddLeaders(page, grid);
            AddCurves(page, grid);
            AddHeatMaps(page, grid);
        }

        if (results.SeedAxis >= 0)
        {
            page.Heading("Pooled points").Table(PooledTable(grid, HasCode(results)).Take(MaxRows + 1));
        }

        page.Heading("Points").Table(Table(results).Take(MaxRows + 1));
        page.Paragraph($"{SweepResults.FileName} has {(results.Rows.Count > MaxRows ? $"the points after the first {MaxRows}, and " : "")}more figures.");
        page.Heading("Config").Code(results.Plan.Text).Write(folder);

        var main = new CurveCharts(grid, grid.Plotted[0]);
        Svg.Write(Path.Combine(folder, RunKind.PlotName), [main.Ber(), main.Evm()]);
    }

    /// <summary>The main figures of every point, under a heading. The model revision shows only if some point's is not this release's.</summary>
    public static IEnumerable<string[]> Table(SweepResults results)
    {
        bool marks = results.Rows.Any(row => row.Outcome.IsOfOtherRevision);
        bool isCoded = HasCode(results);
        return results.Rows.Select(row => (string[])
        [
            .. results.Plan.Cells(row.Point).Select(cell => cell.Text),
            row.Outcome.IsDone ? Format(row.Outcome["frames"], "0") : row.Outcome.Status,
            Format(row.Outcome["bitErrors"], "0"),
            Ratio(row.Outcome["ber"]),
            Format(row.Outcome["evmDb"], "0.00"),
            Format(row.Outcome["qFactorDb"], "0.00"),
            Format(row.Outcome["gmiBitsPerSymbol"], "0.000"),
            Format(row.Outcome["gmiRateGbps"], "0.0"),
            .. If(isCoded, Ratio(row.Outcome["postFecBer"]), Format(row.Outcome["netBitRateGbps"], "0.0")),
            .. If(marks, Revision(row.Outcome)),
        ]).Prepend(
        [
            .. results.Plan.Columns, "Frames", "Bit errors", "BER", "EVM (dB)", "Q (dB)", "GMI (bits)", "By GMI (Gb/s)",
            .. If(isCoded, "BER decoded", "Net (Gb/s)"), .. If(marks, "Model revision"),
        ]);

        static string Revision(PointOutcome outcome) => outcome.IsDone ? $"{outcome.ModelRevision}{(outcome.IsOutdated ? " (older)" : "")}" : "-";
    }

    /// <summary>A pooled point's result in a line.</summary>
    public static string Summary(PooledPoint point)
    {
        string ratio = (point.BitErrors > 0 ? "" : "below ") + Format(point.ShownBer, "0.0e0");
        string spread = point is { Seeds: > 1, BitErrors: > 0 } ? $" (over {point.Seeds} seeds; 95%: BER {Interval(point)})" : "";
        return $"BER {ratio}, EVM {Format(point.EvmDb, "0.0")} dB{spread}{(point.IsOfOtherRevision ? ", by another model revision" : "")}";
    }

    /// <summary>All reasons to doubt a sweep's figures.</summary>
    public static IEnumerable<string> Warnings(SweepResults results) => RevisionWarnings(results.Rows.Select(row => row.Outcome)).Concat(results.Warnings);

    /// <summary>One warning for each model revision among the points that is not this release's.</summary>
    public static IEnumerable<string> RevisionWarnings(IEnumerable<PointOutcome> outcomes) =>
        outcomes.Where(outcome => outcome.IsOfOtherRevision).GroupBy(outcome => outcome.ModelRevision).Select(group =>
            $"Model revision {group.Key} computed {group.Count()} of the points, but this release has revision {LinkResult.CurrentModelRevision}, "
            + $"whose figures may differ. {(group.First().IsOutdated ? "Add --recompute to run them again." : "Update nft.")}");

    private static IEnumerable<string[]> PooledTable(SweepGrid grid, bool isCoded) => grid.Results.Pooled.Select(point => (string[])
    [
        grid.Describe(point), $"{point.Seeds}", $"{point.BitErrors}", Ratio(point.Ber), Interval(point),
        Format(point.EvmDb, "0.00"), Format(point.QFactorDb, "0.00"), Format(point.Gmi, "0.000"), .. If(isCoded, Ratio(point.PostFecBer)),
    ]).Prepend(["Point", "Seeds", "Bit errors", "BER", "95% interval", "EVM (dB)", "Q (dB)", "GMI (bits)", .. If(isCoded, "BER decoded")]);

    private static bool HasCode(SweepResults results) => results.Rows.Any(row => row.Point.Config.Fec.HasCode);

    private static string[] If(bool isShown, params string[] cells) => isShown ? cells : [];

    private static string Interval(PooledPoint point) => $"{Ratio(point.Interval.Low)} to {Ratio(point.Interval.High)}";

    private static string Ratio(double value) => Format(value, "0.00e0;;0");

    private static string Format(double value, string format) => double.IsFinite(value) ? value.ToString(format, CultureInfo.InvariantCulture) : "-";

    private static IEnumerable<string> Some(IEnumerable<string> messages) =>
        messages.Take(MaxMessages + 1)
            .Select((message, index) => index < MaxMessages ? message : $"There are more; {SweepResults.FileName} lists them all.");

    private static void AddLeaders(HtmlPage page, SweepGrid grid)
    {
        if (grid.Leaders.Take(MaxRows).ToList() is { Count: > 1 } leaders)
        {
            page.Table([["Best of each variant", "Result"], .. leaders.Select(point => new[] { grid.Describe(point), Summary(point) })]);
        }
    }

    private static void AddCurves(HtmlPage page, SweepGrid grid)
    {
        foreach (CurveCharts charts in grid.Plotted.Select(axis => new CurveCharts(grid, axis)))
        {
            page.Heading(charts.Scale.Name);
            if (charts.IsCut)
            {
                page.Paragraph("The other axes are held where they give the best result.");
            }

            page.Charts(charts.Ber(), charts.Evm(), charts.Q(), charts.Gmi(), charts.Rate());
        }
    }

    private static void AddHeatMaps(HtmlPage page, SweepGrid grid)
    {
        if (grid.Plotted is not [var across, var up, ..])
        {
            return;
        }

        page.Heading("Heat maps");
        int planes = Math.Min(SweepGrid.MaxCurves, HeatMap.MaxCells / (grid.Axes[across].Steps.Count * grid.Axes[up].Steps.Count));
        var map = new HeatMap(grid, across, up);
        page.Paragraph(planes == 0
            ? $"The first two axes have more than {HeatMap.MaxCells} cells, too many to draw."
            : "Darker is better, and each map's best cell is framed. A cell without errors has the color of half an error.");
        page.Charts(grid.Leaders.OrderBy(point => point.Ber).Take(planes).SelectMany(point => new[] { map.Ber(point), map.Evm(point) }));
    }
}
