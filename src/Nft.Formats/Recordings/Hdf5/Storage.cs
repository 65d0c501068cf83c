using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.Hdf5;

/// <summary>Finds the elements of a dataset, whether they lie in its header, in one piece or in chunks.</summary>
internal static class Storage
{
    private const int Compact = 0, Contiguous = 1, Chunked = 2;

    /// <summary>The lanes of the dataset whose header is at a position. Nothing is read, or refused, until one is enumerated.</summary>
    public static Lanes Of(string path, long position, Dataspace space, int elementSize) =>
        (axis, start) => Runs(path, position, space, elementSize, axis, start);

    private static IEnumerable<Run> Runs(string path, long position, Dataspace space, int elementSize, int axis, long[] start)
    {
        using var file = new Hdf5File(path);
        var header = new ObjectHeader(file, position);
        Cursor layout = header.Find(MessageType.Layout)!;
        int version = layout.Byte(), rank = version < 3 ? layout.Byte() : 0, kind = layout.Byte();
        layout.Skip(version < 3 ? 5 : 0);
        if (kind > Chunked || header.Find(MessageType.ExternalFiles) is not null)
        {
            throw file.Unsupported("data kept in other files");
        }

        IEnumerable<Run> runs;
        if (kind == Chunked)
        {
            var index = new ChunkIndex(layout, version, space, elementSize);
            runs = ChunkRuns(file, index, new Filters(file, header), space.Shape, elementSize, axis, start);
        }
        else
        {
            long data = kind == Contiguous ? layout.Address() : layout.Skip(version < 3 ? 4 * rank + 4 : 2).Position;
            Int128 size = NumericArray.Product(space.Shape) * elementSize;
            if (data == Cursor.Undefined || data + size > file.Length || (version >= 3 && kind != Compact && layout.Length() != size))
            {
                throw layout.Error($"the data of an array of shape {string.Join('x', space.Shape)} are missing or of another size");
            }

            runs = NumericArray.Contiguous(() => ByteSource.Plain(path), data, space.Shape, elementSize, columnMajor: false)(axis, start);
        }

        foreach (Run run in runs)
        {
            yield return run;
        }
    }

    private static IEnumerable<Run> ChunkRuns(Hdf5File file, ChunkIndex index, Filters filters, long[] shape, int elementSize, int axis, long[] start)
    {
        long next = 0;
        foreach (Chunk chunk in index.Chunks())
        {
            long[] within = [.. start.Select((at, k) => k == axis ? 0 : at - chunk.Corner[k])];
            if (within.Where((at, k) => at < 0 || at >= index.Shape[k]).Any() || chunk.Corner[axis] >= shape[axis])
            {
                continue;
            }

            if (chunk.Corner[axis] != next || chunk.Stored.Position == Cursor.Undefined)
            {
                break;
            }

            Lanes lanes = NumericArray.Contiguous(() => filters.Open(chunk.Stored, index.Bytes, elementSize), 0, index.Shape, elementSize, false);
            Run whole = lanes(axis, within).First();
            long count = Math.Min(whole.Count, shape[axis] - next);
            yield return whole with { Count = count };
            next += count;
        }

        if (next != shape[axis])
        {
            throw new InvalidInputException($"{file.Path}: an array's values from index {next} on were never written, or the file is damaged.");
        }
    }
}
