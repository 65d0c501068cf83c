using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Instruments;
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
    private readonly Column? counter;
    private readonly double firstScale, secondScale;
    private readonly TimeStamps? stamps;
    private readonly List<Complex[]> kept = [];
    private double firstTime;
    private bool anyComplex;

    private TextRecording(string path, ReadOptions options, TextLayout layout, bool guessTime)
    {
        (this.path, this.options, this.layout) = (path, options, layout);
        choice = TextColumns.Choose(path, layout, options, guessTime);
        counter = choice.Time is null && options.Columns is not { Count: 3 } ? TextColumns.FindCounter(layout, choice) : null;
        (firstScale, secondScale) = (choice.First.Label.PerAmplitude, choice.Second?.Label.PerAmplitude ?? 1);
        stamps = choice.Time is not null && options.SampleRate is null ? new TimeStamps() : null;
    }

    public static Recording Open(string path, ReadOptions options, long limit)
    {
        Segments.Choose(path, 1, options);
        TextLayout layout = TextLayout.Detect(path, options);
        if (layout.Rows.Count > 0 && new FileInfo(path).Length / (string.Join(',', layout.Rows[^1]).Length + 1) > limit)
        {
            RefuseIfLonger(path, options, limit + layout.Preamble.Count);
        }

        return new TextRecording(path, options, layout, guessTime: true).Survey(limit)
            ?? new TextRecording(path, options, layout, guessTime: false).Survey(limit)!;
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
        double perSecond = choice.Time?.Label.PerSecond(path, options) ?? 1;
        long keep = limit == long.MaxValue ? KeptWhenStreaming : limit;
        if (!Scan(limit, keep, out long count, out long lastLine))
        {
            return null;
        }

        if (count < 2)
        {
            throw new InvalidInputException($"{path}, line {lastLine}: the file ends after {count} of the 2 or more samples that a waveform needs.");
        }

        Settings settings = Preamble.Read(path, layout, options.Encoding);
        if (count < settings.Length)
        {
            throw new InvalidInputException(FormattableString.Invariant(
                $"{path}, line {lastLine}: the file ends after {count} of the {settings.Length} rows that its header announces. ")
                + "Save it again, or correct the header if it was shortened on purpose.");
        }

        TimeAxis? stated = stamps is not null ? stamps.Finish(perSecond) ?? throw Uneven()
            : choice.Time is not null ? TimeAxis.FromStep(firstTime / perSecond, 1, count)
            : settings.Axis(count);
        if (choice.Time?.Label.Role == Role.Unknown && stated?.Step == 1)
        {
            // An unnamed 0, 1, 2 only numbers the rows if the header gives the times.
            stated = settings.Axis(count) ?? stated;
        }

        if (stated is not null && counter?.Label.Unit.ToLowerInvariant() is "sequence")
        {
            // Rigol's start is the time of number 0, which need not be the first row.
            stated = TimeAxis.FromStep(stated.First + firstTime * stated.Step, stated.Step, count);
        }

        TimeAxis time = TimeAxis.Settle(path, count, stated, options);
        bool isReal = choice.Second is null && !anyComplex;
        Recording recording = count <= keep ? new Recording(time, Gather((int)count)) : new Recording(time, () => Stream(count));
        kept.Clear();
        return recording with { IsReal = isReal, Notes = Notes(isReal && settings.MentionsIq && !options.Interleaved) };
    }

    private List<string> Notes(bool mayBeInterleaved)
    {
        var notes = new List<string>();
        if (mayBeInterleaved)
        {
            notes.Add($"{path} was read as one real channel, but its header mentions I/Q. If the rows are I and Q in turn, give --interleaved.");
        }

        if (choice.First.Label.HasDoubtfulUnit)
        {
            notes.Add($"{path}: '{InputFile.Excerpt(choice.First.Label.Unit)}' is no unit of field or voltage; the values were left as they are.");
        }

        return notes;
    }

    private bool Scan(long limit, long keep, out long count, out long lastLine)
    {
        using RowReader rows = OpenRows(choice.Time ?? counter);
        var resolution = new StampResolution(layout, choice.Time);
        bool isGuess = stamps is null && choice.Time?.Label.Role == Role.Unknown && options.Columns is not { Count: 3 };
        Complex[] block = [];
        double previous = double.NegativeInfinity;
        for (count = lastLine = 0; rows.Next(); count++)
        {
            ref Cell time = ref rows.Cells[0];
            firstTime = count == 0 ? time.Real : firstTime;
            if (isGuess && time.Real < previous)
            {
                return false;
            }

            if (counter is not null && time.Real != firstTime + count)
            {
                throw rows.Error(FormattableString.Invariant($"the sample number {time.Real} follows {previous}. Restore the missing rows."));
            }

            if (stamps?.Add(time.Real, resolution.Of(time), rows.Line) == false)
            {
                throw Uneven();
            }

            int index = (int)(count % Recording.BlockLength);
            if (index == 0 && count < keep)
            {
                kept.Add(block = new Complex[Recording.BlockLength]);
            }

            block[index] = count < limit ? Sample(rows) : throw WaveformFile.TooLong(path);
            previous = time.Real;
        }

        lastLine = rows.Line;
        return true;
    }

    private Complex[] Gather(int count)
    {
        var samples = new Complex[count];
        for (int k = 0; k < kept.Count; k++)
        {
            Array.Copy(kept[k], 0, samples, k * Recording.BlockLength, Math.Min(Recording.BlockLength, count - k * Recording.BlockLength));
        }

        return samples;
    }

    private IEnumerable<ReadOnlyMemory<Complex>> Stream(long count)
    {
        using RowReader rows = OpenRows(null);
        var block = new Complex[Recording.BlockLength];
        for (long done = 0; done < count; done += block.Length)
        {
            int length = (int)Math.Min(block.Length, count - done);
            for (int i = 0; i < length; i++)
            {
                block[i] = rows.Next() ? Sample(rows) : throw rows.Error("the file became shorter while it was being read.");
            }

            yield return block.AsMemory(0, length);
        }
    }

    private RowReader OpenRows(Column? time) =>
        new(path, layout.Transposed is { } text ? new LineReader(path, new StringReader(text)) : new LineReader(path, options.Encoding),
            layout, options.DecimalMark, [time, choice.First, choice.Second]);

    private Complex Sample(RowReader rows)
    {
        Cell[] cells = rows.Cells;
        anyComplex |= cells[1].IsComplex;
        if (cells[0].Imaginary != 0 || (choice.Second is not null && (cells[1].Imaginary != 0 || cells[2].Imaginary != 0)))
        {
            throw rows.Error("a complex number stands where a time, I or Q belongs. Choose the signal's column with --columns.");
        }

        return new Complex(cells[1].Real / firstScale, choice.Second is null ? cells[1].Imaginary / firstScale : cells[2].Real / secondScale);
    }

    private InvalidInputException Uneven() => stamps!.Error($"{path}, line");
}
