using Nft.Pipeline.Files;

namespace Nft.Pipeline.Recordings.Text;

/// <summary>The shape of a delimited file, found from its first lines: delimiter, preamble, headings and columns of numbers.</summary>
internal sealed class TextLayout
{
    /// <summary>The most fields in a row that are looked at.</summary>
    public const int MaxColumns = 64;

    private const int MaxPreamble = 20_000;
    private const int SampleRows = 40;

    private bool hasNumberedHeader;

    private TextLayout(char delimiter) => Delimiter = delimiter;

    public char Delimiter { get; }

    /// <summary>The lines above the first row of data.</summary>
    public List<string> Preamble { get; private set; } = [];

    /// <summary>The first rows of data.</summary>
    public List<string[]> Rows { get; } = [];

    public List<Column> Columns { get; } = [];

    public bool HasHeadings { get; private set; }

    /// <summary>What the user should be told about a first row that could be read in two ways.</summary>
    public string? Note { get; private set; }

    /// <summary>For a file with a channel in each row, the same numbers with a channel in each column; the layout is that of this text.</summary>
    public string? Transposed { get; private set; }

    public static TextLayout Detect(string path, ReadOptions options, bool mayTranspose = true)
    {
        using var reader = new LineReader(path, options.Encoding);
        List<string> lines = ReadHead(path, reader);
        TextLayout layout = Detect(path, lines, options.DecimalMark);
        int usualWidth = layout.Rows.Count == 1 && !layout.HasHeadings ? 3 : 12;
        bool hasFewLongRows = layout.Rows.Count is > 0 and <= 3 && layout.Rows[0].Length > usualWidth && layout.Columns[0].Position == 1;
        return mayTranspose && hasFewLongRows && !reader.Next(out _)
            ? Transpose(path, lines[layout.Preamble.Count..], layout.Delimiter, options.DecimalMark)
            : layout;
    }

    /// <summary>A spreadsheet's error values, such as #N/A, are not comments: they stand for a lost sample.</summary>
    public static bool IsComment(ReadOnlySpan<char> line) => line.TrimStart() switch
    {
        ['#', .. var rest] => !IsErrorValue(rest),
        ['%' or '!', ..] or ['/', '/', ..] => true,
        _ => false,
    };

    /// <summary>InfiniiVision oscilloscopes write times without values where the trace does not fill the screen.</summary>
    public static bool IsOffScreen(string firstLine, string line) =>
        firstLine.StartsWith("x-axis,", StringComparison.OrdinalIgnoreCase) && line.EndsWith(',') && !line.TrimEnd(',').Contains(',');

    private static bool IsErrorValue(ReadOnlySpan<char> text) =>
        text.StartsWith("N/A") || text.StartsWith("NAME?") || (text.IndexOf('!') is > 2 and < 8 and var end && !text[..end].Contains(' '));

    // MATLAB saves a row vector as one long line.
    private static TextLayout Transpose(string path, List<string> lines, char delimiter, char? decimalMark)
    {
        List<string[]> rows = lines.FindAll(line => !string.IsNullOrWhiteSpace(line) && !IsComment(line))
            .ConvertAll(line => Fields.Split(line, delimiter));
        string text = string.Join('\n', Enumerable.Range(0, rows.Max(row => row.Length)).Select(i =>
            string.Join(';', rows.Select(row => row.ElementAtOrDefault(i)))));
        using var reader = new LineReader(path, new StringReader(text));
        TextLayout layout = Detect(path, ReadHead(path, reader), decimalMark);
        layout.Transposed = text;
        return layout;
    }

    private static TextLayout Detect(string path, List<string> lines, char? decimalMark)
    {
        // Failing rows that start with a number, each may start with a label.
        List<string> tail = lines.FindAll(StartsWithNumber);
        tail = tail.Count > 0 ? tail : lines.FindAll(line => !IsComment(line) && line.TrimEnd() is [.., >= '0' and <= '9']);
        if (tail.Count == 0)
        {
            throw new InvalidInputException(lines.TrueForAll(string.IsNullOrWhiteSpace)
                ? $"{path} is empty."
                : $"{path} has no rows of numbers. A waveform in text has the header t,re,im and one sample in each row.");
        }

        tail = tail.GetRange(Math.Max(0, tail.Count - 9), Math.Min(tail.Count, 9));
        var layout = new TextLayout(FindDelimiter(tail, decimalMark));
        ulong numeric = layout.UsualColumns(tail);
        if (numeric == 0)
        {
            throw new InvalidInputException(
                $"{path}, line {lines.IndexOf(tail[0]) + 1}: '{InputFile.Excerpt(tail[0])}' is not a row of numbers. "
                + "Separate them by commas, semicolons, tabs or spaces, and write no thousands separators.");
        }

        int start = layout.FindStart(lines, numeric, lines.Find(StartsWithNumber) ?? tail[0]);
        start += lines.GetRange(0, start).TrueForAll(string.IsNullOrWhiteSpace) && layout.SkipsNumberedHeader(lines, start) ? 1 : 0;
        layout.Preamble = lines.GetRange(0, start);
        layout.Rows.AddRange(layout.Split(lines[start..]).FindAll(row => (NumericColumns(row) & numeric) == numeric));
        layout.NameColumns(numeric);
        return layout;
    }

    private static List<string> ReadHead(string path, LineReader reader)
    {
        var lines = new List<string>();
        long characters = 0;
        for (int run = 0; run < SampleRows && lines.Count < MaxPreamble && characters < LineReader.MaxLength && reader.Next(out var span);)
        {
            string line = span.ToString();
            if (line.TrimEnd('\0').Contains('\0'))
            {
                throw new InvalidInputException(
                    $"{path} is neither text nor a known binary format. If it holds raw samples, give --sample-type and --sample-rate.");
            }

            line = lines.Count > 0 && IsOffScreen(lines[0], line) ? "" : line;
            lines.Add(line);
            characters += line.Length;
            run = StartsWithNumber(line) ? run + 1 : line.AsSpan().Trim(" \t,;").IsEmpty || IsComment(line) ? run : run / 2;
        }

        return lines;
    }

    // A first sieve that needs no delimiter.
    private static bool StartsWithNumber(string line)
    {
        ReadOnlySpan<char> text = line.AsSpan().TrimStart(" \t,;|\"'(+-.\u2212\u00A0");
        return !text.IsEmpty && char.IsAsciiDigit(text[0]);
    }

    private static char FindDelimiter(List<string> tail, char? decimalMark)
    {
        char best = Fields.None;
        int bestScore = 0;
        foreach (char delimiter in ";\t|, \n")
        {
            int score = 0;
            foreach (string line in tail)
            {
                if (delimiter == Fields.None || (line.Contains(delimiter) && !(delimiter == ',' && decimalMark == ',' && !line.Contains('"'))))
                {
                    score += Score(Fields.Split(line, delimiter));
                }
            }

            (best, bestScore) = score > bestScore ? (delimiter, score) : (best, bestScore);
        }

        return best;
    }

    // A row of nothing but numbers counts most; one with some text still shows its delimiter.
    private static int Score(string[] row)
    {
        int numbers = 0, others = 0;
        foreach (string field in row)
        {
            bool isNumber = Cell.TryParse(field, out _) && field[^1] != ',';
            numbers += isNumber ? 1 : 0;
            others += isNumber || field.Length == 0 ? 0 : 1;
        }

        return numbers == 0 ? 0 : others == 0 ? 4 : numbers >= others ? 2 : 1;
    }

    private static ulong NumericColumns(string[] row)
    {
        ulong mask = 0;
        for (int i = 0; i < Math.Min(row.Length, MaxColumns); i++)
        {
            mask |= Cell.TryParse(row[i], out _) ? 1UL << i : 0;
        }

        return mask;
    }

    private ulong UsualColumns(List<string> tail)
    {
        var votes = new int[MaxColumns];
        ulong usual = 0;
        foreach (string line in tail)
        {
            for (ulong mask = NumericColumns(Fields.Split(line, Delimiter)); mask != 0; mask &= mask - 1)
            {
                int i = BitOperations.TrailingZeroCount(mask);
                usual |= 2 * ++votes[i] >= tail.Count ? 1UL << i : 0;
            }
        }

        return usual;
    }

    private int FindStart(List<string> lines, ulong numeric, string firstRow)
    {
        int start = lines.FindIndex(line => !IsComment(line) && (NumericColumns(Fields.Split(line, Delimiter)) & numeric) == numeric);
        start = start < 0 ? lines.IndexOf(firstRow) : start;

        // A damaged first row must be reported, not taken for a title.
        int width = MaxColumns - BitOperations.LeadingZeroCount(numeric), firstColumn = BitOperations.TrailingZeroCount(numeric);
        for (int above = start - 1; above >= 0 && !IsComment(lines[above]); above--)
        {
            string[] row = Fields.Split(lines[above], Delimiter);
            ulong found = NumericColumns(row) & numeric;
            if (found == 0)
            {
                return AreHeadings(row, width) ? above + 1 : start;
            }

            bool beginsAsData = (found >> firstColumn & 1) != 0 || StartsWithNumber(lines[above]);
            start = start == above + 1 && row.Length >= Math.Min(width, 2) && beginsAsData ? above : start;
        }

        return start;
    }

    private List<string[]> Split(List<string> lines) =>
        lines.FindAll(line => !IsComment(line) && !string.IsNullOrWhiteSpace(line)).ConvertAll(line => Fields.Split(line, Delimiter));

    private bool SkipsNumberedHeader(List<string> lines, int start)
    {
        List<string> rest = lines[start..].ConvertAll(line => line.TrimEnd(Delimiter));
        if (!NumberedHeader.HasShape(Fields.Split(rest[0], Delimiter)))
        {
            return false;
        }

        List<string[]> rows = Split(rest);
        bool? isHeader = NumberedHeader.IsHeader(rows);
        hasNumberedHeader = isHeader == true;
        Note = rows[0][0].Length == 0 || (rows[0].Length == 1 && isHeader == false) ? null
            : hasNumberedHeader ? $"line {start + 1} was taken for the numbers that pandas gives to columns. If it is a sample, write it with decimal points."
            : $"line {start + 1} was taken for a sample. If it only numbers the columns, remove it.";
        return hasNumberedHeader;
    }

    private static bool AreHeadings(string[] row, int width) =>
        row.Length == width && NumericColumns(row) == 0 && new Label(row[0]).Role is Role.Time or Role.InPhase;

    private void NameColumns(ulong numeric)
    {
        int width = MaxColumns - BitOperations.LeadingZeroCount(numeric);
        var (names, units) = hasNumberedHeader ? ([], []) : Headings.Find(Preamble, Delimiter, width);
        HasHeadings = names.Length > 0 || hasNumberedHeader;
        for (int i = 0; i < Math.Min(Math.Max(width, names.Length), MaxColumns); i++)
        {
            var label = new Label(i < names.Length ? names[i] : "", i < units.Length ? units[i] : "");
            bool anyNumber = false, isComplex = false;
            foreach (string[] row in Rows)
            {
                if (i < row.Length && Cell.TryParse(row[i], out Cell cell))
                {
                    (anyNumber, isComplex) = (true, isComplex || cell.IsComplex);
                }
            }

            // A named column with holes stays, so that they are reported.
            if ((numeric >> i & 1) != 0 || (anyNumber && label.Text.Length > 0) || label.Role is Role.InPhase or Role.Quadrature or Role.Phase)
            {
                Columns.Add(new TextColumn(i + 1, label, isComplex, Rows));
            }
        }
    }
}
