using Nft.Core.Tests.References;
using Nft.Fiber;
using Nft.Vectors;

namespace Nft.Core.Tests.Fiber;

public class SplitStepTests
{
    private static readonly Grid Times = new(-24, 24, 769);

    [Fact]
    public void AThreeSolitonMatchesItsClosedFormWithDefaultSettings()
    {
        Signal result = SplitStep.Propagate(Signal.FromFunction(new Grid(-20, 20, 1024), t => 3 / Math.Cosh(t)), 2);
        double error = Error(result, t => Solitons([0.5, 1.5, 2.5], t, 2));
        Assert.InRange(error, 0, 1e-7);
        Assert.InRange(result.Diagnostics!.EstimatedError, error, 1e-6);
    }

    [Theory]
    [InlineData(512, 1.5)]
    [InlineData(256, -0.7)]
    [InlineData(128, 0)]
    public void ASolitonMovesAndTurnsAsItShould(int bits, double distance)
    {
        Signal result = Simd.AtWidth(bits, () => SplitStep.Propagate(Signal.FromFunction(Times, t => Moving(t, 0)), distance));
        Assert.InRange(Error(result, t => Moving(t, distance)), 0, 1e-7);
        Assert.Empty(result.Diagnostics!.Warnings);

        static Complex Moving(double t, double z) => Complex.FromPolarCoordinates(1 / Math.Cosh(t - z), t / 2 + 0.75 * z);
    }

    [Fact]
    public void AWeakGaussianDispersesAndFades()
    {
        const double Weak = 1e-6;
        var options = new SplitStepOptions { Loss = 0.8, Tolerance = 1e-9 * Weak };
        Signal result = SplitStep.Propagate(Signal.FromFunction(Times, t => Weak * Math.Exp(-t * t / 2)), 1, options);
        var width = new Complex(1, 2);
        Assert.InRange(Error(result, t => Weak * Math.Exp(-0.4) * Complex.Exp(-t * t / (2 * width)) / Complex.Sqrt(width)), 0, 1e-9 * Weak);
    }

    [Theory]
    [InlineData(Nonlinearity.Focusing)]
    [InlineData(Nonlinearity.Defocusing)]
    public void APlaneWaveTurnsByDispersionAndSelfPhaseModulation(Nonlinearity nonlinearity)
    {
        const double Omega = Math.Tau * 3 / 10, Loss = 0.5, Third = 0.1, Z = 0.8;
        var options = new SplitStepOptions { Periodic = true, Nonlinearity = nonlinearity, Loss = Loss, ThirdOrderDispersion = Third };
        Signal result = SplitStep.Propagate(Signal.FromFunction(Grid.FromStep(0, 0.1, 100), t => Complex.FromPolarCoordinates(0.7, Omega * t)),
            Z, options);
        double phase = -(Omega * Omega + Third * Math.Pow(Omega, 3)) * Z + 2 * (int)nonlinearity * 0.49 * (1 - Math.Exp(-Loss * Z)) / Loss;
        Assert.InRange(Error(result, t => Complex.FromPolarCoordinates(0.7 * Math.Exp(-Loss * Z / 2), Omega * t + phase)), 0, 1e-9);
    }

    [Fact]
    public void DarkSolitonsStandStillInADefocusingFiber()
    {
        var options = new SplitStepOptions { Periodic = true, Nonlinearity = Nonlinearity.Defocusing };
        Signal result = SplitStep.Propagate(Signal.FromFunction(Grid.FromStep(-24, 0.09375, 512), t => Pair(t)), 1, options);
        Assert.InRange(Error(result, t => Complex.FromPolarCoordinates(1, -2) * Pair(t)), 0, 1e-7);

        static double Pair(double t) => Math.Tanh(t + 12) * Math.Tanh(t - 12);
    }

    [Fact]
    public void APulseThatLeavesTheWindowDoesNotComeBackAndIsReported()
    {
        Signal result = SplitStep.Propagate(
            Signal.FromFunction(Times, t => Complex.FromPolarCoordinates(1 / Math.Cosh(t), 8 * t)), 6, new() { Tolerance = 1e-4 });
        Assert.InRange(Error(result, _ => 0), 0, 1e-4);
        Assert.Contains(result.Diagnostics!.Warnings, warning => warning.Cause == WarningCause.Truncated);
    }

    [Fact]
    public void BroadeningPastTheSampleRateIsReportedAndTheSamplesStayRight()
    {
        Signal result = SplitStep.Propagate(Signal.FromFunction(new Grid(-16, 16, 161), t => 2 / Math.Cosh(t)),
            Math.PI / 8, new() { Tolerance = 1e-5 });
        Assert.InRange(Error(result, t => Solitons([0.5, 1.5], t, Math.PI / 8)), 0, 1e-5);
        Assert.Equal(WarningCause.Undersampled, Assert.Single(result.Diagnostics!.Warnings).Cause);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void TheHarmonicsOfTwoTonesDoNotFoldOntoEachOther(int cycles)
    {
        // The same wave on a grid of one cycle and a prime number of points, where no harmonic can fold onto another.
        const int Prime = 127;
        static Signal Run(int cycles, int count) => SplitStep.Propagate(
            Signal.FromFunction(Grid.FromStep(0, Math.Tau * cycles / count, count), t => 2 * Math.Cos(t)), 0.3, new() { Periodic = true });
        Signal result = Run(cycles, 128 * cycles);
        Check.Close([Run(1, Prime).Samples[0]], [result.Samples[0]], 2e-7);
        Assert.Empty(result.Diagnostics!.Warnings);
    }

    [Fact]
    public void ALongLinkIsNotRefusedForItsSpansAlone()
    {
        var fiber = new FiberModel(-2, 0, 0, new SpanProfile(0.01, [0]));
        Signal result = new PulsePropagation([Signal.FromFunction(Times, t => Math.Exp(-t * t / 2))], fiber, 1, new()) { MaxWork = 1e3 }.Run(null)[0];
        var width = new Complex(1, 2);
        Assert.InRange(Error(result, t => Complex.Exp(-t * t / (2 * width)) / Complex.Sqrt(width)), 0, 1e-7);
    }

    [Fact]
    public void ACutPulseIsReported() => Assert.Contains(
        SplitStep.Propagate(Signal.FromFunction(new Grid(-3, 3, 64), t => 1 / Math.Cosh(t)), 0.1).Diagnostics!.Warnings,
        warning => warning.Cause == WarningCause.Truncated);

    [Fact]
    public void RadiationThatLeavesTheWindowIsFollowedFarEnoughAndProgressOnlyRises()
    {
        var pulse = new SechPulse(0.4);
        var grid = new Grid(-24, 24, 1500);
        List<double> shares = [];
        Signal result = SplitStep.Propagate(pulse.Sample(grid), 4, new() { Progress = (share, _) => shares.Add(share) });
        Check.Close(NonlinearFourier.Inverse(pulse.Spectrum(new Grid(-8, 8, 4001)).Evolve(4), grid).Samples, result.Samples, 1e-7);
        Assert.Equal(shares.Order(), shares);
        Assert.InRange(shares[^1], 0.5, 1);
    }

    [Fact]
    public void TheSixthOrderSplittingHasThatOrder()
    {
        var fiber = new FiberModel(-2, 0, 2, new SpanProfile(2, [0]));
        double ErrorOf(int steps)
        {
            using var scratch = Scratch.Open();
            Grid grid = Grid.FromStep(-32, 0.125, 512);
            ComplexBuffer field = scratch.Copy(Signal.FromFunction(grid, t => 1 / Math.Cosh(t)).Samples.AsSpan());
            new FiberLine(fiber, 1, grid.Count, grid.Step, steps, Splitting.SixthOrder).Propagate([field], null, null, default);
            return Error(new Signal(grid, field.ToArray()), t => Complex.FromPolarCoordinates(1 / Math.Cosh(t), 1));
        }

        Assert.InRange(ErrorOf(16) / ErrorOf(32), 45, 400);
    }

    [Fact]
    public void ADistanceThatCannotBeCoveredIsRefusedBeforeAnyStep() => Check.Refused("steps",
        () => SplitStep.Propagate(new SechPulse(2.2).Sample(Times), 1e12, new() { Progress = (_, _) => Assert.Fail("A step was taken.") }));

    [Fact]
    public void RunningOutOfStepsIsNamedAndTheWindowIsNotBlamed()
    {
        var fiber = new FiberModel(-2, 0, 2, new SpanProfile(200, [0]));
        Signal result = new PulsePropagation([new SechPulse(2.2).Sample(Times)], fiber, 20, new()) { MaxWork = 1e6 }.Run(null)[0];
        Warning warning = Assert.Single(result.Diagnostics!.Warnings);
        Assert.Equal(WarningCause.ToleranceNotReached, warning.Cause);
        Assert.Contains("ran out of steps", warning.Message);
    }

    [Fact]
    public void APulseThatCirclesTheWorkingGridAWholeNumberOfTimesIsSeenToLeave()
    {
        // It moves by 10 in a unit of distance, and so 32 times round a grid that is padded to 96.
        Signal moving = Signal.FromFunction(Grid.FromStep(-32, 0.25, 256), t => Complex.FromPolarCoordinates(0.5 / Math.Cosh(t / 2), 5 * t));
        var fiber = new FiberModel(-2, 0, 2, new SpanProfile(1000, [0]));
        Signal result = new PulsePropagation([moving], fiber, 307.2, new() { Tolerance = 1e-2 }) { MaxWork = 1e6 }.Run(null)[0];
        Assert.True(result.Diagnostics.Warns(WarningCause.Truncated));
    }

    [Theory]
    [InlineData(1e-13)]
    [InlineData(1e-15)]
    public void RoundingIsCountedAndNotFoughtWithMoreSteps(double tolerance)
    {
        Signal result = SplitStep.Propagate(new SechPulse(1).Sample(new Grid(-40, 40, 700)), -1, new() { Tolerance = tolerance });
        Assert.InRange(Error(result, t => Complex.FromPolarCoordinates(1 / Math.Cosh(t), -1)), 0, result.Diagnostics!.EstimatedError);
        Assert.InRange(result.Diagnostics.EstimatedError, 0, 1e-11);
        Assert.Equal(WarningCause.ToleranceNotReached, Assert.Single(result.Diagnostics.Warnings).Cause);
    }

    [Fact]
    public void RoundingThatAnInstabilityMagnifiesEndsTheSearchForSteps()
    {
        Signal wave = Signal.FromFunction(Grid.FromStep(0, Math.Tau / 1.2 / 64, 64), t => 1 + 1e-3 * Math.Cos(1.2 * t));
        Diagnostics found = SplitStep.Propagate(wave, 8, new() { Periodic = true, Tolerance = 1e-11 }).Diagnostics!;
        Assert.InRange(found.EstimatedError, 0, 2e-9);
        Assert.DoesNotContain(found.Warnings, warning => warning.Message.Contains("ran out"));
    }

    [Fact]
    public void ASolitonThatLongStepsThrewOutIsNotPutDownToTheWindow()
    {
        var grid = new WorkingGrid(Times.Count, Times.Count, 1).WithPadding(1.5);
        Signal leaving = Signal.FromFunction(Times, t => Complex.FromPolarCoordinates(1 / Math.Cosh(t), 8 * t));
        PropagationRun run = new PropagationRun(grid, 32, 0).Solve([leaving], new FiberModel(-2, 0, 2, new SpanProfile(2, [0])), 2, null, _ => { }, default);
        Assert.Equal([WarningCause.ToleranceNotReached], new PropagationErrors(0, 0, 0.5, true, run).Warn(1e-7, 1).Select(warning => warning.Cause));
        Assert.Contains(new PropagationErrors(0, 0, 1e-3, true, run).Warn(1e-7, 1), warning => warning.Cause == WarningCause.Truncated);
    }

    [Fact]
    public void BadArgumentsAreRefused()
    {
        Signal pulse = Signal.FromFunction(Times, t => 1 / Math.Cosh(t));
        Assert.Throws<InvalidInputException>(() => SplitStep.Propagate(pulse, double.NaN));
        Assert.Throws<InvalidInputException>(() => SplitStep.Propagate(pulse, 1, new() { Tolerance = 0 }));
        Assert.Throws<OperationCanceledException>(() => SplitStep.Propagate(pulse, 1, new() { Cancellation = new CancellationToken(true) }));
    }

    private static double Error(Signal signal, Func<double, Complex> exact) =>
        signal.Grid.Zip(signal.Samples, (t, q) => (q - exact(t)).Magnitude).Max();

    /// <summary>N sech t after a distance, from the linear system of Zakharov and Shabat for eigenvalues iη.</summary>
    private static Complex Solitons(double[] etas, double t, double z)
    {
        Complex[] gammas = [.. etas.Select(eta =>
            2 * eta * etas.Where(other => other != eta).Aggregate(1.0, (product, other) => product * Math.Abs((eta + other) / (eta - other)))
            * Complex.Exp(new Complex(-2 * eta * Math.Abs(t), 4 * eta * eta * z)))];
        var build = MathNet.Numerics.LinearAlgebra.Matrix<Complex>.Build;
        var coupling = build.Dense(etas.Length, etas.Length, (j, k) => gammas[j] / (etas[j] + etas[k]));
        return (build.DenseIdentity(etas.Length) + coupling * coupling.Conjugate()).Solve(build.DenseOfColumnArrays(gammas)).ColumnSums()[0] * 2;
    }
}
