using OxyPlot;

namespace Nft.Cli.Reports;

/// <summary>
/// Lays a chart out without drawing it. It overestimates the width of text, since the viewer chooses the font and a legend clips what does not fit.
/// </summary>
internal sealed class TextMeasure : ClippingRenderContext
{
    public override OxySize MeasureText(string? text, string? fontFamily = null, double fontSize = 10, double fontWeight = 500) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(fontSize * (text.Sum(Ems) + 0.2), 1.15 * fontSize);

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin)
    {
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin)
    {
    }

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotate,
        HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize)
    {
    }

    protected override void SetClip(OxyRect clippingRectangle)
    {
    }

    protected override void ResetClip()
    {
    }

    private static double Ems(char letter) => letter switch
    {
        ' ' or '.' or ',' or '-' or '/' or '(' or ')' or 'f' or 'i' or 'j' or 'l' or 'r' or 't' => 0.36,
        'm' or 'w' or 'M' or 'W' or '%' or > '\u2000' => 1,
        _ => char.IsUpper(letter) ? 0.75 : 0.6,
    };
}
