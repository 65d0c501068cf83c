using System.CommandLine;
using Nft.Cli.Recordings;
using Nft.Cli.Terminal;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using Nft.Pipeline.Recordings;

namespace Nft.Cli.Links;

/// <summary><c>nft propagate</c>: the split-step solution for one waveform.</summary>
internal sealed class PropagateCommand
{
    private readonly Argument<string> input = new("WAVE") { Description = "The waveform at the fiber's input." };
    private readonly Option<string> output = new("--output", "-o") { Description = "The waveform to write.", HelpName = "WAVE", Required = true };
    private readonly Option<string> distance =
        new("--distance") { Description = "The normalized distance; with --config in km, by default the link's length.", HelpName = "Z" };
    private readonly Option<string> tolerance =
        new("--tolerance") { Description = "The largest error of a sample; in a real fiber relative to the peak. Default: 1e-7.", HelpName = "E" };
    private readonly Option<bool> defocusing = new("--defocusing") { Description = "Solve the equation with κ = -1." };
    private readonly Option<bool> periodic = new("--periodic") { Description = "Take the waveform as one period of a repeating signal, not as a pulse." };
    private readonly Option<bool> noise = new("--noise") { Description = "With --config: add the amplifiers' noise, drawn from its seed." };
    private readonly Option<bool> pathAverage = new("--path-average") { Description = "With --config: use the lossless fiber that the transforms assume." };
    private readonly Command command;
    private readonly Outcome outcome;
    private readonly ConfigFlags configFlags;
    private readonly ThreadsFlag threads;
    private readonly ReaderFlags reader;

    private PropagateCommand()
    {
        command = new Command("propagate", "Send a waveform through a fiber by the split-step method.")
        {
            input, output, distance, tolerance, defocusing, periodic, noise, pathAverage,
        };
        outcome = new Outcome(command);
        configFlags = ConfigFlags.AsOption(command, "Work in s, √W and km, on this config's fiber with its loss, β3 and amplifiers.");
        threads = new ThreadsFlag(command);
        reader = new ReaderFlags(command);
        command.SetAction(Run);
    }

    public static Command Create() => new PropagateCommand().command;

    private void Run(ParseResult parsed)
    {
        string source = parsed.GetRequiredValue(input), target = parsed.GetRequiredValue(output);
        WaveformFile.CheckOutput(target, [source, .. reader.OtherPaths(parsed), configFlags.Path(parsed)]);
        _ = threads.Read(parsed);
        LinkConfig? config = configFlags.Load(parsed);
        Signal[] result = ProgressBar.RunAsync(parsed.InvocationConfiguration.Error, "Propagating",
            progress => Task.FromResult(Propagate(parsed, config, source, progress))).GetAwaiter().GetResult();
        WaveformOutput.Write(parsed, target, result);
        outcome.Print(parsed, $"{target}: {result[0].Grid.Count} samples{WaveformOutput.Each(result.Length)}", result[0].Diagnostics!);
    }

    private Signal[] Propagate(ParseResult parsed, LinkConfig? config, string source, Action<double, string> progress)
    {
        double? length = Flag.Number(parsed, distance);
        var options = new SplitStepOptions { Periodic = parsed.GetValue(periodic), Progress = progress };
        options = options with { Tolerance = Flag.Number(parsed, tolerance) ?? options.Tolerance };
        bool noisy = parsed.GetValue(noise), averaged = parsed.GetValue(pathAverage), normal = parsed.GetValue(defocusing);
        if (config is null)
        {
            ConfigRules.Refuse(noisy || averaged, $"--noise and --path-average concern a config's fiber. Add --config CONFIG.");
            ConfigRules.Refuse(length is null, $"The distance is missing. Add --distance Z.");
            options = options with { Nonlinearity = normal ? Nonlinearity.Defocusing : Nonlinearity.Focusing };
            return SplitStep.Run(Read(), length!.Value, options);
        }

        ConfigRules.Refuse(normal, $"With --config the sign of fiber.beta2Ps2PerKm decides whether the fiber is defocusing. Leave out --defocusing.");
        if (!averaged)
        {
            ConfigRules.Refuse(length < 0, $"A real fiber only runs forward. Add --path-average to go back through its lossless model.");
            return LinkPropagation.Run(Read(), config, length, noisy, options);
        }

        ConfigRules.Refuse(noisy, $"The path-averaged fiber has no amplifiers. Leave out --noise or --path-average.");
        Signal[] field = Read();
        Normalization units = config.WithPolarizations(field.Length).ToNormalization();
        double normalized = units.ToNormalizedDistance(length ?? config.Fiber.Spans * config.Fiber.SpanKm);
        field = SplitStep.Run(Array.ConvertAll(field, units.ToNormalized), normalized, options with { Nonlinearity = units.Nonlinearity });
        return Array.ConvertAll(field, units.ToPhysical);

        Signal[] Read() => reader.Load(parsed, source, config).ToField();
    }
}
