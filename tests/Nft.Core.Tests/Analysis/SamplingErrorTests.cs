using Nft.Core.Tests.References;

namespace Nft.Core.Tests.Analysis;

/// <summary>The estimate is for the band and the quantities asked for: neither blind nor timid.</summary>
public sealed class SamplingErrorTests
{
    private static readonly ForwardOptions Narrow = new() { Xi = new Grid(-4, 4, 81), Part = SpectrumPart.Continuous };

    [Fact]
    public void OverASeededFamilyNoMissIsSilentAndFewWarningsAreNeedless()
    {
        EstimateTrial[] trials = [.. Enumerable.Range(0, 200).Select(ForwardFamily.Run)];
        Assert.DoesNotContain(trials, trial => trial.IsSilentMiss);

        // About two fifths of the family are undersampled or noisy on purpose.
        Assert.InRange(trials.Count(trial => trial.IsWarned), 60, 100);
        Assert.InRange(trials.Count(trial => trial.IsNeedless), 0, 0.05 * trials.Count(trial => trial.IsWarned));
    }

    [Fact]
    public void ASpectrumThatHasDiedOutByTheNyquistFrequencyDrawsNoWarning()
    {
        var pulse = new SechPulse(5.4, Shift: 3);
        Spectrum found = NonlinearFourier.Forward(pulse.Sample(new Grid(-32, 34, 512)));
        Check.Matches(pulse, found, 1e-9);
        Assert.Empty(found.Diagnostics!.Warnings);
    }

    [Fact]
    public void WhiteNoiseCountsOnlyAsFarAsItReachesTheBand()
    {
        var random = new Random(1);
        Signal burst = Signal.FromFunction(new Grid(-32, 32, 1025), t => 0.4 / Math.Cosh(t)
            + (Math.Abs(t) < 12 ? 0.03 * new Complex(random.Between(-1, 1), random.Between(-1, 1)) : 0));
        Assert.InRange(NonlinearFourier.Forward(burst, Narrow).Diagnostics!.EstimatedError, 3e-6, 2e-4);
        Assert.Empty(NonlinearFourier.Forward(burst, Narrow with { Tolerance = 1e-3 }).Diagnostics!.Warnings);
        Assert.True(NonlinearFourier.Forward(burst, Narrow with { Xi = null, Tolerance = 1e-3 }).Diagnostics.Warns(WarningCause.Undersampled));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(20)]
    public void JumpsBetweenSamplesAreNotTakenForNoise(int boxes)
    {
        double[] jumps = [.. Enumerable.Range(0, 2 * boxes).Select(k => k - boxes + 0.3 * Math.Sin(k))];
        Complex Pulse(double t) => 0.3 * (jumps.Count(jump => jump < t) % 2);
        Spectrum sampled = NonlinearFourier.Forward(Signal.FromFunction(new Grid(-24, 24, 700), Pulse), Narrow);
        Check.Close(NonlinearFourier.ForwardPiecewise(Pulse, jumps, Narrow).Continuous!.B, sampled.Continuous!.B, sampled.Diagnostics!.EstimatedError);
    }

    [Theory]
    [InlineData(false, 908)]
    [InlineData(false, 1024)]
    [InlineData(false, 1025)]
    [InlineData(true, 506)]
    [InlineData(true, 1024)]
    public void AKinkThatCancelsWithItsAliasIsNotTakenForASmoothPeak(bool isTriangle, int count)
    {
        var grid = new Grid(-20, 20, count);
        double half = 16 * grid.Step;
        Complex Pulse(double t) => isTriangle ? Math.Max(0, 1 - Math.Abs(t) / half) : Math.Exp(-1.5 * Math.Abs(t));
        Spectrum sampled = NonlinearFourier.Forward(Signal.FromFunction(grid, Pulse), Narrow);
        Spectrum exact = NonlinearFourier.ForwardPiecewise(Pulse, [-20, -half, 0, half, 20], Narrow);
        double error = exact.Continuous!.B.Zip(sampled.Continuous!.B, (x, y) => (x - y).Magnitude).Max();
        Assert.InRange(sampled.Diagnostics!.EstimatedError, error, 30 * error);
        Spectrum nearMiss = NonlinearFourier.Forward(Signal.FromFunction(grid, Pulse), Narrow with { Tolerance = 0.95 * error });
        Assert.True(nearMiss.Diagnostics.Warns(WarningCause.Undersampled));
    }

    [Fact]
    public void ACutFarFromTheSolitonsDoesNotConcernThem()
    {
        var pulse = new SechPulse(1.3);
        Signal cut = pulse.Sample(new Grid(-16, 16, 512));
        Spectrum solitons = NonlinearFourier.Forward(cut, new() { Part = SpectrumPart.Discrete });
        Check.Matches(pulse, solitons, 1e-9);
        Assert.Empty(solitons.Diagnostics!.Warnings);
        Assert.True(NonlinearFourier.Forward(cut).Diagnostics.Warns(WarningCause.Truncated));
    }
}
