using System.Xml.Linq;
using Nft.Cli.Reports;
using Nft.Cli.Tests.Sweeps;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using OxyPlot.Series;

namespace Nft.Cli.Tests.Reports;

public sealed class FigureTests : IDisposable
{
    private static readonly Lazy<LinkResult> Joint = new(() =>
        Link.RunAsync(LinkConfig.Parse("""{ "frames": 6, "fiber": { "spans": 2 }, "modem": { "scheme": "joint" } }""")).GetAwaiter().GetResult());

    private readonly Tool tool = new();

    public void Dispose() => tool.Dispose();

    [Theory]
    [InlineData("simulate", "constellation", "eigenvalues", "evm-per-carrier", "waveform")]
    [InlineData("sweep", "bit-error-ratio-by-launch-power", "q-factor-by-spans", "bit-error-ratio-map")]
    public void EveryChartOfAReportIsAFileOfAColumnsWidth(string command, params string[] names)
    {
        Tool.Succeed(command, tool.WriteConfig(SweepFolder.SixPoints, frames: 2), "-o", tool.PathOf("out"));
        string[] files = Directory.GetFiles(tool.PathOf("out/figures"));
        Assert.Equal(File.ReadAllText(tool.PathOf("out/report.html")).Split("<svg").Length - 1, files.Length);
        Assert.Subset(files.Select(file => Path.GetFileNameWithoutExtension(file)).ToHashSet(), names.ToHashSet());
        Assert.All(files.Select(file => XElement.Load(file)), svg =>
        {
            Assert.Equal("{http://www.w3.org/2000/svg}svg", svg.Name);
            Assert.Matches("^(88|67)mm$", svg.Attribute("width")!.Value);
            Assert.DoesNotContain("exception", svg.Value, StringComparison.OrdinalIgnoreCase);
        });
    }

    [Fact]
    public void TheCarriersAndEachSolitonHaveASquareConstellation()
    {
        LinkSnapshot snapshot = Joint.Value.Snapshot!;
        Chart[] charts = [.. LinkCharts.Constellations(Joint.Value, snapshot)];
        Assert.Equal([6 * 64, 6, 6], charts.Select(chart => Dots(chart).Count()));
        Assert.Equal(snapshot.ReceivedSymbols.Chunk(66).Select(frame => frame[65]), Dots(charts[2]));
        foreach (Chart chart in charts)
        {
            Svg.Render(chart, 0);
            Assert.Equal(chart.Model.PlotArea.Width, chart.Model.PlotArea.Height, 1.0);
            Svg.RenderForPrint(chart);
            Assert.Equal(chart.Model.PlotArea.Width, chart.Model.PlotArea.Height, 1.0);
        }
    }

    [Fact]
    public void TheEigenvaluePlaneShowsEveryFramesEigenvalues()
    {
        var page = new HtmlPage("Report");
        NonlinearSection.Add(page, Joint.Value, Joint.Value.Snapshot!);
        page.Write(tool.PathOf("out"));
        var svg = XElement.Load(tool.PathOf("out/figures/eigenvalues.svg"));

        // Two solitons in six frames, and the legend's dot.
        Assert.Equal(2 * 6 + 1, svg.Descendants(svg.Name.Namespace + "ellipse").Count());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(12)]
    public void ALegendDoesNotSqueezeAPrintedPlot(int entries)
    {
        var chart = new Chart("Title", "x", "y");
        for (int i = 0; i < entries; i++)
        {
            chart.Line($"A long name of curve {i}", [new(0, 0), new(1, i)], Chart.Color(i));
        }

        Svg.RenderForPrint(chart);
        Assert.Equal(2 * chart.Model.PlotArea.Width / 3, chart.Model.PlotArea.Height, 1.0);
    }

    [Fact]
    public void TheLinearSpectrumAddsUpToTheFramesPower()
    {
        LinkSnapshot snapshot = Joint.Value.Snapshot!;
        var density = ((LineSeries)LinkCharts.LinearSpectra(snapshot).Model.Series[0]).Points;
        double milliwatts = density.Sum(point => Math.Pow(10, point.Y / 10)) * (density[1].X - density[0].X);
        Assert.Equal(1e3 * snapshot.Sent.Samples.Average(sample => sample.Magnitude * sample.Magnitude), milliwatts, 1e-6);
    }

    /// <summary>1 / cosh πξ falls to a two-hundredth at 1.9.</summary>
    [Theory]
    [InlineData(0, -2.5, 2.5)]
    [InlineData(30, 27.5, 32.5)]
    [InlineData(39, 36.7, 40)]
    public void ThePlotOfBFramesItsBand(double center, double left, double right)
    {
        var xi = new Grid(-40, 40, 4001);
        var b = new ContinuousSpectrum(xi, [.. xi.Select(x => new Complex(0.5 / Math.Cosh(Math.PI * (x - center)), 0))]);
        var drawn = ((LineSeries)SpectrumCharts.Continuous((null, b)).Model.Series[0]).Points;
        Assert.Equal(left, drawn[0].X, 0.1);
        Assert.Equal(right, drawn[^1].X, 0.1);
    }

    private static IEnumerable<Complex> Dots(Chart chart) => ((ScatterSeries)chart.Model.Series[0]).Points.Select(point => new Complex(point.X, point.Y));
}
