using System.IO.Compression;
using Nft.Pipeline.Files;

namespace Nft.Pipeline.Recordings.Arrays;

/// <summary>
/// A stretch of a file, plain or compressed, read forward. It never gives more than its stated length, so compressed data cannot
/// outgrow their header, and it turns every shortfall into a message with the place.
/// </summary>
internal class ByteSource(string place, Stream stream, long length) : IDisposable
{
    /// <summary>The most that deflate can expand its input.</summary>
    public const int MaxInflation = 1032;

    private byte[]? discarded;

    /// <summary>The bytes read or skipped so far.</summary>
    public long Position { get; private set; }

    public long Length { get; set; } = length;

    public bool BigEndian { get; set; }

    /// <summary>The bytes of a file from an offset to its end.</summary>
    public static ByteSource Plain(string path, long offset = 0)
    {
        FileStream file = InputFile.Open(path);
        var source = new ByteSource(path, file, file.Length) { Position = Math.Clamp(offset, 0, file.Length) };
        file.Position = source.Position;
        return source;
    }

    /// <summary>The first <paramref name="length"/> bytes of the zlib stream at an offset.</summary>
    public static ByteSource Inflated(string path, long offset, long length)
    {
        FileStream file = InputFile.Open(path);
        file.Position = Math.Clamp(offset, 0, file.Length);
        return new ByteSource($"{path}, in the data compressed at byte {offset}", new ZLibStream(file, CompressionMode.Decompress), length);
    }

    public InvalidInputException Error(string problem) => new($"{place}, byte {Position}: {problem}");

    /// <summary>Checks that what a header announces is there.</summary>
    public void Require(Int128 count, string what)
    {
        if (count < 0 || count > Length - Position)
        {
            throw Error($"{what} should take {count} bytes, but {Length - Position} are left. The file is cut short or damaged; copy or save it again.");
        }
    }

    public void Read(Span<byte> bytes)
    {
        Require(bytes.Length, "the next part");
        if (ReadSome(bytes) < bytes.Length)
        {
            throw Error("the data end too early. The file is cut short or damaged; copy or save it again.");
        }

        Observe(bytes);
        Position += bytes.Length;
    }

    /// <summary>Reads a part of a header, whose size the caller has bounded.</summary>
    public byte[] Read(int count)
    {
        Require(count, "the header");
        var bytes = new byte[count];
        Read(bytes);
        return bytes;
    }

    /// <summary>Reads any number of bytes, in blocks of an even size that are each valid until the next is asked for.</summary>
    public IEnumerable<ArraySegment<byte>> ReadBlocks(long count)
    {
        Require(count, "the data");
        var block = new byte[Math.Min(count, 1 << 16)];
        for (; count > 0; count -= block.Length)
        {
            var part = new ArraySegment<byte>(block, 0, (int)Math.Min(count, block.Length));
            Read(part);
            yield return part;
        }
    }

    /// <summary>Reads an unsigned number of up to 8 bytes; one with the top bit of 8 bytes set comes out negative.</summary>
    public long ReadInteger(int size)
    {
        Span<byte> bytes = stackalloc byte[size];
        Read(bytes);
        long value = 0;
        for (int i = 0; i < size; i++)
        {
            value = value << 8 | bytes[BigEndian ? i : size - 1 - i];
        }

        return value;
    }

    public void Skip(long count)
    {
        Require(count, "the next part");
        if (stream is FileStream or MemoryStream)
        {
            stream.Position += count;
            Position += count;
            return;
        }

        for (; count > 0; count -= discarded.Length)
        {
            discarded ??= new byte[1 << 14];
            Read(discarded.AsSpan(0, (int)Math.Min(count, discarded.Length)));
        }
    }

    /// <summary>Reads compressed data to their end, where their checksum is.</summary>
    public virtual void Finish()
    {
        if (stream is not (FileStream or MemoryStream))
        {
            Skip(Length - Position);
            ReadSome(stackalloc byte[16]);
        }
    }

    public virtual void Dispose() => stream.Dispose();

    protected virtual void Observe(ReadOnlySpan<byte> bytes)
    {
    }

    private int ReadSome(Span<byte> bytes)
    {
        try
        {
            return stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException)
        {
            throw Error("the data are damaged and cannot be read. Copy or save the file again.");
        }
    }
}
