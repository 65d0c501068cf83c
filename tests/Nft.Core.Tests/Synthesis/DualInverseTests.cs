using Nft.Core.Tests.References;
using Nft.Vectors;

namespace Nft.Core.Tests.Synthesis;

public class DualInverseTests
{
    private static readonly Grid Times = new(-20, 20, 201), Band = new(-15, 15, 1200), TrainTimes = new(-50, 50, 900);

    private static readonly TurningPulse Example = new(new(2, new Complex(0, 1.5)), 1, -0.5);

    [Theory]
    [InlineData(512, TransformMethod.Fast, 1, 1)]
    [InlineData(256, TransformMethod.Fast, 1, 2.5)]
    [InlineData(128, TransformMethod.Fast, 1, 1)]
    [InlineData(256, TransformMethod.Fast, 1, 0.15)]
    [InlineData(256, TransformMethod.Fast, -1, 0.5)]
    [InlineData(512, TransformMethod.Fast, -1, 1)]
    [InlineData(128, TransformMethod.Fast, -1, 1.4)]
    [InlineData(512, TransformMethod.Spps, 1, 1)]
    [InlineData(256, TransformMethod.Spps, 1, 2.5)]
    [InlineData(128, TransformMethod.Spps, -1, 1)]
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

    [Theory]
    [InlineData(TransformMethod.Fast)]
    [InlineData(TransformMethod.Spps)]
    public void AZeroOfAOnTheAxisDoesNoHarm(TransformMethod method)
    {
        // Opposite chirps put the roots at ±√(2A² - C²) and 0, and the first eigenvalue appears where that is ½.
        var pulse = new TurningPulse(Math.Sqrt(0.625) * new Jones(1, Complex.ImaginaryOne), 1, -1);
        Spectrum spectrum = DualInverseCase.SpectrumOf(pulse, Band, withA: true);
        Meets(pulse.At, NonlinearFourier.InverseDual(spectrum, new Grid(-12, 12, 25), new() { Method = method, Tolerance = 1e-8 }), 1e-8);
    }

    [Theory]
    [InlineData(512)]
    [InlineData(256)]
    [InlineData(128)]
    public void ATrainOfLikePolarizationsComesBackInDoubleDouble(int bits)
    {
        Spectrum spectrum = NonlinearFourier.ForwardDual(Jones.Sample(TrainTimes, Train(3, 1e-5)));
        Meets(Train(3, 1e-5), Simd.AtWidth(bits, () => NonlinearFourier.InverseDual(spectrum, TrainTimes, new() { Threads = 1 })), 1e-9);
    }

    [Fact]
    public void EqualPulsesFarApartHideTheirPolarizationsAndTheWarningCoversThat()
    {
        DualSignal signal = NonlinearFourier.InverseDual(NonlinearFourier.ForwardDual(Jones.Sample(TrainTimes, Train(4, 0.5))), TrainTimes);
        Assert.InRange(Error(Train(4, 0.5), signal), 1e-9, signal.Diagnostics!.EstimatedError);
        Assert.True(signal.Diagnostics.Warns(WarningCause.ClusteredEigenvalues));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnEmptyPolarizationLeavesTheScalarResult(bool isFirstEmpty)
    {
        Spectrum scalar = new SechPulse(12.3, 0.5).Spectrum(Band);
        var (b, norming) = (scalar.Continuous!.B.ToArray(), scalar.Discrete!.NormingConstants.ToArray());
        Complex[] Part(Complex[] values, bool isEmpty) => isEmpty ? new Complex[values.Length] : values;
        var dual = new Spectrum(
            new ContinuousSpectrum(Band, Part(b, isFirstEmpty), scalar.Continuous.A.AsSpan()).WithSecondComponent(Part(b, !isFirstEmpty)),
            new DiscreteSpectrum(scalar.Discrete.Eigenvalues.AsSpan(), Part(norming, isFirstEmpty)).WithSecondComponent(Part(norming, !isFirstEmpty)));
        DualSignal signal = NonlinearFourier.InverseDual(dual, Times);
        Check.Close(NonlinearFourier.Inverse(scalar, Times).Samples, (isFirstEmpty ? signal.Y : signal.X).Samples, 0);
        Check.Close(new Complex[Times.Count], (isFirstEmpty ? signal.X : signal.Y).Samples, 0);
    }

    [Theory]
    [InlineData(4.2, false)]
    [InlineData(20.2, true)]
    public void ARotatedStackKeepsItsDigitsAndSaysWhatRoundingCouldHide(double amplitude, bool isWarned)
    {
        var pulse = new TurningPulse(new(amplitude, 0), 0, 1) { Axis = Jones.Draw(new Random(2)) };
        DualSignal signal = NonlinearFourier.InverseDual(DualInverseCase.SpectrumOf(pulse, Band), Times);
        Assert.InRange(Error(pulse.At, signal), 0, 1e-9);
        Assert.Equal(isWarned, signal.Diagnostics.Warns(WarningCause.ClusteredEigenvalues));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void EvolvingTheSpectrumAgreesWithSplitSteps(int kappa)
    {
        const double Distance = 0.2;
        var pulse = new TurningPulse(Example.Amplitude, 1, -0.5, kappa);
        var times = new Grid(-48, 48, 1024);
        DualSignal stepped = SplitStep.PropagateDual(pulse.Sample(times), Distance, new() { Nonlinearity = (Nonlinearity)kappa, Tolerance = 1e-8 });
        DualSignal evolved = NonlinearFourier.InverseDual(DualInverseCase.SpectrumOf(pulse, Band).Evolve(Distance), times);
        Check.Close([.. stepped.X.Samples, .. stepped.Y.Samples], [.. evolved.X.Samples, .. evolved.Y.Samples], 1e-7);
    }

    [Fact]
    public void NoSeededTransformMissesInSilenceAndFewWarnWithoutNeed()
    {
        EstimateTrial[] trials = [.. Enumerable.Range(0, 60).Select(DualInverseCase.Run)];
        Assert.DoesNotContain(trials, trial => trial.IsSilentMiss);
        Assert.InRange(trials.Count(trial => trial.IsNeedless), 0, 1);
    }

    [Fact]
    public void AJointModulusAboveOneIsRefused()
    {
        Complex[] b = [.. Band.Select(xi => (Complex)(0.8 * Math.Exp(-xi * xi)))];
        var spectrum = new Spectrum(new ContinuousSpectrum(Band, b).WithSecondComponent(b));
        Check.Refused("The joint |b|", () => NonlinearFourier.InverseDual(spectrum, Times));
    }

    /// <summary>Pulses 1.2 sech t, 12 apart, each turned by an angle from the one before.</summary>
    private static Func<double, Jones> Train(int count, double angle) => t => Enumerable.Range(0, count)
        .Select(k => 1.2 / Math.Cosh(t - 6 * (2 * k + 1 - count)) * new Jones(Math.Cos(k * angle), Math.Sin(k * angle))).Aggregate((x, y) => x + y);

    private static double Error(Func<double, Jones> exact, DualSignal signal) =>
        Jones.Zip(signal.X.Samples, signal.Y.Samples).Select((value, i) => (value - exact(signal.Grid[i])).Length).Aggregate(Math.Max);

    private static void Meets(Func<double, Jones> exact, DualSignal signal, double bound)
    {
        Assert.InRange(Error(exact, signal), 0, bound);
        Assert.False(signal.Diagnostics.Warns(WarningCause.ToleranceNotReached));
    }
}
