using System.Xml.Linq;
using Nft.Cli.Reports;

namespace Nft.Cli.Tests.Reports;

public sealed class PlotTests : IDisposable
{
    private readonly Tool tool = new();

    public void Dispose() => tool.Dispose();

    [Fact]
    public void TheEnvelopeKeepsOrderAndEveryPeak()
    {
        var points = Envelope.Of(1_000_000, i => i, i => i == 123_457 ? 9 : i == 123_458 ? -7 : Math.Sin(i)).ToList();
        Assert.InRange(points.Count, 1000, 2500);
        Assert.Equal(points.OrderBy(point => point.X), points);
        Assert.Equal([(123_457, 9), (123_458, -7)], points.Where(point => Math.Abs(point.Y) > 1).Select(point => (point.X, point.Y)));
        Assert.Equal([0, 1, 4], Envelope.Of(3, i => i, i => i * i).Select(point => point.Y));
    }

    [Theory]
    [InlineData(true, true, 1, "Pulse", "Continuous spectrum", "Eigenvalues")]
    [InlineData(true, false, 0, "Pulse", "Continuous spectrum")]
    [InlineData(false, true, 1e-200, "Pulse", "Eigenvalues")]
    public void ASpectrumsPlotHasAPanelForEachPart(bool continuous, bool discrete, double scale, params string[] titles)
    {
        var xi = new Grid(-5, 5, 101);
        var spectrum = new Spectrum(
            continuous ? new ContinuousSpectrum(xi, [.. xi.Select(x => new Complex(scale / Math.Cosh(Math.PI * x), 0))]) : null,
            discrete ? new DiscreteSpectrum([new(1e-15, 1.5), new(0, 0.5)], [1, -1]) : null);
        var pulse = Signal.FromFunction(new Grid(-10, 10, 200_000), t => Complex.FromPolarCoordinates(2 * scale / Math.Cosh(t), t * t));
        SpectrumPlot.Write(tool.PathOf("plot.svg"), [pulse], spectrum);

        var svg = XElement.Load(tool.PathOf("plot.svg"));
        Assert.Equal(titles, svg.Descendants(svg.Name.Namespace + "title").Select(title => title.Value));
        Assert.Distinct(svg.Descendants().Attributes("id").Select(id => id.Value));
        Assert.DoesNotContain("exception", svg.Value, StringComparison.OrdinalIgnoreCase);
        Assert.InRange(new FileInfo(tool.PathOf("plot.svg")).Length, 5_000, 200_000);
    }

    [Fact]
    public void TextStaysText()
    {
        const string Text = "<script>a_{b}\u0001&</script>";
        var chart = new Chart(Text, Text, Text);
        chart.Line(Text, [new(0, 1), new(1, double.NaN), new(2, 3)], Chart.Color(0));
        new HtmlPage(Text).Heading(Text)
            .Paragraph(Text).Warnings([Text]).Figures([[Text, Text]]).Table([[Text]]).Code(Text).Charts(chart).Write(tool.PathOf("out"));
        string html = File.ReadAllText(tool.PathOf("out/report.html"));
        Assert.DoesNotContain("<script", html, StringComparison.Ordinal);
        Assert.Equal(14, html.Split("&lt;script&gt;a_").Length - 1);
    }

    [Fact]
    public void ALinksReportShowsItsPlotsWarningsAndConfig()
    {
        string config = Path.Combine(Tool.Repository, "configs", "ofdm.jsonc");
        var (_, _, error) = Tool.Run("simulate", config, "-o", tool.PathOf("out"), "--set", "frames=4", "--set", "modem.frameNs=2.1");
        string html = System.Net.WebUtility.HtmlDecode(File.ReadAllText(tool.PathOf("out/report.html")));
        string warning = error.Split('\n', StringSplitOptions.TrimEntries)[0]["warning: ".Length..];
        string[] expected =
            [warning, "Constellation", "EVM (dB)", "Time (ns)", "Power (mW)", "Frequency (GHz)", "ξ (normalized)", "Im λ", "\"frameNs\": 2.1"];
        Assert.All(expected, text => Assert.Contains(text, html, StringComparison.Ordinal));
        Assert.DoesNotMatch("(?i)src=|href=|exception", html);
    }
}
