using Nft.Pipeline.Links;
using static System.FormattableString;

namespace Nft.Cli.Reports;

/// <summary>The part of a link's report that transforms its first frame. A transform that fails or drags on costs only its own plot.</summary>
internal static class NonlinearSection
{
    /// <summary>The error to aim for, and the least that a plot would show.</summary>
    private const double Tolerance = 1e-3, VisibleError = 1e-2;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    public static void Add(HtmlPage page, LinkResult result, LinkSnapshot snapshot)
    {
        page.Heading("Nonlinear spectrum");
        Normalization units;
        try
        {
            units = result.Config.ToNormalization();
        }
        catch (InvalidInputException)
        {
            page.Paragraph("A fiber without dispersion or without the Kerr effect has none.");
            return;
        }

        // The band reaches a little past the signal's, but not past the samples'.
        Grid times = units.ToNormalized(snapshot.Sent.Grid);
        double reach = Math.PI / (2 * times.Step) * Math.Min(0.9, double.MaxNumber(1.5 * result.BandwidthGHz / result.SampleRateGHz, 0.05));
        var options = new ForwardOptions { Xi = new Grid(-reach, reach, 1025), Tolerance = Tolerance, Threads = 1, Nonlinearity = units.Nonlinearity };
        (string Name, Signal[] Field)[] ends = [.. LinkCharts.Ends(snapshot).Select(end => (end.Name, Array.ConvertAll(end.Field, units.ToNormalized)))];
        List<Chart> charts = [];
        List<string> notes = [];
        if (Transform(ends, options with { Part = SpectrumPart.Continuous }, notes) is { } radiation)
        {
            charts.Add(SpectrumCharts.Continuous(ends.Zip(radiation, (end, spectrum) => ((string?)end.Name, spectrum.Continuous!))).Remark("the first frame"));
        }

        if (!snapshot.ReceivedEigenvalues.IsEmpty)
        {
            charts.Add(Cloud(result, snapshot));
        }
        else if (units.Nonlinearity == Nonlinearity.Focusing
            && Transform(ends, options with { Part = SpectrumPart.Discrete, Xi = null }, notes) is [var sent, var received])
        {
            Chart plane = SpectrumCharts.Eigenvalues(("received", received.Discrete!.Eigenvalues), ("sent", sent.Discrete!.Eigenvalues));
            charts.Add(plane.Remark("the first frame"));
        }

        double scale = units.TimeScaleSeconds;
        page.Paragraph(Invariant($"The time scale is {scale * 1e12:G4} ps, so ξ = 1 lies at the baseband frequency {-1e-9 / (Math.PI * scale):G4} GHz. ")
            + "An ideal fiber would keep |b| and the eigenvalues as they are.");
        page.Warnings(notes.Distinct()).Charts(charts);
    }

    /// <summary>All that the receiver found over the snapshot's frames, around the eigenvalues that were sent.</summary>
    private static Chart Cloud(LinkResult result, LinkSnapshot snapshot) =>
        SpectrumCharts.Eigenvalues(("received", snapshot.ReceivedEigenvalues), ("sent", LinkCharts.Eigenvalues(result.Config)))
            .Remark($"the first {snapshot.SentSymbols.Length / result.EvmPerCarrierDb.Length} frames");

    /// <summary>The warnings that bear on a plot. A frame cut from a noisy stream never dies out at its ends, so that one is left out.</summary>
    private static IEnumerable<Warning> Visible(Diagnostics diagnostics) => diagnostics.Warnings.Where(warning => warning.Cause switch
    {
        WarningCause.Truncated => false,
        WarningCause.Undersampled or WarningCause.ToleranceNotReached => !(diagnostics.EstimatedError < VisibleError),
        _ => true,
    });

    private static Spectrum[]? Transform((string Name, Signal[] Field)[] ends, ForwardOptions options, List<string> notes)
    {
        using var timer = new CancellationTokenSource(Patience);
        try
        {
            Spectrum[] spectra = [.. ends.Select(end => FieldTransforms.Forward(end.Field, options with { Cancellation = timer.Token }))];
            notes.AddRange(ends.Zip(spectra, (end, spectrum) =>
                Visible(spectrum.Diagnostics!).Select(warning => $"In the plots of the {end.Name} frame: {warning.Message}")).SelectMany(lines => lines));
            return spectra;
        }
        catch (Exception failure)
        {
            string part = options.Part == SpectrumPart.Discrete ? "eigenvalues" : "continuous spectra";
            notes.Add($"The {part} are not drawn. {(timer.IsCancellationRequested ? $"They take more than {Patience.Seconds} s to compute." : failure.Message)}");
            return null;
        }
    }
}
