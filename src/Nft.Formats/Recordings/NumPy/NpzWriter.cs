using System.IO.Compression;
using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.NumPy;

/// <summary>Writes an uncompressed .npz file, which is complete once this is disposed. It becomes zip64 where its size needs that.</summary>
internal sealed class NpzWriter(Stream stream) : IArrayWriter, IDisposable
{
    private readonly ZipArchive archive = new(stream, ZipArchiveMode.Create, leaveOpen: true);

    public void Write<T>(string name, long[] shape, IEnumerable<ReadOnlyMemory<T>> blocks)
        where T : unmanaged
    {
        using Stream member = Begin(name);
        NpyWriter.Write(member, shape, blocks);
    }

    public void Write(string name, string text)
    {
        using Stream member = Begin(name);
        NpyWriter.WriteText(member, text);
    }

    public void Dispose() => archive.Dispose();

    private Stream Begin(string name)
    {
        // A fixed date makes equal arrays give equal files.
        ZipArchiveEntry entry = archive.CreateEntry($"{name}.npy", CompressionLevel.NoCompression);
        entry.LastWriteTime = new DateTimeOffset(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);
        return entry.Open();
    }
}
