using Nft.Pipeline.Files;

namespace Nft.Pipeline.Recordings;

/// <summary>A column of a table, or a channel of an instrument, that could be read.</summary>
/// <param name="Position">Its place in the file, from 1.</param>
/// <param name="Label">Its name and unit.</param>
/// <param name="IsComplex">Whether it holds I and Q together.</param>
internal record Column(int Position, Label Label, bool IsComplex);

/// <summary>The columns that make up the signal. The rules are the same for every format.</summary>
internal sealed record ColumnChoice(Column? Time, Column First, Column? Second)
{
    /// <summary>Applies <c>--columns</c>, or else takes the only reading that the file allows.</summary>
    /// <param name="path">The file, for messages.</param>
    /// <param name="columns">All of its columns.</param>
    /// <param name="time">The one that the file marks as time, or that looks like it.</param>
    /// <param name="wanted">The user's choice.</param>
    public static ColumnChoice Make(string path, List<Column> columns, Column? time, IReadOnlyList<string>? wanted)
    {
        List<Column> signals = wanted is null ? Unasked(path, columns, time) : Asked(path, columns, wanted);
        if (wanted is not null && (signals.Count == 3 || (signals.Count == 2 && ReferenceEquals(signals[0], time))))
        {
            time = signals[0];
            signals.RemoveAt(0);
        }

        if (time is not null && signals.Contains(time))
        {
            throw new InvalidInputException(
                $"{path}: column {time.Position} is the time, not a signal. Give --columns one or two others of: {List(columns)}.");
        }

        if (signals.Count == 2 && (signals[0].IsComplex || signals[1].IsComplex))
        {
            throw new InvalidInputException($"{path} holds more than one signal, as a column is complex. Choose with --columns from: {List(columns)}.");
        }

        return new ColumnChoice(time, signals[0], signals.Count == 2 ? signals[1] : null);
    }

    private static List<Column> Unasked(string path, List<Column> columns, Column? time)
    {
        List<Column> signals = columns.FindAll(column => !ReferenceEquals(column, time) && column.Label.Role is not (Role.Time or Role.Index));
        List<Column> inPhase = signals.FindAll(column => column.Label.Role == Role.InPhase);
        List<Column> quadrature = signals.FindAll(column => column.Label.Role == Role.Quadrature);
        if (inPhase.Count == 1 && quadrature.Count == 1)
        {
            return [inPhase[0], quadrature[0]];
        }

        if (signals.Count == 2 && signals.Exists(column => column.Label.Role == Role.Phase))
        {
            throw new InvalidInputException(
                $"{path} seems to hold a magnitude and a phase ({List(signals)}). Save real and imaginary parts, or choose with --columns.");
        }

        return signals.Count is 1 or 2 ? signals : throw new InvalidInputException(signals.Count == 0
            ? $"{path} has times but no signal. It needs one column of values, or two for I and Q."
            : $"{path} has {signals.Count} channels: {List(signals)}. Choose one, or I and Q, by name or number, "
                + $"as in --columns {signals[0].Position},{signals[1].Position}.");
    }

    private static List<Column> Asked(string path, List<Column> columns, IReadOnlyList<string> wanted)
    {
        // Some instruments name their channels 1 and 2, so numbers count as positions only if they are not all names.
        bool allNames = wanted.All(name => columns.Exists(column => column.Label.Matches(name)));
        var chosen = new List<Column>();
        foreach (string name in wanted)
        {
            List<Column> found = !allNames && int.TryParse(name, out int position)
                ? columns.FindAll(column => column.Position == position)
                : columns.FindAll(column => column.Label.Matches(name));
            if (found.Count != 1 || chosen.Contains(found[0]))
            {
                string problem = found.Count == 0 ? "has no column" : "would use more than once the column";
                throw new InvalidInputException($"{path} {problem} '{name}'. Give --columns names or numbers from: {List(columns)}.");
            }

            chosen.Add(found[0]);
        }

        return chosen;
    }

    private static string List(List<Column> columns) =>
        string.Join(", ", columns.Take(12).Select(column =>
            column.Label.Text.Length == 0 ? $"{column.Position}" : $"{column.Position} ({InputFile.Excerpt(column.Label.Text)})"))
        + (columns.Count > 12 ? ", ..." : "");
}
