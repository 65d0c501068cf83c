using System.Text.Json.Nodes;
using MathNet.Numerics;
using Nft.Modem;
using Nft.Pipeline.Links;
using static Nft.Pipeline.Tests.Physics.Bench;

namespace Nft.Pipeline.Tests.Physics;

/// <summary>Computes each figure of result.json anew, from theory or from the symbols and the waveform of a run that its snapshot holds whole.</summary>
public class ReportedFigureTests
{
    [Theory]
    [InlineData("qpsk", 1)]
    [InlineData("8psk", 5)]
    [InlineData("16qam", 7)]
    [InlineData("32qam", 10)]
    [InlineData("64qam", 12)]
    public void TheFiguresOfSymbolsFollowFromTheSymbols(string name, double osnrDb)
    {
        LinkResult result = Run($"frames=64 modem.constellation={name} receiver.osnrDb={osnrDb}");
        Complex[] points = [.. Constellation.Parse(name).Points], sent = [.. result.Snapshot!.SentSymbols], received = [.. result.Snapshot.ReceivedSymbols];
        int bits = (int)Math.Log2(points.Length);
        int[] labels = [.. sent.Select(Nearest)], wrong = [.. received.Select((symbol, i) => Nearest(symbol) ^ labels[i])];
        double bitErrors = wrong.Sum(mask => int.PopCount(mask)), symbolErrors = wrong.Count(mask => mask != 0);

        Func<string, double> figure = Figures(result);
        Assert.Equal([64, 0, 4096, 4096 * bits], ((string[])["frames", "failedFrames", "symbols", "bits"]).Select(figure));
        Assert.Equal((bitErrors, symbolErrors), (figure("bitErrors"), figure("symbolErrors")));
        Assert.Equal((bitErrors / (4096 * bits), symbolErrors / 4096), (figure("ber"), figure("ser")));
        Assert.Equal(figure("ber"), SpecialFunctions.Erfc(Math.Pow(10, figure("qFactorDb") / 20) / Math.Sqrt(2)) / 2, 1e-9);
        Assert.Equal(DifferenceDb(sent, received), figure("evmDb"), 1e-6);
        Assert.Equal(DifferenceDb(sent.Chunk(64).Select(frame => frame[5]), received.Chunk(64).Select(frame => frame[5])), result.EvmPerCarrierDb[5], 1e-6);

        double variance = sent.Zip(received, (x, y) => (x - y).MagnitudeSquared()).Average();
        Assert.Equal(received.Select((symbol, i) => Information(symbol, labels[i])).Average(), figure("gmiBitsPerSymbol"), 0.02);

        int Nearest(Complex symbol) => Enumerable.Range(0, points.Length).MinBy(label => (symbol - points[label]).MagnitudeSquared());

        // Each bit adds 1 + log2 of the probability that the receiver gives to its true value.
        double Information(Complex symbol, int label)
        {
            double[] likelihood = [.. points.Select(point => Math.Exp(-(symbol - point).MagnitudeSquared() / variance))];
            return Enumerable.Range(0, bits).Sum(bit => 1 + Math.Log2(likelihood.Where((_, other) => ((other ^ label) >> bit & 1) == 0).Sum() / likelihood.Sum()));
        }
    }

    [Fact]
    public void QpskHasTheErrorsOfTheoryWithinABinomialInterval()
    {
        // The OSNR counts noise in 25 GHz, and 64 carriers fill 32 GHz. For QPSK, Q² is the SNR.
        LinkResult result = Run("frames=800 modem.constellation=qpsk modem.frameNs=2 receiver.bandwidthGHz=200 receiver.osnrDb=7");
        double snrDb = 7 + Decibels(25.0 / 32), ber = SpecialFunctions.Erfc(Math.Sqrt(Math.Pow(10, snrDb / 10) / 2)) / 2;
        Func<string, double> figure = Figures(result);
        Assert.Equal(7, figure("osnrDb"), 0.05);
        Assert.Equal(-snrDb, figure("evmDb"), 0.1);
        Assert.Equal(snrDb, figure("qFactorDb"), 0.15);
        Assert.InRange(result.Ber, result.BerInterval.Low, result.BerInterval.High);
        Assert.Equal(1, (result.BerInterval.High - result.BerInterval.Low) / (2 * 1.96 * Math.Sqrt(ber * (1 - ber) / result.Bits)), 0.2);
    }

    [Theory]
    [InlineData("ofdm", 64, 0.5, 5, -10)]
    [InlineData("b", 48, 1, 4, -17)]
    public void TheFiguresOfTheWaveformFollowFromIt(string scheme, int carriers, double spacingGHz, double frameNs, double powerDbm)
    {
        LinkResult result = Run($"modem.scheme={scheme} modem.constellation=8psk modem.carriers={carriers} modem.carrierSpacingGHz={spacingGHz} "
            + $"modem.frameNs={frameNs} modem.launchPowerDbm={powerDbm} modem.timeScalePs=70 channel.sampleRateGHz=128");
        Signal sent = result.Snapshot!.Sent;
        double[] power = Power(sent);
        Func<string, double> figure = Figures(result);
        Assert.Equal(powerDbm, Decibels(1e3 * power.Average()), 0.05);
        Assert.Equal(Decibels(1e3 * power.Average()), figure("launchPowerDbm"), 1e-9);
        Assert.Equal(Decibels(power.Max() / power.Average()), figure("paprDb"), 1e-9);
        Assert.Equal(frameNs * 1e-9, power.Length * sent.Grid.Step, 1e-18);
        Assert.Equal(1e-9 / sent.Grid.Step, figure("sampleRateGHz"), 1e-9);
        Assert.InRange(figure("sampleRateGHz"), 127.99, 140);
        Assert.Equal(70, figure("timeScalePs"), 1e-9);

        double[] density = [.. power.Select((_, bin) => Tone(sent, (bin - power.Length / 2) / (frameNs * 1e-9)).MagnitudeSquared())];
        int BinsBelow(double share) => density.Where((_, bin) => density.Take(bin + 1).Sum() < share * density.Sum()).Count();
        Assert.Equal((BinsBelow(0.995) - BinsBelow(0.005)) / frameNs, figure("bandwidthGHz"), 1 / frameNs);
        Assert.Equal(1, figure("bandwidthGHz") / (carriers * spacingGHz), 0.04);
        Assert.Equal(3 * carriers / frameNs, figure("bitRateGbps"), 1e-9);
        Assert.Equal(1, figure("spectralEfficiency") / (3 / (frameNs * spacingGHz)), 0.04);
    }

    /// <summary>A cross cannot be Gray throughout, but only the few neighbors across its seams differ in more than one bit.</summary>
    [Theory]
    [InlineData("8psk", 1)]
    [InlineData("8qam", 1)]
    [InlineData("256qam", 1)]
    [InlineData("32qam", 1.17)]
    [InlineData("128qam", 1.08)]
    [InlineData("512qam", 1.04)]
    public void NeighborsDifferInFewBits(string name, double most)
    {
        Complex[] points = [.. Constellation.Parse(name).Points];
        double nearest = points.Skip(1).Min(point => (point - points[0]).Magnitude);
        var differences =
            from first in Enumerable.Range(0, points.Length)
            from second in Enumerable.Range(0, first)
            where (points[first] - points[second]).Magnitude < 1.001 * nearest
            select int.PopCount(first ^ second);
        Assert.InRange(differences.Average(), 1, most);
    }

    private static Func<string, double> Figures(LinkResult result)
    {
        JsonNode file = JsonNode.Parse(result.ToJson())!;
        return name => (double)file[name]!;
    }
}
