namespace Nft.Pipeline.Recordings.Hdf5;

/// <summary>The fixed and the extensible array, which find a chunk by its number.</summary>
internal static class ChunkArrays
{
    private const int Checksum = 4;

    public static Func<long, StoredChunk> Fixed(Hdf5File file, long position)
    {
        Cursor header = file.At(position, "FAHD").Skip(2);
        int entrySize = header.Byte();
        long page = 1L << Math.Min(header.Byte(), 40), count = header.Length();
        long first = file.At(header.Address(), "FADB").Position + 2 + file.AddressSize;

        // More entries than a page come after a bitmap of the pages.
        first += count > page ? ((count - 1) / page + 8) / 8 + Checksum : 0;
        return number => Entry(file, first + number * entrySize + number / page * Checksum, entrySize);
    }

    public static Func<long, StoredChunk> Extensible(Hdf5File file, long position)
    {
        Cursor header = file.At(position, "EAHD").Skip(2);
        int entrySize = header.Byte(), offsetSize = (header.Byte() + 7) / 8, inIndex = header.Byte();
        int smallestBlock = Math.Max(1, header.Byte()), fewestPointers = Math.Max(1, header.Byte());
        long page = 1L << Math.Min(header.Byte(), 40);
        long entries = file.At(header.Skip(6 * file.LengthSize).Address(), "EAIB").Position + 2 + file.AddressSize;
        long pointers = entries + inIndex * entrySize;
        int directLevels = 2 * BitOperations.Log2((uint)fewestPointers), prefix = 2 + file.AddressSize + offsetSize;
        return number =>
        {
            if (number < inIndex)
            {
                return Entry(file, entries + number * entrySize, entrySize);
            }

            // Level s has 2^⌊s/2⌋ blocks, each of 2^⌈s/2⌉ times the smallest size. The index points to those of the first levels itself.
            int level = BitOperations.Log2((ulong)((number - inIndex) / smallestBlock + 1));
            long size = (long)smallestBlock << (level + 1) / 2;
            var (block, index) = Math.DivRem(number - inIndex - ((1L << level) - 1) * smallestBlock, size);
            Cursor table = file.At(pointers);
            if (level < directLevels)
            {
                table.Skip(Enumerable.Range(0, level).Sum(s => 1L << s / 2) * file.AddressSize);
            }
            else
            {
                long secondary = table.Skip((2 * (fewestPointers - 1) + level - directLevels) * file.AddressSize).Address();
                table = file.At(secondary, "EASB").Skip(prefix + (size > page ? (1L << level / 2) * ((size / page + 7) / 8) : 0));
            }

            long first = file.At(table.Skip(block * file.AddressSize).Address(), "EADB").Position + prefix;
            return Entry(file, first + index * entrySize + (size > page ? (index / page + 1) * Checksum : 0), entrySize);
        };
    }

    private static StoredChunk Entry(Hdf5File file, long position, int size)
    {
        Cursor entry = file.At(position);
        return size > file.AddressSize ? new(entry.Address(), entry.Integer(size - file.AddressSize - 4), entry.Integer(4)) : new(entry.Address());
    }
}
