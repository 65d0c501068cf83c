using Nft.Pipeline.Links;
using static Nft.Pipeline.Tests.Links.LinkRuns;

namespace Nft.Pipeline.Tests.Links;

/// <summary>The channel and the front end, seen through OFDM, whose figures theory predicts.</summary>
public class LinearLinkTests
{
    private const string Linear = "modem.scheme=ofdm fiber.gammaPerWKm=0 ", Clean = Linear + "amplifier.noise=false ";

    [Theory]
    [InlineData("fiber.spans=0")]
    [InlineData("fiber.spans=1 fiber.spanKm=0.37")]
    [InlineData("fiber.spans=400 modem.precompensation=0")]
    [InlineData("fiber.beta2Ps2PerKm=21.7 fiber.beta3Ps3PerKm=0.13 modem.carriers=33 modem.frameNs=5.17")]
    [InlineData("fiber.beta2Ps2PerKm=0 modem.frameNs=2")]
    public void ANoiselessLinearLinkHasNoDelayAndNoErrors(string settings)
    {
        LinkResult result = Run(Clean + "receiver.windowNs=6 receiver.bandwidthGHz=1000 " + settings);
        Assert.Equal(0, result.BitErrors);
        Assert.InRange(result.EvmDb, -300, -100);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void AmplifierNoiseGivesThePredictedEvmAndOsnr()
    {
        LinkResult result = Run(Linear + "frames=200 modem.launchPowerDbm=-15 receiver.windowNs=6");
        Assert.Equal(-15, result.LaunchPowerDbm, 0.06);
        Assert.Equal(LinearEvmDb(-15, AmplifierNoise, 3), result.EvmDb, 0.12);
        Assert.Equal(-45 - 10 * Math.Log10(AmplifierNoise * 25e9), result.OsnrDb!.Value, 0.06);
        Assert.Equal(256 / 6.0, result.BitRateGbps, 1e-9);
        Assert.Equal(32, result.BandwidthGHz, 0.5);
    }

    [Theory]
    [InlineData("amplifier.noise=false")]
    [InlineData("amplifier.noise=true")]
    public void NoiseLoadingReachesItsOsnr(string settings)
    {
        LinkResult result = Run(Linear + "frames=200 receiver.osnrDb=15 receiver.windowNs=6 " + settings);
        Assert.Equal(15, result.OsnrDb!.Value, 0.06);
        Assert.Equal(LinearEvmDb(-10, 1e-4 / (Math.Pow(10, 1.5) * 25e9), 3), result.EvmDb, 0.12);
    }

    [Fact]
    public void BackPropagationUndoesTheKerrEffect()
    {
        const string Strong = "modem.scheme=ofdm amplifier.noise=false modem.launchPowerDbm=-6 receiver.bandwidthGHz=60 ";
        Assert.InRange(Run(Strong).EvmDb, -18, -12);
        Assert.InRange(Run(Strong + "receiver.compensation=back-propagation").EvmDb, -300, -45);
    }

    [Theory]
    [InlineData("transmitter.dacBits")]
    [InlineData("receiver.adcBits")]
    public void TwoMoreBitsGainTwelveDecibels(string key) =>
        Assert.Equal(12, Run($"{Clean}{key}=5").EvmDb - Run($"{Clean}{key}=7").EvmDb, 1.0);

    [Fact]
    public void TheEqualizerRepairsNarrowFilters()
    {
        const string Narrow = Clean + "transmitter.filter=bessel transmitter.bandwidthGHz=28 receiver.filter=butterworth receiver.bandwidthGHz=30 ";
        LinkResult plain = Run(Narrow), equalized = Run(Narrow + "receiver.equalizer=true receiver.trainingFrames=30");
        Assert.InRange(plain.EvmDb, -15, -5);
        Assert.True(plain.EvmPerCarrierDb[0] > plain.EvmPerCarrierDb[20] + 6);
        Assert.InRange(equalized.EvmDb, -300, -35);
        Assert.Equal((16, 0), (equalized.Frames, equalized.BitErrors));
        Assert.Equal(-10, plain.LaunchPowerDbm, 0.2);
    }

    [Fact]
    public void PhaseTrackingLeavesOnlyTheLasersDriftWithinABurst()
    {
        const string Lasers = Clean + "frames=200 fiber.spans=0 transmitter.linewidthKHz=300 receiver.linewidthKHz=200 ";
        Assert.Equal(10 * Math.Log10(Math.Tau * 5e5 * 2e-9 / 6), Run(Lasers).EvmDb, 0.7);
        Assert.InRange(Run(Lasers + "receiver.phaseTracking=false").EvmDb, -12, 6);
        Assert.Equal(10 * Math.Log10(Math.Pow(Math.PI * 10e6 * 2e-9, 2) / 3), Run(Clean + "receiver.frequencyOffsetMHz=10").EvmDb, 0.7);
    }

    [Theory]
    [InlineData("modem.launchPowerDbm=0 channel.sampleRateGHz=40", "channel.sampleRateGHz")]
    [InlineData("modem.launchPowerDbm=0 channel.stepsPerSpan=1", "channel.tolerance")]
    [InlineData("receiver.osnrDb=40", "receiver.osnrDb")]
    public void DoubtfulSettingsAreReported(string settings, string key) =>
        Assert.Contains(Run("modem.scheme=ofdm frames=1 " + settings).Warnings, warning => warning.Contains(key, StringComparison.Ordinal));
}
