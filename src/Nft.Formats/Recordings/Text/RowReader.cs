using Nft.Pipeline.Files;

namespace Nft.Pipeline.Recordings.Text;

/// <summary>Reads the chosen columns from each row of data, and names the line of anything that is not a number.</summary>
internal sealed class RowReader : IDisposable
{
    private readonly string path, firstLine;
    private readonly LineReader lines;
    private readonly char delimiter;
    private readonly int[] slotOfField;
    private readonly int wanted;
    private char mark;
    private InvalidInputException? unlessFooter;

    /// <summary>Starts below the preamble. A null among the columns leaves its cell at 0.</summary>
    public RowReader(string path, LineReader lines, TextLayout layout, char? decimalMark, Column?[] columns)
    {
        (this.path, this.lines, delimiter, mark) = (path, lines, layout.Delimiter, decimalMark ?? '\0');
        firstLine = layout.Preamble.Count > 0 ? layout.Preamble[0] : "";
        Cells = new Cell[columns.Length];
        slotOfField = new int[layout.Columns[^1].Position];
        for (int slot = 0; slot < columns.Length; slot++)
        {
            if (columns[slot] is { } column)
            {
                slotOfField[column.Position - 1] = slot + 1;
                wanted++;
            }
        }

        while (lines.Number < layout.Preamble.Count && lines.Next(out _))
        {
        }
    }

    /// <summary>The finite values of the current row, in the order of the columns given.</summary>
    public Cell[] Cells { get; }

    public long Line => lines.Number;

    /// <summary>The rows of data that <see cref="Next"/> has yet to pass over.</summary>
    public long RowsToSkip { get; set; }

    public bool Next()
    {
        while (lines.Next(out ReadOnlySpan<char> line))
        {
            var fields = new Fields(line, delimiter);
            int found = 0;
            for (int i = 0; fields.Next(out ReadOnlySpan<char> field); i++)
            {
                if (i >= slotOfField.Length)
                {
                    found = i < TextLayout.MaxColumns && !field.IsEmpty && Cell.TryParse(field, out _) ? -1 : found;
                }
                else if (slotOfField[i] > 0)
                {
                    ref Cell cell = ref Cells[slotOfField[i] - 1];
                    if (Cell.TryParse(field, out cell) && double.IsFinite(cell.Real) && double.IsFinite(cell.Imaginary) && AcceptMark(cell.Mark))
                    {
                        found++;
                    }
                }
            }

            if (found != wanted || (slotOfField[0] == 0 && TextLayout.IsComment(line)))
            {
                SkipOrRefuse(line);
            }
            else if (RowsToSkip-- <= 0)
            {
                return unlessFooter is null ? true : throw unlessFooter;
            }
        }

        return false;
    }

    public InvalidInputException Error(string problem) => new($"{path}, line {Line}: {problem}");

    public void Dispose() => lines.Dispose();

    private bool AcceptMark(char seen)
    {
        mark = mark == 0 ? seen : mark;
        return seen == mark || seen == 0;
    }

    private void SkipOrRefuse(ReadOnlySpan<char> line)
    {
        string[] row = Fields.Split(line.ToString(), delimiter);
        if (TextLayout.IsComment(line) || Array.TrueForAll(row, field => field.Length == 0))
        {
            return;
        }

        // Words after the last row are a footer; the same words between rows are damage.
        InvalidInputException error = Error(Diagnose(row));
        string start = Array.Find(row, field => field.Length > 0)!;
        bool isProse = start[0] is not ((>= '0' and <= '9') or '-' or '+' or '.' or '(' or '#')
            && !Cell.TryParse(start, out _) && row.Count(field => Cell.TryParse(field, out _)) < Math.Max(1, wanted - 1);
        unlessFooter = isProse || TextLayout.IsOffScreen(firstLine, line.ToString()) ? unlessFooter ?? error : throw unlessFooter ?? error;
    }

    private string Diagnose(string[] row)
    {
        for (int i = 0; i < slotOfField.Length; i++)
        {
            string field = i < row.Length ? InputFile.Excerpt(row[i]) : "";
            string? problem = slotOfField[i] == 0 ? null
                : field.Length == 0 ? "has no value. The row is incomplete, or the file was cut short."
                : !Cell.TryParse(row[i], out Cell cell) ? $"is '{field}', which is not a number. Correct the row; thousands separators are not read."
                : !Complex.IsFinite(new(cell.Real, cell.Imaginary)) ? $"is '{field}'. Every value must be a finite number, not NaN or infinite."
                : !AcceptMark(cell.Mark) ? $"is '{field}', but the decimal mark is '{mark}'. Use one mark throughout, or see --decimal."
                : null;
            if (problem is not null)
            {
                return $"column {i + 1} {problem}";
            }
        }

        return $"the row has more numbers than the {slotOfField.Length} columns of the others. Check its delimiters and decimal marks.";
    }
}
