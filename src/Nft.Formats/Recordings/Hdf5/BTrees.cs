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

    /// <summary>The position of each record. Two levels hold over a thousand names.</summary>
    public static IEnumerable<long> Version2(Hdf5File file, long position)
    {
        Cursor header = file.At(position, "BTHD").Skip(2);
        long nodeSize = header.Integer(4);
        int recordSize = Math.Max(1, header.Short()), depth = header.Short();
        long root = header.Skip(2).Address();
        int count = header.Short();
        IEnumerable<long> Records(long node, string signature, long records)
        {
            long first = file.At(node, signature).Position + 2;
            return Enumerable.Range(0, (int)Math.Min(records, ushort.MaxValue)).Select(i => first + (long)i * recordSize);
        }

        if (count == 0 || depth == 0)
        {
            return count == 0 ? [] : Records(root, "BTLF", count);
        }

        Cursor children = depth == 1 ? file.At(root + 6 + (long)count * recordSize) : throw file.Unsupported("a group with thousands of members");
        int countSize = BitOperations.Log2((ulong)(nodeSize - 10) / (ulong)recordSize) / 8 + 1;
        return Records(root, "BTIN", count)
            .Concat(Enumerable.Range(0, count + 1).SelectMany(_ => Records(children.Address(), "BTLF", children.Integer(countSize))));
    }
}
