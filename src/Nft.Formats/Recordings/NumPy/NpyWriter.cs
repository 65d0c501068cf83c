using System.IO.Compression;
using System.Text;
using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.NumPy;

/// <summary>Writes .npy and .npz files.</summary>
internal static class NpyWriter
{
    /// <summary>The samples, which is all that one <c>numpy.load</c> sees, and then a second array with the first and the last time.</summary>
    public static void WriteNpy(Stream stream, Recording recording)
    {
        WriteHeader(stream, "<c16", recording.Count);
        Doubles.WriteSamples(stream, recording);
        WriteHeader(stream, "<f8", 2);
        Doubles.Write(stream, [recording.Time.First, recording.Time.Last]);
    }

    /// <summary>The arrays t and q.</summary>
    public static void WriteNpz(Stream stream, Recording recording)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        using (Stream samples = Create(archive, "q.npy"))
        {
            WriteHeader(samples, "<c16", recording.Count);
            Doubles.WriteSamples(samples, recording);
        }

        // The times come second, once the samples have proved their count.
        using Stream times = Create(archive, "t.npy");
        WriteHeader(times, "<f8", recording.Count);
        Doubles.WriteTimes(times, recording.Time);
    }

    private static Stream Create(ZipArchive archive, string name)
    {
        // A fixed date makes equal waveforms give equal files.
        ZipArchiveEntry entry = archive.CreateEntry(name, CompressionLevel.NoCompression);
        entry.LastWriteTime = new DateTimeOffset(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);
        return entry.Open();
    }

    private static void WriteHeader(Stream stream, string type, long count)
    {
        // With the 10 bytes before it, the header ends on a multiple of 64.
        const int Length = 118;
        stream.Write([.. NpyReader.Magic, 1, 0, Length, 0]);
        stream.Write(Encoding.ASCII.GetBytes($"{{'descr': '{type}', 'fortran_order': False, 'shape': ({count},), }}".PadRight(Length - 1) + '\n'));
    }
}
