using System.CommandLine;
using Nft.Cli.Terminal;
using Nft.Pipeline.Recordings;

namespace Nft.Cli.Recordings;

/// <summary>Writes a command's waveform, and warns of what its format does not allow.</summary>
internal static class WaveformOutput
{
    /// <summary>What follows a count in a summary.</summary>
    public static string Each(int polarizations) => polarizations == 1 ? "" : " in two polarizations";

    public static void Write(ParseResult parsed, string path, Signal[] field) => Write(parsed, path, Recording.Of(field));

    public static void Write(ParseResult parsed, string path, Recording recording)
    {
        WaveformFile.Write(path, recording);
        if (WaveformFile.WarningFor(path, recording.Time) is { } warning)
        {
            WarningLines.Print(parsed, [warning]);
        }
    }
}
