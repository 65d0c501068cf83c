using MathNet.Numerics;
using Nft.Modem.Schemes;
using Nft.Vectors;

namespace Nft.Modem.Tests.Schemes;

public class CarrierTests
{
    [Theory]
    [InlineData(CarrierShape.Sinc, 2e-3, 1)]
    [InlineData(CarrierShape.RaisedCosine, 1e-5, 0.9)]
    [InlineData(CarrierShape.FlatTop, 1e-6, 0.85037)]
    public void ACarrierHasItsClosedForm(CarrierShape shape, double bound, double energy)
    {
        var comb = new CarrierComb(16, 0.5, shape, 0.4);
        var symbols = new Complex[16];
        symbols[5] = Complex.ImaginaryOne;
        using var scratch = Scratch.Open();
        ComplexBuffer u = scratch.Buffer(200);
        comb.Synthesize(symbols, -4, 0.0401, u);
        for (int i = 0; i < u.Length; i++)
        {
            double x = (-4 + 0.0401 * i + 1.25) / 0.5, edge = 0.075 * Math.Sqrt(2);
            double exact = shape switch
            {
                CarrierShape.Sinc => Trig.Sinc(x),
                CarrierShape.RaisedCosine => Trig.Sinc(x) * Math.Cos(0.4 * Math.PI * x) / (1 - 0.64 * x * x),
                _ => (SpecialFunctions.Erf((x + 0.4675) / edge) - SpecialFunctions.Erf((x - 0.4675) / edge)) / 2,
            };
            Assert.InRange((u[i] - new Complex(0, exact)).Magnitude, 0, bound);
        }

        Assert.Equal(energy, comb.CarrierEnergy / 0.5, 5e-3);
    }

    [Fact]
    public void TheMatchedFilterOfSincCarriersIsTheIntegralAgainstEach()
    {
        var comb = new CarrierComb(16, 0.5, CarrierShape.Sinc, 0);
        double[] xi = [.. Enumerable.Range(0, 120).Select(i => -4.7 + 0.08 * i)];
        Complex[] u = [.. xi.Select(x => Complex.Exp(new Complex(-x * x / 4, 0.7 * x + x * x)))], symbols = new Complex[16];
        using var scratch = Scratch.Open();
        comb.Match(scratch.Copy(u), xi[0], 0.08, symbols);
        foreach (var (center, symbol) in comb.Centers.Zip(symbols))
        {
            Complex integral = xi.Zip(u, (x, value) => value * Trig.Sinc((x - center) / 0.5) * 0.08 / 0.5).Aggregate(Complex.Add);
            Assert.InRange((symbol - integral).Magnitude, 0, 1e-3);
        }
    }

    [Theory]
    [InlineData(CarrierShape.Sinc, 1)]
    [InlineData(CarrierShape.Sinc, 64)]
    [InlineData(CarrierShape.RaisedCosine, 7)]
    [InlineData(CarrierShape.FlatTop, 9)]
    public void MatchedCarriersAreFreeOfCrosstalkThoughAFilterCutsTheirTails(CarrierShape shape, int count)
    {
        var comb = new CarrierComb(count, 0.5, shape, 0.4);
        var detector = CarrierDetector.Matched(comb, 2 * comb.Duration, 0.5 * (count / 2.0 + 2));
        Complex[] sent = new Random(5).GetItems(Constellation.Parse("16qam").Points.AsSpan(), count), received = new Complex[count];
        using var scratch = Scratch.Open();
        ComplexBuffer u = scratch.Buffer(detector.Xi.Length);
        comb.Synthesize(sent, detector.Xi[0], detector.Step, u);
        detector.Detect(u, received);
        Assert.InRange(sent.Zip(received, (x, y) => (x - y).Magnitude).Max(), 0, 5e-3);
    }

    [Fact]
    public void ShapedRingsHaveThePeaksOfGuisLink()
    {
        var (shaped, amplitude) = RingShaping.Shape(Constellation.Parse("16qam"), new CarrierComb(9, 15, CarrierShape.FlatTop, 0), 4, bounded: true);
        double[] peaks = [.. shaped.Points.Select(point => Math.Round(amplitude * point.Magnitude, 6)).Distinct().Order()];
        Assert.Equal([0.424, 0.801, 0.924], peaks, (x, y) => Math.Abs(x - y) < 1.5e-3);
    }

    [Fact]
    public void AnOfdmCarrierIsAToneOfTheRightFrequencyAndEnergy()
    {
        var context = new SchemeContext { Frame = Grid.FromStep(-8, 0.0625, 256), Normalization = new(-1, 1, 1), Distance = 0, Energy = 8 };
        var comb = new CarrierComb(8, 0.5, CarrierShape.RaisedCosine, 0.5, onMultiples: true);
        var scheme = new OfdmScheme(context, CarrierDetector.AtCenters(comb), Constellation.Parse("qpsk"));
        Complex[] symbols = [0, 0, 0, 0, 0, Complex.ImaginaryOne, 0, 0], back = new Complex[8];
        Signal frame = scheme.Modulate(symbols);
        Assert.Equal(1, frame.Samples.Sum(sample => Elementwise.Norm(sample)) * 0.0625, 1e-4);
        Assert.Equal(Math.PI / 2 - 2 * 0.5 * frame.Grid[140], frame.Samples[140].Phase, 1e-2);
        scheme.Demodulate(frame, back);
        Assert.InRange(symbols.Zip(back, (x, y) => (x - y).Magnitude).Max(), 0, 1e-4);
    }
}
