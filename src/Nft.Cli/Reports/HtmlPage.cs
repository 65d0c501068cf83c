using System.Net;
using System.Text;
using System.Xml.Linq;
using Nft.Pipeline.Files;

namespace Nft.Cli.Reports;

/// <summary>Builds a report: one file that loads nothing and runs no script. All text is escaped. Its charts also become files.</summary>
internal sealed class HtmlPage(string title)
{
    public const string FileName = "report.html";

    private const string Style = """
        body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 1160px; margin: 0 auto; padding: 8px 20px 40px; }
        h1 { font-size: 26px; margin-bottom: 4px; overflow-wrap: anywhere; }
        h2 { font-size: 19px; margin-top: 32px; border-bottom: 1px solid #ddd; }
        p, li { overflow-wrap: anywhere; }
        dl { display: grid; grid-template-columns: repeat(auto-fill, minmax(200px, 1fr)); gap: 8px; }
        dl div { background: #f4f6f8; border-radius: 6px; padding: 8px 12px; }
        dt { color: #555; font-size: 13px; }
        dd { margin: 0; font-weight: 600; }
        .warnings { background: #fff4e0; border-left: 4px solid #e69f00; padding: 10px 12px 10px 32px; }
        .charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(440px, 100%), 1fr)); gap: 16px; }
        .charts.squares { grid-template-columns: repeat(auto-fill, minmax(min(300px, 100%), 1fr)); }
        .charts svg { width: 100%; height: auto; break-inside: avoid; }
        .table { overflow: auto; max-height: 640px; }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
        th, td { padding: 3px 12px; border-bottom: 1px solid #e6e6e6; text-align: right; white-space: nowrap; }
        th { position: sticky; top: 0; background: #f4f6f8; }
        pre { background: #f4f6f8; border-radius: 6px; padding: 12px; font-size: 13px; columns: 340px; white-space: pre-wrap; overflow-wrap: anywhere; }
        """;

    private readonly StringBuilder body = new();
    private readonly List<Chart> drawn = [];

    public HtmlPage Heading(string text) => Append(Element("h2", text));

    public HtmlPage Paragraph(string text) => Append(Element("p", text));

    /// <summary>Adds nothing if there are none.</summary>
    public HtmlPage Warnings(IEnumerable<string> warnings) =>
        string.Concat(warnings.Select(warning => Element("li", warning))) is { Length: > 0 } items ? Append($"<ul class=\"warnings\">{items}</ul>") : this;

    /// <summary>Shows pairs of a name and a value as tiles.</summary>
    public HtmlPage Figures(IEnumerable<string[]> pairs) =>
        Append($"<dl>{string.Concat(pairs.Select(pair => $"<div>{Element("dt", pair[0])}{Element("dd", pair[1])}</div>"))}</dl>");

    /// <summary>Shows rows of equal length, of which the first is the heading.</summary>
    public HtmlPage Table(IEnumerable<string[]> rows)
    {
        var lines = rows.Select((row, index) => $"<tr>{string.Concat(row.Select(cell => Element(index == 0 ? "th" : "td", cell)))}</tr>\n");
        return Append($"<div class=\"table\"><table>\n{string.Concat(lines)}</table></div>");
    }

    /// <summary>Lays charts out side by side, as many in a row as fit.</summary>
    public HtmlPage Charts(params IEnumerable<Chart> charts)
    {
        int first = drawn.Count;
        drawn.AddRange(charts);
        var pictures = drawn.Index().Skip(first).Select(entry => Svg.Render(entry.Item, entry.Index).ToString(SaveOptions.DisableFormatting));
        string classes = drawn.Skip(first).All(chart => chart.IsSquare) ? "charts squares" : "charts";
        return Append($"<div class=\"{classes}\">\n{string.Join('\n', pictures)}\n</div>");
    }

    public HtmlPage Code(string text) => Append(Element("pre", text));

    /// <summary>Writes the page and its figures into a folder.</summary>
    public void Write(string folder)
    {
        AtomicFile.WriteText(Path.Combine(folder, FileName), ToHtml());
        FigureFiles.Write(folder, drawn);
    }

    private string ToHtml() => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        {Element("title", title)}
        <style>
        {Style}
        </style>
        </head>
        <body>
        {Element("h1", title)}
        {body}</body>
        </html>

        """;

    private static string Element(string name, string text) => $"<{name}>{WebUtility.HtmlEncode(text)}</{name}>";

    private HtmlPage Append(string html)
    {
        body.Append(html).Append('\n');
        return this;
    }
}
