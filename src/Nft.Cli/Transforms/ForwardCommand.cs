using System.CommandLine;
using Nft.Cli.Links;
using Nft.Cli.Recordings;
using Nft.Cli.Reports;
using Nft.Cli.Terminal;
using Nft.Pipeline.Batches;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Recordings.Batches;
using Nft.Pipeline.Spectra;

namespace Nft.Cli.Transforms;

/// <summary><c>nft forward</c>: the nonlinear Fourier spectrum of a waveform.</summary>
internal sealed class ForwardCommand
{
    private readonly Argument<string> input = new("WAVE") { Description = "The waveform, of one or two polarizations, in any supported format." };
    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "The spectrum to write: .json, .mat, .npz or .csv.",
        HelpName = "SPECTRUM",
        Required = true,
    };
    private readonly Option<string> xi = new("--xi")
    {
        Description = "The normalized ξ at which to give a and b. Default: a grid that suits the inverse.",
        HelpName = "FIRST:LAST:COUNT",
    };
    private readonly Option<string> part = new("--part") { Description = "The parts to compute. Default: both.", HelpName = "both|continuous|discrete" };
    private readonly Option<bool> defocusing = new("--defocusing") { Description = "Use κ = -1." };
    private readonly Option<string> plot = new("--plot")
    {
        Description = "Also draw the pulse, |b| and the eigenvalue plane; with --periodic the period, its points and its spines.",
        HelpName = "FILE.svg",
    };
    private readonly Option<bool> batch = new("--batch")
    {
        Description = "Transform each row or column of a matrix, or each segment of a capture, into one .npz or .mat file.",
    };
    private readonly Option<string> signals = new("--signals")
    {
        Description = "With --batch: which way a matrix's signals run. Default: as its times tell, or else rows in NumPy and columns in MATLAB and text.",
        HelpName = "rows|columns",
    };
    private readonly Command command;
    private readonly SearchFlags search;
    private readonly PeriodicFlags periodic;
    private readonly TransformFlags flags;
    private readonly Outcome outcome;
    private readonly ConfigFlags configFlags;
    private readonly ReaderFlags reader;

    private ForwardCommand()
    {
        command = new Command("forward", "Compute the nonlinear Fourier spectrum of a waveform.")
        {
            input, output, xi, part, defocusing, plot, batch, signals,
        };
        search = new SearchFlags(command);
        periodic = new PeriodicFlags(command);
        flags = new TransformFlags(command);
        outcome = new Outcome(command);
        configFlags = ConfigFlags.AsOption(command, "Take the waveform in s and √W, and normalize it for this config's fiber.");
        reader = new ReaderFlags(command);
        command.SetAction(parsed => periodic.IsChosen(parsed) ? RunPeriodic(parsed) : parsed.GetValue(batch) ? RunBatch(parsed) : Run(parsed));
    }

    public static Command Create() => new ForwardCommand().command;

    public static string Contents(Spectrum spectrum)
    {
        string? continuous = spectrum.Continuous is { } part ? $"{part.Xi.Length} values of ξ" : null;
        string? discrete = spectrum.Discrete?.Eigenvalues.Length is int count ? $"{count} eigenvalue{(count == 1 ? "" : "s")}" : null;
        string parts = continuous is not null && discrete is not null ? $"{continuous} and {discrete}" : continuous ?? discrete ?? "an empty spectrum";
        return parts + WaveformOutput.Each(spectrum.Polarizations);
    }

    /// <summary>The paths of a run on one signal, once they are known not to clash.</summary>
    private (string Source, string Target, string? Picture) CheckedPaths(ParseResult parsed)
    {
        string source = parsed.GetRequiredValue(input), target = parsed.GetRequiredValue(output);
        string? picture = parsed.GetValue(plot);
        if (parsed.GetValue(signals) is not null)
        {
            throw new InvalidInputException("--signals goes with --batch.");
        }

        string?[] inputs = [source, .. reader.OtherPaths(parsed), configFlags.Path(parsed)];
        SpectrumFile.CheckOutput(target, inputs);
        if (picture is not null)
        {
            SpectrumPlot.CheckOutput(picture, inputs);
        }

        return (source, target, picture);
    }

    private int Run(ParseResult parsed)
    {
        var (source, target, picture) = CheckedPaths(parsed);
        LinkConfig? config = configFlags.Load(parsed);
        ForwardOptions options = ReadOptions(parsed, config);
        Recording recording = reader.Load(parsed, source, config);
        Normalization? units = Units.Of(config, recording.Polarizations);
        Signal[] pulse = Units.ToNormalized(units, recording.ToField());
        Spectrum spectrum = flags.Run(parsed, source, () => FieldTransforms.Forward(pulse, options), result => result.Diagnostics!);
        SpectrumFile.Write(target, spectrum, Units.Scales(units), [("recording", source), ("reading", recording.ReadingWithNotes!)]);
        if (picture is not null)
        {
            SpectrumPlot.Write(picture, pulse, spectrum);
        }

        outcome.Print(parsed, $"{target}: {Contents(spectrum)}", spectrum.Diagnostics!);
        return App.Done;
    }

    private int RunPeriodic(ParseResult parsed)
    {
        var (source, target, picture) = CheckedPaths(parsed);
        SpectrumFile.RequirePeriodicExtension(target);
        LinkConfig? config = configFlags.Load(parsed);
        PeriodicOptions options = flags.Apply(parsed, periodic.Read(parsed, ReadNonlinearity(parsed, config), Flag.Grid(parsed, xi), picture is not null));
        Recording recording = reader.Load(parsed, source, config);
        if (recording.Polarizations != 1)
        {
            throw new InvalidInputException($"{source} has two polarizations, but the periodic transform takes one. Choose it with --columns.");
        }

        Normalization? units = Units.Of(config, 1);
        Signal period = Units.ToNormalized(units, recording.ToField())[0];
        PeriodicSpectrum spectrum = flags.Run(parsed, source, () => NonlinearFourier.ForwardPeriodic(period, options), result => result.Diagnostics!);
        SpectrumFile.WritePeriodic(target, spectrum, Units.Scales(units), [("recording", source), ("reading", recording.ReadingWithNotes!)]);
        if (picture is not null)
        {
            PeriodicPlot.Write(picture, period, spectrum);
        }

        outcome.Print(parsed, $"{target}: {PeriodicFlags.Contents(spectrum)}", spectrum.Diagnostics!);
        return App.Done;
    }

    private int RunBatch(ParseResult parsed)
    {
        string source = parsed.GetRequiredValue(input), target = parsed.GetRequiredValue(output);
        if (parsed.GetValue(plot) is not null || parsed.GetResult("--repeat") is not null)
        {
            throw new InvalidInputException("--plot and --repeat are for one signal. Leave them out with --batch.");
        }

        ArrayFile.CheckOutput(target, [source, .. reader.OtherPaths(parsed), configFlags.Path(parsed)]);
        LinkConfig? config = configFlags.Load(parsed);
        ForwardOptions options = ReadOptions(parsed, config);
        Orientation? orientation = parsed.GetValue(signals) is null ? null : (Orientation)Flag.Choice(parsed, signals);
        var all = SignalBatch.Open(source, reader.Checked(parsed, config), orientation, target);
        reader.Tell(parsed, source, all.Example);
        var transform = new BatchTransform(all, options, Units.Of(config, all.Example.Polarizations));
        return BatchOutput.Run(parsed, all, transform, target, outcome.WantsJson(parsed));
    }

    private Nonlinearity ReadNonlinearity(ParseResult parsed, LinkConfig? config)
    {
        Nonlinearity? ofFiber = Units.Of(config, 1)?.Nonlinearity;
        if (ofFiber == Nonlinearity.Focusing && parsed.GetValue(defocusing))
        {
            throw new InvalidInputException("With --config the sign of the dispersion decides whether the fiber is defocusing. Leave out --defocusing.");
        }

        return ofFiber ?? (parsed.GetValue(defocusing) ? Nonlinearity.Defocusing : Nonlinearity.Focusing);
    }

    private ForwardOptions ReadOptions(ParseResult parsed, LinkConfig? config)
    {
        ForwardOptions options = flags.Apply(parsed, new ForwardOptions
        {
            Xi = Flag.Grid(parsed, xi),
            Part = (SpectrumPart)Flag.Choice(parsed, part),
            Nonlinearity = ReadNonlinearity(parsed, config),
        });
        return search.Apply(parsed, options);
    }
}
