using System.CommandLine;
using Nft.Cli.Links;
using Nft.Cli.Recordings;
using Nft.Cli.Reports;
using Nft.Cli.Terminal;
using Nft.Cli.Transforms;
using Nft.Pipeline.Captures;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Hosting;
using Nft.Pipeline.Links;
using Nft.Pipeline.Pulses;
using Nft.Pipeline.Recordings;

namespace Nft.Cli.Captures;

/// <summary><c>nft process</c>: decodes a recording of the transmitted pattern, or surveys the spectra of a train of pulses.</summary>
internal static class ProcessCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("RECORDING") { Description = $"A recording: {ReaderFlags.Formats}." };
        var output = new Option<string>("--output", "-o") { Description = "The folder for the results.", HelpName = "DIR", Required = true };
        var bits = new Option<string>("--bits") { HelpName = "FILE", Description = "The payload given to 'nft transmit', against which errors are counted." };
        var command = new Command("process", "Decode a recording of the transmitted pattern, or find the solitons in a train of pulses.") { input, output, bits };
        var configFlags = ConfigFlags.AsOption(command, "The config that was transmitted. For pulses without data, the fiber that sets the units.");
        var (threadsFlag, pulseFlags, reader) = (new ThreadsFlag(command), new PulseFlags(command), new ReaderFlags(command));
        var saveFlags = new SaveFlags(command);
        command.SetAction((parsed, _) =>
        {
            string source = parsed.GetRequiredValue(input);
            var (config, threads, payload) = (configFlags.Load(parsed), threadsFlag.Read(parsed), parsed.GetValue(bits));
            string?[] inputs = [source, .. reader.OtherPaths(parsed), configFlags.Path(parsed), payload];
            if (pulseFlags.Read(parsed, config, threads) is { } pulses)
            {
                ConfigRules.Refuse(payload is not null, $"--bits is for decoding. Leave it out with --period or --threshold.");
                ConfigRules.Refuse(saveFlags.AreGiven(parsed), $"--save is for decoding. Leave it out with --period or --threshold.");
                Recording train = reader.Open(parsed, source, config);
                return SurveyAsync(parsed, source, train, pulses with { Units = Units.Of(config, train.Polarizations) }, OpenFolder(RunKind.Pulses));
            }

            LinkPlan.Validate(config ?? throw new InvalidInputException(
                "Give --config CONFIG, the config that 'nft transmit' made the pattern from; or for pulses without data, --period or --threshold."));
            var options = new CaptureOptions { Threads = threads, BitsPath = payload };
            LinkSetup setup = saveFlags.Apply(parsed, options.ToSetup(config, source, reader.Open(parsed, source, config)), inputs);
            WarningLines.Print(parsed, [BitFile.Warning(payload)]);
            OutputFolder folder = OpenFolder(RunKind.Capture);
            return LinkOutput.RunAsync(parsed, setup, folder, (shown, interrupt) => Capture.DecodeAsync(
                shown with { Progress = share => shown.Status!(share, "Reading the recording") }, folder.PathOf(RunKind.BitsName), interrupt));

            OutputFolder OpenFolder(RunKind kind) => OutputFolder.Open(parsed.GetRequiredValue(output), kind, inputs);
        });
        return command;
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
}
