using System.Globalization;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Tests.Files;

namespace Nft.Pipeline.Tests.Recordings;

public sealed class TimeStampTests : ScratchFiles
{
    [Theory]
    [InlineData(-16, 1.0 / 32, 1024, "G6")]
    [InlineData(-16, 1.0 / 32, 1024, "F2")]
    [InlineData(-20, 40.0 / 1023, 1024, "G4")]
    [InlineData(-20 + 20.0 / 4096, 40.0 / 4096, 4096, "F4")]
    [InlineData(-10, 20.0 / 1999, 2000, "F3")]
    [InlineData(0, 1 / 80e9, 30_000, "E3")]
    [InlineData(-1e-6, 1 / 56e9, 5000, "E6")]
    [InlineData(-6e-4, 2e-6, 600, "single")]
    [InlineData(-12.5, 0.01, 2048, "single")]
    public void RoundedStampsGiveTheCleanGrid(double first, double step, int count, string format)
    {
        Grid grid = Read(Enumerable.Range(0, count).Select(i => first + i * step), format);
        Assert.Equal(first, grid.First, 1e-9 * step);
        Assert.Equal(step, grid.Step, 1e-12 * step);
    }

    [Fact]
    public void AnyGridSurvivesRoundingButNotALostRow()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 300; trial++)
        {
            int count = random.Next(20, 600), lost = random.Next(3, count - 3);
            double step = Math.Pow(10, -12 * random.NextDouble()), first = -step * count * random.NextDouble();
            string format = new[] { "R", "single", "G5", "E4", "G9" }[trial % 5];
            double[] times = [.. Enumerable.Range(0, count).Select(i => first + i * step)];
            Assert.Equal(step, Read(times, format).Step, 1e-4 * step);
            AssertRefused(() => Read(times.Where((_, i) => i != lost), format), $"line {lost + 2}:", "evenly");
        }
    }

    [Fact]
    public void ExactStampsThatDriftOrJitterAreRefused()
    {
        AssertRefused(() => Read(Enumerable.Range(0, 500).Select(i => Math.Sinh(i * 1e-3)), "R"), "evenly");
        AssertRefused(() => Read(Enumerable.Range(0, 500).Select(i => i / 8.0 + (i == 300 ? 0.013 : 0)), "R"), "line 302");
    }

    private Grid Read(IEnumerable<double> times, string format) => WaveformFile.Read(Save("a.csv", "t,re\n" + string.Concat(times.Select(t =>
        (format == "single" ? ((float)t).ToString(CultureInfo.InvariantCulture) : t.ToString(format, CultureInfo.InvariantCulture)) + ",1\n")))).Grid;
}
