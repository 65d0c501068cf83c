using CsCheck;
using MathNet.Numerics;
using Nft.Modem.Schemes;
using Nft.Vectors;

namespace Nft.Modem.Tests.Schemes;

public sealed class CarrierWarpTests
{
    [Fact]
    public void ThePlaceIsTheIntegralOfTheBurstsLength() => Gen.Select(Gen.Double[0.1, 50], Gen.Double[0.01, 1.5], Gen.Double[-1.0, 1]).Sample(
        (edge, cut, share) =>
        {
            var warp = new CarrierWarp(edge, cut);
            double integral = Integrate.GaussLegendre(xi => 1 + cut * (0.5 - Math.Abs(xi) / edge), 0, share * edge, 8);
            Assert.Equal(integral, warp.ToPlace(share * edge), 1e-12 * edge);
            Assert.Equal(2 * share * edge, warp.ToXi(warp.ToPlace(2 * share * edge)), 1e-12 * edge);
        },
        seed: "0N0XIzNsQ0O2",
        threads: 1);

    [Fact]
    public void WarpedCarriersAreTheSumOfTheirSincs()
    {
        const int Count = 48;
        const double Spacing = 0.25, First = -5.9, Step = 0.0413;
        var comb = new CarrierComb(Count, Spacing, CarrierShape.Sinc, 0) { Warp = new(Count * Spacing / 2, 0.8) };
        Complex[] symbols = new Random(5).GetItems(Constellation.Parse("16qam").Points.AsSpan(), Count);
        using var scratch = Scratch.Open();
        ComplexBuffer u = scratch.Buffer(286);
        comb.SynthesizeInXi(symbols, First, Step, u);

        // The comb's sincs are periodic, far outside the band, which bends their tails a little.
        for (int i = 0; i < u.Length; i++)
        {
            double place = comb.Warp.ToPlace(First + i * Step) / Spacing + (Count - 1) / 2.0;
            Complex sum = symbols.Select((symbol, k) => symbol * Trig.Sinc(place - k)).Aggregate(Complex.Add);
            Assert.InRange((u[i] - sum).Magnitude, 0, 0.01);
        }
    }
}
