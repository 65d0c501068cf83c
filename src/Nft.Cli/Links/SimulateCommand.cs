using System.CommandLine;
using Nft.Cli.Reports;
using Nft.Cli.Terminal;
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
        var command = new Command("simulate", "Send frames over a simulated fiber link and measure their errors.") { output };
        var configFlags = ConfigFlags.AsArgument(command);
        var threadsFlag = new ThreadsFlag(command);
        var saveFlags = new SaveFlags(command);
        command.SetAction((parsed, _) =>
        {
            LinkConfig config = configFlags.Load(parsed)!;
            LinkSetup setup = saveFlags.Apply(parsed, new LinkSetup(config) { Threads = threadsFlag.Read(parsed) }, configFlags.Path(parsed));
            LinkPlan.Validate(config);
            var folder = OutputFolder.Open(parsed.GetRequiredValue(output), RunKind.Simulation, configFlags.Path(parsed));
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
