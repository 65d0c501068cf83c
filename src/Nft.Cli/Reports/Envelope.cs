using OxyPlot;

namespace Nft.Cli.Reports;

/// <summary>Shortens a long line to what a plot can show, without losing a peak.</summary>
internal static class Envelope
{
    private const int Columns = 2 * Chart.Width;

    /// <summary>The lowest and the highest point in each narrow column of the plot, in their order. x must increase.</summary>
    public static IEnumerable<DataPoint> Of(int count, Func<int, double> x, Func<int, double> y)
    {
        double width = count > 2 * Columns ? (x(count - 1) - x(0)) / Columns : 0;
        for (int next = 0; next < count;)
        {
            DataPoint low = new(x(next), y(next)), high = low;
            for (double end = x(next++) + width; next < count && x(next) < end; next++)
            {
                double value = y(next);
                low = value < low.Y ? new(x(next), value) : low;
                high = value > high.Y ? new(x(next), value) : high;
            }

            yield return low.X < high.X ? low : high;
            if (low.X != high.X)
            {
                yield return low.X < high.X ? high : low;
            }
        }
    }
}
