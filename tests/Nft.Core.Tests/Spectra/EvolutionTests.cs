using Nft.Core.Tests.References;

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

    [Fact]
    public void ASolitonThatOutrunsDoublePrecisionIsFoundWhereItWent()
    {
        // It moves at -4 Re λ, and its phase turns at 4 (Im λ² - Re λ²).
        var there = new Grid(-2003, -1997, 101);
        Signal signal = NonlinearFourier.Inverse(new Spectrum(null, new([new(5, 5)], [-1])).Evolve(100), there);
        Check.Close(there.Select(t => Complex.FromPolarCoordinates(10 / Math.Cosh(10 * (t + 2000)), -10 * t)), signal.Samples, 1e-9);
    }
}
