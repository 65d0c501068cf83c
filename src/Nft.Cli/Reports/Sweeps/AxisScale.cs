using System.Globalization;
using System.Text.RegularExpressions;
using Nft.Pipeline.Sweeps;
using OxyPlot.Axes;

namespace Nft.Cli.Reports.Sweeps;

/// <summary>How a sweep's axis lies along a plot: by its first column of distinct numbers, or else as names in a row.</summary>
internal sealed partial class AxisScale
{
    private const int MaxLabel = 18;

    private static readonly (string Suffix, string Unit)[] Units =
    [
        ("Ps2PerKm", "ps²/km"), ("Ps3PerKm", "ps³/km"), ("PsPerNmKm", "ps/(nm km)"), ("PerWKm", "1/(W km)"), ("DbPerKm", "dB/km"),
        ("Dbm", "dBm"), ("Db", "dB"), ("THz", "THz"), ("GHz", "GHz"), ("MHz", "MHz"), ("KHz", "kHz"), ("Km", "km"), ("Ns", "ns"), ("Ps", "ps"),
    ];

    private readonly SweepAxis axis;
    private readonly int column;

    public AxisScale(SweepAxis axis)
    {
        this.axis = axis;
        column = Enumerable.Range(0, axis.Columns.Count).FirstOrDefault(
            i => axis.Steps.Select(step => step.Cells[i].Number).OfType<double>().Distinct().Count() == axis.Steps.Count, -1);
        (IsNumeric, column) = (column >= 0 && axis.Steps.Count > 1, Math.Max(column, 0));
        IsLogarithmic = IsNumeric && column == 0 && axis.Logarithmic && Position(0) > 0;
        (Name, string? unit) = Words(axis.Columns[column]);
        Title = unit is null ? Name : $"{Name} ({unit})";
    }

    public bool IsNumeric { get; }

    public bool IsLogarithmic { get; }

    /// <summary>Such as "Launch power".</summary>
    public string Name { get; }

    /// <summary>Such as "Launch power (dBm)".</summary>
    public string Title { get; }

    /// <summary>The steps from left to right.</summary>
    public int[] Order => [.. Enumerable.Range(0, axis.Steps.Count).OrderBy(Position)];

    /// <summary>A step for a legend, such as "Launch power -10 dBm" or a variant's name.</summary>
    public static string Label(SweepAxis axis, int step) => string.Join(", ", axis.Columns.Zip(axis.Steps[step].Cells, (path, cell) =>
        path is SweepAxis.VariantColumn or SweepAxis.RecordingColumn
            ? cell.Text
            : $"{Words(path).Name} {Short(cell)} {(cell.Number is null ? "" : Words(path).Unit)}".TrimEnd()));

    public double Position(int step) => IsNumeric ? axis.Steps[step].Cells[column].Number!.Value : step;

    /// <summary>Makes a plot's axis show the steps of <see cref="Order"/> at 0, 1, 2 and so on.</summary>
    public void ShowAsNames(Axis target)
    {
        string[] labels = [.. Order.Select(step => Svg.Printable(Short(axis.Steps[step].Cells[column])))];
        bool across = target.Position == AxisPosition.Bottom, slanted = across && labels.Length * (labels.Max(label => label.Length) + 1) > 56 && !IsNumeric;
        int room = across && !slanted ? 56 / (labels.Max(label => label.Length) + 1) : 14;
        (target.Minimum, target.Maximum, target.MajorStep, target.Angle) = (-0.5, labels.Length - 0.5, (labels.Length + room - 1) / room, slanted ? -40 : 0);
        target.MinorStep = target.MajorStep;
        target.LabelFormatter = value => labels.ElementAtOrDefault((int)Math.Round(value)) ?? "";
    }

    private static string Short(AxisCell cell) => cell.Number?.ToString("G6", CultureInfo.InvariantCulture)
        ?? (cell.Text.Length > MaxLabel ? "…" + cell.Text[^(MaxLabel - 1)..] : cell.Text);

    /// <summary>Splits a key such as receiver.bandwidthGHz into "Receiver bandwidth" and "GHz".</summary>
    private static (string Name, string? Unit) Words(string path)
    {
        var (suffix, unit) = Units.FirstOrDefault(known => path.EndsWith(known.Suffix, StringComparison.Ordinal));
        string[] parts = path[..^(suffix?.Length ?? 0)].Split('.');
        string name = WordStart().Replace(string.Join(' ', parts is ["modem" or "fiber", _, ..] ? parts[1..] : parts), " ").ToLowerInvariant();
        return (Acronym().Replace(char.ToUpperInvariant(name[0]) + name[1..], match => match.Value.ToUpperInvariant()), unit);
    }

    [GeneratedRegex("(?=[A-Z])")]
    private static partial Regex WordStart();

    [GeneratedRegex(@"\b(osnr|adc|dac)\b")]
    private static partial Regex Acronym();
}
