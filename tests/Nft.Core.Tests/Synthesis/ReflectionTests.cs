using Nft.Core.Tests.References;

namespace Nft.Core.Tests.Synthesis;

public class ReflectionTests
{
    private static readonly Grid Xi = new(-15.5, 16.5, 1000), Times = new(-20, 20, 301);

    [Theory]
    [InlineData(0.3, 0, 1)]
    [InlineData(0.499, 0, 1)]
    [InlineData(1.501, 0, 1)]
    [InlineData(2.3, 1, 1)]
    [InlineData(1.1, 1, -1)]
    public void SechPulsesComeBackFromTheirReflectionCoefficient(double amplitude, double chirp, int kappa)
    {
        var pulse = new SechPulse(amplitude, chirp, Delay: 1, Shift: 0.5, Kappa: kappa);
        Signal signal = NonlinearFourier.Inverse(pulse.ReflectionSpectrum(Xi), Times);
        Check.Close(Times.Select(pulse.At), signal.Samples, 1e-9);
        Assert.Empty(signal.Diagnostics!.Warnings);
    }

    [Fact]
    public void AnUnevenGridAndResiduesServe()
    {
        var pulse = new SechPulse(2.3, Delay: 1, Shift: 0.5);
        double[] xi = [.. new Grid(-1, 1, 900).Select(x => 14 * Math.Sinh(2 * x) / Math.Sinh(2))];
        var spectrum = new Spectrum(pulse.ReflectionSpectrum(xi).Continuous, new(pulse.Eigenvalues, [], pulse.Residues));
        Check.Close(Times.Select(pulse.At), NonlinearFourier.Inverse(spectrum, Times).Samples, 1e-9);
    }

    [Fact]
    public void ASampleOnAPoleDoesNoHarm()
    {
        Signal pulse = new SechPulse(1.5).Sample(new Grid(-32, 32, 1024));
        Spectrum found = NonlinearFourier.Forward(pulse, new() { Xi = new Grid(-12, 12, 1201), Tolerance = 1e-12 });
        var spectrum = new Spectrum(ContinuousSpectrum.FromReflection(found.Continuous!.Xi, found.Continuous.Reflection.AsSpan()), found.Discrete);
        Check.Close(pulse.Samples, NonlinearFourier.Inverse(spectrum, pulse.Grid).Samples, 1e-6);
    }

    [Fact]
    public void ItEvolvesAsBDoes()
    {
        var pulse = new SechPulse(1.3, Shift: 0.5);
        Check.Close(NonlinearFourier.Inverse(pulse.Spectrum(Xi).Evolve(2), Times).Samples,
            NonlinearFourier.Inverse(pulse.ReflectionSpectrum(Xi).Evolve(2), Times).Samples, 2e-9);
    }

    [Fact]
    public void ACoarseGridIsNamed()
    {
        var pulse = new SechPulse(0.3);
        Signal signal = NonlinearFourier.Inverse(pulse.ReflectionSpectrum(new Grid(-16, 16, 200)), Times);
        Assert.True(signal.Diagnostics.Warns(WarningCause.Undersampled));
        Check.Close(Times.Select(pulse.At), signal.Samples, 2 * signal.Diagnostics!.EstimatedError);
    }

    [Fact]
    public void ADefocusingCoefficientMustStayBelowOne() => Check.Refused("below 1", () =>
        NonlinearFourier.Inverse(new Spectrum(ContinuousSpectrum.FromReflection([0, 1, 2], [0, 1, 0]), null, Nonlinearity.Defocusing), Times));
}
