using Nft.Core.Tests.References;
using Nft.Fiber;

namespace Nft.Core.Tests.Spectra;

public class EvolutionTests
{
    private static readonly Grid Times = new(-40, 40, 1024);

    [Fact]
    public void TheSecondOrderSolitonBreathesAsInClosedForm()
    {
        const double Z = 0.3;
        Complex Exact(double t) =>
            4 * Complex.FromPolarCoordinates(1, Z) * (Math.Cosh(3 * t) + 3 * Complex.FromPolarCoordinates(1, 8 * Z) * Math.Cosh(t))
            / (Math.Cosh(4 * t) + 4 * Math.Cosh(2 * t) + 3 * Math.Cos(8 * Z));
        Spectrum spectrum = NonlinearFourier.Forward(new SechPulse(2).Sample(Times));
        Check.Close(Times.Select(Exact), NonlinearFourier.Inverse(spectrum.Evolve(Z), Times).Samples, 1e-9);
    }

    [Fact]
    public void AWeakGaussianDispersesAsInClosedForm()
    {
        const double Z = 0.8, Height = 1e-4;
        static Complex Gaussian(double t, Complex spread) => Height * Complex.Exp(-t * t / spread) / Complex.Sqrt(spread);
        Spectrum spectrum = NonlinearFourier.Forward(Signal.FromFunction(Times, t => Gaussian(t, 1)), new() { Tolerance = 1e-12 });
        Check.Close(Times.Select(t => Gaussian(t, new(1, 4 * Z))),
            NonlinearFourier.Inverse(spectrum.Evolve(Z), Times, new() { Tolerance = 1e-12 }).Samples, 1e-11);
    }

    [Theory]
    [InlineData(14.4)]
    [InlineData(300)]
    [InlineData(-3000)]
    public void APulseIsFoundWhereItHasDriftedAndSpreadAndNowhereElse(double distance)
    {
        const double Height = 1e-5;
        Grid home = new(-36, 36, 1024), there = new(-20 * distance - 100, -20 * distance + 100, 500);
        var pulse = Signal.FromFunction(home, t => InverseCase.WeakGaussian(Height, 32, 5, 0, t));
        Spectrum evolved = NonlinearFourier.Forward(pulse, new() { Tolerance = 1e-13 }).Evolve(distance / 4).Evolve(3 * distance / 4);
        foreach (Grid times in (Grid[])[there, home])
        {
            Signal signal = NonlinearFourier.Inverse(evolved, times, new() { Tolerance = 1e-12 });
            Check.Close(times.Select(t => InverseCase.WeakGaussian(Height, 32, 5, distance, t)), signal.Samples, 1e-12);
            Assert.True(times == there || signal.Diagnostics.Warns(WarningCause.Truncated));
        }
    }

    [Fact]
    public void ASpectrumTakenAfterTheFiberNeedOnlyFitItsGridOnceEvolvedBack()
    {
        const double Height = 1e-5, Z = 5;
        var received = Signal.FromFunction(new Grid(-150, 150, 4096), t => InverseCase.WeakGaussian(Height, 1, 0, Z, t));
        Spectrum spectrum = NonlinearFourier.Forward(received, new() { Xi = new Grid(-7, 7, 150), Tolerance = 1e-13 });
        Signal sent = NonlinearFourier.Inverse(spectrum.Evolve(-Z), Times, new() { Tolerance = 1e-12 });
        Check.Close(Times.Select(t => InverseCase.WeakGaussian(Height, 1, 0, 0, t)), sent.Samples, 1e-12);
    }

    [Fact]
    public void RadiationThatOutgrowsItsGridMatchesTheSplitStepMethod()
    {
        // The period of this grid is 63, and the signal ends up about 200 long.
        var pulse = new SechPulse(1.3, Shift: 0.5);
        var wide = new Grid(-160, 160, 4096);
        Signal propagated = SplitStep.Propagate(pulse.Sample(wide), 4, new() { Tolerance = 1e-7 });
        Signal evolved = NonlinearFourier.Inverse(pulse.Spectrum(new Grid(-10, 10, 400)).Evolve(4), wide, new() { Tolerance = 1e-7 });
        Check.Close(propagated.Samples, evolved.Samples, 3e-7);
        Assert.Empty(evolved.Diagnostics!.Warnings);
    }

    [Fact]
    public void ASolitonThatOutrunsDoublePrecisionIsFoundWhereItWent()
    {
        // It moves at -4 Re λ, and its phase turns at 4 (Im λ² - Re λ²).
        var there = new Grid(-2003, -1997, 101);
        Signal signal = NonlinearFourier.Inverse(new Spectrum(null, new([new(5, 5)], [-1])).Evolve(100), there);
        Check.Close(there.Select(t => Complex.FromPolarCoordinates(10 / Math.Cosh(10 * (t + 2000)), -10 * t)), signal.Samples, 1e-9);
    }
}
