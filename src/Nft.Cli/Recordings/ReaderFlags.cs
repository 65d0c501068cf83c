using System.CommandLine;
using System.Globalization;
using Nft.Pipeline.Recordings;

namespace Nft.Cli.Recordings;

/// <summary>The flags of every command that reads a waveform. They are all strings, since each further type of option slows the start.</summary>
internal sealed class ReaderFlags
{
    private readonly Command command;
    private readonly Option<string> sampleRate, startTime, timeUnit, variable, columns, quadratureFile;
    private readonly Option<string> sampleType, headerBytes, segment, decimalMark, encoding;
    private readonly Option<bool> interleaved = new("--interleaved") { Description = "The one real channel holds I and Q in turn." };

    /// <summary>Adds the flags to a command.</summary>
    public ReaderFlags(Command command)
    {
        this.command = command;
        sampleRate = Add("--sample-rate", "HZ", "Samples per second, such as 80e9, for a file without times. Overrides the file's.");
        startTime = Add("--start-time", "T", "The time of the first sample. Default: the file's, or 0.");
        timeUnit = Add("--time-unit", "UNIT", "The unit of the time column: s, ms, us, ns, ps or fs.");
        variable = Add("--variable", "NAME", "The array in a .mat, .npz or .h5 file; or two, as I,Q.");
        columns = Add("--columns", "LIST", "Columns or channels by name or number from 1: SIGNAL, I,Q or TIME,I,Q.");
        quadratureFile = Add("--q-file", "FILE", "A second file that holds Q, when the first holds I.");
        command.Options.Add(interleaved);
        sampleType = Add("--sample-type", "TYPE", "Read raw I/Q pairs of int8, int16, float32 or the like, or a SigMF type such as ri16_be.");
        headerBytes = Add("--header-bytes", "N", "Bytes to skip at the start of a raw file.");
        segment = Add("--segment", "N", "The segment, from 1, of a capture with several triggers.");
        decimalMark = Add("--decimal", "point|comma", "The decimal mark of a text file.");
        encoding = Add("--encoding", "NAME", "The code page of a text file, such as windows-1251.");
    }

    public ReadOptions ToOptions(ParseResult parsed) => new()
    {
        SampleRate = Number(parsed, sampleRate),
        StartTime = Number(parsed, startTime),
        TimeUnit = parsed.GetValue(timeUnit),
        Variable = parsed.GetValue(variable),
        Columns = parsed.GetValue(columns)?.Split(',', StringSplitOptions.TrimEntries),
        QuadraturePath = parsed.GetValue(quadratureFile),
        Interleaved = parsed.GetValue(interleaved),
        SampleType = parsed.GetValue(sampleType),
        HeaderBytes = Whole(parsed, headerBytes) ?? 0,
        Segment = Whole(parsed, segment),
        Encoding = parsed.GetValue(encoding),
        DecimalMark = parsed.GetValue(decimalMark)?.ToLowerInvariant() switch
        {
            null => null,
            "point" or "dot" or "." => '.',
            "comma" or "," => ',',
            var other => throw new InvalidInputException($"--decimal is '{other}', but it must be point or comma."),
        },
    };

    /// <summary>Reads a whole waveform, and prints the reader's notes on standard error.</summary>
    public Signal Read(ParseResult parsed, string path) => Announce(parsed, WaveformFile.Load(path, ToOptions(parsed))).ToSignal();

    /// <summary>Opens a recording for streaming, and prints the reader's notes on standard error.</summary>
    public Recording Open(ParseResult parsed, string path) => Announce(parsed, WaveformFile.Open(path, ToOptions(parsed)));

    private static Recording Announce(ParseResult parsed, Recording recording)
    {
        foreach (string note in recording.Notes)
        {
            parsed.InvocationConfiguration.Error.WriteLine($"note: {note}");
        }

        return recording;
    }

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
