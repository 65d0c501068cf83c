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

    /// <summary>Writes one SVG. Each polarization of the pulse gets a panel, and a part that the spectrum lacks gets none.</summary>
    public static void Write(string path, Signal[] normalizedPulse, Spectrum spectrum)
    {
        List<Chart> charts = normalizedPulse is [var x, var y]
            ? [Pulse("Pulse, X", "q1", x), Pulse("Pulse, Y", "q2", y)]
            : [Pulse("Pulse", "q", normalizedPulse[0])];
        if (spectrum.Continuous is { } continuous)
        {
            Chart chart = SpectrumCharts.Continuous((null, continuous));
            bool isNoise = continuous.B.Concat(continuous.B2).All(b => b.Magnitude <= spectrum.Diagnostics?.EstimatedError);
            charts.Add(isNoise ? chart.Remark("zero, within the estimated error") : chart);
        }

        if (spectrum.Discrete is { } discrete)
        {
            charts.Add(SpectrumCharts.Eigenvalues((null, discrete.Eigenvalues)));
        }

        Svg.Write(path, charts);
    }

    public static Chart Pulse(string title, string symbol, Signal pulse)
    {
        var chart = new Chart(title, "t (normalized)", $"{symbol} (normalized)");
        (chart.X.MinimumPadding, chart.X.MaximumPadding) = (0, 0);
        var (times, q) = (pulse.Grid, pulse.Samples);
        chart.Line($"Re {symbol}", Envelope.Of(q.Length, i => times[i], i => q[i].Real), Chart.Color(5));
        chart.Line($"Im {symbol}", Envelope.Of(q.Length, i => times[i], i => q[i].Imaginary), Chart.Color(4));
        chart.Line($"|{symbol}|", Envelope.Of(q.Length, i => times[i], i => q[i].Magnitude), Chart.Color(6));
        return chart;
    }
}
