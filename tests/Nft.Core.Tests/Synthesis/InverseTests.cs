using Nft.Core.Tests.Analysis;
using Nft.Core.Tests.References;
using Nft.Vectors;

namespace Nft.Core.Tests.Synthesis;

public class InverseTests
{
    private static readonly Grid Xi = new(-30, 30, 4000), Times = new(-20, 20, 301);

    [Theory]
    [MemberData(nameof(ClosedFormTests.MethodsAndWidths), MemberType = typeof(ClosedFormTests))]
    public void EveryVectorWidthJoinsRadiationAndSolitons(TransformMethod method, int bits)
    {
        var pulse = new SechPulse(2.2, Chirp: 1, Delay: 3, Shift: 1);
        Signal signal = Simd.AtWidth(bits, () => NonlinearFourier.Inverse(pulse.Spectrum(Xi), Times, new() { Method = method, Threads = 1 }));
        Check.Close(Times.Select(pulse.At), signal.Samples, 1e-9);
        Assert.Empty(signal.Diagnostics!.Warnings);
        Assert.Equal(2 * 2.2 * 2.2, signal.Diagnostics.Energy!.Total, 1e-8);
    }

    [Theory]
    [InlineData(TransformMethod.Spps, 0.4, 0, 1)]
    [InlineData(TransformMethod.Fast, 0.4, 0, 1)]
    [InlineData(TransformMethod.Spps, 1.1, 1, -1)]
    [InlineData(TransformMethod.Fast, 1.1, 1, -1)]
    [InlineData(TransformMethod.Fast, 0.499, 0, 1)]
    [InlineData(TransformMethod.Spps, 5.2, 4, 1)]
    public void SechPulsesComeBackToTenDigits(TransformMethod method, double amplitude, double chirp, int kappa)
    {
        var pulse = new SechPulse(amplitude, chirp, Kappa: kappa);
        Signal signal = NonlinearFourier.Inverse(pulse.Spectrum(Xi, withA: amplitude > 5), Times, new() { Method = method, Tolerance = 1e-10 });
        Check.Close(Times.Select(pulse.At), signal.Samples, 1e-10);
    }

    [Theory]
    [InlineData(1.5, true, "spps")]
    [InlineData(1.5, false, "spps")]
    [InlineData(1.499, false, "fast")]
    [InlineData(1.501, false, "fast")]
    [InlineData(1.500001, true, "fast")]
    public void TotalReflectionIsInvertedAndAutoTurnsToSpps(double amplitude, bool withA, string method)
    {
        var pulse = new SechPulse(amplitude);
        Signal signal = NonlinearFourier.Inverse(pulse.Spectrum(new Grid(-30, 30, 4001), withA), Times);
        Check.Close(Times.Select(pulse.At), signal.Samples, 1e-9);
        Assert.Equal(method, signal.Diagnostics!.Method);
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(1.4999)]
    [InlineData(1.5001)]
    [InlineData(1.5000001)]
    [InlineData(2.5)]
    public void TheRoundTripHoldsAtAndNearAZeroOnTheAxis(double amplitude)
    {
        Signal pulse = new SechPulse(amplitude).Sample(new Grid(-32, 32, 1024));
        Check.Close(pulse.Samples, NonlinearFourier.Inverse(NonlinearFourier.Forward(pulse), pulse.Grid).Samples, 1e-8);
    }

    [Fact]
    public void OneSolitonOnAnOddLength()
    {
        var grid = new Grid(-40, 40, 1023);
        Signal signal = NonlinearFourier.Inverse(new Spectrum(null, new([new(0, 0.3)], [Complex.ImaginaryOne])), grid);
        Check.Close(grid.Select(t => new Complex(0, 0.6 / Math.Cosh(0.6 * t))), signal.Samples, 1e-14);
    }

    [Fact]
    public void ThirtyTwoSolitonsInAnyOrder()
    {
        var pulse = new SechPulse(32);
        var grid = new Grid(-32, 32, 4096);
        var rising = new DiscreteSpectrum([.. pulse.Eigenvalues.Reverse()], [.. pulse.NormingConstants.Reverse()]);
        Signal signal = NonlinearFourier.Inverse(new Spectrum(null, rising), grid, new() { Tolerance = 1e-11 });
        Check.Close(grid.Select(pulse.At), signal.Samples, 1e-11);
        Assert.Empty(signal.Diagnostics!.Warnings);
    }

    [Fact]
    public void FiveHundredSolitonsInARowHoldTheirEnergy()
    {
        var random = new Random(7);
        Complex[] eigenvalues = [.. new Grid(-25, 25, 500).Select(x => new Complex(x, 0.5))];
        var grid = new Grid(-140, 140, 16384);
        Signal signal = NonlinearFourier.Inverse(
            new Spectrum(null, new(eigenvalues, [.. eigenvalues.Select(_ => Complex.FromPolarCoordinates(1, random.Between(0, 7)))])), grid);
        Assert.Empty(signal.Diagnostics!.Warnings);
        Assert.Equal(500 * 2, signal.Samples.Sum(q => q.Magnitude * q.Magnitude) * grid.Step, 1e-4);
    }

    [Theory]
    [InlineData(8, 12)]
    [InlineData(7, 9)]
    public void DigitsLostToStrongRadiationAreOwnedUpTo(double amplitude, double chirp)
    {
        var pulse = new SechPulse(amplitude, chirp);
        Signal signal = NonlinearFourier.Inverse(pulse.Spectrum(Xi, withA: true), Times);
        Assert.True(signal.Diagnostics.Warns(WarningCause.ToleranceNotReached));
        Check.Close(Times.Select(pulse.At), signal.Samples, 10 * signal.Diagnostics!.EstimatedError);
    }

    [Fact]
    public void ResiduesServeInPlaceOfNormingConstants()
    {
        var pulse = new SechPulse(2.3, Delay: -1, Shift: 0.7);
        var spectrum = new Spectrum(pulse.Spectrum(Xi).Continuous, new(pulse.Eigenvalues, [], pulse.Residues));
        Check.Close(Times.Select(pulse.At), NonlinearFourier.Inverse(spectrum, Times).Samples, 1e-9);
    }

    [Theory]
    [InlineData(-0.3, 0.2, 7)]
    [InlineData(5, 9, 2)]
    [InlineData(-500, 500, 11)]
    [InlineData(40, 60, 21)]
    public void AnyTimeGridFromAnUnevenXiGrid(double first, double last, int count)
    {
        var pulse = new SechPulse(1.3, Delay: 1);
        double[] xi = [.. new Grid(-2.2, 2.2, 1500).Select(x => 2.5 * Math.Sinh(x))];
        var grid = new Grid(first, last, count);
        Check.Close(grid.Select(pulse.At), NonlinearFourier.Inverse(pulse.Spectrum(xi), grid).Samples, 1e-9);
    }

    [Fact]
    public void APulseFarFromTheOriginComesBackInItsOwnWindow()
    {
        Signal pulse = new SechPulse(0.3, Delay: 5000).Sample(new Grid(4970, 5030, 512));
        Check.Close(pulse.Samples, NonlinearFourier.Inverse(NonlinearFourier.Forward(pulse), pulse.Grid).Samples, 1e-9);
    }

    [Theory]
    [InlineData(2, 801, WarningCause.Truncated)]
    [InlineData(12, 81, WarningCause.Undersampled)]
    public void APoorXiGridIsNamedAndTheEstimateCoversIt(double band, int count, WarningCause cause)
    {
        var pulse = new SechPulse(0.4);
        Signal signal = NonlinearFourier.Inverse(pulse.Spectrum(new Grid(-band, band, count)), Times);
        Assert.True(signal.Diagnostics.Warns(cause));
        Check.Close(Times.Select(pulse.At), signal.Samples, 2 * signal.Diagnostics!.EstimatedError);
    }

    [Fact]
    public void BothMethodsInvertRandomPulsesWithinTheirEstimates()
    {
        var grid = new Grid(-14, 14, 1024);
        for (int seed = 0; seed < 80; seed++)
        {
            var random = new Random(seed);
            var kappa = seed % 5 == 0 ? Nonlinearity.Defocusing : Nonlinearity.Focusing;
            var pulse = Signal.FromFunction(grid,
                RandomPulse.Bumps(random, random.Between(-2, 2), random.Between(0.1, kappa > 0 ? 3.5 : 1.5), seed % 3));
            Spectrum spectrum = NonlinearFourier.Forward(pulse, new() { Tolerance = 1e-12, Nonlinearity = kappa });
            var options = new InverseOptions
            {
                Tolerance = Math.Pow(10, -3 - seed % 7),
                Method = seed % 2 == 0 ? TransformMethod.Spps : TransformMethod.Fast
            };
            Signal back = NonlinearFourier.Inverse(spectrum, grid, options);
            Check.Close(pulse.Samples, back.Samples, Math.Min(options.Tolerance, 10 * back.Diagnostics!.EstimatedError));
        }
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.035)]
    public void ALongFrameComesBackEvenWithManyZerosOfANearTheAxis(double rms)
    {
        Func<double, Complex> noise = RandomPulse.Noise(new Random(2), rms, 6);
        var pulse = Signal.FromFunction(new Grid(-400, 400, 8192), t => noise(t) * Math.Exp(-Math.Pow(t / 300, 12)));
        Signal back = NonlinearFourier.Inverse(NonlinearFourier.Forward(pulse, new() { Tolerance = 1e-10 }), pulse.Grid, new() { Tolerance = 1e-7 });
        Check.Close(pulse.Samples, back.Samples, 1e-7);
        Assert.Empty(back.Diagnostics!.Warnings);
    }
}
