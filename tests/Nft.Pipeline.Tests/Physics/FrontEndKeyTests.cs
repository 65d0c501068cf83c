using Nft.Pipeline.Links;
using static Nft.Pipeline.Tests.Physics.Bench;

namespace Nft.Pipeline.Tests.Physics;

/// <summary>Follows each key of the transmitter's and the receiver's hardware to a formula.</summary>
public class FrontEndKeyTests
{
    /// <summary>One carrier that fills its frame, sampled 4096 times and not filtered.</summary>
    private const string Carrier = "modem.carriers=1 modem.frameNs=2 channel.sampleRateGHz=2048 receiver.bandwidthGHz=5000 ";

    [Theory]
    [InlineData(20)]
    [InlineData(-3)]
    public void AFrequencyOffsetTurnsTheFieldForward(double megahertz)
    {
        LinkSnapshot frame = Run(Carrier + $"receiver.frequencyOffsetMHz={megahertz}").Snapshot!;
        Assert.Equal(megahertz, PhaseSteps(frame).Average() / (Math.Tau * frame.Sent.Grid.Step) / 1e6, 1e-6);
    }

    [Theory]
    [InlineData(300, 0)]
    [InlineData(0, 50)]
    [InlineData(100, 200)]
    public void ThePhaseDiffusesByTwoPiTimesTheLinewidths(double transmitterKHz, double receiverKHz)
    {
        LinkSnapshot frame = Run(Carrier + $"transmitter.linewidthKHz={transmitterKHz} receiver.linewidthKHz={receiverKHz}").Snapshot!;
        double variance = Math.Tau * (transmitterKHz + receiverKHz) * 1e3 * frame.Sent.Grid.Step;
        Assert.Equal(1, PhaseSteps(frame).Average(step => step * step) / variance, 0.08);
    }

    [Theory]
    [InlineData("transmitter", "butterworth", 3)]
    [InlineData("receiver", "butterworth", 6)]
    [InlineData("receiver", "bessel", 2)]
    [InlineData("transmitter", "chebyshev", 3)]
    public void AFilterHasItsTextbookResponse(string end, string shape, int order)
    {
        LinkSnapshot frame = Run("modem.carriers=33 receiver.windowNs=6 receiver.bandwidthGHz=60 "
            + $"{end}.filter={shape} {end}.filterOrder={order} {end}.bandwidthGHz=12").Snapshot!;
        double[] gains = [.. frame.ReceivedSymbols.Zip(frame.SentSymbols, (received, sent) => (received / sent).Magnitude)];
        Assert.All(gains.Index(), carrier => Assert.Equal(Response(Math.Abs(carrier.Index - 16) * 0.5 / 6), carrier.Item / gains[16], 1e-3));

        // At x = 1, half the bandwidth, each is 3 dB down.
        double Response(double x)
        {
            double ripple = Math.Sqrt(Math.Pow(10, 0.01) - 1), edge = x * Math.Cosh(Math.Acosh(1 / ripple) / 3), omega = x * 1.361654129;
            return shape switch
            {
                "butterworth" => 1 / Math.Sqrt(1 + Math.Pow(x, 2 * order)),
                "bessel" => 3 / new Complex(3 - omega * omega, 3 * omega).Magnitude,
                _ => 1 / double.Hypot(1, ripple * (4 * edge * edge - 3) * edge),
            };
        }
    }

    [Theory]
    [InlineData("transmitter.dacBits", 5)]
    [InlineData("receiver.adcBits", 7)]
    public void AConverterAddsATwelfthOfItsStepSquared(string key, int bits)
    {
        const string Full = "modem.carriers=1024 modem.frameNs=2 channel.blockFrames=1 channel.sampleRateGHz=1024 receiver.bandwidthGHz=5000 ";
        Signal exact = Run(Full).Snapshot!.Sent;
        double step = 2 * exact.Samples.Max(sample => Math.Max(Math.Abs(sample.Real), Math.Abs(sample.Imaginary))) / ((1 << bits) - 1);

        // I and Q each add it, and the carriers fill half of the sampled band.
        Assert.Equal(Decibels(2 * step * step / 12 / 2 / Power(exact).Average()), Run(Full + $"{key}={bits}").EvmDb, 0.4);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void TheWindowLetsInItsShareOfTheNoise(double windowNs)
    {
        // Each of its cosine slopes lasts 6 / bandwidth, and lets in 3/8 of that.
        double bursts = (windowNs + 2 * 3 / 8.0 * 6 / 32) / 2;
        Assert.Equal(Decibels(bursts * 64 / 6e-9 / 25e9) - 15, Run($"frames=100 receiver.osnrDb=15 receiver.windowNs={windowNs}").EvmDb, 0.2);
    }

    /// <summary>How the phase that the link added grows from each sample to the next.</summary>
    private static IEnumerable<double> PhaseSteps(LinkSnapshot frame)
    {
        Complex[] turns = [.. frame.Received.Samples.Zip(frame.Sent.Samples, Complex.Divide).Skip(8).SkipLast(8)];
        return turns.Zip(turns[1..], (before, after) => (after / before).Phase);
    }
}
