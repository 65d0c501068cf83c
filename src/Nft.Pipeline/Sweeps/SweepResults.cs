using System.Globalization;
using System.Text;
using Nft.Modem.Metrics;
using Nft.Pipeline.Files;
using Nft.Pipeline.Links;

namespace Nft.Pipeline.Sweeps;

/// <summary>All points of a sweep with what its folder holds for them, at one moment.</summary>
internal sealed class SweepResults(SweepPlan plan, PointStore store)
{
    public const string FileName = "results.csv";

    public SweepPlan Plan => plan;

    public IReadOnlyList<(SweepPoint Point, PointOutcome Outcome)> Rows { get; } = [.. plan.Points.Select(point => (point, store.Read(point)))];

    public int Done => Rows.Count(row => row.Outcome.IsDone);

    public int Failed => Rows.Count(row => row.Outcome.Error is not null);

    public int Pending => Rows.Count - Done - Failed;

    /// <summary>The distinct points that are pending or have failed.</summary>
    public IReadOnlyList<SweepPoint> Missing => [.. Rows.Where(row => !row.Outcome.IsDone).Select(row => row.Point).DistinctBy(point => point.Id)];

    /// <summary>Each distinct error, with where it arose.</summary>
    public IEnumerable<string> Errors => Summarize(outcome => outcome.Error is null ? [] : [outcome.Error]);

    /// <summary>Each distinct warning, with where it arose.</summary>
    public IEnumerable<string> Warnings => Summarize(outcome => outcome.Warnings);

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
        var figures = ResultFile.Scalars.Select(scalar => plan.Columns.Contains(scalar.Name) ? $"result.{scalar.Name}" : scalar.Name);
        writer.WriteLine(string.Join(',', plan.Columns.Concat(figures).Concat(["berLow", "berHigh", "status", "error", "warnings", "point"]).Select(Text)));
        foreach (var (point, outcome) in Rows)
        {
            var (low, high) = outcome.IsDone ? ErrorRatios.Interval((long)outcome["bitErrors"], (long)outcome["bits"]) : (double.NaN, double.NaN);
            string[] cells =
            [
                .. plan.Cells(point).Select(cell => cell.Number is null ? Text(cell.Text) : cell.Text),
                .. ResultFile.Scalars.Select(scalar => Number(outcome[scalar.Name])),
                Number(low), Number(high), outcome.Status, Text(outcome.Error ?? ""), Text(string.Join(' ', outcome.Warnings)), point.Id,
            ];
            writer.WriteLine(string.Join(',', cells));
        }
    });

    private static string Number(double value) => double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture) : "";

    /// <summary>An apostrophe keeps a spreadsheet from running text as a formula.</summary>
    private static string Text(string text)
    {
        text = text.ReplaceLineEndings(" ");
        text = text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;
        return text.AsSpan().ContainsAny(",;\"\t") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    private IEnumerable<string> Summarize(Func<PointOutcome, string[]> messages) => Rows
        .SelectMany(row => messages(row.Outcome).Select(message => (row.Point, Message: message))).GroupBy(entry => entry.Message, entry => entry.Point)
        .Select(group => $"At {plan.Describe(group.First().Steps)}{(group.Count() > 1 ? $" and {group.Count() - 1} more" : "")}: {group.Key}");
}
