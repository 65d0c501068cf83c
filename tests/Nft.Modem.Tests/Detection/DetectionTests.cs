using Nft.Modem.Detection;

namespace Nft.Modem.Tests.Detection;

public class DetectionTests
{
    private static readonly Constellation Qam = Constellation.Parse("16qam");

    private readonly Random random = new(3);

    [Fact]
    public void TheEqualizerUndoesGainsAndCrosstalk()
    {
        var equalizer = new Equalizer(3, 5);
        static Complex[] Mix(Complex[] x) => [new Complex(0, 2) * x[0] + 0.3 * x[1], 0.5 * x[1] - new Complex(0.1, 0.1) * x[2], x[2] + 0.2 * x[0]];
        for (int frame = 0; frame < 20; frame++)
        {
            Complex[] pilots = Draw(3);
            equalizer.Train(pilots, Mix(pilots));
        }

        Complex[] sent = Draw(3), received = Mix(sent);
        equalizer.Apply(received);
        Assert.InRange(sent.Zip(received, (x, y) => (x - y).Magnitude).Max(), 0, 1e-8);
    }

    [Fact]
    public void TheEqualizerDoesNotShrinkANoisyConstellation()
    {
        var equalizer = new Equalizer(1, 1);
        for (int frame = 0; frame < 20_000; frame++)
        {
            Complex[] pilot = Draw(1);
            equalizer.Train(pilot, [pilot[0] + 0.7 * Draw(1)[0]]);
        }

        Complex[] symbol = [1];
        equalizer.Apply(symbol);
        Assert.InRange((symbol[0] - 1).Magnitude, 0, 0.02);
    }

    [Fact]
    public void TheTrackerFollowsAWanderingRotationThroughManyTurns()
    {
        var tracker = new PhaseTracker([.. Enumerable.Repeat(Qam, 32)]);
        double phase = 2;
        for (int frame = 0; frame < 200; frame++, phase += 0.5 + 0.2 * (random.NextDouble() - 0.5))
        {
            Complex[] sent = Draw(32), received = [.. sent.Select(symbol => symbol * Complex.FromPolarCoordinates(1, phase))];
            tracker.Apply(received, frame < 8 ? sent : []);
            Assert.InRange(sent.Zip(received, (x, y) => (x - y).Magnitude).Max(), 0, 1e-9);
        }
    }

    private Complex[] Draw(int count) => random.GetItems(Qam.Points.AsSpan(), count);
}
