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
        var input = new Argument<string>("SPECTRUM") { Description = "The spectrum, with b or b/a, or a periodic one: .json, .mat, .npz or .csv." };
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
            object spectrum = Units.Read(source, config.Load(parsed), out Normalization? units, out _);
            Signal[] pulse = flags.Run(parsed, source, () => Invert(spectrum, units?.ToNormalized(grid) ?? grid, options), result => result[0].Diagnostics!);
            WaveformOutput.Write(parsed, target, units is null ? pulse : ToPhysical(pulse, units, grid));
            outcome.Print(parsed, $"{target}: {grid.Count} samples{WaveformOutput.Each(pulse.Length)}", pulse[0].Diagnostics!);
        });
        return command;
    }

    private static Signal[] Invert(object spectrum, Grid time, InverseOptions options) => spectrum is PeriodicSpectrum periodic
        ? [NonlinearFourier.InversePeriodic(periodic, time, options)]
        : FieldTransforms.Inverse((Spectrum)spectrum, time, options);

    // The caller's own grid, not one that has been through the time scale and back.
    private static Signal[] ToPhysical(Signal[] pulse, Normalization units, Grid grid) =>
        Array.ConvertAll(pulse, mode => new Signal(grid, units.ToPhysical(mode).Samples.AsSpan()));
}
