using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Nft.Cli.Reports;

/// <summary>One plot in the reports' common style. Points that are not finite are left out.</summary>
internal sealed class Chart
{
    public const int Width = 560, Height = 400;

    /// <summary>Colors that stay apart under the common kinds of color blindness (Okabe and Ito).</summary>
    private static readonly OxyColor[] Palette =
        [.. new[] { "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#8C8C8C" }.Select(OxyColor.Parse)];

    public Chart(string title, string xTitle, string yTitle, bool logX = false, bool logY = false)
    {
        (X, Y) = (CreateAxis(xTitle, AxisPosition.Bottom, logX), CreateAxis(yTitle, AxisPosition.Left, logY));
        Name = title;
        Model = new PlotModel
        {
            Title = Svg.Printable(title),
            TitleFontSize = 15,
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = 12,
            Background = OxyColors.White,
            PlotAreaBorderColor = Faint,
            Padding = new OxyThickness(8, 8, 20, 8),
            Culture = CultureInfo.InvariantCulture,
            Axes = { X, Y },
            Legends =
            {
                new Legend
                {
                    LegendPlacement = LegendPlacement.Outside,
                    LegendPosition = LegendPosition.BottomCenter,
                    LegendOrientation = LegendOrientation.Horizontal,
                    LegendMargin = 0,
                    LegendPadding = 8,
                    LegendLineSpacing = 3,
                    LegendItemSpacing = 14,
                },
            },
        };
    }

    /// <summary>The color of guides and remarks.</summary>
    public static OxyColor Faint { get; } = OxyColor.Parse("#666666");

    /// <summary>What its file is named after; the title unless set.</summary>
    public string Name { get; set; }

    /// <summary>Whether the area inside its axes is as high as it is wide.</summary>
    public bool IsSquare { get; init; }

    /// <summary>For whatever the methods here do not cover.</summary>
    public PlotModel Model { get; }

    public Axis X { get; }

    public Axis Y { get; }

    public static OxyColor Color(int index) => Palette[index % Palette.Length];

    /// <summary>Draws a line, which a point that is not finite breaks. Pass long ones through <see cref="Envelope"/>.</summary>
    /// <param name="name">Its entry in the legend; null for none.</param>
    /// <param name="points">The points, in the order in which they are joined.</param>
    /// <param name="color">Usually from <see cref="Color"/>.</param>
    /// <param name="marker">What marks each point.</param>
    public LineSeries Line(string? name, IEnumerable<DataPoint> points, OxyColor color, MarkerType marker = MarkerType.None)
    {
        var line = new LineSeries
        {
            Title = name is null ? null : Svg.Printable(name),
            Color = color,
            StrokeThickness = marker == MarkerType.None ? 1 : 1.5,
            MarkerType = marker,
            MarkerFill = color,
            MarkerSize = 3.5,
            MinimumSegmentLength = 0,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };
        line.Points.AddRange(points.Select(point => IsFinite(point) ? point : DataPoint.Undefined));
        Model.Series.Add(line);
        return line;
    }

    /// <summary>Draws separate points. Each costs about 100 bytes, so keep to some thousands.</summary>
    public ScatterSeries Dots(string? name, IEnumerable<DataPoint> points, OxyColor color, double size = 3.5, MarkerType marker = MarkerType.Circle)
    {
        bool strokes = marker is MarkerType.Cross or MarkerType.Plus or MarkerType.Star;
        var dots = new ScatterSeries
        {
            Title = name is null ? null : Svg.Printable(name),
            MarkerType = marker,
            MarkerSize = size,
            MarkerFill = color,
            MarkerStroke = strokes ? color : OxyColors.Undefined,
            MarkerStrokeThickness = strokes ? 1.5 : 0,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };
        dots.Points.AddRange(points.Where(IsFinite).Select(point => new ScatterPoint(point.X, point.Y)));
        Model.Series.Add(dots);
        return dots;
    }

    /// <summary>Draws complex values, with the real part across.</summary>
    public ScatterSeries Dots(string? name, IEnumerable<Complex> values, OxyColor color, double size = 3.5, MarkerType marker = MarkerType.Circle) =>
        Dots(name, values.Select(value => new DataPoint(value.Real, value.Imaginary)), color, size, marker);

    /// <summary>Adds a remark under the title.</summary>
    public Chart Remark(string text)
    {
        text = Model.Subtitle is null ? text : $"{Model.Subtitle}; {text}";
        (Model.Subtitle, Model.SubtitleFontSize, Model.SubtitleColor) = (Svg.Printable(text), 12, Faint);
        return this;
    }

    private static bool IsFinite(DataPoint point) => double.IsFinite(point.X) && double.IsFinite(point.Y);

    private static Axis CreateAxis(string title, AxisPosition position, bool logarithmic)
    {
        Axis axis = logarithmic ? new LogarithmicAxis { MinorTickSize = 3, MinorTicklineColor = Faint } : new LinearAxis { MinorTickSize = 0 };
        (axis.Title, axis.Position, axis.TitleFontSize, axis.AxisTitleDistance) = (Svg.Printable(title), position, 13, 8);
        (axis.MajorGridlineStyle, axis.MajorGridlineColor, axis.TicklineColor) = (LineStyle.Solid, OxyColor.Parse("#E6E6E6"), Faint);
        (axis.MinimumPadding, axis.MaximumPadding, axis.MajorTickSize) = (0.04, 0.04, 5);
        axis.IntervalLength = position == AxisPosition.Left ? 35 : 55;
        axis.LabelFormatter = value => value.ToString(
            value == 0 || (Math.Abs(value) < 1e6 && Math.Abs(value) >= (logarithmic ? 1 : 1e-3))
                ? "0.#########"
                : "0.#####e0",
            CultureInfo.InvariantCulture);
        return axis;
    }
}
