using OxyPlot;

namespace Nft.Cli.Reports;

/// <summary>Plots of nonlinear spectra, in normalized units. A name of null leaves a spectrum out of the legend.</summary>
internal static class SpectrumCharts
{
    /// <summary>The share of its peak below which |b| is hardly told from the axis.</summary>
    private const double VisibleShare = 5e-3;

    /// <summary>The room left on either side of the band, as a share of its width.</summary>
    private const double BandMargin = 0.15;

    /// <summary>|b| over the band in which it shows.</summary>
    public static Chart Continuous(params IEnumerable<(string? Name, ContinuousSpectrum Part)> spectra)
    {
        var chart = new Chart("Continuous spectrum", "ξ (normalized)", "|b|");
        (chart.X.MinimumPadding, chart.X.MaximumPadding, chart.Y.Minimum) = (0, 0, 0);
        var (low, high) = Band([.. spectra.Select(spectrum => spectrum.Part)]);
        foreach (var (index, (name, part)) in spectra.Index())
        {
            // One value more at each end keeps a band narrower than the spacing from shrinking to a point.
            int first = Math.Max(0, part.Xi.Count(xi => xi < low) - 1), count = Math.Min(part.Xi.Length, part.Xi.Count(xi => xi <= high) + 1) - first;
            MarkerType marker = count < 20 ? MarkerType.Circle : MarkerType.None;
            chart.Line(name, Envelope.Of(count, i => part.Xi[first + i], i => part.B[first + i].Magnitude), Chart.Color(index), marker);
        }

        return chart;
    }

    /// <summary>The upper half-plane. The first set is drawn as dots, smaller where there are many, and the others as black crosses.</summary>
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
            bool isCloud = values.Count > 40 && index == 0;
            OxyColor color = index > 0 ? OxyColors.Black : OxyColor.FromAColor(isCloud ? (byte)130 : byte.MaxValue, Chart.Color(sets.Count - 1));
            chart.Dots(name, values, color, isCloud ? 2 : 4.5, index == 0 ? MarkerType.Circle : MarkerType.Cross);
        }

        return sets.All(set => set.Values.Count == 0) ? chart.Remark("none found") : chart;
    }

    private static (double Low, double High) Band(ContinuousSpectrum[] parts)
    {
        double floor = VisibleShare * parts.SelectMany(part => part.B).Max(b => b.Magnitude);
        var shown = parts.SelectMany(part => part.Xi.Where((_, i) => !(part.B[i].Magnitude < floor)));
        double low = shown.Min(), high = shown.Max(), margin = BandMargin * (high - low);
        return (low - margin, high + margin);
    }
}
