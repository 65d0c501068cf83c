using Nft.Pipeline.Recordings.Timing;

namespace Nft.Pipeline.Recordings.Text;

/// <summary>Decides which columns of a text file are the time and the signal, from their headings and first values.</summary>
internal static class TextColumns
{
    public static ColumnChoice Choose(string path, TextLayout layout, ReadOptions options, bool guessTime)
    {
        if (!layout.HasHeadings && options.Columns is null && layout.Preamble is [.., var above] && StartsLikeHeadings(above, layout.Delimiter))
        {
            throw new InvalidInputException(
                $"{path}, line {layout.Preamble.Count + 1}: the row has more numbers than the header has names. "
                + "With decimal commas, separate the fields by semicolons; otherwise choose with --columns.");
        }

        var columns = new List<Column>(layout.Columns);
        Column? time = columns.Find(column => column.Label.Role == Role.Time);

        // Pandas leaves its index unnamed, and "sample" may head either the numbers or the values.
        bool mayCount = columns[0].Label.Text.Length == 0
            ? columns.Count > 2 && layout.HasHeadings
            : columns.Count > 1 && columns[0].Label.Matches("sample");
        if (mayCount && CountsRows(layout, columns[0]))
        {
            columns.RemoveAt(0);
        }

        if (guessTime && time is null && columns.Count > 1 && columns[0].Label.Role == Role.Unknown && LooksLikeTime(layout, columns[0], options))
        {
            time = columns[0];
        }

        if (time is null && columns.Count == 2 && options.DecimalMark is null && CouldBeDecimalCommas(layout))
        {
            throw new InvalidInputException(
                $"{path}, line {layout.Preamble.Count + 1}: '{string.Join(',', layout.Rows[0])}' could be one number or two. "
                + "Give --decimal comma or --decimal point.");
        }

        if (time is not null && columns.Count > 3 && options.Columns is null)
        {
            // Tektronix repeats the times before each channel.
            columns.RemoveAll(column => column.Position > time.Position && layout.Rows.Count > 2
                && column.Label.Role == Role.Unknown && layout.Rows.TrueForAll(row => Field(row, column) == Field(row, time)));
        }

        return ColumnChoice.Make(path, columns, time, options.Columns);
    }

    /// <summary>A column that numbers the rows, by which missing ones can be noticed.</summary>
    public static Column? FindCounter(TextLayout layout, ColumnChoice choice) =>
        layout.Columns[0] is { Label.Role: Role.Index } column && column != choice.First && column != choice.Second && layout.Rows.Count > 1
            && int.TryParse(Field(layout.Rows[0], column), out int first) && Field(layout.Rows[1], column) == $"{first + 1}" ? column : null;

    private static bool StartsLikeHeadings(string line, char delimiter) =>
        Fields.Split(line, delimiter) is [var name, [var initial, ..], ..] && char.IsLetter(initial) && name.ToLowerInvariant() is "t" or "time";

    private static string Field(string[] row, Column column) => column.Position <= row.Length ? row[column.Position - 1] : "";

    private static bool CountsRows(TextLayout layout, Column column) =>
        layout.Rows.Count > 1
            && int.TryParse(Field(layout.Rows[0], column), out int first) && Field(layout.Rows[^1], column) == $"{first + layout.Rows.Count - 1}";

    private static bool CouldBeDecimalCommas(TextLayout layout) => layout.Delimiter == ',' && !layout.HasHeadings && layout.Rows.Count > 0
        && layout.Rows.TrueForAll(row => row.Length == 2 && !row[0].Contains('.') && !row[1].Contains('.') && row[1] is [>= '0' and <= '9', ..]);

    private static bool LooksLikeTime(TextLayout layout, Column column, ReadOptions options)
    {
        var resolution = new StampResolution(layout, column);
        return TimeGuess.Fits(options, layout.Rows.ConvertAll(row =>
            new Stamp(Cell.TryParse(Field(row, column), out Cell cell) && cell.Imaginary == 0 ? cell.Real : double.NaN, resolution.Of(cell))));
    }
}
