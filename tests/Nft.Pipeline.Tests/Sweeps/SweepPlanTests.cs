using CsCheck;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Sweeps;
using Nft.Pipeline.Tests.Files;

namespace Nft.Pipeline.Tests.Sweeps;

public sealed class SweepPlanTests : ScratchFiles
{
    [Theory]
    [InlineData(""" "modem.launchPowerDbm": {"from": -0.3, "to": 0.15, "step": 0.1} """, "-0.3|-0.2|-0.1|0|0.1")]
    [InlineData(""" "fiber.spans": {"from": 9, "to": 1, "step": -4} """, "9|5|1")]
    [InlineData(""" "fiber.spans": {"from": 1, "to": 64, "count": 4, "log": true} """, "1|4|16|64")]
    [InlineData(""" "modem.launchPowerDbm": [-2.05E+01, -19.0] """, "-20.5|-19")]
    [InlineData(""" "modem.precompensation": "0:1:5" """, "0|0.25|0.5|0.75|1")]
    [InlineData(""" "fiber": {"spans": [1, 2]}, "modem.constellation": ["qpsk", "8psk"] """, "1 qpsk|1 8psk|2 qpsk|2 8psk")]
    [InlineData(""" "repeats": 2, "zip": {"fiber.spans": [10, 20], "fiber.spanKm": [100, 50]} """, "10 100 5|10 100 6|20 50 5|20 50 6")]
    [InlineData(""" "zip": [{"frames": [1, 2]}, {"receiver.osnrDb": [null, 20]}] """, "1 null|1 20|2 null|2 20")]
    public void AxesExpandInOrder(string axes, string expected)
    {
        SweepPlan plan = Load(axes);
        Assert.Equal(expected, string.Join('|', plan.Points.Select(point => string.Join(' ', plan.Cells(point).Select(cell => cell.Text)))));
        Assert.Distinct(plan.Points.Select(point => point.Id));
    }

    [Fact]
    public void AVariantChangesOnlyTheKeysThatItLists()
    {
        SweepPlan plan = Load(""" "variants": {"a": {"modem": {}}, "b": {"modem": {"carriers": 32}, "fiber.spans": 3}}, "modem.frameNs": [8] """, "seed=9");
        Assert.Equal(
            [(64, 12, 8, 9), (32, 3, 8, 9)],
            plan.Points.Select(point => (point.Config.Modem.Carriers, point.Config.Fiber.Spans, (int)point.Config.Modem.FrameNs, (int)point.Config.Seed)));
        Assert.All(plan.Points, point => Assert.Equal(SchemeKind.Ofdm, point.Config.Modem.Scheme));
    }

    [Fact]
    public void OverridesReplaceAddPinAndRemoveAxes()
    {
        SweepPlan plan = Load(""" "fiber": {"spans": [1, 2]}, "frames": [1, 2], "seed": [1, 2] """,
            "sweep.fiber.spans=[7]", "frames=3", "sweep.seed=null", "sweep.repeats=2");
        Assert.Equal(
            ["fiber.spans = 7, frames = 3, seed = 5", "fiber.spans = 7, frames = 3, seed = 6"],
            plan.Points.Select(point => plan.Describe(point.Steps)));
    }

    [Theory]
    [InlineData("", "nothing to sweep")]
    [InlineData(""" "modem.launchPower": [1] """, "Did you mean modem.launchPowerDbm?")]
    [InlineData(""" "repeat": 3 """, "Did you mean sweep.repeats?")]
    [InlineData(""" "modem.scheme": ["ofdm", "odfm"] """, "must be one of")]
    [InlineData(""" "modem.frameNs": [6, 1] """, "At modem.frameNs = 1: ")]
    [InlineData(""" "fiber.spans": ["6"] """, "without quotes")]
    [InlineData(""" "fiber.spans": 6 """, "not an axis")]
    [InlineData(""" "fiber.spans": [] """, "has no values")]
    [InlineData(""" "fiber.spans": {"from": 1, "to": 2, "count": 3} """, "whole number")]
    [InlineData(""" "fiber.spans": {"from": 1, "to": 9, "stp": 2} """, "stp is not a known key")]
    [InlineData(""" "fiber.spans": {"from": 1, "step": 2} """, "to is missing")]
    [InlineData(""" "fiber.spans": {"from": 1, "to": 9, "step": 0} """, "never gets")]
    [InlineData(""" "fiber.spans": {"from": 0, "to": 9, "count": 2, "log": true} """, "same sign")]
    [InlineData(""" "seed": {"from": -1e18, "to": 1e18, "step": 1e-20} """, "the limit")]
    [InlineData(""" "seed": "1:1000:1000", "frames": "1:1000:1000" """, "has 1000000 points, but the limit is 100000")]
    [InlineData(""" "zip": {"fiber.spans": [1, 2], "frames": [1]} """, "fiber.spans has 2 and frames has 1")]
    [InlineData(""" "variants": {"a": {"fiber": {"spans": 1}}}, "fiber.spans": [2] """, "fiber.spans in two places")]
    [InlineData(""" "variants": {"a": {"modme": {}}} """, "modme is not a known key")]
    [InlineData(""" "variants": ["a"] """, "must give names")]
    [InlineData(""" "seed": [1], "repeats": 2 """, "seed in two places")]
    [InlineData(""" "repeats": 1.5 """, "whole number")]
    [InlineData(""" "recordings": ["none*.mat"] """, "no file matches")]
    public void MistakesAreNamed(string axes, string expected) => AssertRefused(() => _ = Load(axes).Points, "sweep.jsonc: ", expected);

    [Fact]
    public void ShardsCoverEveryPointOnceAndEvenly()
    {
        IReadOnlyList<SweepPoint> all = Load(""" "repeats": 50 """).Points;
        Gen.Select(Gen.Int[1, 50], Gen.Int[1, 60]).Sample(
            (size, count) =>
            {
                SweepPoint[] points = [.. all.Take(size)];
                SweepPoint[][] shares = [.. Enumerable.Range(0, count).Select(index => new Shard(index, count).Of(points).ToArray())];
                Assert.Equal(points, shares.SelectMany(share => share).OrderBy(point => point.Config.Seed));
                Assert.InRange(shares.Max(share => share.Length) - shares.Min(share => share.Length), 0, 1);
            },
            seed: "0000000000001");
    }

    [Fact]
    public async Task CancellationStoresNoPartOfAPoint()
    {
        SweepPlan plan = Load(""" "frames": [4, 1000000, 8] """);
        var store = new PointStore(PathOf("out"));
        using var stop = new CancellationTokenSource();
        var runner = new SweepRunner(plan.Points, store, 1) { Progress = (share, _) => stop.CancelAfter(share > 1.0 / 3 ? 0 : Timeout.Infinite) };
        Assert.Equal(1, await runner.RunAsync(stop.Token));
        Assert.Equal(["done", "pending", "pending"], plan.Points.Select(point => store.Read(point).Status));
    }

    private SweepPlan Load(string axes, params string[] overrides) =>
        SweepPlan.Load(Save("sweep.jsonc", $$"""{ "seed": 5, "modem": { "scheme": "ofdm" }, "sweep": { {{axes}} } }"""), overrides);
}
