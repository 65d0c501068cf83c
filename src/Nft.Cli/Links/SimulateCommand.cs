using System.CommandLine;
using Nft.Cli.Reports;
using Nft.Cli.Terminal;
using Nft.Pipeline.Captures;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Hosting;
using Nft.Pipeline.Links;

namespace Nft.Cli.Links;

/// <summary><c>nft simulate</c>: runs a config's link.</summary>
internal static class SimulateCommand
{
    public static Command Create()
    {
        var output = new Option<string>("--output", "-o") { Description = "The folder for the results.", HelpName = "DIR", Required = true };
        var bits = new Option<string>("--bits")
        {
            HelpName = "FILE",
            Description = $"The payload, as text of 0 and 1 or a .bin file of bytes. It comes back as {RunKind.PayloadName}. Default: from the seed.",
        };
        var command = new Command("simulate", "Send frames over a simulated fiber link and measure their errors.") { output, bits };
        var configFlags = ConfigFlags.AsArgument(command);
        var threadsFlag = new ThreadsFlag(command);
        var saveFlags = new SaveFlags(command);
        command.SetAction((parsed, _) =>
        {
            LinkConfig config = configFlags.Load(parsed)!;
            string? payload = parsed.GetValue(bits);
            string?[] inputs = [configFlags.Path(parsed), payload];
            byte[]? given = payload is null ? null : BitFile.Read(payload);
            var setup = new LinkSetup(config) { Threads = threadsFlag.Read(parsed), Payload = PayloadBits.Repeating(given) };
            WarningLines.Print(parsed, [BitFile.Warning(payload)]);
            setup = saveFlags.Apply(parsed, setup, inputs);
            LinkPlan.Validate(config);
            var folder = OutputFolder.Open(parsed.GetRequiredValue(output), RunKind.Simulation, inputs);
            return LinkOutput.RunAsync(parsed, setup, folder, (shown, interrupt) => Link.RunAsync(shown, new BarProgress(config, shown.Status!), interrupt));
        });
        return command;
    }

    private sealed class BarProgress(LinkConfig config, Action<double, string> report) : IProgress<LinkProgress>
    {
        public void Report(LinkProgress value) => report(
            Math.Max((double)value.Frames / config.Frames, (double)value.BitErrors / config.StopAtBitErrors ?? 0),
            $"{value.Frames} frames, {value.BitErrors} bit errors");
    }
}
