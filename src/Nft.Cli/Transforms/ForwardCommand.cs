using System.CommandLine;
using Nft.Cli.Links;
using Nft.Cli.Recordings;
using Nft.Cli.Reports;
using Nft.Cli.Terminal;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Spectra;

namespace Nft.Cli.Transforms;

/// <summary><c>nft forward</c>: the nonlinear Fourier spectrum of a waveform.</summary>
internal static class ForwardCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("WAVE") { Description = "The waveform, in any supported format." };
        var output = new Option<string>("--output", "-o")
        {
            Description = "The spectrum to write: .json, .mat, .npz or .csv.",
            HelpName = "SPECTRUM",
            Required = true,
        };
        var xi = new Option<string>("--xi")
        {
            Description = "The normalized ξ at which to give a and b. Default: a grid that suits the inverse.",
            HelpName = "FIRST:LAST:COUNT",
        };
        var part = new Option<string>("--part") { Description = "The parts to compute. Default: both.", HelpName = "both|continuous|discrete" };
        var defocusing = new Option<bool>("--defocusing") { Description = "Use κ = -1." };
        var plot = new Option<string>("--plot") { Description = "Also draw the pulse, |b| and the eigenvalue plane.", HelpName = "FILE.svg" };
        var command = new Command("forward", "Compute the nonlinear Fourier spectrum of a waveform.") { input, output, xi, part, defocusing, plot };
        var search = new SearchFlags(command);
        var flags = new TransformFlags(command);
        var outcome = new Outcome(command);
        var config = ConfigFlags.AsOption(command, "Take the waveform in s and √W, and normalize it for this config's fiber.");
        var reader = new ReaderFlags(command);
        command.SetAction(parsed =>
        {
            string source = parsed.GetRequiredValue(input), target = parsed.GetRequiredValue(output);
            string? picture = parsed.GetValue(plot);
            string?[] inputs = [source, .. reader.OtherPaths(parsed), config.Path(parsed)];
            SpectrumFile.CheckOutput(target, inputs);
            if (picture is not null)
            {
                SpectrumPlot.CheckOutput(picture, inputs);
            }

            Normalization? units = Units.Of(parsed, config);
            if (units?.Nonlinearity == Nonlinearity.Focusing && parsed.GetValue(defocusing))
            {
                throw new InvalidInputException(
                    "With --config the sign of the dispersion decides whether the fiber is defocusing. Leave out --defocusing.");
            }

            ForwardOptions options = flags.Apply(parsed, new ForwardOptions
            {
                Xi = Flag.Grid(parsed, xi),
                Part = (SpectrumPart)Flag.Choice(parsed, part),
                Nonlinearity = units?.Nonlinearity ?? (parsed.GetValue(defocusing) ? Nonlinearity.Defocusing : Nonlinearity.Focusing),
            });
            options = search.Apply(parsed, options);
            Recording recording = reader.Load(parsed, source);
            Signal pulse = recording.ToSignal();
            pulse = units?.ToNormalized(pulse) ?? pulse;
            Spectrum spectrum = flags.Run(parsed, source, () => NonlinearFourier.Forward(pulse, options), result => result.Diagnostics!);
            SpectrumFile.Write(target, spectrum, Units.Scales(units), [("recording", source), ("reading", recording.ReadingWithNotes!)]);
            if (picture is not null)
            {
                SpectrumPlot.Write(picture, pulse, spectrum);
            }

            outcome.Print(parsed, $"{target}: {Contents(spectrum)}", spectrum.Diagnostics!);
        });
        return command;
    }

    public static string Contents(Spectrum spectrum)
    {
        string? continuous = spectrum.Continuous is { } part ? $"{part.Xi.Length} values of ξ" : null;
        string? discrete = spectrum.Discrete?.Eigenvalues.Length is int count ? $"{count} eigenvalue{(count == 1 ? "" : "s")}" : null;
        return continuous is not null && discrete is not null ? $"{continuous} and {discrete}" : continuous ?? discrete ?? "an empty spectrum";
    }
}
