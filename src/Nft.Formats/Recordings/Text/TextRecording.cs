using Nft.Pipeline.Recordings.Timing;

namespace Nft.Pipeline.Recordings.Text;

/// <summary>
/// A waveform in delimited text. Opening reads it once, to count the rows and check their times; the samples are kept from that
/// pass if they fit, and are otherwise parsed again as they are streamed.
/// </summary>
internal sealed class TextRecording
{
    private const int KeptWhenStreaming = 1 << 21;

    private readonly string path;
    private readonly ReadOptions options;
    private readonly TextLayout layout;
    private readonly ColumnChoice choice;
    private readonly Settings settings;
    private readonly Column? counter;
    private readonly double counterStep;
    private readonly Mode[] modes;
    private readonly TimeStamps? stamps;

    /// <summary>The rows before the chosen segment, and the most in it.</summary>
    private readonly long rowsBefore, mostRows = long.MaxValue;
    private double firstTime;

    private TextRecording(string path, ReadOptions options, TextLayout layout, bool mayGuessTime)
    {
        (this.path, this.options, this.layout) = (path, options, layout);
        settings = Preamble.Read(path, layout, options.Encoding);
        if (settings.HasMinMaxPairs && options.Columns is null)
        {
            throw Acquisition.MinMax(path);
        }

        choice = TextColumns.Choose(path, layout, options, mayGuessTime);
        if (choice.Time is null)
        {
            (counter, counterStep) = TextColumns.FindCounter(layout, choice);
        }

        modes = choice.Y is null ? [new(choice, 1)] : [new(choice, 1), new(choice.Y, 3)];
        stamps = choice.Time is not null && options.SampleRate is null ? new TimeStamps() : null;
        if (settings is { Segments: > 1 and < int.MaxValue and double segments, Length: >= 1 and < int.MaxValue and double length })
        {
            mostRows = (long)length;
            rowsBefore = mostRows * Acquisition.ChooseSegment(path, (long)segments, options);
        }
    }

    public static Recording Open(string path, ReadOptions options, long limit)
    {
        TextLayout layout = TextLayout.Detect(path, options);
        if (options.Segment is null && layout.Rows.Count > 0 && new FileInfo(path).Length / (string.Join(',', layout.Rows[^1]).Length + 1) > limit)
        {
            RefuseIfLonger(path, options, limit + layout.Preamble.Count);
        }

        return new TextRecording(path, options, layout, mayGuessTime: true).Survey(limit)
            ?? new TextRecording(path, options, layout, mayGuessTime: false).Survey(limit)!;
    }

    // Counting rows is ten times faster than parsing them, and holds nothing.
    private static void RefuseIfLonger(string path, ReadOptions options, long limit)
    {
        using var lines = new LineReader(path, options.Encoding);
        for (long rows = 0; lines.Next(out ReadOnlySpan<char> line);)
        {
            if (!line.TrimStart(" \t,;").IsEmpty && !TextLayout.IsComment(line) && ++rows > limit)
            {
                throw WaveformFile.TooLong(path);
            }
        }
    }

    /// <summary>Null if an unnamed column that began like a time axis turns out to be a signal.</summary>
    private Recording? Survey(long limit)
    {
        double? perSecond = choice.Time?.Label.PerSecond(path, options);
        long keep = limit == long.MaxValue ? KeptWhenStreaming : limit;
        if (!Scan(limit, keep, out long count, out long lastLine))
        {
            return null;
        }

        if (count < 2)
        {
            throw new InvalidInputException($"{path}, line {lastLine}: the file ends after {count} of the 2 or more samples that a waveform needs.");
        }

        if (count < settings.Length)
        {
            throw new InvalidInputException(FormattableString.Invariant(
                $"{path}, line {lastLine}: the file ends after {count} of the {settings.Length} rows that its header announces. ")
                + "Save it again, or correct the header if it was shortened on purpose.");
        }

        TimeAxis time = TimeAxis.Settle(path, count, StatedTimes(count, perSecond), options);
        Recording x = ToRecording(modes[0], time, count <= keep);
        return modes.Length == 1 ? x : PolarizationPairing.Of(x, ToRecording(modes[1], time, count <= keep));
    }

    private Recording ToRecording(Mode mode, TimeAxis time, bool isKept)
    {
        bool isReal = mode.Choice.Second is null && !mode.AnyComplex;
        Recording recording = isKept ? new Recording(time, mode.Gather((int)time.Count)) : new Recording(time, () => Stream(mode, time.Count));
        mode.Kept.Clear();
        return recording with
        {
            IsReal = isReal,
            Notes = Notes(isReal),
            Source = new RecordingSource(path, mode.Choice.Channels)
            {
                Segment = mostRows < long.MaxValue ? options.Segment : null,
                Segments = mostRows < long.MaxValue ? (int)settings.Segments!.Value : 1,
                Meaning = mode.Choice.Second is null && mode.AnyComplex ? "a complex signal" : null,
            },
        };
    }

    private TimeAxis? StatedTimes(long count, double? perSecond)
    {
        TimeAxis? header = settings.HasStep ? settings.Axis(count) : null;
        if (choice.Time is null)
        {
            // Rigol's start is the time of number 0, which need not be the first row.
            bool isFromNumber = header is not null && counter?.Label.Unit.ToLowerInvariant() is "sequence";
            return isFromNumber ? header!.MovedTo(header.First + firstTime * header.Step) : header;
        }

        TimeAxis column = stamps is null ? TimeAxis.FromStep(firstTime / (perSecond ?? 1), 1, count) : stamps.Finish(perSecond ?? 1) ?? throw Uneven();

        // An unnamed 0, 1, 2 only numbers the rows if the header gives the times.
        return header is not null && choice.Time.Label.Role == Role.Unknown && column.Step == 1
            ? header
            : column with { StatedBy = choice.Time.Description, InSeconds = perSecond is not null || header?.InSeconds == true };
    }

    private List<string> Notes(bool isReal)
    {
        List<string> notes = layout.Note is null ? [] : [$"{path}: {layout.Note}"];
        if (isReal && settings.MentionsIq && !options.Interleaved)
        {
            notes.Add($"{path} was read as one real channel, but its header mentions I/Q. If the rows are I and Q in turn, give --interleaved.");
        }

        return notes;
    }

    private bool Scan(long limit, long keep, out long count, out long lastLine)
    {
        using RowReader rows = OpenRows(choice.Time ?? counter, modes);
        var resolution = new StampResolution(layout.Rows, choice.Time);
        bool isGuess = stamps is null && choice.IsTimeGuessed;
        double previous = double.NegativeInfinity;
        for (count = lastLine = 0; count < mostRows && rows.Next(); count++)
        {
            ref Cell time = ref rows.Cells[0];
            firstTime = count == 0 ? time.Real : firstTime;
            if (isGuess && time.Real < previous)
            {
                return false;
            }

            if (counter is not null && time.Real != firstTime + count * counterStep)
            {
                throw rows.Error(FormattableString.Invariant($"the sample number {time.Real} follows {previous}. Restore the missing rows."));
            }

            if (stamps?.Add(time.Real, resolution.Of(time), rows.Line) == false)
            {
                throw Uneven();
            }

            if (count >= limit)
            {
                throw WaveformFile.TooLong(path);
            }

            int index = (int)(count % Recording.BlockLength);
            foreach (Mode mode in modes)
            {
                if (index == 0 && count < keep)
                {
                    mode.Kept.Add(new Complex[Recording.BlockLength]);
                }

                mode.Kept[^1][index] = mode.Sample(rows);
            }

            previous = time.Real;
        }

        lastLine = rows.Line;
        return true;
    }

    private IEnumerable<ReadOnlyMemory<Complex>> Stream(Mode mode, long count)
    {
        using RowReader rows = OpenRows(null, [mode]);
        var block = new Complex[Recording.BlockLength];
        for (long done = 0; done < count; done += block.Length)
        {
            int length = (int)Math.Min(block.Length, count - done);
            for (int i = 0; i < length; i++)
            {
                block[i] = rows.Next() ? mode.Sample(rows) : throw rows.Error("the file became shorter while it was being read.");
            }

            yield return block.AsMemory(0, length);
        }
    }

    private RowReader OpenRows(Column? time, Mode[] wanted)
    {
        LineReader lines = layout.Transposed is { } text ? new LineReader(path, new StringReader(text)) : new LineReader(path, options.Encoding);
        var columns = new Column?[1 + 2 * modes.Length];
        columns[0] = time;
        foreach (Mode mode in wanted)
        {
            (columns[mode.Slot], columns[mode.Slot + 1]) = (mode.Choice.First, mode.Choice.Second);
        }

        return new RowReader(path, lines, layout, options.DecimalMark, columns) { RowsToSkip = rowsBefore };
    }

    private InvalidInputException Uneven() => stamps!.Error($"{path}, line");

    /// <summary>One polarization, whose channels are the cells of a row from <paramref name="slot"/> on.</summary>
    private sealed class Mode(ColumnChoice choice, int slot)
    {
        private readonly double firstScale = choice.First.Label.PerAmplitude, secondScale = choice.Second?.Label.PerAmplitude ?? 1;

        public ColumnChoice Choice => choice;

        public int Slot => slot;

        public List<Complex[]> Kept { get; } = [];

        public bool AnyComplex { get; private set; }

        public Complex Sample(RowReader rows)
        {
            ref Cell first = ref rows.Cells[slot], second = ref rows.Cells[slot + 1];
            AnyComplex |= first.IsComplex;
            if (rows.Cells[0].Imaginary != 0 || (choice.Second is not null && (first.Imaginary != 0 || second.Imaginary != 0)))
            {
                throw rows.Error("a complex number stands where a time, I or Q belongs. Choose the signal's column with --columns.");
            }

            return new Complex(first.Real / firstScale, choice.Second is null ? first.Imaginary / firstScale : second.Real / secondScale);
        }

        public Complex[] Gather(int count)
        {
            var samples = new Complex[count];
            for (int k = 0; k < Kept.Count; k++)
            {
                Array.Copy(Kept[k], 0, samples, k * Recording.BlockLength, Math.Min(Recording.BlockLength, count - k * Recording.BlockLength));
            }

            return samples;
        }
    }
}
