using System.Text.RegularExpressions;
using Nft.Modem;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using static Nft.Pipeline.Tests.Links.LinkRuns;

namespace Nft.Pipeline.Tests.Links;

public partial class LinkWarningTests
{
    private const string Solitons = "modem.scheme=eigenvalues frames=4 ";

    [Theory]
    [InlineData("modem.carriers=128 receiver.bandwidthGHz=34", "receiver's 34 GHz filter cuts a 64 GHz signal")]
    [InlineData("modem.scheme=ofdm transmitter.bandwidthGHz=30", "transmitter's 30 GHz filter cuts")]
    [InlineData(Solitons + "receiver.bandwidthGHz=1", "receiver.bandwidthGHz")]
    [InlineData("modem.scheme=ofdm receiver.bandwidthGHz=32", "cuts a 32.3 GHz signal")]
    [InlineData("modem.scheme=ofdm receiver.adcRateGHz=32", "Raise receiver.adcRateGHz to 32.3")]
    [InlineData("transmitter.dacClippingDb=0", "A transmitter.dacClippingDb of 10.8 or more")]
    [InlineData("receiver.windowNs=1", "window of 1 ns cuts the burst")]
    [InlineData("modem.launchPowerDbm=10", "reaches only about -1 dBm")]
    [InlineData("transmitter.filter=bessel", "transmitter.filter does nothing")]
    [InlineData("receiver.equalizerTaps=5", "receiver.equalizerTaps does nothing")]
    [InlineData("amplifier.kind=raman amplifier.noiseFigureDb=20", "amplifier.noiseFigureDb does nothing")]
    [InlineData("amplifier.forwardPumpShare=0.5", "amplifier.forwardPumpShare does nothing")]
    [InlineData("modem.rollOff=0.5", "modem.rollOff does nothing")]
    [InlineData("modem.solitons.eigenvalues.0.im=0.4", "modem.solitons.eigenvalues does nothing")]
    [InlineData("fiber.gammaPerWKm=1.2 fiber.beta2Ps2PerKm=-5 fiber={\"spans\":4}", "defaults: fiber.gammaPerWKm, fiber.beta2Ps2PerKm.")]
    public void WhatTheConfigGivesAwayIsSaidBeforeAnyFrame(string settings, string expected) =>
        Assert.Contains(expected, Assert.Single(new LinkDesign(Config(settings).Checked()).Warnings()), StringComparison.Ordinal);

    [Theory]
    [InlineData("amplifier.kind=raman amplifier.ramanGainShare=0.5 amplifier.noiseFigureDb=6")]
    [InlineData("receiver.filter=bessel receiver.bandwidthGHz=24 receiver.equalizer=true receiver.equalizerTaps=3")]
    [InlineData("fiber.gammaPerWKm=1.2 fiber={\"spans\":4} fiber.gammaPerWKm=1.3")]
    [InlineData("receiver.windowNs=3 receiver.bandwidthGHz=32")]
    public void KeysThatActDrawNoWarning(string settings) => Assert.Empty(new LinkDesign(Config(settings)).Warnings());

    [Theory]
    [InlineData(Solitons + "modem.launchPowerDbm=0", "solitons were lost")]
    [InlineData(Solitons + "receiver.windowNs=0.2", "of the frames' energy")]
    [InlineData("modem.scheme=ofdm receiver.frequencyOffsetMHz=-250", "0.5 turns within one burst")]
    [InlineData("modem.scheme=ofdm modem.launchPowerDbm=-50", "little better than guesses")]
    public void TheCauseOfNonsenseIsNamed(string settings, string expected) =>
        Assert.Contains(Run(settings).Warnings, warning => warning.Contains(expected, StringComparison.Ordinal));

    [Fact]
    public void ASchemesFirstRefusalIsPassedOn()
    {
        LinkConfig config = Config("frames=2");
        LinkResult result = Run("frames=2", new() { Scheme = context => Link.CreateScheme(config, WithoutTolerance(context)) });
        Assert.Equal(2, result.FailedFrames);
        Assert.Contains("tolerance is 0", Assert.Single(result.Warnings), StringComparison.Ordinal);

        static SchemeContext WithoutTolerance(SchemeContext context) => context with { Forward = context.Forward with { Tolerance = 0 } };
    }

    [Fact]
    public void ADacsNoiseIsNotTakenForBroadening() => Assert.Empty(Run("frames=1 transmitter.dacBits=6").Warnings);

    [Fact]
    public void AdviceThatIsFollowedIsNotGivenAgain()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 6; trial++)
        {
            string link = "frames=1 modem.carriers=8 fiber.gammaPerWKm=0 " + FormattableString.Invariant(
                $"modem.carrierSpacingGHz={0.5 + random.NextDouble()} fiber.spanKm={60 + 40 * random.NextDouble()} ");
            string tooShort = Assert.Throws<InvalidInputException>(() => Run(link + "modem.frameNs=0.1")).Message;
            string spread = Assert.Single(Run(link + $"modem.frameNs={AdvisedTime().Match(tooShort).Value}").Warnings);
            link += $"modem.frameNs={AdvisedTime().Match(spread).Value} ";
            string cut = Assert.Single(Run(link + "receiver.windowNs=0.1").Warnings);
            Assert.Empty(Run(link + $"receiver.windowNs={AdvisedTime().Match(cut).Value}").Warnings);
        }
    }

    [Fact]
    public void ConfigsWithTheSameValuesAreEqual()
    {
        const string Lists = "fiber.lossProfileDbPerKm=[0.2,0.3] modem.solitons.eigenvalues.1.im=0.7 ";
        Assert.Equal(LinkConfig.Parse("{}"), LinkConfig.Parse("{}"));
        Assert.Single(new HashSet<LinkConfig> { Config(Lists), Config("fiber.spans=3 fiber={} " + Lists) });
        Assert.NotEqual(Config(Lists), Config(Lists + "fiber.lossProfileDbPerKm.1=0.4"));
        Assert.NotEqual(Config(Lists), Config(Lists + "modem.solitons.eigenvalues.0.re=0.1"));
    }

    [Fact]
    public void TheIntervalsOfANonlinearLinkHoldThePooledBer()
    {
        const string Strong = "modem.scheme=ofdm frames=50 modem.launchPowerDbm=-6 channel.stepsPerSpan=2";
        LinkResult[] runs = [.. Enumerable.Range(1, 30).Select(seed => Run($"{Strong} seed={seed}"))];
        double pooled = runs.Average(run => run.Ber);
        Assert.InRange(runs.Count(run => run.BerInterval.Low <= pooled && pooled <= run.BerInterval.High), 26, 30);
    }

    [GeneratedRegex(@"[\d.]+(?= ns\. Lengthen| or more)")]
    private static partial Regex AdvisedTime();
}
