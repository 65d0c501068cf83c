using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.Hdf5;

/// <summary>Undoes a dataset's filters: deflate, shuffle, and the Fletcher checksum, which only appends 4 bytes.</summary>
internal sealed class Filters
{
    /// <summary>The largest shuffled chunk, in bytes. It is the one kind that has to be held whole.</summary>
    public const int MaxShuffledBytes = 1 << 25;

    private const int Deflate = 1, Shuffle = 2, Fletcher = 3;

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
            bool isKnown = id is Deflate or Shuffle or Fletcher && !applied.Contains(id) && !(id == Shuffle && applied.Contains(Deflate));
            applied.Add(isKnown ? id : throw file.Unsupported($"the compression filter {id}"));
        }
    }

    /// <summary>The plain bytes of a chunk, valid until the next is opened.</summary>
    public ByteSource Open(Chunk chunk, long bytes, int elementSize)
    {
        List<int> used = [.. applied.Where((_, k) => (chunk.SkippedFilters >> k & 1) == 0)];
        bool isShuffled = used.Contains(Shuffle);
        if (isShuffled && bytes > MaxShuffledBytes)
        {
            throw file.Unsupported($"shuffled chunks of more than {MaxShuffledBytes} bytes");
        }

        bytes += isShuffled && used[0] == Fletcher ? 4 : 0;
        ByteSource source = used.Contains(Deflate) ? ByteSource.Inflated(file.Path, chunk.Position, bytes) : ByteSource.Plain(file.Path, chunk.Position);
        if (!isShuffled)
        {
            return source;
        }

        using (source)
        {
            (shuffled, restored) = shuffled.Length == bytes ? (shuffled, restored) : (new byte[bytes], new byte[bytes]);
            source.Read(shuffled);
            source.Finish();
        }

        int count = shuffled.Length / elementSize;
        for (int plane = 0; plane < elementSize; plane++)
        {
            for (int i = 0; i < count; i++)
            {
                restored[i * elementSize + plane] = shuffled[plane * count + i];
            }
        }

        return new ByteSource(file.Path, new MemoryStream(restored), bytes);
    }
}
