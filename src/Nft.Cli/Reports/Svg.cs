using System.Text.RegularExpressions;
using System.Xml.Linq;
using Nft.Pipeline.Files;
using OxyPlot;

namespace Nft.Cli.Reports;

/// <summary>Turns charts into SVG, for a page or for a file of their own.</summary>
internal static partial class Svg
{
    private static readonly XNamespace Namespace = "http://www.w3.org/2000/svg";

    /// <summary>Renders a chart. <paramref name="number"/> keeps its ids apart from those of other charts in the same document.</summary>
    public static XElement Render(Chart chart, int number)
    {
        var svg = XElement.Parse(SvgExporter.ExportToString(chart.Model, Chart.Width, Chart.Height, isDocument: false, new RoomyText()));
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

        svg.SetAttributeValue("viewBox", $"0 0 {Chart.Width} {Chart.Height}");
        svg.SetAttributeValue("role", "img");
        svg.AddFirst(new XElement(Namespace + "title", chart.Model.Title));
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

    [GeneratedRegex(@"(?<=\.\d)\d+")]
    private static partial Regex SpareDigits();

    [GeneratedRegex(@"(?<=[_^])(?=\{)")]
    private static partial Regex Markup();

    /// <summary>Overestimates the width of text, since the viewer chooses the font and a legend clips what does not fit.</summary>
    private sealed class RoomyText() : PdfRenderContext(Chart.Width, Chart.Height, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(fontSize * (text.Sum(Ems) + 0.2), 1.15 * fontSize);

        private static double Ems(char letter) => letter switch
        {
            ' ' or '.' or ',' or '-' or '/' or '(' or ')' or 'f' or 'i' or 'j' or 'l' or 'r' or 't' => 0.36,
            'm' or 'w' or 'M' or 'W' or '%' or > '\u2000' => 1,
            _ => char.IsUpper(letter) ? 0.75 : 0.6,
        };
    }
}
