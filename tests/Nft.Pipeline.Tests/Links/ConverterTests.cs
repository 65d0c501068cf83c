using MathNet.Numerics;
using static Nft.Pipeline.Tests.Links.LinkRuns;

namespace Nft.Pipeline.Tests.Links;

/// <summary>OFDM without a guard is a Gaussian signal that fills its frames, for which theory gives a converter's noise.</summary>
public class ConverterTests
{
    private const string Gaussian = "modem.scheme=ofdm fiber.spans=0 frames=128 modem.carriers=128 modem.carrierSpacingGHz=0.25 modem.frameNs=4 "
        + "receiver.bandwidthGHz=64 receiver.detection=matched modem.constellation=qpsk ";

    /// <summary>Rounding adds step²/12 to I and to Q, spread over the converter's rate, of which the carriers take 32 GHz.</summary>
    [Theory]
    [InlineData("transmitter.dac", 64, "")]
    [InlineData("transmitter.dac", 64, "channel.blockFrames=64")]
    [InlineData("transmitter.dac", 64, "channel.sampleRateGHz=250 receiver.bandwidthGHz=200")]
    [InlineData("transmitter.dac", 200, "")]
    [InlineData("receiver.adc", 80, "modem.launchPowerDbm=3")]
    public void RoundingNoiseFollowsTheConvertersOwnRateAndRange(string converter, int rate, string settings)
    {
        double step = Math.Pow(10, 14.0 / 20) / 15.5;
        double expected = 10 * Math.Log10(step * step / 12 * 32 / rate);
        string link = $"{Gaussian}{converter}RateGHz={rate} {settings} ";
        double rounded = Run($"{link}{converter}Bits=5 {converter}ClippingDb=14").EvmDb, exact = Run(link).EvmDb;
        Assert.Equal(expected, 10 * Math.Log10(Math.Pow(10, rounded / 10) - Math.Pow(10, exact / 10)), 0.2);
    }

    [Fact]
    public void ClippingTakesWhatLiesBeyondItsLevel()
    {
        // At the symbols' rate all that is clipped falls on the carriers: twice the integral of (x - level)² over a unit Gaussian's tail.
        double level = Math.Pow(10, 4.0 / 20), tail = SpecialFunctions.Erfc(level / Math.Sqrt(2)) / 2;
        double clipped = 2 * ((1 + level * level) * tail - level * Math.Exp(-level * level / 2) / Math.Sqrt(Math.Tau));
        Assert.Equal(10 * Math.Log10(clipped), Run(Gaussian + "receiver.adcRateGHz=32.5 receiver.adcClippingDb=4").EvmDb, 0.5);
    }
}
