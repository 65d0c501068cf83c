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

    /// <summary>The most bytes that this thread has had in use at once, in the scopes that it has closed since <see cref="ResetPeak"/>.</summary>
    public static long PeakBytes => (threadArena?.Peak ?? 0) * sizeof(double);

    /// <summary>Whether this thread still holds the memory of a large transform that has ended.</summary>
    public static bool KeepsLargeMemory => threadArena?.IsParked == true;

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

    /// <summary>Uninitialized rows, each followed by at least one vector of zeros.</summary>
    public ComplexRows Rows(int count, int length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        nint stride = Simd.Pad(length) + Simd.MaxLanes;
        double* start = arena.Take(2 * count * stride);
        for (int part = 0; part < 2 * count; part++)
        {
            new Span<double>(start + part * stride + length, (int)stride - length).Clear();
        }

        return new(start, stride, count, length);
    }

    public ComplexRows ZeroRows(int count, int length)
    {
        ComplexRows rows = Rows(count, length);
        rows.Clear();
        return rows;
    }

    /// <summary>A copy, with each row cut or padded with zeros to a length.</summary>
    public ComplexRows Copy(ComplexRows values, int length)
    {
        ComplexRows rows = Rows(values.Count, length);
        int kept = Math.Min(length, values.Length);
        values.Slice(0, kept).CopyTo(rows);
        rows.Slice(kept).Clear();
        return rows;
    }

    public double* Copy(ReadOnlySpan<double> values)
    {
        double* copy = Doubles(values.Length);
        values.CopyTo(new Span<double>(copy, values.Length));
        return copy;
    }

    public void Dispose() => arena.Rewind(block, used);
}
