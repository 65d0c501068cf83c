using System.Globalization;
using System.Text.Json;
using Nft.Native.Values;
using Nft.Pipeline.Recordings;

namespace Nft.Native.Operations;

/// <summary>The options of the operations that read a waveform's file. They are the tool's flags in camel case.</summary>
internal static class ReaderOptions
{
    private static readonly string[] Names =
    [
        "sampleRate", "startTime", "timeUnit", "variable", "columns", "qFile", "yFile", "yqFile", "interleaved", "sampleType",
        "headerBytes", "segment", "decimal", "encoding", "polar", "degrees", "carrier", "scale", "meanPowerDbm", "bandwidth",
    ];

    public static ReadOptions Read(Fields given) => new()
    {
        SampleRate = given["sampleRate"]?.AsNumber(),
        StartTime = given["startTime"]?.AsNumber(),
        TimeUnit = given["timeUnit"]?.AsText(),
        Variable = given["variable"]?.AsText(),
        Columns = given["columns"] is { } columns ? ReadColumns(columns) : null,
        QuadraturePath = given["qFile"]?.AsPath(),
        YPath = given["yFile"]?.AsPath(),
        YQuadraturePath = given["yqFile"]?.AsPath(),
        Interleaved = given["interleaved"]?.AsFlag() ?? false,
        SampleType = given["sampleType"]?.AsText(),
        HeaderBytes = given["headerBytes"]?.AsWhole() ?? 0,
        Segment = given["segment"]?.AsWhole(),
        DecimalMark = given["decimal"] is { } mark ? ".,"[mark.AsChoice("point", "comma")] : null,
        Encoding = given["encoding"]?.AsText(),
        Polar = (PolarForm?)given["polar"]?.AsChoice("modulus", "power"),
        PhaseInDegrees = given["degrees"]?.AsFlag() ?? false,
        Carrier = given["carrier"]?.AsNumber(),
        Scale = given["scale"]?.AsNumber(),
        MeanPowerDbm = given["meanPowerDbm"]?.AsNumber(),
        Bandwidth = given["bandwidth"]?.AsNumber(),
    };

    /// <summary>Reads a file, and where a message advises one of the tool's flags, names the option in its place.</summary>
    public static T NamingOptions<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidInputException problem)
        {
            throw new InvalidInputException(Reword(problem.Message), problem);
        }
    }

    public static string Reword(string message) => Names.Aggregate(message, (text, name) =>
        text.Replace($" --{JsonNamingPolicy.KebabCaseLower.ConvertName(name)}", $" '{name}'", StringComparison.Ordinal));

    private static string[] ReadColumns(Argument columns) => columns.Kind == ValueKind.Text
        ? columns.AsText().Split(',', StringSplitOptions.TrimEntries)
        : [.. columns.AsItems().Select(column => column.Kind == ValueKind.Text ? column.AsText() : column.AsWhole().ToString(CultureInfo.InvariantCulture))];
}
