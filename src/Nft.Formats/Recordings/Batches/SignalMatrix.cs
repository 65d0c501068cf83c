using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Nft.Pipeline.Recordings.Arrays;
using Nft.Pipeline.Recordings.Timing;

namespace Nft.Pipeline.Recordings.Batches;

/// <summary>Whether each row or each column of a matrix is a signal.</summary>
internal enum Orientation
{
    Rows,
    Columns,
}

/// <summary>Many signals at the same times, as a stream of numbers in the order of their file.</summary>
/// <param name="Description">What it is called in a message, such as "each of the 20 rows of 'q'".</param>
/// <param name="Shape">The lengths of its axes, from the one that changes most slowly. A third axis counts the channels.</param>
/// <param name="SignalAxis">The axis that counts the signals.</param>
/// <param name="SampleAxis">The axis of time.</param>
/// <param name="Values">All numbers, which may be NaN, in blocks that are each valid until the next is asked for.</param>
internal sealed record SignalMatrix(string Description, long[] Shape, int SignalAxis, int SampleAxis, IEnumerable<ReadOnlyMemory<Complex>> Values)
{
    /// <summary>The most values that are gathered at once where the signals lie side by side.</summary>
    private const int GroupValues = 1 << 20;

    public required bool IsComplex { get; init; }

    public required TimeAxis Time { get; init; }

    /// <summary>Whether the first row or column holds the times, and so is no signal.</summary>
    public bool StartsWithTime { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];

    public long Count => Shape[SignalAxis] - (StartsWithTime ? 1 : 0);

    public int Channels => Shape.Length == 2 ? 1 : (int)Shape[ChannelAxis];

    private int ChannelAxis => 3 - SignalAxis - SampleAxis;

    public static string Describe(long count, Orientation orientation, string what) =>
        $"each of the {count} {(orientation == Orientation.Rows ? "rows" : "columns")}{what}";

    /// <summary>Whether an unnamed first row or column is the times. Across pulses of growing height it rises evenly too, but then so does the next.</summary>
    public static bool AreTimes(Column first, Column? next)
    {
        // Faint tails that are written with few digits are even too, but hardly rise.
        static bool RisesEvenly(List<Stamp> head) =>
            head.Count > 2 && TimeGuess.IsEven(head) && head.Zip(head.Skip(1)).All(pair => pair.Second.Value > pair.First.Value);
        return RisesEvenly(first.Head()) && (next is null || !RisesEvenly(next.Head()));
    }

    /// <summary>What the user is told where only custom says which way the signals run.</summary>
    public static string Assumed(string path, Orientation orientation) => orientation == Orientation.Rows
        ? $"{path} does not tell which way its signals run, so each row was taken for one. If each column is one, give --signals columns."
        : $"{path} does not tell which way its signals run, so each column was taken for one. If each row is one, give --signals rows.";

    /// <summary>The channels of each signal, from one pass over the file. Signals that lie side by side go through a file on the disk.</summary>
    public IEnumerable<Complex[][]> Split(Func<FileStream> createSpool)
    {
        int pieces = (int)NumericArray.Product(Shape[..SignalAxis]), pieceLength = (int)NumericArray.Product(Shape[(SignalAxis + 1)..]);
        IEnumerable<Complex[]> signals = pieces == 1 ? InTurn(pieceLength) : SideBySide(createSpool, pieces, pieceLength);
        return signals.Skip(StartsWithTime ? 1 : 0).Select(Separate);
    }

    private IEnumerable<Complex[]> InTurn(int length)
    {
        Complex[]? signal = null;
        int filled = 0;
        foreach (ReadOnlyMemory<Complex> block in Values)
        {
            for (ReadOnlyMemory<Complex> rest = block; !rest.IsEmpty;)
            {
                signal ??= new Complex[length];
                int count = Math.Min(rest.Length, length - filled);
                rest[..count].CopyTo(signal.AsMemory(filled));
                rest = rest[count..];
                filled += count;
                if (filled == length)
                {
                    yield return signal;
                    (signal, filled) = (null, 0);
                }
            }
        }
    }

    private IEnumerable<Complex[]> SideBySide(Func<FileStream> createSpool, int pieces, int pieceLength)
    {
        using FileStream spool = createSpool();
        foreach (ReadOnlyMemory<Complex> block in Values)
        {
            spool.Write(MemoryMarshal.AsBytes(block.Span));
        }

        long total = Shape[SignalAxis];
        int groupSize = (int)Math.Clamp(GroupValues / (pieces * pieceLength), 1, total);
        var strip = new Complex[groupSize * pieceLength];

        // The group is used again and its signals are copied out. Fresh groups would live long enough to pile up as old garbage.
        Complex[][] room = Fiber.Fields.Zeros(groupSize, pieces * pieceLength);
        for (long first = 0; first < total; first += groupSize)
        {
            Complex[][] group = room[..(int)Math.Min(groupSize, total - first)];
            for (int piece = 0; piece < pieces; piece++)
            {
                spool.Position = (piece * total + first) * pieceLength * Unsafe.SizeOf<Complex>();
                spool.ReadExactly(MemoryMarshal.AsBytes(strip.AsSpan(0, group.Length * pieceLength)));
                for (int k = 0; k < group.Length; k++)
                {
                    strip.AsSpan(k * pieceLength, pieceLength).CopyTo(group[k].AsSpan(piece * pieceLength));
                }
            }

            foreach (Complex[] signal in group)
            {
                yield return [.. signal];
            }
        }
    }

    private Complex[][] Separate(Complex[] signal)
    {
        if (Channels == 1)
        {
            return [signal];
        }

        int length = signal.Length / Channels;
        var (channelStride, sampleStride) = ChannelAxis < SampleAxis ? (length, 1) : (1, Channels);
        Complex[][] channels = Fiber.Fields.Zeros(Channels, length);
        for (int channel = 0; channel < channels.Length; channel++)
        {
            for (int i = 0; i < length; i++)
            {
                channels[channel][i] = signal[channel * channelStride + i * sampleStride];
            }
        }

        return channels;
    }
}
