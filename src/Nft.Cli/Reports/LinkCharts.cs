using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Nft.Modem.Schemes;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using OxyPlot;
using static System.FormattableString;

namespace Nft.Cli.Reports;

/// <summary>Plots of a run's symbols and of its first frame, in physical units.</summary>
internal static class LinkCharts
{
    /// <summary>For each polarization, one constellation for the carriers and one for each soliton, as far as the scheme has them.</summary>
    public static IEnumerable<Chart> Constellations(LinkResult result, LinkSnapshot snapshot)
    {
        int places = result.EvmPerCarrierDb.Length, carriers = Carriers(result), polarizations = result.Config.Modem.Polarizations;
        for (int p = 0; p < polarizations; p++)
        {
            string suffix = Suffix(p, polarizations);
            int CarrierOf(int index) => index % polarizations == p ? index % places / polarizations : -1;
            if (carriers > 0)
            {
                yield return Constellation("Constellation" + suffix, snapshot, index => (uint)CarrierOf(index) < carriers);
            }

            foreach (var (k, eigenvalue) in Eigenvalues(result.Config).Index())
            {
                string title = Invariant($"Soliton {k + 1}{suffix}: λ = {eigenvalue.Real:G3} + {eigenvalue.Imaginary:G3}i");
                Chart chart = Constellation(title, snapshot, index => CarrierOf(index) == carriers + k);
                chart.Name = $"Constellation of soliton {k + 1}{suffix}";
                yield return chart;
            }
        }
    }

    public static Chart Evm(LinkResult result)
    {
        int carriers = Carriers(result), polarizations = result.Config.Modem.Polarizations;
        bool both = carriers > 0 && carriers * polarizations < result.EvmPerCarrierDb.Length;
        var chart = carriers == 0 ? new Chart("EVM per soliton", "Eigenvalue, as configured", "EVM (dB)")
            : result.Config.Modem.Scheme == SchemeKind.Nyquist ? new Chart("EVM per pulse", "Place in the frame", "EVM (dB)")
            : new Chart("EVM per carrier", both ? "Carrier, by increasing ξ, then eigenvalue" : "Carrier, by increasing ξ", "EVM (dB)");
        (chart.X.MinimumMajorStep, chart.X.MinimumRange, chart.Y.MinimumRange) = (1, 2, 3);
        for (int p = 0; p < polarizations; p++)
        {
            DataPoint[] points = [.. Interleaving.Take(result.EvmPerCarrierDb.AsSpan(), p, polarizations).Select((evm, index) => new DataPoint(index + 1, evm))];
            string? Legend(string kind, int count) => count > 0 && (both || polarizations > 1) ? kind + Suffix(p, polarizations) : null;
            MarkerType marker = carriers > 256 ? MarkerType.None : MarkerType.Circle;
            chart.Line(Legend("carriers", carriers), points[..carriers], Chart.Color(p), marker).MarkerSize = 2.5;
            chart.Dots(Legend("solitons", points.Length - carriers), points[carriers..], Chart.Color(2 + p), 4.5, MarkerType.Diamond);
        }

        return chart;
    }

    public static Chart Waveforms(LinkSnapshot snapshot)
    {
        var chart = new Chart("Waveform", "Time (ns)", "Power (mW)");
        (chart.X.MinimumPadding, chart.X.MaximumPadding, chart.Y.Minimum) = (0, 0, 0);
        foreach (var (index, (name, signal)) in Traces(snapshot).Index())
        {
            chart.Line(name, Envelope.Of(signal.Samples.Length, i => signal.Grid[i] * 1e9, i => signal.Samples[i].MagnitudeSquared() * 1e3), Chart.Color(index));
        }

        return chart;
    }

    public static Chart LinearSpectra(LinkSnapshot snapshot)
    {
        const double ShownDb = 60, FaintestDb = -300;
        var chart = new Chart("Linear spectrum", "Frequency (GHz)", "Power density (dBm/GHz)");
        double peak = FaintestDb;
        foreach (var (index, (name, signal)) in Traces(snapshot).Index())
        {
            int count = signal.Samples.Length;
            double binGHz = 1e-9 / (count * signal.Grid.Step);
            double[] density = [.. Centered(signal).Select(bin => 10 * Math.Log10(1e3 * bin.MagnitudeSquared() / count / count / binGHz))];
            peak = Math.Max(peak, density.Max());
            double floor = peak - 2 * ShownDb;
            chart.Line(name, Envelope.Of(count, i => (i - count / 2) * binGHz, i => Math.Max(density[i], floor)), Chart.Color(index));
        }

        (chart.X.MinimumPadding, chart.X.MaximumPadding, chart.Y.Minimum, chart.Y.Maximum) = (0, 0, peak - ShownDb, peak + 5);
        return chart;
    }

    /// <summary>The first frame's polarizations at each end of the link, by the end's name.</summary>
    public static (string Name, Signal[] Field)[] Ends(LinkSnapshot snapshot) => snapshot is { Sent2: { } sent, Received2: { } received }
        ? [("sent", [snapshot.Sent, sent]), ("received", [snapshot.Received, received])]
        : [("sent", [snapshot.Sent]), ("received", [snapshot.Received])];

    /// <summary>The eigenvalues that carry data. Their symbols come last in a frame.</summary>
    public static Complex[] Eigenvalues(LinkConfig config) => config.Modem.Scheme is SchemeKind.Eigenvalues or SchemeKind.Joint
        ? [.. config.Modem.Solitons.Eigenvalues.Select(eigenvalue => new Complex(eigenvalue.Re, eigenvalue.Im))]
        : [];

    private static string Suffix(int polarization, int polarizations) => polarizations == 1 ? "" : polarization == 0 ? " x" : " y";

    /// <summary>Each polarization at each end, by its name in legends.</summary>
    private static IEnumerable<(string Name, Signal Signal)> Traces(LinkSnapshot snapshot) =>
        Ends(snapshot).SelectMany(end => end.Field.Select((signal, p) => (end.Name + Suffix(p, end.Field.Length), signal)));

    /// <summary>In each polarization.</summary>
    private static int Carriers(LinkResult result) =>
        Math.Max(0, result.EvmPerCarrierDb.Length / result.Config.Modem.Polarizations - Eigenvalues(result.Config).Length);

    private static Chart Constellation(string title, LinkSnapshot snapshot, Func<int, bool> isShown)
    {
        Complex[] sent = [.. snapshot.SentSymbols.Where((_, index) => isShown(index)).Distinct()];
        Complex[] received = [.. snapshot.ReceivedSymbols.Where((_, index) => isShown(index))];
        double ideal = Math.Max(sent.Select(Extent).DefaultIfEmpty().Max(), 0.5);
        double reach = 1.05 * Math.Clamp(received.Select(Extent).Where(double.IsFinite).DefaultIfEmpty().Max(), 1.3 * ideal, 3 * ideal);
        int outside = received.Count(symbol => !(Extent(symbol) <= reach));

        var chart = new Chart(title, "In-phase (normalized)", "Quadrature (normalized)") { IsSquare = true };
        (chart.X.Minimum, chart.X.Maximum, chart.Y.Minimum, chart.Y.Maximum) = (-reach, reach, -reach, reach);
        chart.X.IntervalLength = chart.Y.IntervalLength;
        chart.Dots("received", received, OxyColor.FromAColor(130, Chart.Color(1)), received.Length > 500 ? 1.3 : 2.2);
        chart.Dots("sent", sent, Chart.Color(0), sent.Length > 64 ? 1.5 : 4, MarkerType.Plus);
        return chart.Remark($"the first {received.Length} symbols" + (outside > 0 ? $", of which {outside} lie outside" : ""));

        static double Extent(Complex symbol) => Math.Max(Math.Abs(symbol.Real), Math.Abs(symbol.Imaginary));
    }

    /// <summary>The discrete Fourier transform, by increasing frequency.</summary>
    private static Complex[] Centered(Signal signal)
    {
        Complex[] bins = [.. signal.Samples];
        MathNet.Numerics.IntegralTransforms.Fourier.Forward(bins, FourierOptions.Matlab);
        return [.. bins[^(bins.Length / 2)..], .. bins[..^(bins.Length / 2)]];
    }
}
