using Nft.Core.Tests.References;
using Nft.Vectors;

namespace Nft.Core.Tests.Analysis;

public class ClosedFormTests
{
    public static TheoryData<TransformMethod, int> MethodsAndWidths => new()
    {
        { TransformMethod.Spps, 512 }, { TransformMethod.Spps, 256 }, { TransformMethod.Spps, 128 },
        { TransformMethod.Fast, 512 }, { TransformMethod.Fast, 256 }, { TransformMethod.Fast, 128 },
    };

    [Theory]
    [MemberData(nameof(MethodsAndWidths))]
    public void EveryVectorWidthGivesTheWholeSpectrum(TransformMethod method, int bits)
    {
        var pulse = new SechPulse(3.3, Chirp: 2, Delay: 2, Shift: -1);
        var options = new ForwardOptions { Xi = new Grid(-8, 8, 101), Tolerance = 1e-10, Method = method, Threads = 1 };
        Spectrum spectrum = Simd.AtWidth(bits, () => NonlinearFourier.Forward(pulse.Sample(new Grid(-32, 32, 1100)), options));
        Check.Matches(pulse, spectrum, 1e-10);
        Assert.Empty(spectrum.Diagnostics!.Warnings);
        Assert.Equal(method.ToString(), spectrum.Diagnostics.Method, ignoreCase: true);
    }

    [Theory]
    [InlineData(TransformMethod.Spps)]
    [InlineData(TransformMethod.Fast)]
    public void ShiftedAndChirpedSechPulsesMatchTheirClosedForms(TransformMethod method)
    {
        var random = new Random(1);
        for (int trial = 0; trial < 25; trial++)
        {
            var pulse = new SechPulse(random.Between(0.2, 6), random.Next(2) * random.Between(-4, 4),
                random.Between(-3, 3), random.Between(-3, 3), random.Between(0.8, 1.05));
            var options = new ForwardOptions { Xi = new Grid(-12, 9, 64), Tolerance = 1e-10, Method = method };
            Check.Matches(pulse, NonlinearFourier.Forward(pulse.Sample(new Grid(-32, 32, random.Next(1024, 2049))), options), 1e-9);
        }
    }

    [Theory]
    [InlineData(5.4, 0, 3, 10)]
    [InlineData(5 + Math.PI / 7, 0, 0, 30)]
    [InlineData(5.2, 4, 0, 20)]
    public void TheBenchmarkSignalsReachTwelveDigits(double amplitude, double chirp, double shift, double band)
    {
        var pulse = new SechPulse(amplitude, chirp, Shift: shift);
        var options = new ForwardOptions { Xi = new Grid(-band, band, 1024), Tolerance = 1e-12, Part = SpectrumPart.Continuous };
        Spectrum spectrum = NonlinearFourier.Forward(pulse.Sample(new Grid(-32, 32, 1024)), options);
        Check.Matches(pulse, spectrum, 1e-12);
        Assert.Empty(spectrum.Diagnostics!.Warnings);
    }

    [Theory]
    [InlineData(TransformMethod.Spps)]
    [InlineData(TransformMethod.Fast)]
    public void ADefocusingPulseHasNoEigenvaluesAndAnUnevenGridWorks(TransformMethod method)
    {
        var pulse = new SechPulse(1.3, Delay: 1, Shift: 0.5, Kappa: -1);
        var options = new ForwardOptions { Xi = [-40, -3, -0.1, 0, 0.5, 0.5001, 7], Method = method, Nonlinearity = Nonlinearity.Defocusing };
        Spectrum spectrum = NonlinearFourier.Forward(pulse.Sample(new Grid(-32, 32, 777)), options);
        Check.Matches(pulse, spectrum, 1e-9);
        Assert.Equal(Math.Sinh(1.3 * Math.PI), spectrum.Continuous!.B[4].Real, 1e-9);
    }

    [Theory]
    [InlineData(TransformMethod.Spps)]
    [InlineData(TransformMethod.Fast)]
    public void ABoxOfEightSamplesIsExact(TransformMethod method)
    {
        Spectrum spectrum = NonlinearFourier.Forward(Signal.FromFunction(new Grid(-1, 1, 8), _ => 2),
            new() { Xi = new Grid(-50, 50, 1001), Method = method });
        Check.Close(spectrum.Continuous!.Xi.Select(xi => Box(xi).A), spectrum.Continuous.A, 1e-9);
        Check.Close(spectrum.Continuous.Xi.Select(xi => Box(xi).B), spectrum.Continuous.B, 1e-9);
        Check.Close([Math.Cos(4), -Math.Sin(4)], [spectrum.Continuous.A[500], spectrum.Continuous.B[500]], 1e-9);
        Check.Close([new(0, 1.57134255681)], spectrum.Discrete!.Eigenvalues, 1e-10);
        Assert.Equal([WarningCause.Truncated], spectrum.Diagnostics!.Warnings.Select(warning => warning.Cause));
    }

    [Theory]
    [InlineData(TransformMethod.Spps)]
    [InlineData(TransformMethod.Fast)]
    public void AFunctionMayJumpAtItsBreakpoints(TransformMethod method)
    {
        var options = new ForwardOptions { Xi = new Grid(-10, 10, 41), Method = method, Tolerance = 1e-11 };
        Spectrum spectrum = NonlinearFourier.ForwardPiecewise(t => t is >= 6 and <= 8 ? 2 : 0, [3.3, 6, 8, 8.1], options);
        Check.Close(spectrum.Continuous!.Xi.Select(xi => Box(xi).A), spectrum.Continuous.A, 1e-11);
        Check.Close(spectrum.Continuous.Xi.Select(xi => Box(xi).B * Complex.FromPolarCoordinates(1, -14 * xi)), spectrum.Continuous.B, 1e-11);
        Check.Close([new(0, 1.57134255681)], spectrum.Discrete!.Eigenvalues, 1e-10);
        Assert.Equal(8, spectrum.Diagnostics!.Energy!.Total, 1e-10);
        Assert.Empty(spectrum.Diagnostics.Warnings);
    }

    [Fact]
    public void TheEnergySplitsIntoRadiationAndSolitons()
    {
        Signal pulse = new SechPulse(2.2).Sample(new Grid(-32, 32, 1024));
        foreach (SpectrumPart part in Enum.GetValues<SpectrumPart>())
        {
            EnergySplit energy = NonlinearFourier.Forward(pulse, new() { Part = part }).Diagnostics!.Energy!;
            Check.Close([2 * 2.2 * 2.2, 2 * 0.2 * 0.2, 4 * (1.7 + 0.7)], [energy.Total, energy.Continuous, energy.Discrete], 1e-8);
        }
    }

    private static (Complex A, Complex B) Box(double xi)
    {
        double root = Math.Sqrt(xi * xi + 4);
        return (new Complex(Math.Cos(2 * root), -xi / root * Math.Sin(2 * root)) * Complex.FromPolarCoordinates(1, 2 * xi),
            -2 / root * Math.Sin(2 * root));
    }
}
