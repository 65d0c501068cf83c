using System.CommandLine;
using Nft.Cli.Links;
using Nft.Cli.Terminal;
using Nft.Pipeline.Captures;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Recordings;
using Nft.Vectors;
using static System.FormattableString;

namespace Nft.Cli.Captures;

/// <summary><c>nft transmit</c>: writes the pattern for a waveform generator.</summary>
internal static class TransmitCommand
{
    public static Command Create()
    {
        var output = new Option<string>("--output", "-o")
        {
            Description = "The waveform to write: .csv, .mat, .npy, .npz or .sigmf-meta.",
            HelpName = "WAVE",
            Required = true,
        };
        var bits = new Option<string>("--bits")
        {
            HelpName = "FILE",
            Description = "The payload, as text of 0 and 1 or a .bin file of bytes. Default: from the config's seed.",
        };
        var command = new Command("transmit", "Write one period of a repeating pattern, a preamble and the frames, in s and sqrt(W).") { output, bits };
        var sampleRate = new NumberFlag(command, "--sample-rate", "HZ", "The generator's sample rate, such as 64e9. Default: the link's.");
        var fullScale = new NumberFlag(command, "--full-scale", "PEAK", "Scale the pattern so that the largest value of I or Q is this, such as 1 or 127.");
        var configFlags = ConfigFlags.AsArgument(command);
        var threadsFlag = new ThreadsFlag(command);
        command.SetAction(async (parsed, _) =>
        {
            LinkConfig config = configFlags.Load(parsed)!;
            string target = parsed.GetRequiredValue(output);
            var options = new CaptureOptions { Threads = threadsFlag.Read(parsed), BitsPath = parsed.GetValue(bits) };
            var (rate, peak) = (sampleRate.ReadPositive(parsed), fullScale.ReadPositive(parsed));
            WaveformFile.CheckOutput(target, configFlags.Path(parsed), options.BitsPath);
            GeneratorSignal pattern = await ProgressBar.RunAsync(
                parsed.InvocationConfiguration.Error,
                "Setting the launch power",
                report => Task.Run(() => Capture.Generate(config, options, CancellationToken.None, report))).ConfigureAwait(false);
            pattern = rate is null ? pattern : pattern.Resample(rate.Value);
            double power = LinkPhysics.ToDbm(pattern.Signal.Samples.Average(sample => sample.Norm()));
            Signal signal = (peak is null ? pattern : pattern.Scale(peak.Value)).Signal;
            WaveformFile.Write(target, signal);
            parsed.InvocationConfiguration.Output.WriteLine(
                Invariant($"{target}: {signal.Grid.Count} samples at {1e-9 / signal.Grid.Step:0.######} GS/s, ")
                + Invariant($"a period of {signal.Grid.Count * signal.Grid.Step * 1e9:0.###} ns ")
                + Invariant($"({pattern.PreambleFrames} frames of preamble, {config.Frames} of data), to launch at {power:0.00} dBm"));
            WarningLines.Print(parsed, pattern.Warnings.Except([config.ReadingWarning]));
        });
        return command;
    }
}
