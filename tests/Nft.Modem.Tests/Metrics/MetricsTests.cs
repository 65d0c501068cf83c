using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Nft.Modem.Metrics;

namespace Nft.Modem.Tests.Metrics;

public class MetricsTests
{
    [Fact]
    public void QpskInGaussianNoiseHasItsTheoreticalFigures()
    {
        const double Snr = 3;
        var qpsk = Constellation.Parse("qpsk");
        var tally = new SymbolTally([.. Enumerable.Repeat(qpsk, 50)]);
        var random = new Random(1);
        var noise = new Normal(0, Math.Sqrt(0.5 / Snr), random);
        for (int frame = 0; frame < 2000; frame++)
        {
            int[] labels = random.GetItems([0, 1, 2, 3], 50);
            Count(tally, qpsk, labels, [.. labels.Select(label => qpsk.Points[label] + new Complex(noise.Sample(), noise.Sample()))]);
        }

        double ber = SpecialFunctions.Erfc(Math.Sqrt(Snr / 2)) / 2;
        double loss = Integrate.GaussLegendre(x => Normal.PDF(0, 1, x) * Math.Log2(1 + Math.Exp(-2 * Snr - 2 * Math.Sqrt(Snr) * x)), -8, 8);
        Assert.Equal(1, (double)tally.BitErrors / tally.Bits / ber, 0.03);
        Assert.Equal(1, (double)tally.SymbolErrors / tally.Symbols / (2 * ber - ber * ber), 0.03);
        Assert.Equal(-10 * Math.Log10(Snr), tally.EvmDb, 0.05);
        Assert.All(tally.EvmPerCarrierDb, evm => Assert.Equal(-10 * Math.Log10(Snr), evm, 0.4));
        Assert.Equal(2 - 2 * loss, tally.Gmi, 0.01);
        Assert.Equal(10 * Math.Log10(Snr), ErrorRatios.QFactorDb(ber)!.Value, 1e-9);
    }

    [Fact]
    public void PerfectSymbolsGiveFiniteFigures()
    {
        var qam = Constellation.Parse("16qam");
        var tally = new SymbolTally([qam]);
        Count(tally, qam, [7], [qam.Points[7]]);
        Assert.Equal((-300, 4), (tally.EvmDb, tally.Gmi));
        Assert.Null(ErrorRatios.QFactorDb(0));
    }

    /// <summary>One symbol in twenty is wild, so the variance of all is far from the one that decodes best.</summary>
    [Theory]
    [InlineData("16qam", 0.15)]
    [InlineData("32qam", 0.1)]
    [InlineData("8psk", 0.2)]
    [InlineData("8qam", 0.6)]
    [InlineData("256qam", 0.03)]
    public void TheGmiIsTheLargestOverTheMetricsVariance(string name, double deviation)
    {
        var (constellation, random) = (Constellation.Parse(name), new Random(2));
        int[] labels = [.. Enumerable.Range(0, 300).Select(_ => random.Next(constellation.Points.Length))];
        Complex[] received = [.. labels.Select((label, i) => constellation.Points[label]
            + (i % 20 == 0 ? 5 : 1) * new Complex(Normal.Sample(random, 0, deviation), Normal.Sample(random, 0, deviation)))];
        var tally = new SymbolTally([.. labels.Select(_ => constellation)]);
        Count(tally, constellation, labels, received);
        Assert.Equal(Enumerable.Range(-4, 16).Max(step => Gmi(2 * deviation * deviation * Math.Pow(1.15, step))), tally.Gmi, 0.01);

        double Gmi(double variance) => constellation.Bits + labels.Zip(received).Average(symbol =>
        {
            double[] likelihoods = [.. constellation.Points.Select(point => Math.Exp(-(symbol.Second - point).MagnitudeSquared() / variance))];
            return Enumerable.Range(0, constellation.Bits)
                .Sum(bit => Math.Log2(likelihoods.Where((_, label) => ((label ^ symbol.First) >> bit & 1) == 0).Sum() / likelihoods.Sum()));
        });
    }

    /// <summary>Every four frames share an error ratio, which varies tenfold.</summary>
    [Theory]
    [InlineData(50)]
    [InlineData(2000)]
    public void TheIntervalOfBurstyErrorsHoldsTheMeanNineteenTimesInTwenty(int frames)
    {
        var random = new Random(3);
        int held = 0;
        for (int run = 0; run < 400; run++)
        {
            var spread = new ErrorSpread(4);
            double ratio = 0;
            for (int frame = 0; frame < frames; frame++)
            {
                ratio = frame % 4 == 0 ? 0.002 + 0.016 * random.NextDouble() : ratio;
                spread.Add(Poisson.Sample(random, 1000 * ratio), 1000);
            }

            held += spread.Interval() is { Low: <= 0.01, High: >= 0.01 } ? 1 : 0;
        }

        Assert.InRange(held, 368, 392);
    }

    [Theory]
    [InlineData(81, 263, 0.2553, 0.3662)]
    [InlineData(0, 20, 0, 0.1611)]
    [InlineData(29, 29, 0.8830, 1)]
    public void TheIntervalIsWilsons(long errors, long trials, double low, double high)
    {
        Assert.Equal(low, ErrorRatios.Interval(errors, trials).Low, 1e-4);
        Assert.Equal(high, ErrorRatios.Interval(errors, trials).High, 1e-4);
    }

    [Fact]
    public void AGaussianPulseHasItsPowerPeakAndBandwidth()
    {
        var meter = new WaveformMeter(1024, 1);
        meter.Add(Enumerable.Range(-512, 1024).Select(n => Complex.FromPolarCoordinates(Math.Exp(-n * n / 32.0), -0.3 * n)).ToArray());
        Assert.Equal(4 * Math.Sqrt(Math.PI) / 1024, meter.MeanPower, 1e-12);
        Assert.Equal(256 / Math.Sqrt(Math.PI), meter.PeakToAverage, 1e-9);
        Assert.Equal(2 * 2.5758 / (Math.Tau * 4 * Math.Sqrt(2)), meter.OccupiedBandwidth, 1e-4);
    }

    private static void Count(SymbolTally tally, Constellation constellation, int[] labels, Complex[] received) => tally.Add(
        [.. labels.Select(label => constellation.Points[label])], received, tally.Score(labels, received, [.. received.Select(constellation.Decide)]));
}
