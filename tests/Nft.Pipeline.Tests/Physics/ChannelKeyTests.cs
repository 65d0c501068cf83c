using Nft.Pipeline.Links;
using static Nft.Pipeline.Tests.Physics.Bench;

namespace Nft.Pipeline.Tests.Physics;

/// <summary>Holds the link's channels to a soliton, which in a lossless fiber only turns, by half of γ times its peak power a km.</summary>
public class ChannelKeyTests
{
    [Theory]
    [InlineData("channel.model=spectral transmitter.tolerance=1e-8", -100)]
    [InlineData("channel.tolerance=1e-3", -60)]
    [InlineData("channel.tolerance=1e-6", -120)]
    public void EachChannelMeetsItsTolerance(string settings, double errorDb) =>
        Assert.InRange(ErrorDb(Send(settings)), double.NegativeInfinity, errorDb);

    [Fact]
    public void TwiceTheStepsLeaveASixteenthOfTheError()
    {
        LinkResult coarse = Send("channel.stepsPerSpan=8"), fine = Send("channel.stepsPerSpan=16");
        Assert.Equal((8, 16), (coarse.StepsPerSpan, fine.StepsPerSpan));
        Assert.Equal(Decibels(16 * 16), ErrorDb(coarse) - ErrorDb(fine), 3.0);
    }

    private static LinkResult Send(string settings) => Run(
        "fiber.gammaPerWKm=1.2 fiber.lossDbPerKm=0 fiber.beta2Ps2PerKm=-20 fiber.spans=2 fiber.spanKm=400 receiver.bandwidthGHz=1000 channel.sampleRateGHz=100 "
        + """modem.scheme=eigenvalues modem.constellation=qpsk modem.timeScalePs=100 modem.solitons.eigenvalues=[{"im":0.5}] """ + settings);

    private static double ErrorDb(LinkResult result)
    {
        const double PeakWatts = 20 / (1.2 * 100 * 100);
        Complex turn = Complex.FromPolarCoordinates(1, 1.2 * PeakWatts * 800 / 2);
        return DifferenceDb(result.Snapshot!.Sent.Samples.Select(sample => sample * turn), result.Snapshot.Received.Samples);
    }
}
