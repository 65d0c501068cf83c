using Nft.Core.Tests.References;

namespace Nft.Core.Tests.FiniteGap;

public sealed class PeriodicInverseTests
{
    private static readonly Grid Turn = Grid.FromStep(-7.3, Math.Tau / 96, 96);

    [Theory]
    [InlineData(Nonlinearity.Focusing, 1)]
    [InlineData(Nonlinearity.Focusing, 2)]
    [InlineData(Nonlinearity.Defocusing, 3)]
    [InlineData(Nonlinearity.Defocusing, 4)]
    public void TonesEvolveAsBySplitSteps(Nonlinearity nonlinearity, int seed)
    {
        var random = new Random(seed);
        Complex[] tones = [.. Enumerable.Range(0, 4).Select(_ => 0.6 * random.NextDouble() * Cis(7 * random.NextDouble()))];
        var signal = Signal.FromFunction(Turn, t => tones.Select((tone, k) => tone * Cis((k - 1) * t)).Aggregate(Complex.Add));
        Signal far = SplitStep.Propagate(signal, 0.4, new() { Periodic = true, Nonlinearity = nonlinearity, Tolerance = 1e-10 });
        AssertCarries(signal, new() { Nonlinearity = nonlinearity }, 0.4, far);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.9999)]
    public void EllipticWavesOnlyTurn(double m)
    {
        double quarter = Jacobi(0, m).Quarter;
        var grid = Grid.FromStep(0.2, quarter / 48, 192);
        var half = Grid.FromStep(5, quarter / 48, 96);
        Func<double, double, Complex> dn = (t, z) => Jacobi(t, m).Dn * Cis((2 - m) * z);
        Func<double, double, Complex> cn = (t, z) => Math.Sqrt(m) * Jacobi(t, m).Cn * Cis((2 * m - 1) * z);
        Func<double, double, Complex> sn = (t, z) => Math.Sqrt(m) * Jacobi(t, m).Sn * Cis(-(1 + m) * z);
        AssertCarries(dn, half, new(), 1.5);
        AssertCarries(cn, grid, new(), 1.5);
        AssertCarries(cn, half, new() { PhaseShift = Math.PI }, 1.5);
        AssertCarries(sn, half, new() { Nonlinearity = Nonlinearity.Defocusing, PhaseShift = Math.PI }, 1.5);

        // Over its whole period sn has a closed gap inside a band of width 1 - √m, which rounding may open.
        PeriodicSpectrum whole = NonlinearFourier.ForwardPeriodic(Signal.FromFunction(grid, t => sn(t, 0)), new() { Nonlinearity = Nonlinearity.Defocusing });
        Signal far = NonlinearFourier.InversePeriodic(whole.Evolve(1.5), grid);
        Check.Close(grid.Select(t => sn(t, 1.5)), far.Samples, 1e-7);
    }

    [Fact]
    public void APhaseShiftMovesTheWave()
    {
        var half = Grid.FromStep(11, Jacobi(0, 0.7).Quarter / 24, 48);
        const double Frequency = 0.4;
        AssertCarries((t, z) => Jacobi(t - 2 * Frequency * z, 0.7).Dn * Cis(Frequency * t + (1.3 - Frequency * Frequency) * z),
            half, new() { PhaseShift = Frequency * half.Step * half.Count }, -2);
    }

    [Theory]
    [InlineData(1e-2)]
    [InlineData(1e-4)]
    public void ModulationInstabilityGrowsAsBySplitSteps(double seed)
    {
        var signal = Signal.FromFunction(Grid.FromStep(0, Math.Tau / 1.6 / 96, 96), t => 1 + seed * Math.Cos(1.6 * t));
        Signal far = SplitStep.Propagate(signal, 3, new() { Periodic = true, Tolerance = 1e-10 });
        AssertCarries(signal, new(), 3, far);
    }

    [Fact]
    public void AnAkhmedievBreatherReachesItsPeak()
    {
        var grid = Grid.FromStep(0.1, Math.Tau / 1.6 / 96, 96);
        AssertCarries((t, z) => BreatherTests.ClosedForm(0.6, t, z - 1), grid, new(), 1);
    }

    [Theory]
    [InlineData(Nonlinearity.Focusing)]
    [InlineData(Nonlinearity.Defocusing)]
    public void WeakCarriersAreTones(Nonlinearity nonlinearity)
    {
        Complex first = new(3e-5, 1e-5), second = new(0, -2e-5);
        var spectrum = PeriodicSpectrum.FromCarriers(Math.Tau, [2, -1], [first, second], nonlinearity);
        Check.Close(Turn.Select(t => first * Cis(2 * t - 4) + second * Cis(-t - 1)),
            NonlinearFourier.InversePeriodic(spectrum.Evolve(1), Turn).Samples, 1e-11);
    }

    [Theory]
    [InlineData(Nonlinearity.Focusing)]
    [InlineData(Nonlinearity.Defocusing)]
    public void StrongCarriersComeBackFromTheirSignal(Nonlinearity nonlinearity)
    {
        var sent = PeriodicSpectrum.FromCarriers(Math.Tau, [-1, 0, 1, 3], [0.2, new(0, 0.25), new(-0.1, -0.2), new(0.1, 0.1)], nonlinearity);
        Signal signal = NonlinearFourier.InversePeriodic(sent, Grid.FromStep(0, Math.Tau / 128, 128), new() { Tolerance = 1e-11 });
        Assert.Empty(signal.Diagnostics!.Warnings);
        SpectralCut[] received = [.. NonlinearFourier.ForwardPeriodic(signal, new() { Nonlinearity = nonlinearity }).Cuts
            .Where(cut => (cut.End - cut.Start).Magnitude > 1e-9)];
        Check.Close(sent.Cuts.Select(cut => cut.End), received.Select(cut => cut.End), 1e-10);
        Check.Close(sent.Cuts.Select(cut => Cis(cut.Phase.Real)), received.Select(cut => Cis(cut.Phase.Real)), 1e-9);
    }

    [Fact]
    public void CutsWithoutThePeriodSolveTheEquationAndSaySo()
    {
        var spectrum = PeriodicSpectrum.FromCuts(1, [Upright(-0.5, 0.3, 0), Upright(0.1, 0.5, 1), Upright(0.6, 0.2, 2)]);
        const double Step = 1e-3;
        var times = new Grid(1 - Step, 1 + Step, 3);
        Signal At(double z) => NonlinearFourier.InversePeriodic(spectrum.Evolve(z), times);
        Signal signal = At(0.5);
        var q = signal.Samples;
        Complex slope = (At(0.5 + Step).Samples[1] - At(0.5 - Step).Samples[1]) / (2 * Step);
        Complex curvature = (q[0] - 2 * q[1] + q[2]) / (Step * Step);
        Check.Close([0], [Complex.ImaginaryOne * slope + curvature + 2 * q[1] * q[1] * Complex.Conjugate(q[1])], 1e-5);
        Assert.InRange(q[1].Magnitude, 0.8, 0.83);
        Assert.True(signal.Diagnostics.Warns(WarningCause.NotPeriodic));
    }

    [Fact]
    public void NearlyTouchingCutsAreNamed()
    {
        // The highest spine has the length 1e-7, which double precision knows to eight digits.
        var grid = Grid.FromStep(0, 3 * Math.Tau / 32, 32);
        var signal = Signal.FromFunction(grid, t => 0.7 + 0.4 * Cis(t / 3) + 0.3 * Cis(1 - 2 * t / 3));
        Signal back = NonlinearFourier.InversePeriodic(NonlinearFourier.ForwardPeriodic(signal), grid, new() { Tolerance = 1e-10 });
        Assert.True(back.Diagnostics.Warns(WarningCause.TouchingCuts));
        Check.Close(signal.Samples, back.Samples, back.Diagnostics!.EstimatedError);
    }

    [Fact]
    public void TransformingAgainExposesPhasesOfNoSignal()
    {
        var grid = Grid.FromStep(0, Jacobi(0, 0.5).Quarter / 16, 32);
        PeriodicSpectrum spectrum = NonlinearFourier.ForwardPeriodic(Signal.FromFunction(grid, t => Jacobi(t, 0.5).Dn));
        var skewed = PeriodicSpectrum.FromCuts(spectrum.Period, spectrum.Cuts.Select(cut => cut with { Phase = cut.Phase + new Complex(0, 1e-3) }));
        Assert.InRange(NonlinearFourier.InversePeriodic(skewed, grid).Diagnostics!.EstimatedError, 1e-4, 1e-1);
    }

    [Fact]
    public void ASignalTooStrongForPhasesIsToldSo()
    {
        var signal = Signal.FromFunction(Turn, t => 10 + 5 * Cis(t));
        Diagnostics diagnostics = NonlinearFourier.ForwardPeriodic(signal, new() { Nonlinearity = Nonlinearity.Defocusing }).Diagnostics!;
        Assert.Contains("Split steps", diagnostics.Warnings.Single(warning => warning.Cause == WarningCause.NoPhases).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void TheInverseOfABrokenPeriodDoesNotBlameDoublePrecision()
    {
        var signal = Signal.FromFunction(Grid.FromStep(0, 3.0 / 17, 17), t => 1.3 * Cis(0.77 * t));
        PeriodicSpectrum spectrum = NonlinearFourier.ForwardPeriodic(signal);
        Warning[] warnings = [.. spectrum.Diagnostics!.Warnings, .. NonlinearFourier.InversePeriodic(spectrum, signal.Grid).Diagnostics!.Warnings];
        Assert.Contains(warnings, warning => warning.Message.Contains("came with a cut error", StringComparison.Ordinal));
        Assert.DoesNotContain(warnings, warning => warning.Message.Contains("double precision", StringComparison.Ordinal));
    }

    [Fact]
    public void TheZeroSignalHasNoCuts()
    {
        PeriodicSpectrum spectrum = NonlinearFourier.ForwardPeriodic(Signal.FromFunction(Turn, _ => 0));
        Assert.Empty(spectrum.Cuts);
        Assert.All(NonlinearFourier.InversePeriodic(spectrum.Evolve(1), Turn).Samples, sample => Assert.Equal(0, sample));
    }

    [Fact]
    public void BadInputIsRefused()
    {
        PeriodicSpectrum points = NonlinearFourier.ForwardPeriodic(Signal.FromFunction(Turn, Cis), new() { Phases = false });
        Check.Refused("no phases", () => points.Evolve(1));
        Check.Refused("no phases", () => NonlinearFourier.InversePeriodic(points, Turn));
        Check.Refused("touch or cross", () => PeriodicSpectrum.FromCuts(1, [Upright(0, 1, 0), Upright(0, 2, 0)]));
        Check.Refused("conjugate pairs", () => PeriodicSpectrum.FromCuts(1, [new(-1, 1, 0)]));
        Check.Refused("must be real", () => PeriodicSpectrum.FromCuts(1, [Upright(0, 1, 0)], Nonlinearity.Defocusing));
        Check.Refused("NaN", () => PeriodicSpectrum.FromCuts(1, [Upright(0, 1, double.NaN)]));
        Check.Refused("listed twice", () => PeriodicSpectrum.FromCarriers(1, [1, 1], [1, 1]));
    }

    private static Complex Cis(double angle) => Complex.FromPolarCoordinates(1, angle);

    private static SpectralCut Upright(double place, double height, double phase) => new(new(place, -height), new(place, height), phase);

    private static void AssertCarries(Func<double, double, Complex> solution, Grid grid, PeriodicOptions options, double distance) =>
        AssertCarries(Signal.FromFunction(grid, t => solution(t, 0)), options, distance,
            Signal.FromFunction(new Grid(-20, 31, 77), t => solution(t, distance)));

    private static void AssertCarries(Signal signal, PeriodicOptions options, double distance, Signal far)
    {
        Signal carried = NonlinearFourier.InversePeriodic(NonlinearFourier.ForwardPeriodic(signal, options).Evolve(distance), far.Grid);
        Check.Close(far.Samples, carried.Samples, 1e-8);
        Assert.InRange(carried.Diagnostics!.EstimatedError, 0, 1e-7);
    }

    /// <summary>Jacobi's functions and K, by the arithmetic-geometric mean.</summary>
    private static (double Sn, double Cn, double Dn, double Quarter) Jacobi(double u, double m)
    {
        Stack<double> ratios = [];
        var (a, b) = (1.0, Math.Sqrt(1 - m));
        for (int n = 0; n < 10; n++)
        {
            ratios.Push((a - b) / (a + b));
            (a, b) = ((a + b) / 2, Math.Sqrt(a * b));
        }

        var (sn, cn) = Math.SinCos(ratios.Aggregate(1024 * a * u, (angle, ratio) => (angle + Math.Asin(ratio * Math.Sin(angle))) / 2));
        return (sn, cn, Math.Sqrt(1 - m + m * cn * cn), Math.PI / (2 * a));
    }
}
