using System.Text;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;

namespace Nft.Pipeline.Tests.Configuration;

public class LinkConfigTests
{
    [Fact]
    public void CommentsTrailingCommasAndTheSweepAreAccepted()
    {
        var config = LinkConfig.Parse("""{ /* a */ "frames": 1e3, "channel": { "model": "Spectral", }, "sweep": { "x.y": [1] }, } // b""");
        Assert.Equal((1000, ChannelModel.Spectral, 12), (config.Frames, config.Channel.Model, config.Fiber.Spans));
    }

    [Fact]
    public void OverridesReachEveryKindOfValue()
    {
        var config = LinkConfig.Parse(
            """{ "fiber": { "beta2Ps2PerKm": -3 } }""",
            "modem.scheme=ofdm", "modem.constellation=64qam", "modem.launchPowerDbm=+3", "modem.precompensation=.25",
            "amplifier.noise=false", "seed=9007199254740993",
            "fiber.beta2Ps2PerKm=null", "fiber.lossProfileDbPerKm=[0.1, 0.3]", "modem.solitons.eigenvalues.1.re=-2");
        Assert.Equal(
            (SchemeKind.Ofdm, "64qam", 3, 0.25), (config.Modem.Scheme, config.Modem.Constellation, config.Modem.LaunchPowerDbm, config.Modem.Precompensation));
        Assert.Equal((false, 9007199254740993, null), (config.Amplifier.Noise, config.Seed, config.Fiber.Beta2Ps2PerKm));
        Assert.Equal([0.1, 0.3], config.Fiber.LossProfileDbPerKm.ToArray());
        Assert.Equal(new EigenvalueConfig { Re = -2, Im = 0.6 }, config.Modem.Solitons.Eigenvalues[1]);
        Assert.Equal(config.ToJson(), LinkConfig.Parse(config.ToJson()).ToJson());
    }

    [Theory]
    [InlineData("""{ "modem": { "launchPower": 1 } }""", "modem.launchPower is not a known key. Did you mean modem.launchPowerDbm?")]
    [InlineData("""{ "fibre": {} }""", "Did you mean fiber?")]
    [InlineData("""{ "Frames": 1 }""", "Did you mean frames?")]
    [InlineData("""{ "spans": 3 }""", "Did you mean fiber.spans?")]
    [InlineData("""{ "fiber.spans": 3 }""", "nested sections")]
    [InlineData("{ \"frames\": 1,\n \"frames\": 2 }", "line 2: The key 'frames' appears twice")]
    [InlineData("{\n\n \"frames\": 1 \"seed\": 2 }", "line 3")]
    [InlineData("""{ "frames": "12" }""", "frames is \"12\", but it must be a whole number")]
    [InlineData("""{ "frames": 1.5 }""", "frames is 1.5")]
    [InlineData("""{ "frames": 0 }""", "from 1 to")]
    [InlineData("""{ "frames": null }""", "frames is null")]
    [InlineData("""{ "fiber": { "spanKm": 1e999 } }""", "fiber.spanKm")]
    [InlineData("""{ "fiber": 3 }""", "a section")]
    [InlineData("""{ "fiber": { "lossProfileDbPerKm": [0.2, -1] } }""", "fiber.lossProfileDbPerKm.1 is -1")]
    [InlineData("""{ "fiber": { "beta2Ps2PerKm": -5, "dispersionPsPerNmKm": 4 } }""", "Set one of them to null")]
    [InlineData("""{ "amplifier": { "noise": 0 } }""", "true or false")]
    [InlineData("""{ "modem": { "scheme": "qam" } }""", "one of b, reflection, eigenvalues, joint, ofdm")]
    [InlineData("""{ "modem": { "constellation": "17qam" } }""", "modem.constellation")]
    [InlineData("""{ "version": 2, "future": 1 }""", "version 2")]
    [InlineData("[]", "is not a config")]
    [InlineData("", "line 1")]
    [InlineData("{} {}", "line 1")]
    public void MistakesAreNamed(string json, string expected) =>
        Assert.Contains(expected, Assert.Throws<InvalidInputException>(() => LinkConfig.Parse(json)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("frames", "key.path=value")]
    [InlineData("frames.x=1", "frames")]
    [InlineData("modem..scheme=b", "cannot be set")]
    [InlineData("modem.solitons.eigenvalues.2.im=1", "count from 0")]
    [InlineData("modem.launchPowerDbm=-10dBm", "without quotes or units")]
    [InlineData("modem.frameNs=1", "need 2 ns")]
    [InlineData("channel.sampleRateGHz=20", "below the signal's bandwidth")]
    [InlineData("modem.frameNs=1e5", "more than 262144 samples")]
    public void BadOverridesAndImpossibleFramesAreNamed(string setting, string expected) =>
        Assert.Contains(
            expected, Assert.Throws<InvalidInputException>(() => LinkPlan.Validate(LinkConfig.Parse("{}", setting))).Message, StringComparison.Ordinal);

    [Fact]
    public void DamagedTextIsReadOrRefusedButNeverCrashes()
    {
        string text = new LinkConfig().ToJson();
        var random = new Random(1);
        int refused = Enumerable.Range(0, 300).Count(_ =>
        {
            var damaged = new StringBuilder(text) { [random.Next(text.Length)] = "{}[]\",:-9e.\\\ud800 n"[random.Next(15)] };
            Exception? failure = Record.Exception(() => LinkConfig.Parse(damaged.ToString()));
            Assert.True(failure is null or InvalidInputException, failure?.ToString());
            return failure is not null;
        });
        Assert.InRange(refused, 200, 300);
    }

    [Fact]
    public void AFileMayBeUtf16()
    {
        string path = Path.GetTempFileName();
        File.WriteAllText(path, "// Bülow\r\n{ \"frames\": 7 }", Encoding.Unicode);
        int frames = LinkConfig.Load(path).Frames;
        File.Delete(path);
        Assert.Equal(7, frames);
    }

    [Fact]
    public void ConfigsBuiltInCodeAreCheckedToo() => Assert.Contains(
        "fiber.spanKm",
        Assert.Throws<InvalidInputException>(() => new LinkConfig { Fiber = new() { SpanKm = double.NaN } }.ToNormalization()).Message,
        StringComparison.Ordinal);

    [Fact]
    public void TheNormalizationUsesThePathAverageAndConvertsD()
    {
        Normalization units = LinkConfig.Parse(
            "{}", "fiber.dispersionPsPerNmKm=17", "fiber.carrierTHz=193.4145", "fiber.spanKm=100", "modem.timeScalePs=50").ToNormalization();
        Assert.Equal(21.683 * 1000 / 5000, units.ToNormalizedDistance(1000), 1e-3);
        Assert.Equal(1, units.PowerScaleWatts / (21.683 / (1.6 * 99 / (100 * Math.Log(100)) * 2500)), 1e-4);
        Assert.Throws<InvalidInputException>(() => LinkConfig.Parse("{}", "fiber.gammaPerWKm=0").ToNormalization());
    }
}
