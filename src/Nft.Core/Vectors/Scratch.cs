using System.Runtime.InteropServices;

namespace Nft.Vectors;

/// <summary>
/// Aligned working memory from a per-thread stack, so that transforms allocate nothing but their results.
/// Scopes nest: take memory only from the innermost open one, and never hold it across an await.
/// </summary>
internal readonly unsafe ref struct Scratch : IDisposable
{
    [ThreadStatic]
    private static Arena? threadArena;

    private readonly Arena arena;
    private readonly int block;
    private readonly nint used;

    private Scratch(Arena arena) => (this.arena, block, used) = (arena, arena.Block, arena.Used);

    /// <summary>The most bytes that this thread has had in use at once since <see cref="ResetPeak"/>.</summary>
    public static long PeakBytes => (threadArena?.Peak ?? 0) * sizeof(double);

    public static Scratch Open() => new(threadArena ??= new Arena());

    public static void ResetPeak() => threadArena?.Peak = 0;

    /// <summary>Uninitialized doubles, followed by at least one vector of zeros.</summary>
    public double* Doubles(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);

        // The extra vector also keeps power-of-two buffers out of each other's cache sets.
        int padded = Simd.Pad(count) + Simd.MaxLanes;
        double* start = arena.Take(padded);
        new Span<double>(start + count, padded - count).Clear();
        return start;
    }

    /// <summary>Uninitialized complex numbers, followed by at least one vector of zeros.</summary>
    public ComplexBuffer Buffer(int count) => new(Doubles(count), Doubles(count), count);

    public ComplexBuffer Zeros(int count)
    {
        ComplexBuffer buffer = Buffer(count);
        buffer.Clear();
        return buffer;
    }

    public ComplexBuffer Copy(ReadOnlySpan<Complex> values)
    {
        ComplexBuffer buffer = Buffer(values.Length);
        buffer.CopyFrom(values);
        return buffer;
    }

    /// <summary>A copy, cut or padded with zeros to <paramref name="count"/> elements.</summary>
    public ComplexBuffer Copy(ComplexBuffer values, int count)
    {
        ComplexBuffer buffer = Buffer(count);
        int kept = Math.Min(count, values.Length);
        values.Slice(0, kept).CopyTo(buffer);
        buffer.Slice(kept).Clear();
        return buffer;
    }

    public double* Copy(ReadOnlySpan<double> values)
    {
        double* copy = Doubles(values.Length);
        values.CopyTo(new Span<double>(copy, values.Length));
        return copy;
    }

    public void Dispose() => arena.Rewind(block, used);

    private sealed class Arena
    {
        // Blocks are roomy, since pages cost nothing until they are touched. Touching them is slow, so up to 1 GB is kept for reuse.
        private const nint LeastBlock = 1 << 20, Roominess = 32, KeptDoubles = 1 << 27;

        private readonly List<(nint Start, nint Size, long UsedBefore)> blocks = [];

        ~Arena() => FreeFrom(0);

        public int Block { get; private set; } = -1;

        public nint Used { get; private set; }

        public long Peak { get; set; }

        public double* Take(nint count)
        {
            if (Block < 0 || Used + count > blocks[Block].Size)
            {
                long usedBefore = Block < 0 ? 0 : blocks[Block].UsedBefore + Used;
                int next = Block + 1;
                if (next == blocks.Count || blocks[next].Size < count)
                {
                    FreeFrom(next);
                    nint size = Math.Max(count, (nint)Math.Clamp((long)Roominess * Math.Max(count, usedBefore), LeastBlock, KeptDoubles));
                    blocks.Add(((nint)NativeMemory.AlignedAlloc((nuint)size * sizeof(double), 64), size, 0));
                }

                blocks[next] = blocks[next] with { UsedBefore = usedBefore };
                (Block, Used) = (next, 0);
            }

            double* start = (double*)blocks[Block].Start + Used;
            Used += count;
            Peak = Math.Max(Peak, blocks[Block].UsedBefore + Used);
            return start;
        }

        public void Rewind(int block, nint used)
        {
            (Block, Used) = (block, used);
            if (block < 0 && Peak > KeptDoubles)
            {
                Peak = 0;
                FreeFrom(0);
            }
        }

        private void FreeFrom(int first)
        {
            for (int i = first; i < blocks.Count; i++)
            {
                NativeMemory.AlignedFree((void*)blocks[i].Start);
            }

            blocks.RemoveRange(first, blocks.Count - first);
        }
    }
}
