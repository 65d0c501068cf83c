using Nft.Pipeline.Recordings.Timing;

namespace Nft.Pipeline.Recordings.Text;

/// <summary>A column of numbers in delimited text, known by its first rows.</summary>
internal sealed class TextColumn(int position, Label label, bool isComplex, List<string[]> rows) : Column(position, label, isComplex)
{
    public override List<Stamp> Head()
    {
        var resolution = new StampResolution(rows, this);
        return rows.ConvertAll(row => Position <= row.Length && Cell.TryParse(row[Position - 1], out Cell cell) && cell.Imaginary == 0
            ? new Stamp(cell.Real, resolution.Of(cell))
            : new Stamp(double.NaN, 0));
    }
}

/// <summary>What is particular to text in choosing columns: an index beside the data, and commas that may be decimal marks.</summary>
internal static class TextColumns
{
    public static ColumnChoice Choose(string path, TextLayout layout, ReadOptions options, bool mayGuessTime)
    {
        if (!layout.HasHeadings && options.Columns is null && layout.Preamble is [.., var above] && StartsLikeHeadings(above, layout.Delimiter))
        {
            throw new InvalidInputException(
                $"{path}, line {layout.Preamble.Count + 1}: the row has more numbers than the header has names. "
                + "With decimal commas, separate the fields by semicolons; otherwise choose with --columns.");
        }

        MarkIndices(layout);
        ColumnChoice choice = ColumnChoice.Make(path, layout.Columns, options, mayGuessTime);
        if (choice.Time is null && layout.Columns.Count == 2 && options.DecimalMark is null && CouldBeDecimalCommas(layout))
        {
            throw new InvalidInputException(
                $"{path}, line {layout.Preamble.Count + 1}: '{string.Join(',', layout.Rows[0])}' could be one number or two. "
                + "Give --decimal comma or --decimal point.");
        }

        return choice;
    }

    /// <summary>A column that numbers the rows, and its step, by which missing rows can be noticed.</summary>
    public static (Column? Column, double Step) FindCounter(TextLayout layout, ColumnChoice choice) =>
        layout.Columns[0] is { Label.Role: Role.Index } column && !choice.Signals.Contains(column)
            && column.Head() is [{ Resolution: 1 } first, var second, ..] && second.Value > first.Value
            ? (column, second.Value - first.Value)
            : (null, 0);

    // Pandas leaves its index unnamed, and calls it "Unnamed: 0" once it has read it back. "Sample" may head the numbers or the values.
    public static void MarkIndices(TextLayout layout)
    {
        bool namesTime = layout.Columns.Exists(column => column.Label.Role == Role.Time);
        bool isLeading = true;
        foreach (Column column in layout.HasHeadings && layout.Columns.Count > 1 ? layout.Columns : [])
        {
            string name = column.Label.Text.ToLowerInvariant();
            isLeading &= column != layout.Columns[^1];
            bool wasIndex = name.StartsWith("unnamed: ", StringComparison.Ordinal) || name.StartsWith("level_", StringComparison.Ordinal);
            bool isIndex = wasIndex || (isLeading && name.Length == 0)
                ? (isLeading && namesTime) || TimeGuess.IsIndex(column.Head())
                : isLeading && column.Label.Matches("sample") && TimeGuess.IsIndex(column.Head()) && TimeGuess.IsRamp(column.Head());
            column.Label = isIndex ? column.Label with { Role = Role.Index } : column.Label;
            isLeading &= column.Label.Role == Role.Index;
        }
    }

    private static bool StartsLikeHeadings(string line, char delimiter) =>
        Fields.Split(line, delimiter) is [var name, [var initial, ..], ..] && char.IsLetter(initial) && name.ToLowerInvariant() is "t" or "time";

    private static bool CouldBeDecimalCommas(TextLayout layout) => layout.Delimiter == ',' && !layout.HasHeadings && layout.Rows.Count > 0
        && layout.Rows.TrueForAll(row => row.Length == 2 && !row[0].Contains('.') && !row[1].Contains('.') && row[1] is [>= '0' and <= '9', ..]);
}
