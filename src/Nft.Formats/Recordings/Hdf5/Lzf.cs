using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.Hdf5;

/// <summary>The LZF compression that h5py offers: runs of literal bytes, and copies of bytes that came before.</summary>
internal static class Lzf
{
    private const int LongestRun = 32, LongCopy = 7;

    /// <summary>Three bytes stand for at most 264.</summary>
    private const int MaxExpansion = 88;

    public static byte[] Expand(Func<ByteSource> open, long storedSize, int size)
    {
        using ByteSource source = open();
        InvalidInputException Damaged() => source.Error("a chunk compressed with LZF is damaged. Copy or save the file again.");
        byte[] stored = storedSize <= 2L * size && storedSize >= size / MaxExpansion ? source.Read((int)storedSize) : throw Damaged();
        var plain = new byte[size];
        int read = 0, written = 0;
        int Next() => read < stored.Length ? stored[read++] : throw Damaged();
        while (written < size)
        {
            int control = Next(), length = control < LongestRun ? control + 1 : (control >> 5) + 2;
            length += control >> 5 == LongCopy ? Next() : 0;
            int distance = control < LongestRun ? 0 : ((control & 31) << 8 | Next()) + 1;
            if (distance > written || length > size - written)
            {
                throw Damaged();
            }

            for (int end = written + length; written < end; written++)
            {
                plain[written] = distance == 0 ? (byte)Next() : plain[written - distance];
            }
        }

        return plain;
    }
}
