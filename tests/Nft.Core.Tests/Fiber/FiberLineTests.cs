using Nft.Fiber;
using Nft.Vectors;

namespace Nft.Core.Tests.Fiber;

/// <summary>Physical units: s, km and W.</summary>
public class FiberLineTests
{
    private const double Alpha = 0.2 * 0.23025850929940458, Photon = Amplification.Planck * 193.1e12, Step = 1e-12;
    private const int Length = 1024;

    private static readonly SpanProfile Passive = new(80, [Alpha]);

    [Fact]
    public void EightyKilometersLoseSixteenDecibelsAsANumberOrAProfile()
    {
        foreach (SpanProfile span in (SpanProfile[])[new(100, [Alpha]), new(100, [0.5 * Alpha, 1.5 * Alpha, 1.2 * Alpha, 0.8 * Alpha, 9 * Alpha])])
        {
            Assert.InRange(Error(Run(new FiberModel(0, 0, 0, span), 80, Gaussian), t => Gaussian(t) * Math.Pow(10, -0.8)), 0, 1e-14);
        }
    }

    [Theory]
    [InlineData(-21.7e-24)]
    [InlineData(5e-24)]
    public void AGaussianDispersesWithTheRightChirpAndNoDelay(double beta2)
    {
        Complex width = new Complex(400e-24, -beta2 * 40) / 400e-24;
        Complex[] field = Run(new FiberModel(beta2, 0, 0, new SpanProfile(20, [Alpha])), 40, Gaussian);
        Assert.InRange(Error(field, t => 0.1 * Complex.Exp(-t * t / (800e-24 * width)) / Complex.Sqrt(width)), 0, 1e-12);
    }

    [Fact]
    public void ThirdOrderDispersionDelaysAPulseByItsMeanSquaredFrequency()
    {
        Complex[] field = Run(new FiberModel(0, 50e-36, 0, Passive), 80, Gaussian);
        double center = field.Select((value, i) => Time(i) * value.Norm()).Sum() / field.Sum(value => value.Norm());
        Assert.Equal(50 * 80 / (4.0 * 400), center * 1e12, 1e-6);
    }

    [Fact]
    public void SelfPhaseModulationFollowsTheEffectiveLength()
    {
        double effective = 2 * (1 - Math.Exp(-80 * Alpha)) / Alpha;
        Complex[] field = Run(new FiberModel(0, 0, 1.3, Passive), 160, Gaussian, steps: 32);
        Assert.InRange(Error(field, t => Gaussian(t) * Complex.FromPolarCoordinates(1, 1.3 * Gaussian(t).Norm() * effective)), 0, 1e-9);
        Assert.Equal(effective / 160, Passive.MeanPower(), 1e-12);
        Assert.Equal(effective / 160, Normalization.PathAverage(1, 16), 1e-12);
    }

    [Fact]
    public void StepsConvergeAtFourthOrderAndBackPropagationUndoesThem()
    {
        var fiber = new FiberModel(-5e-24, 0.1e-36, 1.3, Passive.WithRaman(1.25 * Alpha, 0.3, 1, 0));
        Complex[] exact = Run(fiber, 160, Gaussian, 256);
        double Miss(int steps) => Run(fiber, 160, Gaussian, steps).Zip(exact, (x, y) => (x - y).Magnitude).Max();
        Assert.InRange(Miss(16) / Miss(32), 13, 19);

        using var scratch = Scratch.Open();
        ComplexBuffer field = scratch.Copy(exact);
        new FiberLine(fiber, 160, Length, Step, 256).BackPropagate([field], default);
        Assert.InRange(Error(field.ToArray(), Gaussian), 0, 1e-11);
    }

    [Fact]
    public void EachEdfaAddsItsOwnWhiteCircularNoise()
    {
        SpanProfile span = new SpanProfile(100, [Alpha]).WithEdfa(Math.Pow(10, 0.45), Photon);
        Assert.Equal(1.7967, span.TotalNoise() * 1e17, 1e-4);
        Complex[] noise = Noise(span, 400);
        double power = noise.Average(value => value.Norm());
        Assert.Equal(1, power * Step / (4 * 1.7967e-17), 0.015);
        Assert.InRange((noise.Aggregate(Complex.Zero, (sum, x) => sum + x * x) / noise.Length).Magnitude / power, 0, 0.02);
        Assert.InRange(
            (noise.Zip(noise.Skip(1)).Aggregate(Complex.Zero,
                (sum, x) => sum + x.First * Complex.Conjugate(x.Second)) / noise.Length).Magnitude / power, 0, 0.02);
        Assert.Equal(2, noise.Average(value => value.Norm() * value.Norm()) / (power * power), 0.06);
    }

    [Fact]
    public void IdealDistributedGainKeepsThePowerAndAddsAlphaPhotonsPerKilometer()
    {
        SpanProfile span = Passive.WithIdealGain(2, Photon);
        Assert.Equal(1, span.Power(33));
        Assert.Equal(1, Noise(span, 160).Average(value => value.Norm()) * Step / (Alpha * 160 * Photon), 0.015);
    }

    [Fact]
    public void BackwardRamanGainMatchesItsDifferentialEquations()
    {
        const double Pump = 1.25 * Alpha, Dz = 1e-3;
        SpanProfile span = Passive.WithRaman(Pump, 0, 1, Photon);
        double power = 1, noise = 0;
        for (double z = Dz / 2; z < 80; z += Dz)
        {
            double gain = Alpha * 80 * Pump * Math.Exp(-Pump * (80 - z)) / (1 - Math.Exp(-Pump * 80)), growth = Math.Exp((gain - Alpha) * Dz);
            (power, noise) = (power * growth, noise * growth + 1.138 * Photon * gain * Dz);
            Assert.Equal(power, span.Power(z + Dz / 2), 1e-6);
        }

        Assert.Equal(1, Noise(span, 80).Average(value => value.Norm()) * Step / noise, 0.015);
    }

    [Theory]
    [InlineData(-5.75)]
    [InlineData(5.75)]
    public void TheNormalizedEquationReproducesALosslessFiber(double beta2)
    {
        var units = new Normalization(beta2, 1.6, 30);
        Signal launched = Signal.FromFunction(Grid.FromStep(Time(0), Step, Length), Gaussian);
        var options = new SplitStepOptions { Nonlinearity = units.Nonlinearity };
        Signal normalized = units.ToPhysical(SplitStep.Propagate(units.ToNormalized(launched), units.ToNormalizedDistance(100), options));
        Complex[] physical = Run(new FiberModel(beta2 * 1e-24, 0, 1.6, new SpanProfile(100, [0])), 100, Gaussian, 128);
        Assert.InRange(physical.Zip(normalized.Samples, (x, y) => (x - y).Magnitude).Max(), 0, 1e-8);
        Assert.Equal(5.75 / (1.6 * 900), units.PowerScaleWatts, 1e-15);
    }

    private static double Time(int index) => (index - Length / 2) * Step;

    private static Complex Gaussian(double t) => 0.1 * Math.Exp(-t * t / 800e-24);

    private static double Error(Complex[] field, Func<double, Complex> exact) => field.Select((value, i) => (value - exact(Time(i))).Magnitude).Max();

    private static Complex[] Run(FiberModel fiber, double distance, Func<double, Complex> launched, int steps = 2)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer field = scratch.Copy([.. Enumerable.Range(0, Length).Select(i => launched(Time(i)))]);
        new FiberLine(fiber, distance, Length, Step, steps).Propagate([field], null, null, default);
        return field.ToArray();
    }

    private static Complex[] Noise(SpanProfile span, double distance)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer field = scratch.Zeros(1 << 16);
        new FiberLine(new FiberModel(0, 0, 0, span), distance, field.Length, Step, 4)
            .Propagate([field], new RandomStream(1, RandomPurpose.AmplifierNoise, 0), null, default);
        return field.ToArray();
    }
}
