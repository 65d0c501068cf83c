using System.Runtime.CompilerServices;
using Nft.Pipeline.Recordings.Timing;
using Nft.Vectors;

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
    private readonly double firstScale, secondScale;
    private readonly TimeStamps? stamps;
    private readonly List<Complex[]> kept = [];
    private double firstTime;
    private bool anyComplex;

    private TextRecording(string path, ReadOptions options)
    {
        (this.path, this.options) = (path, options);
        using (var lines = new LineReader(path, options.Encoding))
        {
            layout = TextLayout.Detect(path, lines, options.DecimalMark);
        }

        choice = TextColumns.Choose(path, layout, options);
        (firstScale, secondScale) = (choice.First.Label.PerAmplitude, choice.Second?.Label.PerAmplitude ?? 1);
        stamps = choice.Time is not null && options.SampleRate is null ? new TimeStamps() : null;
    }

    public static Recording Open(string path, ReadOptions options, long limit) => new TextRecording(path, options).Survey(limit);

    private Recording Survey(long limit)
    {
        double perSecond = choice.Time?.Label.PerSecond(path, options) ?? 1;
        long keep = limit == long.MaxValue ? KeptWhenStreaming : limit;
        long count = Scan(limit, keep, out long lastLine);
        if (count < 2)
        {
            throw new InvalidInputException($"{path}, line {lastLine}: the file ends after {count} of the 2 or more samples that a waveform needs.");
        }

        Settings settings = Preamble.Read(path, layout, options.Encoding);
        if (count < settings.Length)
        {
            throw new InvalidInputException(
                $"{path}, line {lastLine}: the file ends after {count} rows, but its header announces {settings.Length}. "
                + "Save it again, or correct the header if it was shortened on purpose.");
        }

        TimeAxis? stated = stamps is not null ? stamps.Finish(perSecond) ?? throw Uneven()
            : choice.Time is not null ? TimeAxis.FromStep(firstTime / perSecond, 1, count)
            : settings.Axis(count);
        TimeAxis time = TimeAxis.Settle(path, count, stated, options);
        bool isReal = choice.Second is null && !anyComplex;
        return (count <= keep ? new Recording(time, Gather((int)count)) : new Recording(time, () => Stream(count))) with
        {
            IsReal = isReal,
            Notes = isReal && settings.MentionsIq && !options.Interleaved
                ? new[] { $"{path} was read as one real channel, but its header mentions I/Q. If the rows are I and Q in turn, give --interleaved." }
                : [],
        };
    }

    private long Scan(long limit, long keep, out long lastLine)
    {
        using RowReader rows = OpenRows(choice.Time);
        var resolution = new StampResolution();
        Complex[] block = [];
        long count = 0;
        for (; rows.Next(); count++)
        {
            ref Cell time = ref rows.Cells[0];
            firstTime = count == 0 ? time.Real : firstTime;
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
        }

        lastLine = rows.Line;
        return count;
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
        kept.Clear();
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
        new(path, new LineReader(path, options.Encoding), layout, options.DecimalMark, [time, choice.First, choice.Second]);

    [MethodImpl(Simd.Hot)]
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

    private InvalidInputException Uneven() => new(
        $"{path}, line {stamps!.ProblemPlace}: {stamps.Problem}. Restore missing rows or resample evenly; if only the stamps are wrong, give --sample-rate.");
}
