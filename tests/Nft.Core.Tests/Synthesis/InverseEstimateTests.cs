using Nft.Core.Tests.References;

namespace Nft.Core.Tests.Synthesis;

public class InverseEstimateTests
{
    private static readonly Grid Times = new(-20, 20, 301);

    [Fact]
    public void NoSeededTransformMissesInSilenceAndFewWarnWithoutNeed()
    {
        EstimateTrial[] trials = [.. Enumerable.Range(0, 200).Select(InverseCase.Run)];
        Assert.DoesNotContain(trials, trial => trial.IsSilentMiss);
        Assert.InRange(trials.Count(trial => trial.IsNeedless), 0, 1);
    }

    [Theory]
    [InlineData(658)]
    [InlineData(1628)]
    [InlineData(2688)]
    [InlineData(2720)]
    [InlineData(7503)]
    [InlineData(12660)]
    public void EchoesStacksAndZerosNearTheAxisMeetTheirTolerance(int seed)
    {
        EstimateTrial trial = InverseCase.Run(seed);
        Assert.InRange(trial.Error, 0, trial.Tolerance);
    }

    [Fact]
    public void ACoarseUnevenGridResolvesADeepDipOfA()
    {
        var pulse = new SechPulse(0.49999);
        double[] xi = [.. new Grid(-1, 1, 400).Select(x => 12 * Math.Sinh(2 * x) / Math.Sinh(2))];
        Check.Close(Times.Select(pulse.At), NonlinearFourier.Inverse(pulse.Spectrum(xi, withA: false), Times).Samples, 1e-9);
        Assert.Empty(NonlinearFourier.Inverse(pulse.Spectrum(xi, withA: true), Times).Diagnostics!.Warnings);
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(-40_000)]
    public void SolitonsAnyDistanceFromTheOriginComeBack(double delay)
    {
        Signal pulse = new SechPulse(2.3, Delay: delay).Sample(new Grid(delay - 32, delay + 32, 1025));
        Signal back = NonlinearFourier.Inverse(NonlinearFourier.Forward(pulse), pulse.Grid);
        Check.Close(pulse.Samples, back.Samples, 1e-9);
        Assert.Empty(back.Diagnostics!.Warnings);
    }

    [Theory]
    [InlineData(1e170, 1e-9)]
    [InlineData(1e5, 1e-9)]
    [InlineData(0.1, 1e-9)]
    [InlineData(1e-170, 1e161)]
    public void TheScaleOfTimeDoesNotMatter(double width, double tolerance)
    {
        Signal pulse = new SechPulse(2.3, Width: width).Sample(new Grid(-32 * width, 32 * width, 1024));
        Spectrum spectrum = new SechPulse(2.3, Width: width).Spectrum(new Grid(-12 / width, 12 / width, 1000));
        Signal back = NonlinearFourier.Inverse(spectrum, pulse.Grid, new() { Tolerance = tolerance });
        Check.Close(pulse.Samples, back.Samples, 1e-9 / width);
        Assert.Empty(back.Diagnostics!.Warnings);
        Assert.Equal(2 * 2.3 * 2.3, back.Diagnostics.Energy!.Total * width, 1e-7);
    }

    [Fact]
    public void AShortPulseGetsNoNeedlessWarning()
    {
        Signal pulse = new SechPulse(2.3, Width: 0.1).Sample(new Grid(-3.2, 3.2, 1024));
        Signal back = NonlinearFourier.Inverse(NonlinearFourier.Forward(pulse), pulse.Grid);
        Check.Close(pulse.Samples, back.Samples, 1e-9);
        Assert.Empty(back.Diagnostics!.Warnings);
    }

    [Theory]
    [InlineData(20, null)]
    [InlineData(20, 140.0)]
    [InlineData(30, 80.0)]
    public void AGapBetweenPulsesIsNotTakenForTheEndOfThePeriod(double place, double? period)
    {
        var pulses = Signal.FromFunction(new Grid(-place - 8, place + 8, 1024),
            t => 0.4 * Math.Exp(-(t - place) * (t - place)) + 0.3 * Math.Exp(-(t + place) * (t + place)));
        Grid? xi = period is null ? null : new Grid(-9, 9, (int)(18 * period / Math.PI));
        Check.Close(pulses.Samples, NonlinearFourier.Inverse(NonlinearFourier.Forward(pulses, new() { Xi = xi }), pulses.Grid).Samples, 1e-9);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.01)]
    public void PulsesThatFoldIntoEachOthersGapsAreNamed(double distance)
    {
        var pulses = Signal.FromFunction(new Grid(-48, 48, 1024), t => 0.01 * Math.Exp(-Math.Pow(Math.Abs(t) - 40, 2)));
        Spectrum spectrum = NonlinearFourier.Forward(pulses, new() { Xi = new Grid(-7, 7, 270) }).Evolve(distance);
        Assert.True(NonlinearFourier.Inverse(spectrum, pulses.Grid, new() { Tolerance = 1e-4 }).Diagnostics.Warns(WarningCause.Undersampled));
    }

    [Fact]
    public void APulseAtOneEndOfALongWindowNeedsOnlyAShortPeriod()
    {
        static Complex Pulse(double t) => 0.3 * Math.Exp(-(t - 70) * (t - 70)) + 1e-13;
        var options = new ForwardOptions { Xi = new Grid(-7, 7, 150) };
        var times = new Grid(60, 80, 101);
        Spectrum[] spectra =
        [
            NonlinearFourier.Forward(Signal.FromFunction(new Grid(-80, 80, 2048), Pulse), options),
            NonlinearFourier.ForwardPiecewise(Pulse, [-80, 80], options),
        ];
        Assert.All(spectra, spectrum => Check.Close(times.Select(Pulse), NonlinearFourier.Inverse(spectrum, times).Samples, 1e-9));
    }

    [Fact]
    public void InterpolationErrorsCountMoreWhereAIsSmall()
    {
        var pulse = new SechPulse(0.49999);
        Signal signal = NonlinearFourier.Inverse(pulse.Spectrum([.. new Grid(-1, 1, 280).Select(x => 12 * Math.Sinh(2 * x) / Math.Sinh(2))]), Times);
        Assert.True(signal.Diagnostics.Warns(WarningCause.Undersampled));
        Check.Close(Times.Select(pulse.At), signal.Samples, signal.Diagnostics!.EstimatedError);
    }

    [Fact]
    public void ABandEdgeKeepsItsTails()
    {
        // So weak a b gives q = -Σ b exp(-2iξt) Δξ / π.
        var xi = new Grid(-16, 16, 257);
        var times = new Grid(-12, 12, 241);
        Signal signal = NonlinearFourier.Inverse(new(new ContinuousSpectrum(xi, [.. xi.Select(x => (Complex)(Math.Abs(x) <= 4 ? 0.01 : 0))])), times);
        Complex Linear(double t) => -0.01 * xi.Step / Math.PI * xi.Where(x => Math.Abs(x) <= 4).Sum(x => Math.Cos(2 * x * t));
        Check.Close(times.Select(Linear), signal.Samples, 3e-5);
        Assert.Equal(-9.87e-4, signal.Samples[153].Real, 2e-6);
        Assert.True(signal.Diagnostics.Warns(WarningCause.ToleranceNotReached));
    }

    [Fact]
    public void SppsAtTheTimesAskedForKnowsTheWholeEnergy()
    {
        var pulse = new SechPulse(0.45, Chirp: 1, Shift: 1);
        var times = new Grid(-1, 3, 9);
        Signal signal = NonlinearFourier.Inverse(pulse.Spectrum(new Grid(-14, 16, 1500)), times, new() { Method = TransformMethod.Spps });
        Check.Close(times.Select(pulse.At), signal.Samples, 1e-9);
        Assert.Equal(2 * 0.45 * 0.45, signal.Diagnostics!.Energy!.Total, 1e-8);
    }
}
