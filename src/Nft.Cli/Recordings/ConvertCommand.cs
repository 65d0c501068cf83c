using System.CommandLine;
using Nft.Pipeline.Recordings;

namespace Nft.Cli.Recordings;

/// <summary><c>nft convert</c>: streams a recording from one format into another.</summary>
internal static class ConvertCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("IN") { Description = $"A recording: {ReaderFlags.Formats}." };
        var output = new Option<string>("--output", "-o")
        {
            Description = "The waveform to write: .csv, .mat, .npy, .npz or .sigmf-meta.",
            HelpName = "WAVE",
            Required = true,
        };
        var command = new Command("convert", "Read any supported recording and write it in the format of the output's extension.") { input, output };
        var reader = new ReaderFlags(command);
        command.SetAction(parsed =>
        {
            string source = parsed.GetRequiredValue(input), target = parsed.GetRequiredValue(output);
            WaveformFile.CheckOutput(target, [source, .. reader.OtherPaths(parsed)]);
            Recording recording = reader.Open(parsed, source);
            WaveformOutput.Write(parsed, target, recording);
            var (time, kind) = (recording.Time, recording.IsReal ? "real" : "complex");
            parsed.InvocationConfiguration.Output.WriteLine(FormattableString.Invariant(
                $"{target}: {time.Count} {kind} samples{WaveformOutput.Each(recording.Polarizations)} from t = {time.First:G7} in steps of {time.Step:G7}"));
        });
        return command;
    }
}
