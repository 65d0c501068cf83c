using System.CommandLine;
using Nft.Cli.Links;
using Nft.Cli.Recordings;
using Nft.Cli.Terminal;
using Nft.Pipeline.Captures;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Files;
using Nft.Pipeline.Links;
using Nft.Pipeline.Recordings;

namespace Nft.Cli.Captures;

/// <summary><c>nft process</c>: decodes a recording of the transmitted pattern.</summary>
internal static class ProcessCommand
{
    private const string BitsName = "bits.txt";

    public static Command Create()
    {
        var input = new Argument<string>("RECORDING") { Description = "A recording: text, .mat, .npy, .npz, SigMF, .h5, .bin, .trc or raw I/Q." };
        var output = new Option<string>("--output", "-o") { Description = "The folder for the results.", HelpName = "DIR", Required = true };
        var bits = new Option<string>("--bits") { HelpName = "FILE", Description = "The payload given to 'nft transmit', against which errors are counted." };
        var command = new Command("process", "Synchronize to a recording of the transmitted pattern and decode it.") { input, output, bits };
        var configFlags = ConfigFlags.AsOption(command, "The config that was transmitted.");
        var threadsFlag = new ThreadsFlag(command);
        var reader = new ReaderFlags(command);
        command.SetAction(async (parsed, _) =>
        {
            string source = parsed.GetRequiredValue(input), folder = parsed.GetRequiredValue(output);
            int threads = threadsFlag.Read(parsed);
            string?[] inputs = [source, reader.ToOptions(parsed).QuadraturePath, configFlags.Path(parsed), parsed.GetValue(bits)];
            LinkConfig config = configFlags.Load(parsed) ?? throw new InvalidInputException("Give --config CONFIG, the config that 'nft transmit' made the pattern from.");
            LinkPlan.Validate(config);
            Recording recording = reader.Open(parsed, source);
            LinkOutput.CheckFolder(folder, inputs);
            var options = new CaptureOptions { Threads = threads, BitsPath = parsed.GetValue(bits), DecodedBitsPath = Path.Combine(folder, BitsName) };
            Array.ForEach(inputs, path => OutputFile.RequireDistinct(options.DecodedBitsPath, path));
            using var interrupt = new Interrupt();
            LinkResult result = await ProgressBar.RunAsync(
                parsed.InvocationConfiguration.Error,
                "Preparing the preamble",
                report => Capture.ProcessAsync(source, recording, config, options with { Progress = new BarProgress(report) }, interrupt.Token))
                .ConfigureAwait(false);
            return LinkOutput.Finish(parsed, result, folder);
        });
        return command;
    }

    private sealed class BarProgress(Action<double, string> report) : IProgress<double>
    {
        public void Report(double value) => report(value, "Reading the recording");
    }
}
