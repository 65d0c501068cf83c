using System.CommandLine;
using Nft.Cli.Links;
using Nft.Cli.Recordings;
using Nft.Cli.Terminal;
using Nft.Pipeline.Recordings;

namespace Nft.Cli.Transforms;

/// <summary><c>nft inverse</c>: the waveform that has a spectrum.</summary>
internal static class InverseCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("SPECTRUM") { Description = "The spectrum, with b or b/a: .json, .mat, .npz or .csv." };
        var output = new Option<string>("--output", "-o")
        {
            Description = "The waveform to write: .csv, .mat, .npy, .npz or .sigmf-meta.",
            HelpName = "WAVE",
            Required = true,
        };
        var times = new Option<string>("--t")
        {
            Description = "The times at which to give the waveform; with --config in s.",
            HelpName = "FIRST:LAST:COUNT",
            Required = true,
        };
        var command = new Command("inverse", "Synthesize the waveform that has a nonlinear Fourier spectrum.") { input, output, times };
        var flags = new TransformFlags(command);
        var outcome = new Outcome(command);
        var config = ConfigFlags.AsOption(command, "Take times in s and give the waveform in √W, for this config's fiber.");
        command.SetAction(parsed =>
        {
            string source = parsed.GetRequiredValue(input), target = parsed.GetRequiredValue(output);
            WaveformFile.CheckOutput(target, source, config.Path(parsed));
            Grid grid = Flag.Grid(parsed, times)!;
            InverseOptions options = flags.Apply(parsed, new InverseOptions());
            Normalization? units = Units.Of(parsed, config);
            Spectrum spectrum = Units.Read(source, units, out _);
            Signal pulse = flags.Run(parsed, source, () => NonlinearFourier.Inverse(spectrum, units?.ToNormalized(grid) ?? grid, options),
                result => result.Diagnostics!);

            // The caller's own grid, not one that has been through the time scale and back.
            WaveformOutput.Write(parsed, target, units is null ? pulse : new Signal(grid, units.ToPhysical(pulse).Samples.AsSpan()));
            outcome.Print(parsed, $"{target}: {grid.Count} samples", pulse.Diagnostics!);
        });
        return command;
    }
}
