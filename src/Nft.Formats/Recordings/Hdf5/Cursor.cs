using System.Text;

namespace Nft.Pipeline.Recordings.Hdf5;

/// <summary>Reads the little-endian fields of an HDF5 structure one after another.</summary>
internal sealed class Cursor(Hdf5File file, long position)
{
    /// <summary>The address that stands for nothing.</summary>
    public const long Undefined = -1;

    /// <summary>The longest name that is kept, in bytes.</summary>
    public const int MaxName = 1024;

    public Hdf5File File => file;

    public long Position { get; private set; } = position;

    public Cursor Skip(long count)
    {
        Position += count;
        return this;
    }

    public int Byte() => (int)Integer(1);

    public int Short() => (int)Integer(2);

    public long Integer(int size)
    {
        Span<byte> bytes = stackalloc byte[8];
        bytes.Clear();
        file.Read(Position, size is >= 0 and <= 8 ? bytes[..size] : throw Error("a field has an impossible size"));
        Position += size;
        return System.Buffers.Binary.BinaryPrimitives.ReadInt64LittleEndian(bytes);
    }

    public long Length() => Integer(file.LengthSize);

    /// <summary>The position in the file that an address field points to, or <see cref="Undefined"/>.</summary>
    public long Address()
    {
        long address = Integer(file.AddressSize);
        return address == (long)(ulong.MaxValue >> (64 - 8 * file.AddressSize)) ? Undefined : file.PositionOf(address);
    }

    /// <summary>A string in a field of a given size.</summary>
    public string Text(long size)
    {
        Span<byte> bytes = stackalloc byte[(int)Math.Clamp(size, 0, MaxName)];
        file.Read(Position, bytes);
        Position += size;
        return Encoding.UTF8.GetString(bytes).Split('\0')[0];
    }

    /// <summary>A string that ends with a zero, and is padded to a multiple of <paramref name="alignment"/>.</summary>
    public string TerminatedText(int alignment = 1)
    {
        var bytes = new List<byte>();
        for (int next = Byte(); next != 0; next = Byte())
        {
            bytes.Add(bytes.Count < MaxName ? (byte)next : throw Error("a name has no end"));
        }

        Position += alignment - 1 - bytes.Count % alignment;
        return Encoding.UTF8.GetString([.. bytes]);
    }

    public InvalidInputException Error(string problem) => file.Error(Math.Clamp(Position, 0, file.Length), problem);
}
