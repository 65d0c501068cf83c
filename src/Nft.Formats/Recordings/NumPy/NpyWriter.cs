using System.Text;
using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.NumPy;

/// <summary>Writes arrays in NumPy's .npy format.</summary>
internal static class NpyWriter
{
    // With the 10 bytes before it, the header ends on a multiple of 64.
    private const int HeaderLength = 118;

    /// <summary>The samples, which is all that one <c>numpy.load</c> sees, and then a second array with the first and the last time.</summary>
    public static void WriteWaveform(Stream stream, Recording recording)
    {
        Write(stream, recording.Shape, recording.Rows());
        Write<double>(stream, [2], [new[] { recording.Time.First, recording.Time.Last }]);
    }

    /// <summary>One array, given as for <see cref="IArrayWriter.Write"/>.</summary>
    public static void Write<T>(Stream stream, long[] shape, IEnumerable<ReadOnlyMemory<T>> blocks)
        where T : unmanaged
    {
        string type = default(T) switch
        {
            Complex => "<c16",
            double => "<f8",
            long => "<i8",
            byte => "|u1",
            bool => "|b1",
            _ => throw new NotSupportedException($"Arrays of {typeof(T).Name} cannot be written."),
        };
        WriteHeader(stream, type, shape);
        LittleEndian.WriteBlocks(stream, blocks);
    }

    /// <summary>One string, which NumPy keeps in UTF-32.</summary>
    public static void WriteText(Stream stream, string text)
    {
        byte[] codes = Encoding.UTF32.GetBytes(text.Length > 0 ? text : "\0");
        WriteHeader(stream, $"<U{codes.Length / 4}", []);
        stream.Write(codes);
    }

    private static void WriteHeader(Stream stream, string type, long[] shape)
    {
        string sizes = shape is [var length] ? $"{length}," : string.Join(", ", shape);
        stream.Write([.. NpyReader.Magic, 1, 0, HeaderLength, 0]);
        stream.Write(Encoding.ASCII.GetBytes($"{{'descr': '{type}', 'fortran_order': False, 'shape': ({sizes}), }}".PadRight(HeaderLength - 1) + '\n'));
    }
}
