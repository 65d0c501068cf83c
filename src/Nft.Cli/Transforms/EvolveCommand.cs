using System.CommandLine;
using Nft.Cli.Links;
using Nft.Cli.Terminal;
using Nft.Pipeline.Files;
using Nft.Pipeline.Spectra;

namespace Nft.Cli.Transforms;

/// <summary><c>nft evolve</c>: a spectrum farther down the fiber.</summary>
internal static class EvolveCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("SPECTRUM") { Description = "The spectrum: .json, .mat, .npz or .csv." };
        var output = new Option<string>("--output", "-o") { Description = "The spectrum to write.", HelpName = "SPECTRUM", Required = true };
        var distance = new Option<string>("--distance")
        {
            Description = "The normalized distance; with --config in km.",
            HelpName = "Z",
            Required = true,
        };
        var command = new Command("evolve", "Multiply b and the norming constants by exp(4iλ²Z), or move a periodic spectrum's phases, as the fiber does.")
        {
            input, output, distance,
        };
        var config = ConfigFlags.AsOption(command, "Take the distance in km of this config's fiber.");
        var threads = new ThreadsFlag(command);
        command.SetAction(parsed =>
        {
            string source = parsed.GetRequiredValue(input), target = parsed.GetRequiredValue(output);
            SpectrumFile.CheckOutput(target, source, config.Path(parsed));
            _ = threads.Read(parsed);
            double length = Flag.Number(parsed, distance)!.Value;
            object spectrum = Units.Read(source, config.Load(parsed), out Normalization? units, out PhysicalScales? scales);
            double normalized = units?.ToNormalizedDistance(length) ?? length;
            string contents = spectrum is PeriodicSpectrum periodic
                ? Write(target, InputFile.Naming(source, () => periodic.Evolve(normalized)), scales)
                : Write(target, ((Spectrum)spectrum).Evolve(normalized), scales);
            parsed.InvocationConfiguration.Output.WriteLine(FormattableString.Invariant($"{target}: {contents} at Z = {normalized:G7}"));
        });
        return command;
    }

    private static string Write(string path, Spectrum spectrum, PhysicalScales? scales)
    {
        SpectrumFile.Write(path, spectrum, scales);
        return ForwardCommand.Contents(spectrum);
    }

    private static string Write(string path, PeriodicSpectrum spectrum, PhysicalScales? scales)
    {
        SpectrumFile.WritePeriodic(path, spectrum, scales);
        return PeriodicFlags.Contents(spectrum);
    }
}
