using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using static System.FormattableString;

namespace Nft.Cli.Reports;

/// <summary>The report.html of one link's run.</summary>
internal static class LinkReport
{
    /// <summary>Writes the report, headed by a summary of names and values.</summary>
    public static void Write(OutputFolder folder, LinkResult result, IEnumerable<string[]> summary)
    {
        var page = new HtmlPage("Link report").Paragraph(Describe(result.Config));
        string[] interrupted = result.Canceled ? [$"The run was interrupted. The figures cover its first {result.Frames} frames."] : [];
        page.Warnings([.. interrupted, .. result.Warnings]).Figures(summary);
        if (result.Snapshot is { } snapshot)
        {
            page.Heading("Symbols").Charts(LinkCharts.Constellations(result, snapshot)).Charts(LinkCharts.Evm(result));
            page.Heading("The first frame")
                .Paragraph("As launched, and after the receive filter. Frequencies are the baseband's: a positive one lies below the optical carrier.");
            page.Charts(LinkCharts.Waveforms(snapshot), LinkCharts.LinearSpectra(snapshot));
            NonlinearSection.Add(page, result, snapshot);
        }

        if (!result.StageSeconds.IsEmpty)
        {
            page.Heading("Time per stage, over all threads").Paragraph("A name with a dot is a part of the stage before the dot.")
                .Figures(result.StageSeconds.Select(stage => new[] { stage.Key, Invariant($"{stage.Value:0.000} s") }));
        }

        page.Heading("Resolved config").Code(result.Config.ToJson()).Write(folder.Path);
    }

    private static string Describe(LinkConfig config)
    {
        ModemConfig modem = config.Modem;
        string carriers = modem.Scheme switch
        {
            SchemeKind.Eigenvalues => "",
            SchemeKind.Nyquist => $", pulses of {modem.Constellation}",
            _ => $", {modem.Carriers} carriers of {modem.Constellation}",
        };
        carriers += modem.Polarizations == 2 ? ", in two polarizations" : "";
        string scheme = modem.Scheme.ToString().ToLowerInvariant();
        return Invariant($"Scheme {scheme}{carriers}, in frames of {modem.FrameNs} ns, over {config.Fiber.Spans} × {config.Fiber.SpanKm} km.");
    }
}
