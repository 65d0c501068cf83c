using System.Text.RegularExpressions;
using System.Xml.Linq;
using Nft.Pipeline.Files;
using OxyPlot;

namespace Nft.Cli.Reports;

/// <summary>Turns charts into SVG, for a page or for a file of their own.</summary>
internal static partial class Svg
{
    private const int SquareWidth = 370;

    /// <summary>In a column of this width, these sizes print the labels of ticks at 7 points.</summary>
    private const double ColumnMillimeters = 88;
    private const int PrintWidth = 420, PrintSquareWidth = 320;

    /// <summary>The height over the width of the area inside the axes.</summary>
    private const double PrintShape = 2.0 / 3;

    private static readonly XNamespace Namespace = "http://www.w3.org/2000/svg";

    /// <summary>Renders a chart. <paramref name="number"/> keeps its ids apart from those of other charts in the same document.</summary>
    public static XElement Render(Chart chart, int number) => chart.IsSquare
        ? Render(chart, number, SquareWidth, FitHeight(chart, SquareWidth, 1))
        : Render(chart, number, Chart.Width, Chart.Height);

    /// <summary>Renders a chart for one column of a journal. Its title and remark, which belong in the caption, are only metadata.</summary>
    public static XElement RenderForPrint(Chart chart)
    {
        PlotModel model = chart.Model;
        var (title, remark) = (model.Title, model.Subtitle);
        (model.Title, model.Subtitle) = (null, null);
        var (width, shape) = chart.IsSquare ? (PrintSquareWidth, 1) : (PrintWidth, PrintShape);
        XElement svg = Render(chart, 0, width, FitHeight(chart, width, shape));
        (model.Title, model.Subtitle) = (title, remark);
        svg.Element(Namespace + "title")!.ReplaceWith(new XElement(Namespace + "title", title), remark is null ? null : new XElement(Namespace + "desc", remark));
        foreach (XAttribute side in new[] { svg.Attribute("width")!, svg.Attribute("height")! })
        {
            side.Value = FormattableString.Invariant($"{(double)side * ColumnMillimeters / PrintWidth:0.#}mm");
        }

        return svg;
    }

    /// <summary>Writes charts to one file, in rows of at most <paramref name="columns"/>.</summary>
    public static void Write(string path, IReadOnlyList<Chart> charts, int columns = 3)
    {
        columns = Math.Clamp(charts.Count, 1, columns);
        int width = columns * Chart.Width, height = (charts.Count + columns - 1) / columns * Chart.Height;
        var sheet = new XElement(
            Namespace + "svg",
            new XAttribute("width", width),
            new XAttribute("height", height),
            new XAttribute("viewBox", $"0 0 {width} {height}"),
            new XElement(Namespace + "rect", new XAttribute("width", width), new XAttribute("height", height), new XAttribute("fill", "white")));
        for (int i = 0; i < charts.Count; i++)
        {
            XElement svg = Render(charts[i], i);
            svg.SetAttributeValue("x", i % columns * Chart.Width);
            svg.SetAttributeValue("y", i / columns * Chart.Height);
            sheet.Add(svg);
        }

        AtomicFile.WriteText(path, sheet.ToString(SaveOptions.DisableFormatting) + "\n");
    }

    /// <summary>Replaces what XML cannot hold, and keeps OxyPlot from reading _{ and ^{ as markup.</summary>
    public static string Printable(string text) =>
        Markup().Replace(string.Concat(text.EnumerateRunes().Select(rune => rune.Value is < ' ' or 0xFFFE or 0xFFFF ? " " : rune.ToString())), "\u200B");

    /// <summary>The height at which the area inside a chart's axes has a shape, however much room its legend takes.</summary>
    private static double FitHeight(Chart chart, int width, double heightOverWidth)
    {
        IPlotModel layout = chart.Model;
        layout.Update(updateData: true);
        double height = width;

        // The labels of the ticks, and so the margins, depend a little on the height.
        for (int round = 0; round < 3; round++)
        {
            layout.Render(new TextMeasure(), new OxyRect(0, 0, width, height));
            height = Math.Round(height + heightOverWidth * chart.Model.PlotArea.Width - chart.Model.PlotArea.Height);
        }

        return height;
    }

    /// <summary>Not every drawing program knows dominant-baseline, so text is moved down to its baseline instead.</summary>
    private static void SetOnBaseline(XElement text)
    {
        double ems = (string?)text.Attribute("dominant-baseline") switch { "hanging" => 0.8, "middle" => 0.35, _ => 0 };
        text.SetAttributeValue("dominant-baseline", null);
        text.SetAttributeValue("dy", Math.Round(ems * (double)text.Attribute("font-size")!, 1));
    }

    private static XElement Render(Chart chart, int number, int width, double height)
    {
        var svg = XElement.Parse(SvgExporter.ExportToString(chart.Model, width, height, isDocument: false, new TextMeasure()));
        Array.ForEach([.. svg.Descendants(Namespace + "text")], SetOnBaseline);
        foreach (XAttribute attribute in svg.Descendants().Attributes())
        {
            attribute.Value = attribute.Name.LocalName switch
            {
                "id" => $"chart{number}-{attribute.Value}",
                "clip-path" => attribute.Value.Replace("#", $"#chart{number}-", StringComparison.Ordinal),
                "points" or "cx" or "cy" => SpareDigits().Replace(attribute.Value, ""),
                _ => attribute.Value,
            };
        }

        svg.SetAttributeValue("width", width);
        svg.SetAttributeValue("height", height);
        svg.SetAttributeValue("viewBox", $"0 0 {width} {height}");
        svg.SetAttributeValue("role", "img");
        svg.AddFirst(new XElement(Namespace + "title", chart.Model.Title));
        return svg;
    }

    [GeneratedRegex(@"(?<=\.\d)\d+")]
    private static partial Regex SpareDigits();

    [GeneratedRegex(@"(?<=[_^])(?=\{)")]
    private static partial Regex Markup();
}
