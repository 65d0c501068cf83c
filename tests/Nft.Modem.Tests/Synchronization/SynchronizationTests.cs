using MathNet.Numerics.Distributions;
using Nft.Modem.Synchronization;
using Nft.Vectors;

namespace Nft.Modem.Tests.Synchronization;

public sealed class SynchronizationTests
{
    [Fact]
    public void TonesAreResampledAtAnyRatio()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 20; trial++)
        {
            double step = 0.5 + 2 * random.NextDouble(), tone = 0.3 * (random.NextDouble() - 0.5), offset = 0.1 * (random.NextDouble() - 0.5);
            var alignment = new Alignment { Position = 1e9 + random.NextDouble(), Step = step, Frequency = offset, Gain = new(0, 2), Offset = 3 };
            var excerpt = new Excerpt();
            excerpt.Load(new Formula(n => 3 + alignment.Gain * Elementwise.Turn((tone + offset) * (n - alignment.Position))), alignment.Position, 1000 * step);
            using var scratch = Scratch.Open();
            ComplexBuffer field = scratch.Buffer(1000);
            excerpt.Resample(alignment, -500, 1, field);
            Assert.InRange(field.ToArray().Select((value, i) => (value - Elementwise.Turn(tone * step * (i - 500))).Magnitude).Max(), 0, 1e-4);
        }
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

        double delay = new SymbolTracker([.. Enumerable.Repeat(qam, carriers)], response).Track(received, sent.AsSpan(0, 8 * carriers), 0.003);
        Assert.Equal(0.004 * (frames - 1), delay, 0.1);
        return 10 * Math.Log10(received.Zip(sent, (a, b) => (a - b).Norm()).Sum() / noise);
    }

    private sealed class Formula(Func<long, Complex> sample) : ISampleSource
    {
        public long Count => long.MaxValue / 2;

        public void Read(long start, Span<Complex> target)
        {
            for (int i = 0; i < target.Length; i++)
            {
                target[i] = sample(start + i);
            }
        }
    }
}
