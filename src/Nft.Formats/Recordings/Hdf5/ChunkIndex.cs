using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.Hdf5;

/// <summary>A chunk: the indices of its first element, and where it is.</summary>
internal sealed record Chunk(long[] Corner, StoredChunk Stored);

/// <summary>A chunk's place in the file, its bytes there if it is filtered, and a bit for each filter that skipped it.</summary>
internal readonly record struct StoredChunk(long Position, long Size = 0, long SkippedFilters = 0);

/// <summary>Lists the chunks of a dataset in row-major order, without holding them.</summary>
internal sealed class ChunkIndex
{
    private const int Tree = 0, Single = 1, Implicit = 2, FixedArray = 3, ExtensibleArray = 4;

    private readonly Hdf5File file;
    private readonly Dataspace space;
    private readonly int kind;
    private readonly long position, singleSize, singleSkipped;

    /// <summary>Reads the rest of a layout message.</summary>
    public ChunkIndex(Cursor layout, int version, Dataspace space, int elementSize)
    {
        (file, this.space) = (layout.File, space);
        int flags = version > 3 ? layout.Byte() : 0;
        int rank = version >= 3 ? layout.Byte() - 1 : space.Shape.Length;
        int width = version > 3 ? layout.Byte() : 4;
        position = version > 3 ? 0 : layout.Address();
        Shape = [.. space.Shape.Select(_ => layout.Integer(width))];
        Int128 bytes = NumericArray.Product(Shape) * elementSize;
        if (rank != Shape.Length || rank == 0 || Shape.Any(size => size < 1) || bytes > (Int128)file.Length * ByteSource.MaxInflation)
        {
            throw layout.Error("the chunks have an impossible shape");
        }

        Bytes = (long)bytes;
        if (version > 3)
        {
            kind = layout.Skip(width).Byte();
            if (kind is Tree or > ExtensibleArray || (flags & 1) != 0)
            {
                throw file.Unsupported("chunks that can grow along several axes, or partly filtered ones");
            }

            (singleSize, singleSkipped) = kind == Single && (flags & 2) != 0 ? (layout.Length(), layout.Integer(4)) : (0, 0);
            position = layout.Skip(kind == FixedArray ? 1 : kind == ExtensibleArray ? 5 : 0).Address();
        }
    }

    /// <summary>The shape of each chunk.</summary>
    public long[] Shape { get; }

    /// <summary>The bytes of each chunk before it is filtered.</summary>
    public long Bytes { get; }

    public IEnumerable<Chunk> Chunks() => position == Cursor.Undefined ? [] : kind switch
    {
        Tree => BTrees.Version1(file, position, 16 + 8 * Shape.Length).Select(leaf =>
        {
            Cursor key = file.At(leaf.Key);
            long size = key.Integer(4), skipped = key.Integer(4);
            return new Chunk([.. Shape.Select(_ => key.Integer(8))], new StoredChunk(leaf.Target, size, skipped));
        }),
        Single => [new Chunk(new long[Shape.Length], new StoredChunk(position, singleSize, singleSkipped))],
        Implicit => Numbered(n => position + n * Bytes < file.Length ? new(position + n * Bytes) : throw file.Error(position, "chunks are missing")),
        FixedArray => Numbered(ChunkArrays.Fixed(file, position)),
        _ => Numbered(ChunkArrays.Extensible(file, position)),
    };

    private IEnumerable<Chunk> Numbered(Func<long, StoredChunk> find)
    {
        // Chunks are numbered over the largest shape, with an axis that has no limit outermost.
        int[] axes = [.. Enumerable.Range(0, Shape.Length).OrderBy(k => space.Largest[k] >= 0)];
        long[] counts = [.. Shape.Select((size, k) => (Math.Max(space.Shape[k], space.Largest[k]) - 1) / size + 1)];
        counts[axes[0]] = (space.Shape[axes[0]] - 1) / Shape[axes[0]] + 1;
        for (long number = 0, total = (long)NumericArray.Product(counts); number < total; number++)
        {
            var corner = new long[Shape.Length];
            long rest = number;
            for (int i = axes.Length - 1; i >= 0; i--)
            {
                (rest, long index) = Math.DivRem(rest, counts[axes[i]]);
                corner[axes[i]] = index * Shape[axes[i]];
            }

            yield return new Chunk(corner, find(number));
        }
    }
}
