using OxyPlot;

namespace Nft.Cli.Reports;

/// <summary>Plots of nonlinear spectra, in normalized units. A name of null leaves a spectrum out of the legend.</summary>
internal static class SpectrumCharts
{
    public static Chart Continuous(params IEnumerable<(string? Name, ContinuousSpectrum Part)> spectra)
    {
        var chart = new Chart("Continuous spectrum", "ξ (normalized)", "|b|");
        (chart.X.MinimumPadding, chart.X.MaximumPadding, chart.Y.Minimum) = (0, 0, 0);
        foreach (var (index, (name, part)) in spectra.Index())
        {
            MarkerType marker = part.Xi.Length < 20 ? MarkerType.Circle : MarkerType.None;
            chart.Line(name, Envelope.Of(part.Xi.Length, i => part.Xi[i], i => part.B[i].Magnitude), Chart.Color(index), marker);
        }

        return chart;
    }

    /// <summary>The upper half-plane. The first set is drawn as dots, smaller where there are many, and the others as crosses.</summary>
    public static Chart Eigenvalues(params IReadOnlyList<(string? Name, IReadOnlyList<Complex> Values)> sets)
    {
        var chart = new Chart("Eigenvalues", "Re λ (normalized)", "Im λ (normalized)");
        Complex[] all = [.. sets.SelectMany(set => set.Values).DefaultIfEmpty(Complex.ImaginaryOne)];
        double top = 1.15 * all.Max(value => value.Imaginary), left = all.Min(value => value.Real), right = all.Max(value => value.Real);

        // Without a margin as wide as the plane is high, rounding errors in Re λ would fill the plot.
        double margin = Math.Max(0.08 * (right - left), (1.5 * top - (right - left)) / 2);
        (chart.X.Minimum, chart.X.Maximum, chart.Y.Minimum, chart.Y.Maximum) = (left - margin, right + margin, 0, top);
        foreach (var (index, (name, values)) in sets.Index())
        {
            chart.Dots(name, values, Chart.Color(index), values.Count > 100 ? 1.8 : 4.5, index == 0 ? MarkerType.Circle : MarkerType.Cross);
        }

        return sets.All(set => set.Values.Count == 0) ? chart.Remark("none found") : chart;
    }
}
