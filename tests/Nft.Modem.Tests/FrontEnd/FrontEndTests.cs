using Nft.Fiber;
using Nft.Modem.FrontEnd;
using Nft.Vectors;

namespace Nft.Modem.Tests.FrontEnd;

public class FrontEndTests
{
    [Theory]
    [InlineData(FilterShape.Butterworth)]
    [InlineData(FilterShape.Bessel)]
    [InlineData(FilterShape.Chebyshev)]
    public void AnalogFiltersAreThreeDecibelsDownAtTheEdgeAndDoNotDelay(FilterShape shape)
    {
        for (int order = 1; order <= 12; order++)
        {
            Func<double, Complex> response = LowPass.Design(shape, order, 20e9);
            Assert.Equal(0.5, response(-10e9).Norm(), 1e-8);
            Assert.InRange((response(1e6) - 1).Magnitude, 0, 1e-6);
            Assert.InRange((response(7e9) - Complex.Conjugate(response(-7e9))).Magnitude, 0, 1e-6);
        }
    }

    [Fact]
    public void FiltersHaveTheirTextbookResponses()
    {
        Assert.Equal(1 / (1 + Math.Pow(1.5, 8)), LowPass.Design(FilterShape.Butterworth, 4, 2)(1.5).Norm(), 1e-9);
        var s = new Complex(0, 1.3616541287 * 0.8);
        Assert.InRange((LowPass.Design(FilterShape.Bessel, 2, 2)(0.8) - 3 / (s * s + 3 * s + 3) * Complex.Exp(s)).Magnitude, 0, 1e-6);
        Assert.InRange(Enumerable.Range(0, 80).Min(k => LowPass.Design(FilterShape.Chebyshev, 5, 2)(k / 100.0).Norm()), 0.977, 0.978);
        Assert.Equal([0, 1, 1, 0], new[] { -1.01, -1, 1, 1.01 }.Select(LowPass.Design(FilterShape.Ideal, 1, 2)));
    }

    [Theory]
    [InlineData(6)]
    [InlineData(10)]
    public void AConverterLeavesSixDecibelsABit(int bits)
    {
        using var scratch = Scratch.Open();
        Complex[] tone = [.. Enumerable.Range(0, 20_000).Select(n => Complex.FromPolarCoordinates(3, n))];
        ComplexBuffer samples = scratch.Copy(tone);
        new Converter(bits, null, null).Apply(samples);
        Assert.Equal(6.02 * bits + 1.76, -10 * Math.Log10(samples.ToArray().Zip(tone, (x, y) => (x - y).Norm()).Average() / 9), 0.6);
        Assert.InRange(samples.Reals.ToArray().Distinct().Count(), 2, 1 << bits);
    }

    [Fact]
    public void ALasersPhaseDiffusesAndAdvancesEvenlyAcrossBlocks()
    {
        const int Block = 64;
        var laser = new Laser(1e6, 2e7, 1e-10, 5, RandomPurpose.ReceiverLaser);
        Complex[] field = [.. Enumerable.Range(-1000, 2000).SelectMany(block =>
        {
            using var scratch = Scratch.Open();
            ComplexBuffer samples = scratch.Zeros(Block);
            samples.Reals.Fill(1);
            laser.Apply(samples, block);
            return samples.ToArray();
        })];
        foreach (var (lag, stride, bound) in ((int, int, double)[])[(1, 1, 0.02), (1, Block, 0.1), (100, 1, 0.1)])
        {
            double[] turns = [.. Enumerable.Range(1, (field.Length - lag) / stride - 1)
                .Select(i => (field[i * stride - 1 + lag] / field[i * stride - 1]).Phase)];
            double mean = Math.Tau * 2e-3 * lag;
            Assert.Equal(1, turns.Average() / mean, 0.15);
            Assert.Equal(1, turns.Average(turn => Math.Pow(turn - mean, 2)) / (Math.Tau * 1e-4 * lag), bound);
        }
    }
}
