using MathNet.Numerics.Distributions;
using Nft.Modem.Recovery;
using Nft.Vectors;

namespace Nft.Modem.Tests.Recovery;

public class RecoveryTests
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
        double phase = 2;
        double[] phases = [.. Enumerable.Range(0, 200).Select(_ => phase += 0.5 + 0.2 * (random.NextDouble() - 0.5))];
        var (tracker, errors) = TrackInStretches(Qam, phases);

        // Each symbol gets the phase of the others and of the frames around, which leaves a trace even without noise.
        Assert.InRange(errors.Max(), 0, 1e-5);
        Assert.Equal(0, tracker.Slips);
    }

    /// <summary>A jump of more than half the symmetry's angle looks like a smaller one the other way.</summary>
    [Theory]
    [InlineData("16qam", 0.3, 1.1, 30)]
    [InlineData("qpsk", 0.3, -1.1, 17)]
    [InlineData("8psk", 0.15, 0.55, 75)]
    [InlineData("bpsk", 0.4, -2.4, 100)]
    public void ASlipIsCountedAndMendedFromWhereItHappened(string name, double largestStep, double jump, int frame)
    {
        double phase = 0;
        double[] phases = [.. Enumerable.Range(0, 200).Select(i => phase += i == frame ? jump : largestStep * (2 * random.NextDouble() - 1))];
        var (tracker, errors) = TrackInStretches(Constellation.Parse(name), phases);
        Assert.Equal(1, tracker.Slips);
        Assert.InRange(errors.Max(), 0, 0.02);
    }

    [Theory]
    [InlineData(0, -0.05, 0.15)]
    [InlineData(0.1, -0.05, 0.4)]
    public void TrackingFollowsLaserAndClockButNeverBeatsTheTruth(double phaseStep, double leastLossDb, double mostLossDb) =>
        Assert.InRange(TrackingLossDb(32, 400, phaseStep), leastLossDb, mostLossDb);

    [Fact]
    public void TrackingDoesNotFlatterFramesOfTwoSymbols() => Assert.InRange(TrackingLossDb(2, 2000, 0.05), 0, 2);

    /// <summary>The error after tracking over the noise that was added, for 16-QAM at an EVM of -20 dB.</summary>
    private static double TrackingLossDb(int carriers, int frames, double phaseStep)
    {
        var (random, qam) = (new Random(4), Constellation.Parse("16qam"));
        Complex[] response = [.. Enumerable.Range(0, carriers).Select(k => new Complex(0, (2 * k + 1.0) / carriers - 1))];
        Complex[] sent = [.. Enumerable.Range(0, carriers * frames).Select(_ => qam.Points[random.Next(16)])], received = new Complex[sent.Length];
        double phase = 2, noise = 0;
        for (int i = 0; i < sent.Length; i++)
        {
            phase += i % carriers == 0 ? 0.003 + Normal.Sample(random, 0, phaseStep) : 0;
            Complex error = Math.Sqrt(0.005) * new Complex(Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1));
            received[i] = (sent[i] + error) * Complex.Exp(new Complex(0, phase) + 0.004 * (i / carriers) * response[i % carriers]);
            noise += error.Norm();
        }

        TrackedFrame[] tracked = [.. received.Chunk(carriers).Zip(sent.Chunk(carriers))
            .Select((frame, i) => new TrackedFrame(frame.First, i < 8 ? frame.Second : null))];
        double delay = new SymbolTracker([.. Enumerable.Repeat(qam, carriers)], response).TrackOutward(tracked, 0.003);
        Assert.Equal(0.004 * (frames - 1), delay, 0.1);
        return 10 * Math.Log10(tracked.SelectMany(frame => frame.Symbols).Zip(sent, (a, b) => (a - b).Norm()).Sum() / noise);
    }

    /// <summary>Tracks noiseless frames in stretches of 40, between pilots. Gives each frame's largest error.</summary>
    private (SymbolTracker Tracker, double[] Errors) TrackInStretches(Constellation constellation, double[] phases)
    {
        var tracker = new SymbolTracker([.. Enumerable.Repeat(constellation, 32)], new Complex[32]);
        Complex[][] sent = [.. phases.Select(_ => random.GetItems(constellation.Points.AsSpan(), 32))];
        TrackedFrame[] frames = [.. sent.Select((symbols, i) => new TrackedFrame(
            [.. symbols.Select(symbol => symbol * Complex.FromPolarCoordinates(1, phases[i]))], i < 8 || i % 40 >= 36 ? symbols : null))];
        Array.ForEach([.. frames.Chunk(40)], tracker.TrackOn);
        return (tracker, [.. sent.Zip(frames, (symbols, frame) => symbols.Zip(frame.Symbols, (x, y) => (x - y).Magnitude).Max())]);
    }

    private Complex[] Draw(int count) => random.GetItems(Qam.Points.AsSpan(), count);
}
