namespace Nft.Pipeline.Recordings.Hdf5;

/// <summary>Walks the two kinds of B-tree that index groups, attributes and chunks.</summary>
internal static class BTrees
{
    private const int MaxLevel = 32;

    /// <summary>The positions of each leaf's key and of what it points to, in order.</summary>
    public static IEnumerable<(long Key, long Target)> Version1(Hdf5File file, long position, int keySize, int parentLevel = MaxLevel)
    {
        Cursor node = file.At(position, "TREE").Skip(1);
        int level = node.Byte(), count = node.Short();
        node.Skip(level < parentLevel ? 2 * file.AddressSize : throw node.Error("an index is not a tree"));
        for (int i = 0; i < count; i++)
        {
            long key = node.Position, child = node.Skip(keySize).Address();
            foreach (var leaf in level == 0 ? [(key, child)] : Version1(file, child, keySize, level))
            {
                yield return leaf;
            }
        }
    }

    /// <summary>The position of each record.</summary>
    public static IEnumerable<long> Version2(Hdf5File file, long position)
    {
        const int Prefix = 6, Checksum = 4;
        Cursor header = file.At(position, "BTHD").Skip(2);
        long nodeSize = header.Integer(4);
        int recordSize = Math.Max(1, header.Short()), depth = header.Short();
        long root = header.Skip(2).Address();
        int count = depth <= MaxLevel ? header.Short() : throw header.Error("an index is not a tree");

        // A pointer to a child has its address, its records, and above the lowest level all records below it, each in the fewest bytes.
        static int BytesOf(long most) => BitOperations.Log2((ulong)most) / 8 + 1;
        long below = (nodeSize - Prefix - Checksum) / recordSize;
        int countSize = BytesOf(below);
        var totalSizes = new int[depth + 1];
        for (int level = 1; level <= depth; level++)
        {
            int pointerSize = file.AddressSize + countSize + totalSizes[level - 1];
            long most = (nodeSize - Prefix - Checksum - pointerSize) / (recordSize + pointerSize);
            below = (most + 1) * below + most;
            totalSizes[level] = BytesOf(below);
        }

        return count == 0 ? [] : Records(root, count, depth);

        IEnumerable<long> Records(long node, long records, int level)
        {
            long first = file.At(node, level == 0 ? "BTLF" : "BTIN").Position + 2;
            records = Math.Clamp(records, 0, ushort.MaxValue);
            for (int i = 0; i < records; i++)
            {
                yield return first + (long)i * recordSize;
            }

            Cursor children = file.At(first + records * recordSize);
            for (int i = 0; level > 0 && i <= records; i++, children.Skip(totalSizes[level - 1]))
            {
                foreach (long record in Records(children.Address(), children.Integer(countSize), level - 1))
                {
                    yield return record;
                }
            }
        }
    }
}
