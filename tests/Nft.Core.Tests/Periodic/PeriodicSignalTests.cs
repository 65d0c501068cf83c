using Nft.Core.Tests.References;
using Nft.Vectors;

namespace Nft.Core.Tests.Periodic;

public sealed class PeriodicSignalTests
{
    private static readonly Tones Three = new(new() { [0] = 0.6, [1] = new(0, 0.3), [-2] = 0.2 }, Math.Tau, Nonlinearity.Focusing);

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 6)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void RandomSignalsHaveThePointsOfHillsMatrixAndNoOthers(int seed)
    {
        Tones tones = Tones.Random(seed);
        PeriodicSpectrum spectrum = NonlinearFourier.ForwardPeriodic(tones.Sample(17 + seed), tones.Options);
        Assert.Empty(spectrum.Diagnostics!.Warnings);
        Assert.InRange(Tones.Distance(spectrum, tones.HillAround(spectrum), 1e-9), 0, 1e-9);
    }

    [Fact]
    public void FarMixingProductsOfTwoTonesAreInRange()
    {
        var tones = new Tones(new() { [0] = 1, [9] = 0.05 }, Math.PI, Nonlinearity.Defocusing);
        PeriodicSpectrum spectrum = NonlinearFourier.ForwardPeriodic(tones.Sample(32), tones.Options);
        Assert.InRange(Tones.Distance(spectrum, tones.HillAround(spectrum), 1e-9), 0, 1e-9);
    }

    [Theory]
    [InlineData(Nonlinearity.Focusing, 0)]
    [InlineData(Nonlinearity.Defocusing, 0.9)]
    public void AuxiliaryPointsAreTheZerosOfM12(Nonlinearity nonlinearity, double phaseShift)
    {
        Tones tones = Three with { Nonlinearity = nonlinearity, PhaseShift = phaseShift };
        PeriodicSpectrum spectrum = NonlinearFourier.ForwardPeriodic(tones.Sample(16), tones.Options);
        Assert.Equal(spectrum.Multiplicities.Sum() / 2 - 1, spectrum.Auxiliary.Distinct().Count());
        Assert.All(spectrum.Auxiliary.Where(point => Math.Abs(point.Real) < 2), point => Assert.InRange(M12(tones, point).Magnitude, 0, 1e-9));
    }

    [Fact]
    public void TheAuxiliaryPointThatRunsOffIsFollowed()
    {
        var tones = new Tones(new() { [1] = 0.3, [-1] = -0.3, [0] = new(0, 0.08) }, Math.Tau, Nonlinearity.Focusing);
        PeriodicSpectrum spectrum = NonlinearFourier.ForwardPeriodic(tones.Sample(16));
        Complex far = spectrum.Auxiliary.MaxBy(point => Math.Abs(point.Imaginary));
        Assert.InRange(Math.Abs(far.Imaginary), 3, 5);
        Assert.InRange(M12(tones, far).Magnitude / M12(tones, far + 0.1).Magnitude, 0, 1e-7);
    }

    [Fact]
    public void ResultsDependOnNeitherThreadsNorMuchOnVectorWidth()
    {
        Signal signal = Tones.Comb(80, 0.05).Sample(200);
        PeriodicSpectrum one = NonlinearFourier.ForwardPeriodic(signal, new() { Threads = 1 });
        Assert.Equal(one.Main.AsEnumerable(), NonlinearFourier.ForwardPeriodic(signal, new() { Threads = 3 }).Main);
        PeriodicSpectrum wide = NonlinearFourier.ForwardPeriodic(Three.Sample(16), Three.Options);
        Check.Close(wide.Main, Simd.AtWidth(128, () => NonlinearFourier.ForwardPeriodic(Three.Sample(16), Three.Options)).Main, 1e-12);
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e6)]
    public void TheUnitOfTimeOnlyScalesThePoints(double unit)
    {
        var scaled = new Tones(Three.Harmonics.ToDictionary(tone => tone.Key, tone => tone.Value / unit), Three.Period * unit, Nonlinearity.Focusing);
        PeriodicSpectrum spectrum = NonlinearFourier.ForwardPeriodic(scaled.Sample(16), new() { Tolerance = 1e-9 / unit });
        Assert.Empty(spectrum.Diagnostics!.Warnings);
        Check.Close(NonlinearFourier.ForwardPeriodic(Three.Sample(16)).Main, spectrum.Main.Select(point => point * unit), 1e-12);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.7)]
    public void ARepeatedEndIsLeftOut(double phaseShift)
    {
        Tones tones = Three with { PhaseShift = phaseShift };
        PeriodicSpectrum spectrum = NonlinearFourier.ForwardPeriodic(Signal.FromFunction(new Grid(0, Math.Tau, 33), tones.Field), tones.Options);
        Assert.Equal(WarningCause.RepeatedEnd, Assert.Single(spectrum.Diagnostics!.Warnings).Cause);
        Assert.Equal(Math.Tau, spectrum.Period, 1e-14);
        Check.Close(NonlinearFourier.ForwardPeriodic(tones.Sample(32), tones.Options).Main, spectrum.Main, 1e-12);
    }

    [Fact]
    public void AWholePeriodThatEndsOnItsFirstValueIsKept()
    {
        PeriodicWave wave = PeriodicWave.Dn(0.5);
        PeriodicSpectrum spectrum = NonlinearFourier.ForwardPeriodic(wave.Sample(40, wave.Period / 80));
        Assert.Empty(spectrum.Diagnostics!.Warnings);
        Assert.Equal(wave.Period, spectrum.Period, 1e-14);
    }

    [Fact]
    public void TroubleWithTheSamplesIsNamed()
    {
        Diagnostics? cut = NonlinearFourier.ForwardPeriodic(Signal.FromFunction(Grid.FromStep(0, 0.08, 64), Three.Field)).Diagnostics;
        Assert.True(cut.Warns(WarningCause.NotPeriodic));
        PeriodicWave wave = PeriodicWave.Dn(0.99);
        PeriodicSpectrum coarse = NonlinearFourier.ForwardPeriodic(wave.Sample(14));
        Assert.True(coarse.Diagnostics.Warns(WarningCause.Undersampled) && !coarse.Diagnostics.Warns(WarningCause.NotPeriodic));
        Assert.InRange(PeriodicWave.Miss(wave.Simple, coarse.Main), 1e-9, coarse.Diagnostics!.EstimatedError);
        Assert.True(NonlinearFourier.ForwardPeriodic(Three.Sample(16), new() { Tolerance = 1e-18 }).Diagnostics.Warns(WarningCause.ToleranceNotReached));
    }

    [Fact]
    public void BadInputIsRefused()
    {
        Signal signal = Three.Sample(16), huge = PeriodicWave.Plane(1e9, 0, 1).Sample(4);
        Check.Refused("normalized units", () => NonlinearFourier.ForwardPeriodic(huge));
        Check.Refused("normalized units", () => NonlinearFourier.ForwardPeriodic(huge, new() { Nonlinearity = Nonlinearity.Defocusing }));
        Check.Refused("phase shift", () => NonlinearFourier.ForwardPeriodic(signal, new() { PhaseShift = double.NaN }));
        Check.Refused("per spine", () => NonlinearFourier.ForwardPeriodic(signal, new() { PointsPerSpine = -1 }));
        Check.Refused("SPPS", () => NonlinearFourier.ForwardPeriodic(signal, new() { Method = TransformMethod.Spps }));
        Check.Refused("too large", () => NonlinearFourier.ForwardPeriodic(signal, new() { DiscriminantAt = [new(0, 200)] }));
        Assert.Throws<OperationCanceledException>(() => NonlinearFourier.ForwardPeriodic(signal, new() { Cancellation = new(true) }));
    }

    /// <summary>By Runge–Kutta steps on the scattering problem itself, phase shift included.</summary>
    private static Complex M12(Tones tones, Complex lambda)
    {
        const int Steps = 4000;
        double h = tones.Period / Steps;
        (Complex U, Complex V) y = (0, 1);
        for (int step = 0; step < Steps; step++)
        {
            var k1 = Slope(step * h, 0, y);
            var k2 = Slope(step * h, h / 2, k1);
            var k3 = Slope(step * h, h / 2, k2);
            var k4 = Slope(step * h, h, k3);
            y = (y.U + h / 6 * (k1.U + 2 * (k2.U + k3.U) + k4.U), y.V + h / 6 * (k1.V + 2 * (k2.V + k3.V) + k4.V));
        }

        return y.U;

        (Complex U, Complex V) Slope(double time, double ahead, (Complex U, Complex V) along)
        {
            Complex q = tones.Field(time + ahead), u = y.U + ahead * along.U, v = y.V + ahead * along.V, rate = Complex.ImaginaryOne * lambda;
            return (q * v - rate * u, rate * v - (int)tones.Nonlinearity * Complex.Conjugate(q) * u);
        }
    }
}
