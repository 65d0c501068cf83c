using System.CommandLine;
using System.Globalization;
using Nft.Cli.Terminal;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Recordings;

namespace Nft.Cli.Recordings;

/// <summary>The flags of every command that reads a waveform. They are all strings, since each further type of option slows the start.</summary>
internal sealed class ReaderFlags
{
    /// <summary>The formats, for the help of an argument.</summary>
    public const string Formats = "text, .mat, .npy, .npz, SigMF, .h5, an oscilloscope's .bin, .trc, .wfm or .isf, or raw I/Q";

    private readonly Command command;
    private readonly Option<string> sampleRate, startTime, timeUnit, variable, columns, quadratureFile, yFile, yQuadratureFile;
    private readonly Option<string> sampleType, headerBytes, segment, decimalMark, encoding;
    private readonly Option<string> polar, carrier, scale, meanPower, bandwidth;
    private readonly Option<bool> degrees = new("--degrees") { Description = "With --polar: the phase is in degrees." };
    private readonly Option<bool> interleaved = new("--interleaved") { Description = "The one real channel holds I and Q in turn." };

    /// <summary>Adds the flags to a command.</summary>
    public ReaderFlags(Command command)
    {
        this.command = command;
        sampleRate = Add("--sample-rate", "HZ", "Samples per second, such as 80e9, for a file without times. Overrides the file's.");
        startTime = Add("--start-time", "T", "The time of the first sample. Default: the file's, or 0.");
        timeUnit = Add("--time-unit", "UNIT", "The unit of the time column: s, ms, us, ns, ps or fs.");
        variable = Add("--variable", "NAME", "The array in a .mat, .npz or .h5 file; or several, as for --columns.");
        columns = Add("--columns", "LIST", "Columns or channels by name or number from 1: SIGNAL, I,Q or XI,XQ,YI,YQ, each also after TIME.");
        quadratureFile = Add("--q-file", "FILE", "A second file that holds Q, when the first holds I.");
        yFile = Add("--y-file", "FILE", "A file that holds the second polarization, or its I.");
        yQuadratureFile = Add("--yq-file", "FILE", "A file that holds Q of the second polarization.");
        command.Options.Add(interleaved);
        sampleType = Add("--sample-type", "TYPE", "Read raw I/Q pairs of int8, int16, float32 or the like, or a SigMF type such as ri16_be.");
        headerBytes = Add("--header-bytes", "N", "Bytes to skip at the start of a raw file.");
        segment = Add("--segment", "N", "The segment, from 1, of a capture with several triggers.");
        decimalMark = Add("--decimal", "point|comma", "The decimal mark of a text file.");
        encoding = Add("--encoding", "NAME", "The code page of a text file, such as windows-1251.");
        polar = Add("--polar", "modulus|power", "The channels are |q| or |q|², and then a phase if there is one, in place of I and Q.");
        command.Options.Add(degrees);
        carrier = Add("--carrier", "HZ", "Take the envelope of one real channel around this carrier, or shift I and Q down by it.");
        scale = Add("--scale", "FACTOR", "What turns the samples into sqrt(W), or into the normalized field. Default: 1.");
        meanPower = Add("--mean-power-dbm", "P", "Scale the samples to this mean power, in place of --scale.");
        bandwidth = Add("--bandwidth", "HZ", "Filter the waveform to this two-sided band, to keep out noise.");
    }

    /// <summary>With a config of two polarizations, four channels need no telling names.</summary>
    public ReadOptions ToOptions(ParseResult parsed, LinkConfig? config = null) => new()
    {
        ExpectsTwoPolarizations = config is not null && HasTwoPolarizations(config),
        SampleRate = Number(parsed, sampleRate),
        StartTime = Number(parsed, startTime),
        TimeUnit = parsed.GetValue(timeUnit),
        Variable = parsed.GetValue(variable),
        Columns = parsed.GetValue(columns)?.Split(',', StringSplitOptions.TrimEntries),
        QuadraturePath = parsed.GetValue(quadratureFile),
        YPath = parsed.GetValue(yFile),
        YQuadraturePath = parsed.GetValue(yQuadratureFile),
        Interleaved = parsed.GetValue(interleaved),
        SampleType = parsed.GetValue(sampleType),
        HeaderBytes = Whole(parsed, headerBytes) ?? 0,
        Segment = Whole(parsed, segment),
        Encoding = parsed.GetValue(encoding),
        Polar = parsed.GetValue(polar) is null ? null : (PolarForm)Flag.Choice(parsed, polar),
        PhaseInDegrees = parsed.GetValue(degrees),
        Carrier = Number(parsed, carrier),
        Scale = Number(parsed, scale),
        MeanPowerDbm = Number(parsed, meanPower),
        Bandwidth = Number(parsed, bandwidth),
        DecimalMark = parsed.GetValue(decimalMark)?.ToLowerInvariant() switch
        {
            null => null,
            "point" or "dot" or "." => '.',
            "comma" or "," => ',',
            var other => throw new InvalidInputException($"--decimal is '{other}', but it must be point or comma."),
        },
    };

    /// <summary>The files that are read beside the first, which no output may replace.</summary>
    public string?[] OtherPaths(ParseResult parsed) => [parsed.GetValue(quadratureFile), parsed.GetValue(yFile), parsed.GetValue(yQuadratureFile)];

    /// <summary>Opens a waveform that fits into memory, and tells on standard error how it was read.</summary>
    public Recording Load(ParseResult parsed, string path, LinkConfig? config) => Tell(parsed, path, WaveformFile.Load(path, Checked(parsed, config)));

    /// <summary>Opens a recording for streaming, and tells on standard error how it was read.</summary>
    public Recording Open(ParseResult parsed, string path, LinkConfig? config = null) => Tell(parsed, path, WaveformFile.Open(path, Checked(parsed, config)));

    /// <summary><see cref="ToOptions"/>, unless they need a config that is missing.</summary>
    public ReadOptions Checked(ParseResult parsed, LinkConfig? config)
    {
        ReadOptions options = ToOptions(parsed, config);
        return options.MeanPowerDbm is not null && IsNormalized(parsed)
            ? throw new InvalidInputException("--mean-power-dbm needs the fiber's units. Add --config CONFIG.")
            : options;
    }

    /// <summary>Says on standard error how a recording was read.</summary>
    public Recording Tell(ParseResult parsed, string path, Recording recording)
    {
        TextWriter error = parsed.InvocationConfiguration.Error;
        error.WriteLine($"read {path}: {recording.Reading}");
        foreach (string note in recording.Notes)
        {
            error.WriteLine($"note: {note}");
        }

        if (recording.Time.InSeconds && IsNormalized(parsed))
        {
            WarningLines.Print(parsed, [$"{path} states physical times, but they are taken as normalized. Give --config CONFIG with the fiber."]);
        }

        return recording;
    }

    // A command that can take a config works in normalized units without one.
    private bool IsNormalized(ParseResult parsed) =>
        command.Options.FirstOrDefault(option => option.Name == "--config") is { } config && parsed.GetResult(config) is null;

    // A method of its own, so that a run without a config loads none of its types.
    private static bool HasTwoPolarizations(LinkConfig config) => config.Modem.Polarizations == 2;

    private static double? Number(ParseResult parsed, Option<string> option) => parsed.GetValue(option) is not { } text ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value
        : throw new InvalidInputException($"{option.Name} is '{text}', but it must be a plain number, such as 80e9 or 0.25.");

    private static int? Whole(ParseResult parsed, Option<string> option) => parsed.GetValue(option) is not { } text ? null
        : int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value) ? value
        : throw new InvalidInputException($"{option.Name} is '{text}', but it must be a whole number.");

    private Option<string> Add(string name, string value, string description)
    {
        var option = new Option<string>(name) { HelpName = value, Description = description };
        command.Options.Add(option);
        return option;
    }
}
