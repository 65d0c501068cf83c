using Nft.Core.Tests.References;
using Nft.Vectors;

namespace Nft.Core.Tests.Analysis;

public class DualForwardTests
{
    private static readonly TurningPulse Example = new(new(2, new Complex(0, 1.5)), 1, -0.5);

    [Fact]
    public void TheClosedFormGivesValuesThatWereComputedElsewhere()
    {
        Jones b = Example.B(0.5), first = Example.NormingConstants[0];
        Check.Close(
            [new(0.168569735620, -0.059944573492), new(0.960433328626, -0.070371955812), new(0.198697280039, -0.033554319331),
                new(0.228185329531, 1.882859690437), new(-0.418462071774, -0.250958745478), new(0.183200822254, 0.165949442777)],
            [Example.A(0.5), b.X, b.Y, Example.Eigenvalues[0], first.X, first.Y], 1e-12);
    }

    [Theory]
    [InlineData(512, 1, 1e-6)]
    [InlineData(256, 1, 1e-9)]
    [InlineData(256, 1, 1e-12)]
    [InlineData(128, -1, 1e-9)]
    public void EveryVectorWidthGivesAAndB(int bits, int kappa, double tolerance)
    {
        var pulse = new TurningPulse(Example.Amplitude, 1, -0.5, kappa) { Delay = 1, Shift = -1, Axis = Jones.Draw(new Random(1)) };
        var options = new ForwardOptions
        {
            Xi = new Grid(-8, 8, 101), Tolerance = tolerance, Part = SpectrumPart.Continuous, Nonlinearity = (Nonlinearity)kappa, Threads = 1,
        };
        Spectrum spectrum = Simd.AtWidth(bits, () => NonlinearFourier.ForwardDual(pulse.Sample(new Grid(-36, 36, 1100)), options));
        Assert.InRange(spectrum.ErrorAgainst(pulse), 0, tolerance);
        Assert.Empty(spectrum.Diagnostics!.Warnings);
    }

    [Fact]
    public void FewValuesOfAWideBandLeaveTheTreeInParts()
    {
        var options = new ForwardOptions { Xi = [-150, -1, 0, 0.5, 2, 150], Part = SpectrumPart.Continuous };
        Assert.InRange(NonlinearFourier.ForwardDual(Example.Sample(new Grid(-32, 32, 1024)), options).ErrorAgainst(Example), 0, 1e-9);
    }
}
