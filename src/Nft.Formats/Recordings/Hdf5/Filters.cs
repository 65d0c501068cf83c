using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.Hdf5;

/// <summary>Undoes a dataset's filters: deflate, LZF, shuffle, and the Fletcher checksum.</summary>
internal sealed class Filters
{
    /// <summary>The largest chunk that is shuffled or compressed by LZF, in bytes. Those kinds have to be held whole.</summary>
    public const int MaxHeldBytes = 1 << 25;

    private const int Deflate = 1, Shuffle = 2, Fletcher = 3, LzfId = 32000;

    private readonly Hdf5File file;
    private readonly List<int> applied = [];
    private byte[] shuffled = [], restored = [];

    public Filters(Hdf5File file, ObjectHeader header)
    {
        this.file = file;
        if (header.Find(MessageType.Filters) is not { } cursor)
        {
            return;
        }

        int version = cursor.Byte(), count = cursor.Byte();
        for (cursor.Skip(version == 1 ? 6 : 0); applied.Count < count;)
        {
            int id = cursor.Short(), nameSize = version == 1 || id >= 256 ? cursor.Short() : 0, values = cursor.Skip(2).Short();
            cursor.Skip(nameSize + 4 * (values + (version == 1 ? values % 2 : 0)));
            bool isCompressed = applied.Contains(Deflate) || applied.Contains(LzfId);
            bool isKnown = !applied.Contains(id) && (id == Fletcher || (id is Deflate or LzfId or Shuffle && !isCompressed));
            applied.Add(isKnown ? id : throw file.Unsupported($"the filter {NameOf(id)}"));
        }
    }

    /// <summary>The plain bytes of a chunk, valid until the next is opened.</summary>
    public ByteSource Open(StoredChunk chunk, long bytes, int elementSize)
    {
        List<int> used = [.. applied.Where((_, k) => (chunk.SkippedFilters >> k & 1) == 0)];
        if ((used.Contains(Shuffle) || used.Contains(LzfId)) && bytes > MaxHeldBytes)
        {
            throw file.Unsupported($"shuffled or LZF chunks of more than {MaxHeldBytes} bytes");
        }

        // Each filter is undone by opening what the next one gives, so that a checksum can be verified in a pass of its own.
        Func<ByteSource> open = () => ByteSource.Plain(file.Path, chunk.Position);
        long size = chunk.Size;
        for (int k = used.Count - 1; k >= 0; k--)
        {
            Func<ByteSource> stored = open;
            long storedSize = size, plainSize = bytes + (used[..k].Contains(Fletcher) ? Fletcher32.Bytes : 0);
            size = used[k] == Fletcher ? storedSize - Fletcher32.Bytes : plainSize;
            open = used[k] switch
            {
                Deflate => () => ByteSource.Inflated(file.Path, chunk.Position, plainSize),
                LzfId => () => Held(Lzf.Expand(stored, storedSize, (int)plainSize)),
                Shuffle => () => Held(Unshuffle(stored, (int)plainSize, elementSize)),
                _ => Fletcher32.Matches(stored, size) ? stored : throw file.Error(chunk.Position, "a chunk does not match its checksum"),
            };
        }

        return open();
    }

    private static string NameOf(int id) => id switch
    {
        4 => "SZIP",
        5 => "N-bit",
        6 => "scale-offset",
        307 => "bzip2",
        32001 or 32026 => "Blosc",
        32004 => "LZ4",
        32008 => "Bitshuffle",
        32015 => "Zstandard",
        _ => $"number {id}",
    };

    private ByteSource Held(byte[] bytes) => new(file.Path, new MemoryStream(bytes), bytes.Length);

    private byte[] Unshuffle(Func<ByteSource> open, int bytes, int elementSize)
    {
        (shuffled, restored) = shuffled.Length == bytes ? (shuffled, restored) : (new byte[bytes], new byte[bytes]);
        using (ByteSource source = open())
        {
            source.Read(shuffled);
            source.Finish();
        }

        // Bytes after the last whole element stay where they are.
        int count = bytes / elementSize;
        shuffled.AsSpan(count * elementSize).CopyTo(restored.AsSpan(count * elementSize));
        for (int plane = 0; plane < elementSize; plane++)
        {
            for (int i = 0; i < count; i++)
            {
                restored[i * elementSize + plane] = shuffled[plane * count + i];
            }
        }

        return restored;
    }
}
