using System.CommandLine;
using Nft.Cli.Links;
using Nft.Cli.Recordings;
using Nft.Cli.Terminal;
using Nft.Pipeline.Captures;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Recordings;
using static System.FormattableString;

namespace Nft.Cli.Captures;

/// <summary><c>nft transmit</c>: writes the pattern for a waveform generator.</summary>
internal sealed class TransmitCommand
{
    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "The waveform to write: .csv, .mat, .npy, .npz or .sigmf-meta; .txt for bare I,Q; .cs8, .cs16 or .bin for codes.",
        HelpName = "WAVE",
        Required = true,
    };
    private readonly Option<string> bits = new("--bits")
    {
        HelpName = "FILE",
        Description = "The payload, as text of 0 and 1 or a .bin file of bytes. Default: from the config's seed.",
    };
    private readonly Option<string> codes = new("--codes") { HelpName = "8|16", Description = "Round I and Q to signed codes of so many bits, at full scale." };
    private readonly Option<bool> bare = new("--bare") { Description = "Write a .csv file as rows of I,Q or XI,XQ,YI,YQ, without header or times." };
    private readonly Command command = new("transmit", "Write a repeating pattern, a preamble and the frames, for a waveform generator.");
    private readonly NumberFlag sampleRate, fullScale, granularity;
    private readonly ConfigFlags configFlags;
    private readonly ThreadsFlag threads;

    private TransmitCommand()
    {
        Array.ForEach<Option>([output, bits, codes, bare], command.Options.Add);
        sampleRate = new(command, "--sample-rate", "HZ", "The generator's sample rate, such as 64e9. Default: the link's.");
        fullScale = new(command, "--full-scale", "PEAK", "Scale the pattern so that the largest value of I or Q is this, such as 1. Default: sqrt(W).");
        granularity = new(command, "--granularity", "N", "Make the length a multiple of N samples, so that it still loops without a seam.");
        configFlags = ConfigFlags.AsArgument(command);
        threads = new ThreadsFlag(command);
        command.SetAction((parsed, _) => RunAsync(parsed));
    }

    public static Command Create() => new TransmitCommand().command;

    private async Task RunAsync(ParseResult parsed)
    {
        LinkConfig config = configFlags.Load(parsed)!;
        string target = parsed.GetRequiredValue(output);
        var options = new CaptureOptions { Threads = threads.Read(parsed), BitsPath = parsed.GetValue(bits) };
        int? codeBits = parsed.GetValue(codes) is null ? null : 8 << Flag.Choice(parsed, codes);
        var file = new GeneratorFile(target, codeBits, parsed.GetValue(bare), configFlags.Path(parsed), options.BitsPath);
        double? rate = sampleRate.ReadPositive(parsed), peak = fullScale.ReadPositive(parsed) ?? file.LargestCode;
        double multiple = granularity.ReadPositive(parsed) ?? 1;
        ConfigRules.Refuse(!double.IsInteger(multiple) || multiple > Limits.Samples, $"--granularity must be a whole number up to {Limits.Samples}.");
        ConfigRules.Refuse(
            file.LargestCode is { } largest && (peak > largest || peak < largest / 32),
            $"--full-scale is {peak}, but with codes it counts in them. Give a value from {file.LargestCode / 32} to {file.LargestCode}, or leave it out.");

        GeneratorSignal pattern = await ProgressBar.RunAsync(
            parsed.InvocationConfiguration.Error,
            "Setting the launch power",
            report => Task.Run(() => Capture.Generate(config, options, CancellationToken.None, report))).ConfigureAwait(false);
        pattern = rate is null && multiple == 1 ? pattern : pattern.Resample(rate ?? 1 / pattern.Times.Step, (int)multiple);
        double power = LinkPhysics.ToDbm(pattern.Power);
        Grid times = pattern.Times;
        var recording = Recording.Of((peak is null ? pattern : pattern.Scale(peak.Value)).Field);
        file.Write(recording);

        string periods = pattern.Periods == 1 ? "a period" : $"{pattern.Periods} periods";
        string stretch = multiple == 1 ? "" : Invariant($", stretched by {1e6 * pattern.Stretch:0.0;-0.0;0.0} ppm");
        parsed.InvocationConfiguration.Output.WriteLine(
            Invariant($"{target}: {times.Count} samples{WaveformOutput.Each(recording.Polarizations)} at {1e-9 / times.Step:0.######} GS/s, ")
            + Invariant($"{periods} of {times.Count * times.Step * 1e9 / pattern.Periods:0.###} ns ")
            + Invariant($"({pattern.PreambleFrames} frames of preamble, {config.Frames} of data){stretch}, to launch at {power:0.00} dBm"));
        string? ofFormat = WaveformFile.WarningFor(target, recording.Time);
        WarningLines.Print(parsed, [BitFile.Warning(options.BitsPath), .. pattern.Warnings.Except([config.ReadingWarning]), ofFormat]);
    }
}
