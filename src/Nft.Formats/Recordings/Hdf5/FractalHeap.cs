namespace Nft.Pipeline.Recordings.Hdf5;

/// <summary>The store of a large group's links or attributes: rows of blocks whose size doubles from the third row on.</summary>
internal sealed class FractalHeap
{
    private readonly Hdf5File file;
    private readonly long firstBlockSize, root;
    private readonly int width, offsetSize, rows;

    public FractalHeap(Hdf5File file, long position)
    {
        this.file = file;
        Cursor header = file.At(position, "FRHP").Skip(3);
        header.Skip(header.Short() == 0 ? 5 + 10 * file.LengthSize + 2 * file.AddressSize : throw file.Unsupported("compressed names"));
        (width, firstBlockSize) = (header.Short(), header.Length());
        offsetSize = (header.Skip(file.LengthSize).Short() + 7) / 8;
        (root, rows) = (header.Skip(2).Address(), header.Short());
        if (firstBlockSize is <= 0 or > uint.MaxValue || width == 0)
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
        if (rows == 0)
        {
            return file.At(root + offset);
        }

        for (int row = 0; row < Math.Min(rows, 12) && offset >= 0; row++)
        {
            long size = firstBlockSize << Math.Max(0, row - 1);
            if (offset < width * size)
            {
                long block = file.At(root, "FHIB").Skip(1 + offsetSize + (1 + row * width + offset / size) * file.AddressSize).Address();
                return file.At(block, "FHDB").Skip(offset % size - 4);
            }

            offset -= width * size;
        }

        throw identifier.Error("a name lies outside its heap");
    }
}
