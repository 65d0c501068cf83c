using System.Runtime.CompilerServices;
using Nft.Pipeline.Recordings.Timing;
using Nft.Vectors;

namespace Nft.Pipeline.Recordings.Arrays;

/// <summary>A column of a binary file, with the times that the file states for it, if any.</summary>
internal sealed class Trace(int position, Label label, Series real, Series? imaginary, TimeAxis? stated) : Column(position, label, imaginary is not null)
{
    private const int HeadLength = 1000;

    private List<Stamp>? head;

    private Series Real => real;

    private Series? Imaginary => imaginary;

    private TimeAxis? Stated => stated;

    /// <summary>A channel of an oscilloscope, whose header gives its times in s.</summary>
    public static Trace OfInstrument(int position, string name, Series volts, Series? quadrature, double first, double step) =>
        new(position, new Label(name) { Role = Role.Unknown }, volts, quadrature, TimeAxis.FromStep(first, step, volts.Count) with { InSeconds = true });

    /// <summary>Chooses the signal among a file's traces and gives it its times.</summary>
    public static Recording Assemble(string path, IEnumerable<Trace> traces, ReadOptions options, long limit, bool mayGuessTime = false)
    {
        ColumnChoice choice = ColumnChoice.Make(path, [.. traces], options, mayGuessTime);
        Trace first = (Trace)choice.First;
        long count = first.Real.Count;
        TimeAxis.RequireSamples(path, count);
        if (count > limit)
        {
            throw WaveformFile.TooLong(path);
        }

        TimeAxis? stamped = choice.Time is Trace stamps ? stamps.ReadTimes(path, count, options) : null;
        Recording x = Assemble(path, choice, stamped, null, options);
        return choice.Y is not { } y ? x
            : PolarizationPairing.Join($"{path}: {first.Description}", x, y.First.Description, Assemble(path, y, stamped, x.Time, options));
    }

    public override List<Stamp> Head() => head ??= real.Count == 0 ? [] :
    [
        .. real.Blocks().First().Take(HeadLength).Zip(
            imaginary?.Blocks().First() ?? Enumerable.Repeat(0.0, HeadLength), (re, im) => new Stamp(im == 0 ? re : double.NaN, 0)),
    ];

    public override bool NeverFalls()
    {
        double previous = double.NegativeInfinity;
        return real.Blocks().All(block => block.All(value => previous <= (previous = value)));
    }

    /// <summary>One polarization. Its times are the file's stamps, or else its own, or else those of the other polarization.</summary>
    private static Recording Assemble(string path, ColumnChoice choice, TimeAxis? stamped, TimeAxis? shared, ReadOptions options)
    {
        Trace first = (Trace)choice.First;
        Trace? second = (Trace?)choice.Second;
        long count = first.Real.Count;
        TimeAxis axis = TimeAxis.Settle(path, count, stamped ?? first.Stated ?? shared, options) with { Count = count };
        string[] notes = [];
        if (second is not null)
        {
            TimeAxis other = TimeAxis.Settle(path, count, stamped ?? second.Stated ?? axis, options) with { Count = second.Real.Count };
            IqPairing.RequireSameTimes($"{path}: {first.Description}", axis, second.Description, other);
            notes = IqPairing.SkewNotes(axis, other);
        }

        Series re = first.InSiUnits(first.Real);
        Series? im = second?.InSiUnits(second.Real) ?? (first.Imaginary is { } own ? first.InSiUnits(own) : null);
        return new Recording(axis, () => Zip(re, im)) { IsReal = im is null, Notes = notes, Source = new RecordingSource(path, choice.Channels) };
    }

    /// <summary>Real and imaginary parts as blocks of samples.</summary>
    public static IEnumerable<ReadOnlyMemory<Complex>> Zip(Series re, Series? im)
    {
        var samples = new Complex[Math.Min(re.Count, Recording.BlockLength)];
        using IEnumerator<ArraySegment<double>>? imaginaries = im?.Blocks().GetEnumerator();
        foreach (ArraySegment<double> reals in re.Blocks())
        {
            Weave(reals, imaginaries?.MoveNext() == true ? imaginaries.Current : default, samples);
            yield return samples.AsMemory(0, reals.Count);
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

    private Series InSiUnits(Series series) => series with { Gain = series.Gain / Label.PerAmplitude, Offset = series.Offset / Label.PerAmplitude };

    /// <summary>Takes its values for the times of <paramref name="count"/> samples, or for the first and the last.</summary>
    public TimeAxis ReadTimes(string path, long count, ReadOptions options)
    {
        double? perSecond = Label.PerSecond(path, options);
        return ReadTimes(path, count, perSecond ?? 1, options) with { StatedBy = Description, InSeconds = perSecond is not null };
    }

    private TimeAxis ReadTimes(string path, long count, double perSecond, ReadOptions options)
    {
        if (real.Count == 2 && count > 2)
        {
            double[] ends = real.ToArray();
            return TimeAxis.FromEnds(ends[0] / perSecond, ends[1] / perSecond, count);
        }

        if (real.Count != count)
        {
            throw new InvalidInputException(
                $"{path}: {Description} has {real.Count} times for {count} samples. Give one for each, or the first and the last, or --sample-rate.");
        }

        if (options.SampleRate is not null)
        {
            return TimeAxis.FromStep(real.Blocks().First()[0] / perSecond, 1, count);
        }

        var stamps = new TimeStamps();
        foreach (ArraySegment<double> block in real.Blocks())
        {
            foreach (double stamp in block.AsSpan())
            {
                if (!stamps.Add(stamp, 0, stamps.Taken))
                {
                    throw Uneven();
                }
            }
        }

        return stamps.Finish(perSecond) ?? throw Uneven();

        InvalidInputException Uneven() => stamps.Error($"{path}, {Description}, index");
    }
}
