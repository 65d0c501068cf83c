using Nft.Pipeline.Files;

namespace Nft.Pipeline.Recordings.Hdf5;

/// <summary>
/// An open HDF5 file, after the HDF5 File Format Specification, version 3. Its structures are read in place and on a budget, so no
/// size in the file causes an allocation and no cycle a hang; and a chunk of any size can be streamed. General libraries offer neither.
/// </summary>
internal sealed class Hdf5File : IDisposable
{
    private readonly FileStream stream;
    private readonly long origin;
    private long budget;

    public Hdf5File(string path)
    {
        (Path, stream) = (path, InputFile.Open(path));
        try
        {
            Length = stream.Length;
            budget = (1 << 20) + 4 * Length;
            origin = FindSuperblock(stream);
            if (origin < 0)
            {
                throw Error(0, "the HDF5 signature is missing");
            }

            Root = ReadSuperblock(new Cursor(this, origin + Signature.Length));
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 13, 10, 26, 10];

    public string Path { get; }

    public long Length { get; }

    /// <summary>The bytes of an address.</summary>
    public int AddressSize { get; private set; }

    /// <summary>The bytes of a length.</summary>
    public int LengthSize { get; private set; }

    /// <summary>The position of the root group's header.</summary>
    public long Root { get; }

    /// <summary>The superblock lies at 0, or after a user block of 512 bytes times a power of 2. Negative if there is none.</summary>
    public static long FindSuperblock(Stream stream)
    {
        Span<byte> bytes = stackalloc byte[Signature.Length];
        for (long position = 0; position + bytes.Length <= stream.Length; position = Math.Max(512, 2 * position))
        {
            stream.Position = position;
            stream.ReadExactly(bytes);
            if (bytes.SequenceEqual(Signature))
            {
                return position;
            }
        }

        return -1;
    }

    /// <summary>A cursor at a position, after the signature that must stand there.</summary>
    public Cursor At(long position, string signature = "")
    {
        var cursor = new Cursor(this, position);
        return cursor.Text(signature.Length) == signature ? cursor : throw Error(position, $"the signature {signature} is missing");
    }

    /// <summary>The position in the file of a stored address, which counts from the superblock.</summary>
    public long PositionOf(long address) => address < 0 || address > Length ? Length : origin + address;

    public void Read(long position, Span<byte> bytes)
    {
        if (position < 0 || position > Length - bytes.Length)
        {
            throw Error(Math.Clamp(position, 0, Length), "a structure lies outside the file");
        }

        if ((budget -= bytes.Length) < 0)
        {
            throw Error(position, "the structures refer to each other in a loop");
        }

        stream.Position = position;
        stream.ReadExactly(bytes);
    }

    public InvalidInputException Error(long position, string problem) =>
        new($"{Path}, byte {position}: {problem}. The file is cut short or damaged; copy or save it again.");

    public InvalidInputException Unsupported(string feature) =>
        new($"{Path} uses {feature}, which Nft does not read. Save the array again, uncompressed or with gzip, as in h5py's file[name] = array.");

    public void Dispose() => stream.Dispose();

    private long ReadSuperblock(Cursor cursor)
    {
        int version = cursor.Byte();
        cursor.Skip(version < 2 ? 4 : 0);
        (AddressSize, LengthSize) = (cursor.Byte(), cursor.Byte());
        if (version > 3 || AddressSize is not (2 or 4 or 8) || LengthSize is not (2 or 4 or 8))
        {
            throw Error(origin, "the superblock is not valid");
        }

        cursor.Skip((version switch { 0 => 9, 1 => 13, _ => 1 }) + 2 * AddressSize);
        long end = cursor.Integer(AddressSize);
        cursor.Skip(version < 2 ? 2 * AddressSize : 0);
        return end <= Length ? cursor.Address() : throw Error(Length, $"the file ends here, but its header announces {end} bytes");
    }
}
