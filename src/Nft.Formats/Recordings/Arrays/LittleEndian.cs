using System.Runtime.InteropServices;

namespace Nft.Pipeline.Recordings.Arrays;

/// <summary>Writes numbers with their lowest byte first. A complex number is its real and then its imaginary part.</summary>
internal static class LittleEndian
{
    public static void Write<T>(Stream stream, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values);
        if (!BitConverter.IsLittleEndian && !values.IsEmpty)
        {
            int size = Math.Min(bytes.Length / values.Length, sizeof(double));
            bytes = bytes.ToArray().Chunk(size).SelectMany(Enumerable.Reverse).ToArray();
        }

        stream.Write(bytes);
    }

    public static void WriteBlocks<T>(Stream stream, IEnumerable<ReadOnlyMemory<T>> blocks)
        where T : unmanaged
    {
        foreach (ReadOnlyMemory<T> block in blocks)
        {
            Write(stream, block.Span);
        }
    }
}
