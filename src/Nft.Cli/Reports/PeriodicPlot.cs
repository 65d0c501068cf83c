using OxyPlot;

namespace Nft.Cli.Reports;

/// <summary>The picture of a periodic transform: one period, the points and spines of its main spectrum, and the discriminant.</summary>
internal static class PeriodicPlot
{
    /// <summary>A gap narrower than this share of the widest is too small to see, so the view need not hold it.</summary>
    private const double VisibleShare = 5e-3;

    /// <summary>More dots than this make a line no clearer, only the file larger.</summary>
    private const int MostSpinePoints = 4000;

    public static void Write(string path, Signal normalizedPeriod, PeriodicSpectrum spectrum)
    {
        List<Chart> charts = [SpectrumPlot.Pulse("One period", "q", normalizedPeriod), Plane(spectrum)];
        if (!spectrum.Discriminant.IsEmpty)
        {
            var chart = new Chart("Discriminant", "ξ (normalized)", "Δ");
            (chart.X.MinimumPadding, chart.X.MaximumPadding) = (0, 0);
            var points = Envelope.Of(spectrum.Discriminant.Length, i => spectrum.DiscriminantAt[i].Real, i => spectrum.Discriminant[i].Real);
            chart.Line(null, points, Chart.Color(0));
            charts.Add(chart);
        }

        Svg.Write(path, charts);
    }

    private static Chart Plane(PeriodicSpectrum spectrum)
    {
        var chart = new Chart("Main spectrum", "Re λ (normalized)", "Im λ (normalized)");
        var (low, high) = View(spectrum);
        double top = 1.15 * spectrum.Main.Max(point => point.Imaginary);
        top = top > 0 ? top : (high - low) / 4;
        (chart.X.Minimum, chart.X.Maximum, chart.Y.Minimum, chart.Y.Maximum) = (low, high, -top, top);

        Complex[] spines = [.. spectrum.Spines.Where(IsShown)];
        int stride = spines.Length / MostSpinePoints + 1;
        Draw("spines", [.. spines.Where((_, k) => k % stride == 0)], Chart.Color(5), 1.2, MarkerType.Circle);
        Draw("closed", Of(MainPointKind.Closed), Chart.Color(7), 3, MarkerType.Cross);
        Draw("simple", Of(MainPointKind.Simple), Chart.Color(0), 3.5, MarkerType.Circle);
        Draw("breathers", Of(MainPointKind.Breather), Chart.Color(1), 5, MarkerType.Diamond);
        return chart;

        bool IsShown(Complex point) => point.Real >= low && point.Real <= high;

        Complex[] Of(MainPointKind kind) => [.. spectrum.Main.Where((point, k) => spectrum.Kinds[k] == kind && IsShown(point))];

        void Draw(string name, Complex[] points, OxyColor color, double size, MarkerType marker)
        {
            if (points.Length > 0)
            {
                chart.Dots(name, points, color, size, marker);
            }
        }
    }

    /// <summary>The real parts of the gaps that show, and a few more gaps on either side.</summary>
    private static (double Low, double High) View(PeriodicSpectrum spectrum)
    {
        Complex[] open = [.. spectrum.Main.Where((_, k) => spectrum.Kinds[k] != MainPointKind.Closed)];

        // Defocusing points are real and in order, so the two edges of a gap are neighbors.
        double[] widths = [.. open.Select((point, k) => spectrum.Nonlinearity == Nonlinearity.Focusing
            ? Math.Abs(point.Imaginary)
            : (point - open[Math.Min(k ^ 1, open.Length - 1)]).Magnitude)];
        double widest = widths.DefaultIfEmpty().Max(), margin = Math.Max(3.5 * Math.PI / spectrum.Period, widest);
        double[] shown = [.. open.Where((_, k) => widths[k] >= VisibleShare * widest).Select(point => point.Real).DefaultIfEmpty()];
        return (Math.Max(shown.Min() - margin, spectrum.Main[0].Real), Math.Min(shown.Max() + margin, spectrum.Main[^1].Real));
    }
}
