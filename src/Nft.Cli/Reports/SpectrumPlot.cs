using Nft.Pipeline.Files;

namespace Nft.Cli.Reports;

/// <summary>The picture of one transform: the pulse, |b| and the eigenvalue plane.</summary>
internal static class SpectrumPlot
{
    /// <summary>Checks, before the transform, that the plot can go to a path.</summary>
    public static void CheckOutput(string path, params string?[] inputs)
    {
        OutputFile.RequireExtension(path, "plot", [".svg"]);
        Array.ForEach(inputs, input => OutputFile.RequireDistinct(path, input));
    }

    /// <summary>Writes one SVG. A part that the spectrum lacks gets no panel.</summary>
    public static void Write(string path, Signal normalizedPulse, Spectrum spectrum)
    {
        List<Chart> charts = [Pulse(normalizedPulse)];
        if (spectrum.Continuous is { } continuous)
        {
            Chart chart = SpectrumCharts.Continuous((null, continuous));
            bool isNoise = continuous.B.All(b => b.Magnitude <= spectrum.Diagnostics?.EstimatedError);
            charts.Add(isNoise ? chart.Remark("zero, within the estimated error") : chart);
        }

        if (spectrum.Discrete is { } discrete)
        {
            charts.Add(SpectrumCharts.Eigenvalues((null, discrete.Eigenvalues)));
        }

        Svg.Write(path, charts);
    }

    private static Chart Pulse(Signal pulse)
    {
        var chart = new Chart("Pulse", "t (normalized)", "q (normalized)");
        (chart.X.MinimumPadding, chart.X.MaximumPadding) = (0, 0);
        var (times, q) = (pulse.Grid, pulse.Samples);
        chart.Line("Re q", Envelope.Of(q.Length, i => times[i], i => q[i].Real), Chart.Color(5));
        chart.Line("Im q", Envelope.Of(q.Length, i => times[i], i => q[i].Imaginary), Chart.Color(4));
        chart.Line("|q|", Envelope.Of(q.Length, i => times[i], i => q[i].Magnitude), Chart.Color(6));
        return chart;
    }
}
