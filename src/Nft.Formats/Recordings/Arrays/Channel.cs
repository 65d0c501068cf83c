using System.Runtime.CompilerServices;
using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Timing;
using Nft.Vectors;

namespace Nft.Pipeline.Recordings.Arrays;

/// <summary>A column of a binary file, with the times that the file states for it, if any.</summary>
internal sealed record Channel(int Position, Label Label, Series Real, Series? Imaginary, TimeAxis? Stated)
    : Column(Position, Label, Imaginary is not null)
{
    /// <summary>Chooses the signal among a file's channels and gives it its times.</summary>
    public static Recording Assemble(string path, IEnumerable<Channel> channels, Channel? time, ReadOptions options, long limit)
    {
        ColumnChoice choice = ColumnChoice.Make(path, [.. channels], time, options.Columns);
        Channel first = (Channel)choice.First;
        Channel? second = (Channel?)choice.Second;
        long count = first.Real.Count;
        TimeAxis.RequireSamples(path, count);
        if (count > limit)
        {
            throw WaveformFile.TooLong(path);
        }

        TimeAxis? stamped = choice.Time is Channel stamps ? stamps.ReadTimes(path, count, options) : null;
        TimeAxis axis = TimeAxis.Settle(path, count, stamped ?? first.Stated, options);
        string[] notes = [];
        if (second is not null)
        {
            TimeAxis other = TimeAxis.Settle(path, count, stamped ?? second.Stated ?? axis, options) with { Count = second.Real.Count };
            IqPairing.RequireSameTimes($"{path}: {first.Describe()}", axis, second.Describe(), other);
            notes = IqPairing.SkewNotes(axis, other);
        }

        Series re = first.InSiUnits(first.Real);
        Series? im = second?.InSiUnits(second.Real) ?? (first.Imaginary is { } own ? first.InSiUnits(own) : null);
        return new Recording(axis, () => Zip(re, im)) { IsReal = im is null, Notes = notes };
    }

    /// <summary>Whether the first values of an unnamed column are those of a time axis.</summary>
    public bool LooksLikeTime(ReadOptions options) => (Imaginary?.Blocks().First().All(value => value == 0) ?? true)
        && TimeGuess.Fits(options, [.. Real.Blocks().First().Take(1000).Select(value => new Stamp(value, 0))])
        && (options.SampleRate is null || NeverFalls());

    private static IEnumerable<ReadOnlyMemory<Complex>> Zip(Series re, Series? im)
    {
        var samples = new Complex[Math.Min(re.Count, Recording.BlockLength)];
        using IEnumerator<ArraySegment<double>>? imaginary = im?.Blocks().GetEnumerator();
        foreach (ArraySegment<double> real in re.Blocks())
        {
            Weave(real, imaginary?.MoveNext() == true ? imaginary.Current : default, samples);
            yield return samples.AsMemory(0, real.Count);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Weave(ReadOnlySpan<double> re, ReadOnlySpan<double> im, Span<Complex> samples)
    {
        for (int i = 0; i < re.Length; i++)
        {
            samples[i] = new Complex(re[i], i < im.Length ? im[i] : 0);
        }
    }

    private bool NeverFalls()
    {
        double previous = double.NegativeInfinity;
        return Real.Blocks().All(block => block.All(value => previous <= (previous = value)));
    }

    private string Describe() => Label.Text.Length > 0 ? $"'{InputFile.Excerpt(Label.Text)}'" : $"column {Position}";

    private Series InSiUnits(Series series) => series with { Gain = series.Gain / Label.PerAmplitude, Offset = series.Offset / Label.PerAmplitude };

    private TimeAxis ReadTimes(string path, long count, ReadOptions options)
    {
        double perSecond = Label.PerSecond(path, options);
        if (Real.Count == 2 && count > 2)
        {
            double[] ends = Real.ToArray();
            return TimeAxis.FromEnds(ends[0] / perSecond, ends[1] / perSecond, count);
        }

        if (Real.Count != count)
        {
            throw new InvalidInputException(
                $"{path}: {Describe()} has {Real.Count} times for {count} samples. Give one for each, or the first and the last.");
        }

        if (options.SampleRate is not null)
        {
            return TimeAxis.FromStep(Real.Blocks().First()[0] / perSecond, 1, count);
        }

        var stamps = new TimeStamps();
        foreach (ArraySegment<double> block in Real.Blocks())
        {
            foreach (double stamp in block.AsSpan())
            {
                if (!stamps.Add(stamp, 0, stamps.Count))
                {
                    throw Uneven();
                }
            }
        }

        return stamps.Finish(perSecond) ?? throw Uneven();

        InvalidInputException Uneven() => stamps.Error($"{path}, {Describe()}, index");
    }
}
