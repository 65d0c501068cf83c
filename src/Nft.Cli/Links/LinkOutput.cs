using System.CommandLine;
using Nft.Cli.Reports;
using Nft.Cli.Terminal;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Hosting;
using Nft.Pipeline.Links;
using static System.FormattableString;

namespace Nft.Cli.Links;

/// <summary>What a link's run shows and leaves behind: its progress, the files in its folder, a summary table and its warnings.</summary>
internal static class LinkOutput
{
    /// <summary>Runs a link until it ends or is interrupted, and returns the exit code. What the config alone gives away is said before the run.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="setup">The link.</param>
    /// <param name="folder">Where the results go.</param>
    /// <param name="run">Runs the setup that it is given, whose status shows the progress.</param>
    public static async Task<int> RunAsync(ParseResult parsed, LinkSetup setup, OutputFolder folder, Func<LinkSetup, CancellationToken, Task<LinkResult>> run)
    {
        string[] early = [.. new LinkDesign(setup.Config).Warnings()];
        WarningLines.Print(parsed, early.Except([setup.Config.ReadingWarning]));
        DecodedPayload? payload = setup.Payload is not null || setup is { Capture: not null, Config.Fec.HasCode: true } ? new(setup.Payload?.Count) : null;
        using var interrupt = new Interrupt();
        LinkResult result = await ProgressBar.RunAsync(
            parsed.InvocationConfiguration.Error,
            "Setting the launch power",
            report => run(setup with { Status = report, Reader = payload is null ? null : payload.Add }, interrupt.Token)).ConfigureAwait(false);
        return Finish(parsed, result, folder, payload, result.Warnings.Except(early));
    }

    /// <summary>A run that was interrupted before its first frame writes nothing.</summary>
    private static int Finish(ParseResult parsed, LinkResult result, OutputFolder folder, DecodedPayload? payload, IEnumerable<string?> warnings)
    {
        var (output, error) = (parsed.InvocationConfiguration.Output, parsed.InvocationConfiguration.Error);
        if (result.Frames > 0)
        {
            // The files come first, so that output that cannot be printed loses nothing.
            folder.WriteResult(result.ToJson());
            warnings = warnings.Append(payload?.Write(folder.PathOf(RunKind.PayloadName)));
            LinkReport.Write(folder, result, Summary(result).Skip(1));
            TextTable.Write(output, Summary(result));
            if (result.Config is { Modem: { HasCarriers: true, Scheme: not SchemeKind.Nyquist }, Receiver.Detection: CarrierDetection.Centers })
            {
                output.WriteLine("This receiver reads the carriers at their centers. The matched filter usually does better: --set receiver.detection=matched");
            }

            output.WriteLine($"The results are in {folder.Path}");
        }

        WarningLines.Print(parsed, warnings);
        if (result.Canceled)
        {
            error.WriteLine(result.Frames > 0 ? $"Interrupted. The results cover the first {result.Frames} frames." : "Interrupted before the first frame.");
        }

        return result.Canceled ? App.Failed : App.Done;
    }

    /// <summary>The main figures as names and values, under a heading.</summary>
    private static IEnumerable<string[]> Summary(LinkResult result) =>
    [
        ["Figure", "Value"],
        ["Frames", $"{result.Frames} ({result.FailedFrames} failed)"],
        ["Bit errors", $"{result.BitErrors} of {result.Bits}"],
        ["BER", Invariant($"{Ratio(result.Ber)} (95%: {Ratio(result.BerInterval.Low)} to {Ratio(result.BerInterval.High)})")],
        ["SER", Ratio(result.Ser)],
        .. result.PhaseSlips is { } slips ? [["Phase slips", $"{slips}"]] : Array.Empty<string[]>(),
        ["EVM", Level(result.EvmDb, "dB")],
        .. PolarizationRows(result.Polarization),
        ["Q factor", Level(result.QFactorDb, "dB")],
        ["GMI", Level(result.GmiBitsPerSymbol, "bits a symbol")],
        ["Launch power", Level(result.LaunchPowerDbm, "dBm")],
        ["PAPR", Level(result.PaprDb, "dB")],
        ["OSNR", Level(result.OsnrDb, "dB")],
        ["Gross bit rate", Level(result.BitRateGbps, "Gb/s")],
        ["Rate by GMI", Level(result.GmiRateGbps, "Gb/s")],
        .. CodeRows(result),
        ["99% bandwidth", Level(result.BandwidthGHz, "GHz")],
        ["Spectral efficiency", Invariant($"{result.SpectralEfficiency:0.00} b/s/Hz gross, {result.GmiRateGbps / result.BandwidthGHz:0.00} by GMI")],
        .. result.Capture?.Rows() ?? [],
        ["Time", Level(result.Seconds, "s")],
    ];

    private static string[][] PolarizationRows(PolarizationResult? found) => found is null ? [] :
    [
        .. found.EvmDb.Length < 2 ? [] : "xy".Select((name, p) => new[] { $"Polarization {name}", $"EVM {Level(found.EvmDb[p], "dB")}, BER {Ratio(found.Ber[p])}" }),
        ["Polarization rotation", Level(found.RotationDegrees, "degrees")],
        ["Differential delay", Level(found.DifferentialDelayPs, "ps")],
    ];

    private static string[][] CodeRows(LinkResult result) => result.PostFecBits is null ? [] :
    [
        ["Net bit rate", Level(result.NetBitRateGbps, "Gb/s")],
        ["BER after decoding", result.PostFecBits == 0 ? "-" : $"{Ratio(result.PostFecBer!.Value)} ({result.PostFecBitErrors} of {result.PostFecBits})"],
    ];

    private static string Ratio(double value) => value == 0 ? "0" : Invariant($"{value:0.00e0}");

    private static string Level(double? value, string unit) => value is { } number && double.IsFinite(number) ? Invariant($"{number:0.00} {unit}") : "-";
}
