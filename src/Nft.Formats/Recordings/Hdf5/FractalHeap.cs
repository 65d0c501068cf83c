namespace Nft.Pipeline.Recordings.Hdf5;

/// <summary>The store of a large group's links or attributes: rows of blocks whose size doubles from the third row on.</summary>
internal sealed class FractalHeap
{
    /// <summary>Enough for gigabytes of names, and few enough that no size overflows.</summary>
    private const int MaxRows = 24;

    private readonly Hdf5File file;
    private readonly long firstBlockSize, largestDirectBlock, root;
    private readonly int width, offsetSize, rows;

    public FractalHeap(Hdf5File file, long position)
    {
        this.file = file;
        Cursor header = file.At(position, "FRHP").Skip(3);
        header.Skip(header.Short() == 0 ? 5 + 10 * file.LengthSize + 2 * file.AddressSize : throw file.Unsupported("compressed names"));
        (width, firstBlockSize, largestDirectBlock) = (header.Short(), header.Length(), header.Length());
        offsetSize = (header.Short() + 7) / 8;
        (root, rows) = (header.Skip(2).Address(), header.Short());
        if (firstBlockSize is <= 0 or > uint.MaxValue || width == 0 || largestDirectBlock < firstBlockSize)
        {
            throw header.Error("a heap has blocks of an impossible size");
        }
    }

    /// <summary>The object with the identifier at a cursor; null for one too large for the blocks, which is no link or setting.</summary>
    public Cursor? Find(Cursor identifier)
    {
        if (identifier.Byte() != 0)
        {
            return null;
        }

        long offset = identifier.Integer(offsetSize);
        return rows == 0 ? file.At(root + offset) : Find(root, offset, Math.Min(rows, MaxRows)) ?? throw identifier.Error("a name lies outside its heap");
    }

    /// <summary>The place at an offset within an indirect block. Its larger rows hold indirect blocks again, with fewer rows.</summary>
    private Cursor? Find(long table, long offset, int tableRows)
    {
        for (int row = 0; row < tableRows && offset >= 0; row++)
        {
            long size = firstBlockSize << Math.Max(0, row - 1);
            if (offset / width < size)
            {
                long block = file.At(table, "FHIB").Skip(1 + offsetSize + (1 + row * width + offset / size) * file.AddressSize).Address();
                return size <= largestDirectBlock ? file.At(block, "FHDB").Skip(offset % size - 4) : Find(block, offset % size, row);
            }

            offset -= width * size;
        }

        return null;
    }
}
