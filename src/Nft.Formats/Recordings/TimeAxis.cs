namespace Nft.Pipeline.Recordings;

/// <summary>The evenly spaced times of a recording, which may be longer than a <see cref="Grid"/>. In s, or normalized.</summary>
internal sealed record TimeAxis(double First, double Last, double Step, long Count)
{
    /// <summary>Where the times came from, for the user.</summary>
    public string StatedBy { get; init; } = "the header";

    /// <summary>Whether the file or the user said that the times are physical. If not, they may be either.</summary>
    public bool InSeconds { get; init; }

    /// <summary>1 / <see cref="Step"/>, without the rounding that would turn 80 GS/s into 79999999999.99999.</summary>
    public double SampleRate
    {
        get
        {
            double rate = 1 / Step, whole = Math.Round(rate);
            return Math.Abs(rate - whole) <= 1e-15 * rate ? whole : rate;
        }
    }

    /// <summary>The same value as a <see cref="Grid"/> has at that index.</summary>
    public double this[long index] => index == Count - 1 ? Last : First + (Last - First) * index / (Count - 1);

    /// <summary>All times, in blocks that are each valid until the next is asked for.</summary>
    public IEnumerable<ReadOnlyMemory<double>> Blocks()
    {
        var block = new double[Math.Min(Count, Recording.BlockLength)];
        for (long done = 0; done < Count; done += block.Length)
        {
            int length = (int)Math.Min(block.Length, Count - done);
            for (int i = 0; i < length; i++)
            {
                block[i] = this[done + i];
            }

            yield return block.AsMemory(0, length);
        }
    }

    public TimeAxis MovedTo(double first) => this with { First = first, Last = first + Step * (Count - 1) };

    public static TimeAxis FromStep(double first, double step, long count) => new(first, first + step * (count - 1), step, count);

    public static TimeAxis FromRate(double first, double rate, long count) => new(first, first + (count - 1) / rate, 1 / rate, count);

    public static TimeAxis FromEnds(double first, double last, long count) => new(first, last, (last - first) / (count - 1), count);

    /// <summary>The axis that a file states, or null, after the user's options have had their say.</summary>
    public static TimeAxis Settle(string path, long count, TimeAxis? stated, ReadOptions options)
    {
        RequireSamples(path, count);
        TimeAxis axis = options.SampleRate is { } rate ? FromRate(options.StartTime ?? stated?.First ?? 0, rate, count) with { StatedBy = "the given rate" }
            : stated is null ? throw new InvalidInputException($"{path} has no times and states no sample rate. Give --sample-rate in Hz.")
            : options.StartTime is { } start ? stated.MovedTo(start)
            : stated;
        return double.IsFinite(axis.Last - axis.First) && axis.Last > axis.First && double.IsNormal(axis.Step) ? axis : throw new InvalidInputException(
            FormattableString.Invariant($"{path}: times from {axis.First} in steps of {axis.Step} are not valid. Give --sample-rate and --start-time."));
    }

    public static void RequireSamples(string path, long count)
    {
        if (count < 2)
        {
            throw new InvalidInputException($"{path} has {(count == 1 ? "1 sample" : "no samples")}, but a waveform needs at least 2.");
        }
    }
}
