using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Nft.Pipeline.Recordings.Arrays;

/// <summary>Writes little-endian doubles.</summary>
internal static class Doubles
{
    public static void Write(Stream stream, ReadOnlySpan<double> values)
    {
        ReadOnlySpan<long> bits = MemoryMarshal.Cast<double, long>(values);
        if (!BitConverter.IsLittleEndian)
        {
            var swapped = new long[bits.Length];
            BinaryPrimitives.ReverseEndianness(bits, swapped);
            bits = swapped;
        }

        stream.Write(MemoryMarshal.AsBytes(bits));
    }

    /// <summary>Real and imaginary parts in turn.</summary>
    public static void WriteSamples(Stream stream, Recording recording)
    {
        foreach (ReadOnlyMemory<Complex> block in recording.Blocks())
        {
            Write(stream, MemoryMarshal.Cast<Complex, double>(block.Span));
        }
    }

    public static void WriteTimes(Stream stream, TimeAxis time)
    {
        var block = new double[Math.Min(time.Count, Recording.BlockLength)];
        for (long done = 0; done < time.Count; done += block.Length)
        {
            int length = (int)Math.Min(block.Length, time.Count - done);
            for (int i = 0; i < length; i++)
            {
                block[i] = time[done + i];
            }

            Write(stream, block.AsSpan(0, length));
        }
    }
}
