using Nft.Pipeline.Links;
using static Nft.Pipeline.Tests.Links.LinkRuns;

namespace Nft.Pipeline.Tests.Links;

/// <summary>Each link is compared with itself without lasers, which has the same data and the same noise.</summary>
public class PhaseTrackingTests
{
    private const string Linear = "modem.scheme=ofdm fiber.gammaPerWKm=0 ";

    [Theory]
    [InlineData("frames=2000 modem.carriers=2 modem.constellation=qpsk modem.launchPowerDbm=-31", "receiver.linewidthKHz=0.001", 0.05)]
    [InlineData("frames=1500 modem.carriers=9 modem.launchPowerDbm=-23", "receiver.linewidthKHz=100", 0.6)]
    [InlineData("frames=100 modem.constellation=1024qam", "receiver.linewidthKHz=10", 0.5)]
    [InlineData("frames=100 modem.constellation=32qam", "receiver.frequencyOffsetMHz=-3", 0.3)]
    [InlineData("frames=100 receiver.equalizer=true receiver.filter=bessel receiver.bandwidthGHz=24", "receiver.linewidthKHz=100", 0.3)]
    public void ALaserCostsLittleEvenWhereDecisionsArePoor(string settings, string laser, double mostLossDb)
    {
        LinkResult still = Run(Linear + settings), tracked = Run($"{Linear}{settings} {laser}");
        Assert.InRange(tracked.EvmDb - still.EvmDb, -0.01, mostLossDb);
        Assert.Equal((null, 0), (still.PhaseSlips, tracked.PhaseSlips));
    }

    [Fact]
    public void SlipsAreMendedCountedAndReported()
    {
        LinkResult result = Run(Linear + "frames=1000 modem.launchPowerDbm=-14 transmitter.linewidthKHz=1000 receiver.linewidthKHz=1000");
        Assert.InRange(result.PhaseSlips!.Value, 1, 10);
        Assert.InRange(result.Ber, 0, 6e-3);
        Assert.Contains("slip(s)", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void ALaserNeverHelpsALoneSoliton()
    {
        const string Soliton = "frames=200 modem.scheme=eigenvalues modem.constellation=qpsk modem.launchPowerDbm=-8 modem.frameNs=1.5 "
            + """modem.solitons.eigenvalues=[{"im":0.5}] """;
        Assert.InRange(Run(Soliton + "receiver.linewidthKHz=0.001").EvmDb - Run(Soliton).EvmDb, -0.02, 0.5);
    }

    [Fact]
    public void OnOffSymbolsAreNotTurned() =>
        Assert.Equal(0, Run("modem.scheme=joint frames=8 amplifier.noise=false modem.solitons.keying=on-off receiver.frequencyOffsetMHz=5").BitErrors);
}
