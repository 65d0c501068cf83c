using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Text;
using Nft.Pipeline.Recordings.Timing;

namespace Nft.Pipeline.Recordings.Batches;

/// <summary>A table of any width in delimited text, as many signals. A cell that holds no number spoils only its own signal.</summary>
internal sealed class TextMatrix
{
    private readonly string path;
    private readonly ReadOptions options;
    private readonly TextLayout layout;

    /// <summary>The leading columns that number or name the rows, and all columns.</summary>
    private readonly int indexColumns, width;

    private TextMatrix(string path, ReadOptions options, TextLayout layout)
    {
        (this.path, this.options, this.layout) = (path, options, layout);
        TextColumns.MarkIndices(layout);
        indexColumns = (layout.Columns.Find(column => column.Label.Role != Role.Index)?.Position ?? 1) - 1;
        width = layout.Rows.Count == 0 ? 0 : layout.Rows.Max(row => Array.FindLastIndex(row, cell => Cell.TryParse(cell, out _)) + 1);
    }

    /// <summary>None for an oscilloscope's file of segments, or a single column.</summary>
    public static List<SignalMatrix> Open(string path, ReadOptions options, Orientation? wanted)
    {
        TextLayout layout = TextLayout.Detect(path, options, mayTranspose: false);
        Settings settings = Preamble.Read(path, layout, options.Encoding);
        var table = new TextMatrix(path, options, layout);
        return settings.Segments > 1 || table.width - table.indexColumns < 2 ? [] : [table.Lay(settings, wanted)];
    }

    /// <summary>How many columns in turn make one signal, by headings such as re1,im1,re2,im2.</summary>
    private int ChannelsOf(string[] headings)
    {
        List<Label> labels = [.. headings.Select(heading => new Label(string.Concat(heading.Where(letter => !char.IsAsciiDigit(letter)))))];
        if (labels.Count > 0 && labels.Chunk(4).All(four => PolarizationNames.Find([.. four], label => label, _ => false)?.SequenceEqual(four) == true))
        {
            return 4;
        }

        bool hasParts = labels.Exists(label => label.Role == Role.InPhase) && labels.Exists(label => label.Role == Role.Quadrature);
        bool arePairs = labels.Chunk(2).All(pair => pair is [{ Role: Role.InPhase }, { Role: Role.Quadrature }]);
        return !hasParts ? 1 : arePairs ? 2 : throw new InvalidInputException(
            $"{path}: the headings name real and imaginary parts, but not in pairs. Order the columns as re1,im1,re2,im2, or write complex numbers.");
    }

    private SignalMatrix Lay(Settings settings, Orientation? wanted)
    {
        Column first = layout.Columns.Find(column => column.Position > indexColumns)!;
        Column? second = layout.Columns.Find(column => column.Position > first.Position);
        Column? time = wanted == Orientation.Rows ? null
            : layout.Columns.Find(column => column.Label.Role == Role.Time) ?? (SignalMatrix.AreTimes(first, second) ? first : null);
        bool hasTimeRow = wanted != Orientation.Columns && time is null && layout.Rows.Count > 1
            && SignalMatrix.AreTimes(AsColumn(Turned(0)), AsColumn(Turned(1)));
        Orientation orientation = wanted ?? (hasTimeRow ? Orientation.Rows : Orientation.Columns);

        int[] places = [.. Enumerable.Range(indexColumns, width - indexColumns).Where(place => place + 1 != time?.Position)];
        var (names, units) = orientation == Orientation.Columns ? Headings.Find(layout.Preamble, layout.Delimiter, width) : ([], []);
        double[] perAmplitude = Array.ConvertAll(places, i => new Label(names.ElementAtOrDefault(i) ?? "", units.ElementAtOrDefault(i) ?? "").PerAmplitude);
        int channels = names.Length < width ? 1 : ChannelsOf(Array.ConvertAll(places, i => names[i])), across = places.Length / channels;
        var (rows, isComplex) = Survey();
        long samples = orientation == Orientation.Rows ? across : rows;
        if (samples > Limits.Samples)
        {
            throw WaveformFile.TooLong(path);
        }

        TimeAxis? stated = time is not null ? ReadTimes(time, layout.Rows, samples, "line", Rows().Select(row => (row.Cells[time.Position - 1], row.Line)))
            : hasTimeRow ? ReadTimes(AsColumn(Turned(0)), Turned(0), samples, "column", TopRow())
            : settings.Axis(samples);
        bool isAssumed = wanted is null && time is null && !hasTimeRow && names.Length == 0;
        int signalAxis = orientation == Orientation.Rows ? 0 : 1;
        long count = orientation == Orientation.Rows ? rows - (hasTimeRow ? 1 : 0) : across;
        return new SignalMatrix(
            channels == 1 ? SignalMatrix.Describe(count, orientation, "") : $"each of the {count} groups of {channels} columns",
            channels == 1 ? [rows, across] : [rows, across, channels],
            signalAxis,
            1 - signalAxis,
            Values(places, perAmplitude))
        {
            IsComplex = isComplex,
            Time = TimeAxis.Settle(path, samples, stated, options),
            StartsWithTime = hasTimeRow,
            Notes = [.. layout.Note is null ? [] : new[] { $"{path}: {layout.Note}" }, .. isAssumed ? new[] { SignalMatrix.Assumed(path, orientation) } : []],
        };

        IEnumerable<(Cell, long)> TopRow() => Rows().First().Cells.Select((cell, i) => (cell, i + 1L)).Skip(indexColumns);

        List<string[]> Turned(int row) => [.. layout.Rows[row].Take(width).Skip(indexColumns).Select(field => new[] { field })];

        static TextColumn AsColumn(List<string[]> cells) => new(1, new Label(""), isComplex: false, cells);
    }

    private (long Rows, bool IsComplex) Survey()
    {
        var (rows, isComplex) = (0L, false);
        foreach (var (cells, _) in Rows())
        {
            rows++;
            isComplex = isComplex || Array.Exists(cells, cell => cell.IsComplex);
        }

        return (rows, isComplex);
    }

    private TimeAxis ReadTimes(Column column, List<string[]> head, long count, string placeName, IEnumerable<(Cell Stamp, long Place)> cells)
    {
        double? perSecond = column.Label.PerSecond(path, options);
        if (options.SampleRate is not null)
        {
            return TimeAxis.FromStep(cells.First().Stamp.Real / (perSecond ?? 1), 1, count);
        }

        var (stamps, resolution) = (new TimeStamps(), new StampResolution(head, column));
        bool areEven = cells.All(cell => double.IsFinite(cell.Stamp.Real)
            ? stamps.Add(cell.Stamp.Real, resolution.Of(cell.Stamp), cell.Place)
            : throw new InvalidInputException($"{path}, {placeName} {cell.Place}: the time is not a finite number."));
        TimeAxis axis = (areEven ? stamps.Finish(perSecond ?? 1) : null) ?? throw stamps.Error($"{path}, {placeName}");
        return axis with { StatedBy = placeName == "line" ? column.Description : "the first row", InSeconds = perSecond is not null };
    }

    private IEnumerable<ReadOnlyMemory<Complex>> Values(int[] places, double[] perAmplitude)
    {
        var values = new Complex[places.Length];
        foreach (var (cells, _) in Rows())
        {
            for (int i = 0; i < places.Length; i++)
            {
                values[i] = new Complex(cells[places[i]].Real, cells[places[i]].Imaginary) / perAmplitude[i];
            }

            yield return values;
        }
    }

    /// <summary>The cells of each row, valid until the next is asked for, with NaN for what is missing or no number.</summary>
    private IEnumerable<(Cell[] Cells, long Line)> Rows()
    {
        using var lines = new LineReader(path, options.Encoding);
        var cells = new Cell[width];
        char mark = options.DecimalMark ?? '\0';
        while (ReadRow(lines, cells, ref mark))
        {
            yield return (cells, lines.Number);
        }
    }

    private bool ReadRow(LineReader lines, Cell[] cells, ref char mark)
    {
        while (lines.Next(out ReadOnlySpan<char> line))
        {
            if (lines.Number <= layout.Preamble.Count || line.Trim(" \t,;\0\u001A").IsEmpty || TextLayout.IsComment(line))
            {
                continue;
            }

            Array.Fill(cells, new Cell { Real = double.NaN });
            var fields = new Fields(line, layout.Delimiter);
            int numbers = 0;
            for (int i = 0; fields.Next(out ReadOnlySpan<char> field); i++)
            {
                if (!Cell.TryParse(field, out Cell cell))
                {
                    continue;
                }

                mark = mark == 0 ? cell.Mark : mark;
                if (i >= width || (cell.Mark != 0 && cell.Mark != mark))
                {
                    string problem = i >= width ? $"more numbers than the {width} of the first rows" : $"another decimal mark than '{mark}'";
                    throw new InvalidInputException($"{path}, line {lines.Number}: the row has {problem}. Check its delimiters and decimal marks.");
                }

                cells[i] = cell;
                numbers++;
            }

            return numbers > 0 ? true : throw new InvalidInputException(
                $"{path}, line {lines.Number}: '{InputFile.Excerpt(line.ToString())}' is not a row of numbers. Remove it, or start it with #.");
        }

        return false;
    }
}
