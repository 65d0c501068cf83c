using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Pipeline.Recordings.Arrays;

/// <summary>Evenly spaced numbers in a source.</summary>
/// <param name="Open">Opens the source.</param>
/// <param name="Skip">The bytes before the first number.</param>
/// <param name="Stride">The bytes from each number to the next.</param>
/// <param name="Count">How many there are.</param>
internal sealed record Run(Func<ByteSource> Open, long Skip, long Stride, long Count);

/// <summary>Real numbers in a binary file, streamed in blocks. Every binary format comes down to this.</summary>
/// <param name="Place">The file and the array, for messages.</param>
/// <param name="Type">How each is stored.</param>
/// <param name="Count">The sum of the runs' counts.</param>
/// <param name="Runs">Where they are; enumerated anew for each pass.</param>
internal sealed record Series(string Place, NumberType Type, long Count, IEnumerable<Run> Runs)
{
    private const int BufferBytes = 1 << 18;

    /// <summary>A value is its stored number times this, plus <see cref="Offset"/>.</summary>
    public double Gain { get; init; } = 1;

    public double Offset { get; init; }

    /// <summary>Whether NaN and infinity pass, for a caller that can do without some of the values.</summary>
    public bool MayHoldNaN { get; init; }

    public static Series InFile(string path, NumberType type, long offset, long stride, long count) =>
        new(path, type, count, [new Run(() => ByteSource.Plain(path), offset, stride, count)]);

    /// <summary>Finite values in blocks of <see cref="Recording.BlockLength"/>, of which only the last may be shorter.</summary>
    public IEnumerable<ArraySegment<double>> Blocks()
    {
        var values = new double[Math.Min(Count, Recording.BlockLength)];
        var bytes = new byte[Math.Min(Count, BufferBytes / 64) * 64];
        long done = 0;
        int filled = 0;
        foreach (Run run in Runs)
        {
            using ByteSource source = run.Open();
            source.Skip(run.Skip);
            for (long left = run.Count; left > 0;)
            {
                int count = (int)Math.Min(Math.Min(left, values.Length - filled), Math.Max(1, bytes.Length / run.Stride));
                source.Read(bytes.AsSpan(0, (int)((count - 1) * run.Stride) + Type.Size));
                Type.Decode(bytes, (int)Math.Min(run.Stride, bytes.Length), values.AsSpan(filled, count));
                (left, filled) = (left - count, filled + count);
                if (left > 0)
                {
                    source.Skip(run.Stride - Type.Size);
                }
                else
                {
                    source.Finish();
                }

                if (filled == values.Length || done + filled == Count)
                {
                    Scale(values.AsSpan(0, filled), done);
                    yield return new ArraySegment<double>(values, 0, filled);
                    (done, filled) = (done + filled, 0);
                }
            }
        }

        if (done != Count)
        {
            throw new InvalidInputException($"{Place} ends after {done + filled} of its {Count} values. The file is cut short or damaged.");
        }
    }

    /// <summary>All values; the caller has bounded <see cref="Count"/>. The memory grows only with what is really there.</summary>
    public double[] ToArray() => [.. Blocks().SelectMany(block => block)];

    [MethodImpl(Simd.Hot)]
    private void Scale(Span<double> values, long first)
    {
        double gain = Gain, offset = Offset;
        bool scaled = gain != 1 || offset != 0;
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = scaled ? values[i] * gain + offset : values[i];
            if (!double.IsFinite(values[i]) && !MayHoldNaN)
            {
                throw new InvalidInputException($"{Place}: the value at index {first + i} is NaN or infinite. Every value must be a finite number.");
            }
        }
    }
}
