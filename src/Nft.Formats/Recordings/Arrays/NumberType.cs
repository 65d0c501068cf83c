using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Nft.Vectors;

namespace Nft.Pipeline.Recordings.Arrays;

/// <summary>How a real number is stored.</summary>
/// <param name="Kind">'i' for signed, 'u' for unsigned or 'f' for floating point.</param>
/// <param name="Size">Its bytes.</param>
/// <param name="BigEndian">Whether the most significant byte comes first.</param>
internal sealed record NumberType(char Kind, int Size, bool BigEndian)
{
    /// <summary>Null for a type that cannot be read.</summary>
    public static NumberType? Of(char kind, long size, bool bigEndian) =>
        (kind, size) is ('i' or 'u', 1) or ('i' or 'u' or 'f', 2 or 4 or 8) ? new NumberType(kind, (int)size, bigEndian) : null;

    /// <summary>Converts numbers that lie <paramref name="stride"/> bytes apart. The bytes may be changed.</summary>
    public void Decode(Span<byte> bytes, int stride, Span<double> values)
    {
        for (int i = 0; BigEndian == BitConverter.IsLittleEndian && i < values.Length; i++)
        {
            bytes.Slice(i * stride, Size).Reverse();
        }

        switch (Kind, Size)
        {
            case ('i', 1): Decode<sbyte>(bytes, stride, values); break;
            case ('u', 1): Decode<byte>(bytes, stride, values); break;
            case ('i', 2): Decode<short>(bytes, stride, values); break;
            case ('u', 2): Decode<ushort>(bytes, stride, values); break;
            case ('i', 4): Decode<int>(bytes, stride, values); break;
            case ('u', 4): Decode<uint>(bytes, stride, values); break;
            case ('i', 8): Decode<long>(bytes, stride, values); break;
            case ('u', 8): Decode<ulong>(bytes, stride, values); break;
            case ('f', 2): Decode<Half>(bytes, stride, values); break;
            case ('f', 4): Decode<float>(bytes, stride, values); break;
            default: Decode<double>(bytes, stride, values); break;
        }
    }

    /// <summary>The one number at the start of the bytes.</summary>
    public double Read(ReadOnlySpan<byte> bytes)
    {
        var value = new double[1];
        Decode(bytes[..Size].ToArray(), Size, value);
        return value[0];
    }

    [MethodImpl(Simd.Hot)]
    private static void Decode<T>(ReadOnlySpan<byte> bytes, int stride, Span<double> values)
        where T : unmanaged, INumberBase<T>
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = double.CreateTruncating(MemoryMarshal.Read<T>(bytes[(i * stride)..]));
        }
    }
}
