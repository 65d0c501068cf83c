using Nft.Core.Tests.References;
using Nft.Vectors;

namespace Nft.Core.Tests.Synthesis;

public class DualInverseTests
{
    private static readonly Grid Times = new(-20, 20, 201), Band = new(-15, 15, 1200);

    private static readonly TurningPulse Example = new(new(2, new Complex(0, 1.5)), 1, -0.5);

    [Theory]
    [InlineData(512, TransformMethod.Fast, 1, 1)]
    [InlineData(256, TransformMethod.Fast, 1, 2.5)]
    [InlineData(128, TransformMethod.Fast, 1, 1)]
    [InlineData(256, TransformMethod.Fast, 1, 0.15)]
    [InlineData(256, TransformMethod.Fast, -1, 0.5)]
    [InlineData(256, TransformMethod.Spps, 1, 1)]
    [InlineData(256, TransformMethod.Spps, -1, 0.3)]
    public void ATurningPulseComesBackFromItsClosedForm(int bits, TransformMethod method, int kappa, double gain)
    {
        var pulse = new TurningPulse(gain * Example.Amplitude, 1, -0.5, kappa) { Delay = 1, Shift = -1, Axis = Jones.Draw(new Random(1)) };
        Spectrum spectrum = DualInverseCase.SpectrumOf(pulse, Band);
        DualSignal signal = Simd.AtWidth(bits, () => NonlinearFourier.InverseDual(spectrum, Times, new() { Method = method, Threads = 1 }));
        Meets(pulse.At, signal, 1e-9);
        Assert.Equal(method.ToString(), signal.Diagnostics!.Method, ignoreCase: true);
    }

    [Fact]
    public void ResiduesAndTheReflectionCoefficientServeAsWell()
    {
        Meets(Example.At, NonlinearFourier.InverseDual(DualInverseCase.SpectrumOf(Example, Band, byResidues: true), Times), 1e-9);
        Meets(Example.At, NonlinearFourier.InverseDual(DualInverseCase.ReflectionOf(Example, Band), Times), 1e-9);
    }

    [Theory]
    [InlineData(3, -4)]
    [InlineData(0, 2)]
    public void OneSolitonHasTheConjugatePolarizationOfItsNormingConstant(double x, double y)
    {
        var (eigenvalue, norming) = (new Complex(0.7, 0.8), new Jones(x, new Complex(0, y)));
        var spectrum = new Spectrum(null, new DiscreteSpectrum([eigenvalue], [norming.X]).WithSecondComponent([norming.Y]));
        Jones Exact(double t) =>
            -1.6 / norming.Length * Complex.Exp(new Complex(0, -1.4 * t)) / Math.Cosh(1.6 * t - Math.Log(norming.Length)) * norming.Conjugate();
        Meets(Exact, NonlinearFourier.InverseDual(spectrum, Times), 1e-14);
    }

    [Theory]
    [InlineData(512)]
    [InlineData(256)]
    [InlineData(128)]
    public void AGasOfRandomPolarizationsMeetsATightTolerance(int bits)
    {
        var random = new Random(3);
        ExactSolitons gas = ExactSolitons.Row(random, 40, 20).Polarize(random, 1);
        var options = new InverseOptions { Tolerance = 1e-11, Threads = 1 };
        Meets(gas.DualAt, Simd.AtWidth(bits, () => NonlinearFourier.InverseDual(gas.Spectrum, new Grid(-30, 30, 9), options)), 1e-11);
    }

    [Fact]
    public void AJointModulusAboveOneIsRefused()
    {
        Complex[] b = [.. Band.Select(xi => (Complex)(0.8 * Math.Exp(-xi * xi)))];
        var spectrum = new Spectrum(new ContinuousSpectrum(Band, b).WithSecondComponent(b));
        Check.Refused("The joint |b|", () => NonlinearFourier.InverseDual(spectrum, Times));
    }

    private static void Meets(Func<double, Jones> exact, DualSignal signal, double bound)
    {
        Jones[] found = Jones.Zip(signal.X.Samples, signal.Y.Samples);
        Assert.InRange(found.Select((value, i) => (value - exact(signal.Grid[i])).Length).Aggregate(Math.Max), 0, bound);
        Assert.False(signal.Diagnostics.Warns(WarningCause.ToleranceNotReached));
    }
}
