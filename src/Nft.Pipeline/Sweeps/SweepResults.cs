using System.Globalization;
using System.Text;
using Nft.Pipeline.Files;
using Nft.Pipeline.Links;

namespace Nft.Pipeline.Sweeps;

/// <summary>All points of a sweep with what its folder holds for them, at one moment.</summary>
internal sealed class SweepResults
{
    public const string FileName = "results.csv";

    private readonly Dictionary<string, PooledPoint> pools;

    public SweepResults(SweepPlan plan, PointStore store)
    {
        Plan = plan;
        Rows = [.. plan.Points.Select(point => (point, store.Read(point)))];
        SeedAxis = plan.Axes.ToList().FindIndex(axis => axis.IsSeeds && axis.Steps.Count > 1);
        var groups = Rows.Where(row => row.Outcome["bits"] > 0).GroupBy(row => Key(row.Point.Steps, SeedAxis));
        Pooled =
        [
            .. groups.Select(group => new PooledPoint(
                [.. group.First().Point.Steps.Select((step, axis) => axis == SeedAxis ? 0 : step)],
                [.. group.DistinctBy(row => row.Point.Id).Select(row => row.Outcome)])),
        ];
        pools = Pooled.ToDictionary(pool => Key(pool.Steps, SeedAxis));
    }

    public SweepPlan Plan { get; }

    public IReadOnlyList<(SweepPoint Point, PointOutcome Outcome)> Rows { get; }

    /// <summary>The axis on which only the seed varies; -1 if there is none.</summary>
    public int SeedAxis { get; }

    /// <summary>The finished points, with all seeds of each counted together.</summary>
    public IReadOnlyList<PooledPoint> Pooled { get; }

    public int Done => Rows.Count(row => row.Outcome.IsDone);

    public int Failed => Rows.Count(row => row.Outcome is { IsDone: false, Error: not null });

    public int Pending => Rows.Count - Done - Failed;

    /// <summary>Each distinct error, with where it arose.</summary>
    public IEnumerable<string> Errors => Summarize(outcome => outcome.Error is null ? [] : [outcome.Error]);

    /// <summary>Each distinct warning, with where it arose.</summary>
    public IEnumerable<string> Warnings => Summarize(outcome => outcome.Warnings);

    /// <summary>The same for all points that differ only on one axis.</summary>
    public static string Key(int[] steps, int ignoredAxis) => string.Join(' ', steps.Where((_, axis) => axis != ignoredAxis));

    /// <summary>Whether a folder is a sweep's: it holds points or their table.</summary>
    public static bool AreIn(string folder)
    {
        string table = Path.Combine(folder, FileName);
        return new PointStore(folder).HoldsPoints
            || (File.Exists(table) && File.ReadLines(table).FirstOrDefault()?.Contains(",berLow,berHigh,status,", StringComparison.Ordinal) == true);
    }

    /// <summary>Writes one row for each point, whether it is done or not.</summary>
    public void WriteCsv(string path) => AtomicFile.Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
        var figures = ResultFile.FirstScalars.Select(scalar => Heading(scalar.Name));
        var laterFigures = ResultFile.LaterScalars.Select(scalar => Heading(scalar.Name));
        string[] others = ["berLow", "berHigh", "status", "error", "warnings", "point", PointOutcome.RevisionKey, "pooledBer", "pooledBerLow", "pooledBerHigh"];
        writer.WriteLine(string.Join(',', Plan.Columns.Concat(figures).Concat(others).Concat(laterFigures).Select(Text)));
        foreach (var (point, outcome) in Rows)
        {
            PooledPoint? pool = outcome.IsDone ? pools.GetValueOrDefault(Key(point.Steps, SeedAxis)) : null;
            string[] cells =
            [
                .. Plan.Cells(point).Select(cell => cell.Number is null ? Text(cell.Text) : cell.Text),
                .. ResultFile.FirstScalars.Select(scalar => Number(outcome[scalar.Name])),
                Number(outcome.Interval.Low), Number(outcome.Interval.High),
                outcome.Status, Text(outcome.Error ?? ""), Text(string.Join(' ', outcome.Warnings)), point.Id,
                Number(outcome.IsDone ? outcome.ModelRevision : null),
                Number(pool?.Ber), Number(pool?.Interval.Low), Number(pool?.Interval.High),
                .. ResultFile.LaterScalars.Select(scalar => Number(outcome[scalar.Name])),
            ];
            writer.WriteLine(string.Join(',', cells));
        }

        string Heading(string figure) => Plan.Columns.Contains(figure) ? $"result.{figure}" : figure;
    });

    private static string Number(double? value) => value is { } number && double.IsFinite(number) ? number.ToString(CultureInfo.InvariantCulture) : "";

    /// <summary>An apostrophe keeps a spreadsheet from running text as a formula.</summary>
    private static string Text(string text)
    {
        text = text.ReplaceLineEndings(" ");
        text = text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;
        return text.AsSpan().ContainsAny(",;\"\t") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    private IEnumerable<string> Summarize(Func<PointOutcome, string[]> messages) => Rows
        .SelectMany(row => messages(row.Outcome).Select(message => (row.Point, Message: message))).GroupBy(entry => entry.Message, entry => entry.Point)
        .Select(group => $"At {Plan.Describe(group.First().Steps)}{(group.Count() > 1 ? $" and {group.Count() - 1} more" : "")}: {group.Key}");
}
