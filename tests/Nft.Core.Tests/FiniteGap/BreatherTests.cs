using Nft.Core.Tests.References;

namespace Nft.Core.Tests.FiniteGap;

public sealed class BreatherTests
{
    private static readonly Grid Times = new(-9, 9, 91);
    private static readonly Complex I = Complex.ImaginaryOne;

    [Theory]
    [InlineData(0.6, 0.3)]
    [InlineData(0.6, -20)]
    [InlineData(1, 0.7)]
    [InlineData(1.4, -0.2)]
    public void OneBreatherHasItsClosedForm(double height, double distance)
    {
        const double A = 1.5, Time = 0.8, Distance = 0.25;
        Signal signal = NonlinearFourier.Breathers(A, [new(I * A * height, Time, Distance)], Times, Distance + distance);
        Check.Close(Times.Select(t => A * Complex.Exp(2 * I * A * A * Distance) * ClosedForm(height, A * (t - Time), A * A * distance)), signal.Samples, 1e-12);
        Assert.Empty(signal.Diagnostics!.Warnings);
    }

    [Fact]
    public void ARepeatedPointGivesTheRogueWaveOfSecondOrder()
    {
        const double X = 0.6;
        static Complex Rogue(double t)
        {
            double t2 = t * t, x2 = X * X;
            double g = 3.0 / 8 - 3 * t2 - 2 * t2 * t2 - 9 * x2 - 10 * x2 * x2 - 12 * t2 * x2;
            double h = 15.0 / 4 + 6 * t2 - 4 * t2 * t2 - 2 * x2 - 4 * x2 * x2 - 8 * t2 * x2;
            double d = (3.0 / 4 + 9 * t2 + 4 * t2 * t2 + 16 * t2 * t2 * t2 / 3 + 33 * x2 + 36 * x2 * x2 + 16 * x2 * x2 * x2 / 3
                - 24 * t2 * x2 + 16 * t2 * t2 * x2 + 16 * t2 * x2 * x2) / 8;
            return (1 + new Complex(g, X * h) / d) * Complex.Exp(I * X);
        }

        Check.Close(Times.Select(Rogue), NonlinearFourier.Breathers(1, [new(I), new(I)], Times, X / 2).Samples, 1e-12);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(8)]
    public void ARogueWaveOfOrderNPeaksAtTwoNPlusOne(int order)
    {
        Signal signal = NonlinearFourier.Breathers(1, [.. Enumerable.Repeat(new Breather(I), order)], Times);
        Check.Close([2 * order + 1], [signal.Samples[45]], 1e-11);
        Assert.Empty(signal.Diagnostics!.Warnings);
    }

    [Fact]
    public void SeveralBreathersEvolveAsBySplitSteps()
    {
        var grid = Grid.FromStep(0, Math.Tau / 512, 512);
        Breather[] breathers = [new(I * Math.Sqrt(0.96), 0.3, 1), new(I * Math.Sqrt(0.21), -1)];
        Signal far = SplitStep.Propagate(NonlinearFourier.Breathers(1.1, breathers, grid), 0.1, new() { Periodic = true, Tolerance = 1e-10 });
        Check.Close(far.Samples, NonlinearFourier.Breathers(1.1, breathers, grid, 0.1).Samples, 1e-9);
    }

    [Fact]
    public void MovingBreathersSolveTheEquation()
    {
        const double Step = 1e-4;
        Breather[] breathers = [new(new(0.4, 1.2), 0.5, 0.1), new(new(0.4, 1.2), 0.5, 0.1), new(new(-0.3, 0.5))];
        Signal At(double z) => NonlinearFourier.Breathers(1, breathers, new Grid(1 - Step, 1 + Step, 3), z);
        var q = At(0.3).Samples;
        Complex slope = (At(0.3 + Step / 10).Samples[1] - At(0.3 - Step / 10).Samples[1]) / (Step / 5);
        Check.Close([0], [I * slope + (q[0] - 2 * q[1] + q[2]) / (Step * Step) + 2 * q[1] * q[1] * Complex.Conjugate(q[1])], 1e-4);
        Assert.InRange((q[1] - Complex.Exp(0.6 * I)).Magnitude, 0.1, 10);
    }

    [Fact]
    public void FarFromABreatherThePlaneWaveIsLeft() => Assert.All(
        NonlinearFourier.Breathers(1, [new(3 * I), new(new(1, 2))], new Grid(1e3, 1e4, 5)).Samples, sample => Assert.Equal(1, sample.Magnitude, 1e-12));

    [Fact]
    public void PointsThatNearlyCoincideAreNamed() =>
        Assert.True(NonlinearFourier.Breathers(1, [new(I), new(I * (1 + 1e-11))], Times).Diagnostics.Warns(WarningCause.ClusteredEigenvalues));

    [Fact]
    public void BadInputIsRefused()
    {
        Check.Refused("amplitude", () => NonlinearFourier.Breathers(0, [], Times));
        Check.Refused("above the real axis", () => NonlinearFourier.Breathers(1, [new(-I)], Times));
        Check.Refused("one place", () => NonlinearFourier.Breathers(1, [new(I), new(I, 1)], Times));
    }

    /// <summary>Akhmediev's, Peregrine's or Kuznetsov and Ma's breather on the amplitude 1, for a height below, at or above 1.</summary>
    internal static Complex ClosedForm(double height, double t, double z)
    {
        Complex p = 2 * Complex.Sqrt(1 - height * height), g = 2 * height * p;
        Complex bump = height == 1
            ? 4 * (1 + 4 * I * z) / (1 + 4 * t * t + 16 * z * z)
            : (p * p * Complex.Cosh(g * z) + I * g * Complex.Sinh(g * z)) / (2 * (Complex.Cosh(g * z) - height * Complex.Cos(p * t)));
        return Complex.Exp(2 * I * z) * (bump - 1);
    }
}
