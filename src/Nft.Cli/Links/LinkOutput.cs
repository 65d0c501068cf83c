using System.CommandLine;
using Nft.Cli.Reports;
using Nft.Cli.Terminal;
using Nft.Pipeline.Files;
using Nft.Pipeline.Links;
using static System.FormattableString;

namespace Nft.Cli.Links;

/// <summary>What a link's run leaves behind: the files in its folder, a summary table and its warnings.</summary>
internal static class LinkOutput
{
    /// <summary>Checks, before the run, that the results can go to a folder without destroying an input.</summary>
    public static void CheckFolder(string folder, params string?[] inputs)
    {
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
        {
            throw new InvalidInputException($"'{folder}' is not a folder. Name a folder for the results; it is created if need be.");
        }

        Array.ForEach(inputs, input => OutputFile.RequireDistinct(Path.Combine(folder, ResultFile.Name), input));
        Array.ForEach(inputs, input => OutputFile.RequireDistinct(Path.Combine(folder, HtmlPage.FileName), input));
        try
        {
            Directory.CreateDirectory(folder);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"The folder {folder} cannot be created: {failure.Message} Choose another.", failure);
        }
    }

    /// <summary>Writes and prints everything, and returns the exit code. A run that was interrupted before its first frame writes nothing.</summary>
    public static int Finish(ParseResult parsed, LinkResult result, string folder)
    {
        var (output, error) = (parsed.InvocationConfiguration.Output, parsed.InvocationConfiguration.Error);
        if (result.Frames > 0)
        {
            TextTable.Write(output, Summary(result));
            AtomicFile.WriteText(Path.Combine(folder, ResultFile.Name), result.ToJson() + "\n");
            LinkReport.Write(Path.Combine(folder, HtmlPage.FileName), result);
            output.WriteLine($"The results are in {folder}");
        }

        foreach (string warning in result.Warnings)
        {
            error.WriteLine($"warning: {warning}");
        }

        if (result.Canceled)
        {
            error.WriteLine(result.Frames > 0 ? $"Interrupted. The results cover the first {result.Frames} frames." : "Interrupted before the first frame.");
        }

        return result.Canceled ? App.Failed : App.Done;
    }

    /// <summary>The main figures as names and values, under a heading.</summary>
    public static IEnumerable<string[]> Summary(LinkResult result) =>
    [
        ["Figure", "Value"],
        ["Frames", $"{result.Frames} ({result.FailedFrames} failed)"],
        ["Bit errors", $"{result.BitErrors} of {result.Bits}"],
        ["BER", Invariant($"{Ratio(result.Ber)} (95%: {Ratio(result.BerInterval.Low)} to {Ratio(result.BerInterval.High)})")],
        ["SER", Ratio(result.Ser)],
        ["EVM", Level(result.EvmDb, "dB")],
        ["Q factor", Level(result.QFactorDb, "dB")],
        ["GMI", Level(result.GmiBitsPerSymbol, "bits a symbol")],
        ["Launch power", Level(result.LaunchPowerDbm, "dBm")],
        ["PAPR", Level(result.PaprDb, "dB")],
        ["OSNR", Level(result.OsnrDb, "dB")],
        ["Bit rate", Level(result.BitRateGbps, "Gb/s")],
        ["99% bandwidth", Level(result.BandwidthGHz, "GHz")],
        ["Spectral efficiency", Level(result.SpectralEfficiency, "b/s/Hz")],
        .. result.Capture?.Rows() ?? [],
        ["Time", Level(result.Seconds, "s")],
    ];

    private static string Ratio(double value) => value == 0 ? "0" : Invariant($"{value:0.00e0}");

    private static string Level(double? value, string unit) => value is { } number && double.IsFinite(number) ? Invariant($"{number:0.00} {unit}") : "-";
}
