using System.Formats.Tar;
using System.Text;
using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.SigMF;

/// <summary>Writes a SigMF recording of complex doubles. SigMF has no relative start time, so an optional extension holds it.</summary>
internal static class SigMFWriter
{
    public const string FirstTime = "nft:first_time", LastTime = "nft:last_time", SampleCount = "nft:sample_count";

    /// <summary>The highest sample rate that the SigMF schema allows.</summary>
    public const double MaxRate = 1e12;

    /// <summary>Writes both files, whichever is named. Neither is replaced until both are complete.</summary>
    public static void WritePair(string path, Recording recording) =>
        AtomicFile.WriteAll([SigMFReader.Sibling(path, SigMFReader.Data), SigMFReader.Sibling(path, SigMFReader.Meta)], files =>
        {
            LittleEndian.WriteBlocks(files[0], recording.Rows());
            files[1].Write(Metadata(recording.Time, recording.Polarizations));
        });

    public static void WriteArchive(string path, Recording recording) => AtomicFile.Write(path, stream =>
    {
        // TarWriter pulls its data from a stream, so the samples pass through a file beside the target.
        string name = Path.GetFileNameWithoutExtension(path);
        using FileStream data = AtomicFile.CreateSpool(path);
        LittleEndian.WriteBlocks(data, recording.Rows());
        data.Position = 0;
        using var archive = new TarWriter(stream, leaveOpen: true);
        using var meta = new MemoryStream(Metadata(recording.Time, recording.Polarizations));
        archive.WriteEntry(new PaxTarEntry(TarEntryType.RegularFile, $"{name}/{name}{SigMFReader.Meta}") { DataStream = meta });
        archive.WriteEntry(new PaxTarEntry(TarEntryType.RegularFile, $"{name}/{name}{SigMFReader.Data}") { DataStream = data });
    });

    private static byte[] Metadata(TimeAxis time, int channels) => Encoding.UTF8.GetBytes(FormattableString.Invariant($$"""
        {
          "global": {
            "core:datatype": "cf64_le",{{(channels == 1 ? "" : $"\n    \"core:num_channels\": {channels},")}}
            "core:sample_rate": {{time.SampleRate}},
            "core:version": "1.2.0",
            "core:recorder": "Nft",
            "core:extensions": [{"name": "nft", "version": "1.0.0", "optional": true}],
            "{{FirstTime}}": {{time.First}},
            "{{LastTime}}": {{time.Last}},
            "{{SampleCount}}": {{time.Count}}
          },
          "captures": [{"core:sample_start": 0}],
          "annotations": []
        }

        """));
}
