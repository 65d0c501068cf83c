using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.Hdf5;

/// <summary>HDF5's checksum: the sum of big-endian 16-bit words, and the sum of those sums, both modulo 65535.</summary>
internal static class Fletcher32
{
    public const int Bytes = 4;

    private const uint Modulus = 65535;

    /// <summary>Whether the first <paramref name="size"/> bytes of a source match the checksum that follows them.</summary>
    public static bool Matches(Func<ByteSource> open, long size)
    {
        using ByteSource source = open();
        ulong sum = 0, sumOfSums = 0;
        foreach (ArraySegment<byte> block in source.ReadBlocks(size))
        {
            ReadOnlySpan<byte> bytes = block;
            for (int i = 0; i < bytes.Length; i += 2)
            {
                sum += (uint)(bytes[i] << 8 | (i + 1 < bytes.Length ? bytes[i + 1] : 0));
                sumOfSums += sum;
            }

            (sum, sumOfSums) = (sum % Modulus, sumOfSums % Modulus);
        }

        return (ulong)source.ReadInteger(2) % Modulus == sum && (ulong)source.ReadInteger(2) % Modulus == sumOfSums;
    }
}
