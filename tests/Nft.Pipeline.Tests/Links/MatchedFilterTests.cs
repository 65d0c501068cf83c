using Nft.Pipeline.Links;
using static Nft.Pipeline.Tests.Links.LinkRuns;

namespace Nft.Pipeline.Tests.Links;

public class MatchedFilterTests
{
    private const string Matched = "receiver.detection=matched ";

    [Fact]
    public void TheDefaultLinkGainsFourDecibels() =>
        Assert.InRange(Run(Matched + "frames=48 receiver.bandwidthGHz=34 receiver.method=spps").EvmDb, -20.5, -19.0);

    /// <summary>The bound is the noise of one burst alone, whatever the guard. Raised-cosine carriers overlap, which costs 0.3 dB.</summary>
    [Theory]
    [InlineData("modem.scheme=b", 0)]
    [InlineData("modem.scheme=reflection", 0)]
    [InlineData("modem.scheme=ofdm", 0)]
    [InlineData("modem.scheme=b modem.carrierShape=raised-cosine", 0.17)]
    public void ALinearLinkReachesTheMatchedFilterBound(string settings, double penaltyDb)
    {
        LinkResult result = Run(Matched + "frames=96 fiber.gammaPerWKm=0 modem.launchPowerDbm=-15 " + settings);
        Assert.Equal(LinearEvmDb(result.LaunchPowerDbm, AmplifierNoise, 1) + penaltyDb, result.EvmDb, 0.15);
    }

    [Theory]
    [InlineData("modem.launchPowerDbm=-23 fiber.beta2Ps2PerKm=5.75")]
    [InlineData("modem.launchPowerDbm=-26 modem.carrierShape=raised-cosine modem.precompensation=1 modem.carriers=31")]
    [InlineData("modem.launchPowerDbm=-32 modem.carriers=4 modem.carrierShape=flat-top modem.mapping=rings modem.frameNs=24")]
    [InlineData("modem.launchPowerDbm=-26 modem.mapping=linear modem.precompensation=0 modem.burstDelayNs=-0.5")]
    [InlineData("modem.launchPowerDbm=-25 modem.scheme=reflection")]
    [InlineData("modem.launchPowerDbm=-17 modem.scheme=joint")]
    [InlineData("modem.launchPowerDbm=-30 modem.scheme=ofdm modem.carriers=5")]
    public void EveryCarrierSchemeCrossesALosslessFiberUnharmed(string settings)
    {
        LinkResult result = Run(Matched + "amplifier.noise=false frames=4 amplifier.kind=distributed receiver.bandwidthGHz=80 " + settings);
        Assert.InRange(result.EvmDb, -300, -40);
        Assert.Empty(result.Warnings);
    }
}
