using System.CommandLine;
using Nft.Pipeline.Recordings;

namespace Nft.Cli.Recordings;

/// <summary>Writes a command's waveform, and warns of what its format does not allow.</summary>
internal static class WaveformOutput
{
    public static void Write(ParseResult parsed, string path, Signal signal) => Write(parsed, path, Recording.Of(signal));

    public static void Write(ParseResult parsed, string path, Recording recording)
    {
        WaveformFile.Write(path, recording);
        if (WaveformFile.WarningFor(path, recording.Time) is { } warning)
        {
            parsed.InvocationConfiguration.Error.WriteLine($"warning: {warning}");
        }
    }
}
