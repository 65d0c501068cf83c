using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using Nft.Pipeline.Sweeps;

namespace Nft.Pipeline.Tests.Sweeps;

public class PooledPointTests
{
    private const int Bits = 100_000;

    /// <summary>Errors come in bursts of 20, so an interval for independent errors would hold the ratio a third of the time.</summary>
    [Theory]
    [InlineData(3)]
    [InlineData(20)]
    public void TheIntervalHoldsTheTrueRatio19TimesIn20(int seeds)
    {
        const double Ber = 0.01;
        var bursts = new Poisson(Ber * Bits / 20, new Random(1));
        int held = Enumerable.Range(0, 600).Select(_ => Pool([.. Enumerable.Range(0, seeds).Select(_ => 20 * bursts.Sample())]).Interval)
            .Count(interval => interval.Low < Ber && Ber < interval.High);
        Assert.InRange(held / 600.0, 0.925, 0.975);
    }

    [Fact]
    public void SeedsThatAgreeByChanceGetWilsonsInterval()
    {
        var (low, high) = Pool(5000, 5000).Interval;
        Assert.Equal(2 * 1.96 * Math.Sqrt(0.05 * 0.95 / (2 * Bits)), high - low, 1e-6);
        Assert.Equal(1.96 * 1.96 / (2 * Bits), Pool(0, 0).ShownBer, 1e-8);
    }

    [Fact]
    public void TwoSeedsWithIntervalsOfTheirOwnGetANarrowerOne()
    {
        var (low, high) = new PooledPoint([], [Run(0.018), Run(0.016)]).Interval;
        Assert.Equal(0.01 / Math.Sqrt(2), high - low, 1e-4);

        static PointOutcome Run(double ber) => PointOutcome.Of(new JsonObject
        {
            ["modelRevision"] = 2,
            ["bits"] = (double)Bits,
            ["bitErrors"] = ber * Bits,
            ["berInterval"] = new JsonArray(ber - 0.005, ber + 0.005),
            ["warnings"] = new JsonArray(),
        })!;
    }

    private static PooledPoint Pool(params int[] errors) => new(
        [], [.. errors.Select(count => PointOutcome.Of(JsonNode.Parse($$"""{ "bits": {{Bits}}, "bitErrors": {{count}}, "warnings": [] }""")!.AsObject())!)]);
}
