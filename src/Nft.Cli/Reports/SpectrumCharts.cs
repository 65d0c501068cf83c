using OxyPlot;

namespace Nft.Cli.Reports;

/// <summary>Plots of nonlinear spectra, in normalized units. A name of null leaves a spectrum out of the legend.</summary>
internal static class SpectrumCharts
{
    /// <summary>The share of its peak below which |b| is hardly told from the axis.</summary>
    private const double VisibleShare = 5e-3;

    /// <summary>The room left on either side of the band, as a share of its width.</summary>
    private const double BandMargin = 0.15;

    /// <summary>|b| over the band in which it shows, with a line for each polarization.</summary>
    public static Chart Continuous(params IEnumerable<(string? Name, ContinuousSpectrum Part)> spectra)
    {
        var chart = new Chart("Continuous spectrum", "ξ (normalized)", "|b|");
        (chart.X.MinimumPadding, chart.X.MaximumPadding, chart.Y.Minimum) = (0, 0, 0);
        var (low, high) = Band([.. spectra.Select(spectrum => spectrum.Part)]);
        foreach (var (name, part) in spectra)
        {
            // One value more at each end keeps a band narrower than the spacing from shrinking to a point.
            int first = Math.Max(0, part.Xi.Count(xi => xi < low) - 1), count = Math.Min(part.Xi.Length, part.Xi.Count(xi => xi <= high) + 1) - first;
            MarkerType marker = count < 20 ? MarkerType.Circle : MarkerType.None;
            if (part.B2.IsEmpty)
            {
                Draw(name, part.B);
                continue;
            }

            Draw(name is null ? "|b1|" : $"{name} |b1|", part.B);
            Draw(name is null ? "|b2|" : $"{name} |b2|", part.B2);

            void Draw(string? title, IReadOnlyList<Complex> b) => chart.Line(
                title, Envelope.Of(count, i => part.Xi[first + i], i => b[first + i].Magnitude), Chart.Color(chart.Model.Series.Count), marker);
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
        static double Size(ContinuousSpectrum part, int i) => double.Hypot(part.B[i].Magnitude, part.B2.IsEmpty ? 0 : part.B2[i].Magnitude);
        double floor = VisibleShare * parts.Max(part => Enumerable.Range(0, part.Xi.Length).Max(i => Size(part, i)));
        var shown = parts.SelectMany(part => part.Xi.Where((_, i) => !(Size(part, i) < floor)));
        double low = shown.Min(), high = shown.Max(), margin = BandMargin * (high - low);
        return (low - margin, high + margin);
    }
}
