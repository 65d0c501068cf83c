using System.CommandLine;
using Nft.Cli.Links;
using Nft.Cli.Recordings;
using Nft.Cli.Reports;
using Nft.Cli.Terminal;
using Nft.Pipeline.Captures;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using Nft.Pipeline.Pulses;
using Nft.Pipeline.Recordings;

namespace Nft.Cli.Captures;

/// <summary><c>nft process</c>: decodes a recording of the transmitted pattern, or surveys the spectra of a train of pulses.</summary>
internal static class ProcessCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("RECORDING") { Description = "A recording: text, .mat, .npy, .npz, SigMF, .h5, .bin, .trc or raw I/Q." };
        var output = new Option<string>("--output", "-o") { Description = "The folder for the results.", HelpName = "DIR", Required = true };
        var bits = new Option<string>("--bits") { HelpName = "FILE", Description = "The payload given to 'nft transmit', against which errors are counted." };
        var command = new Command("process", "Decode a recording of the transmitted pattern, or find the solitons in a train of pulses.") { input, output, bits };
        var configFlags = ConfigFlags.AsOption(command, "The config that was transmitted. For pulses without data, the fiber that sets the units.");
        var (threadsFlag, pulseFlags, reader) = (new ThreadsFlag(command), new PulseFlags(command), new ReaderFlags(command));
        command.SetAction((parsed, _) =>
        {
            string source = parsed.GetRequiredValue(input);
            var (config, threads, payload) = (configFlags.Load(parsed), threadsFlag.Read(parsed), parsed.GetValue(bits));
            if (pulseFlags.Read(parsed, config, threads) is { } pulses)
            {
                ConfigRules.Refuse(payload is not null, $"--bits is for decoding. Leave it out with --period or --threshold.");
                return SurveyAsync(parsed, source, reader.Open(parsed, source), pulses, OpenFolder(RunKind.Pulses));
            }

            LinkPlan.Validate(config ?? throw new InvalidInputException(
                "Give --config CONFIG, the config that 'nft transmit' made the pattern from; or for pulses without data, --period or --threshold."));
            Recording recording = reader.Open(parsed, source);
            OutputFolder folder = OpenFolder(RunKind.Capture);
            var options = new CaptureOptions { Threads = threads, BitsPath = payload, DecodedBitsPath = folder.PathOf(RunKind.BitsName) };
            return DecodeAsync(parsed, source, recording, config, options, folder);

            OutputFolder OpenFolder(RunKind kind) => OutputFolder.Open(
                parsed.GetRequiredValue(output), kind, source, reader.ToOptions(parsed).QuadraturePath, configFlags.Path(parsed), payload);
        });
        return command;
    }

    private static async Task<int> DecodeAsync(ParseResult parsed, string source, Recording recording, LinkConfig config, CaptureOptions options, OutputFolder folder)
    {
        using var interrupt = new Interrupt();
        LinkResult result = await ProgressBar.RunAsync(
            parsed.InvocationConfiguration.Error,
            "Preparing the preamble",
            report => Capture.ProcessAsync(source, recording, config, options with { Progress = new BarProgress(report) }, interrupt.Token))
            .ConfigureAwait(false);
        return LinkOutput.Finish(parsed, result, folder);
    }

    private static async Task<int> SurveyAsync(ParseResult parsed, string source, Recording recording, PulseOptions options, OutputFolder folder)
    {
        using var interrupt = new Interrupt();
        TimeAxis time = recording.Time;
        var (survey, tables) = await ProgressBar.RunAsync(parsed.InvocationConfiguration.Error, "Finding the pulses", report => Task.Run(() =>
        {
            var survey = new PulseSurvey(source, recording, options, interrupt.Token);
            return (survey, PulseTables.Write(
                folder.Path, survey, frame => report((frame.Center - time.First) / (time.Last - time.First), $"{frame.Number + 1} frames")));
        })).ConfigureAwait(false);
        return PulseOutput.Finish(parsed, survey, tables, options.Units, folder);
    }

    private sealed class BarProgress(Action<double, string> report) : IProgress<double>
    {
        public void Report(double value) => report(value, "Reading the recording");
    }
}
