using Nft.Fiber;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Core.Tests.Fiber;

/// <summary>Two polarizations in split steps.</summary>
public class ManakovFiberTests
{
    private static readonly Grid Times = new(-32, 32, 513);

    [Fact]
    public void AVectorSolitonMovesAsItsClosedFormSays()
    {
        const double Xi = 0.3, Eta = 0.6;
        Complex Soliton(double t, double z) => 2 * Eta / Math.Cosh(2 * Eta * (t + 4 * Xi * z))
            * Complex.FromPolarCoordinates(1, -2 * Xi * t - 4 * (Xi * Xi - Eta * Eta) * z);
        Complex first = 0.6, second = new(0, 0.8);
        var launched = new DualSignal(Signal.FromFunction(Times, t => first * Soliton(t, 0)), Signal.FromFunction(Times, t => second * Soliton(t, 0)));

        DualSignal arrived = SplitStep.PropagateDual(launched, 1.5);

        Assert.Empty(arrived.Diagnostics!.Warnings);
        Assert.All(Enumerable.Range(0, Times.Count), i =>
        {
            Assert.InRange((arrived.X.Samples[i] - first * Soliton(Times[i], 1.5)).Magnitude, 0, 1e-7);
            Assert.InRange((arrived.Y.Samples[i] - second * Soliton(Times[i], 1.5)).Magnitude, 0, 1e-7);
        });
    }

    [Fact]
    public void ASecondPolarizationThatIsCutIsWarnedOf()
    {
        var launched = new DualSignal(Signal.FromFunction(Times, t => 1 / Math.Cosh(t)), Signal.FromFunction(Times, t => 0.1 / Math.Cosh(t - 29)));

        Assert.Contains(SplitStep.PropagateDual(launched, 0.1).Diagnostics!.Warnings, warning => warning.Cause == WarningCause.Truncated);
    }

    [Theory]
    [InlineData(960)]
    [InlineData(50)]
    public void TheDifferentialDelayIsMaxwellianWithItsMeanGrowingAsTheRootOfTheLength(double kilometers)
    {
        const double Pmd = 0.1;
        double[] delays = [.. Enumerable.Range(0, 1500).Select(seed => DifferentialDelay(new Birefringence(Pmd, seed), kilometers))];

        double mean = delays.Average();
        Assert.InRange(mean / (Pmd * Math.Sqrt(kilometers)), 0.97, 1.03);
        Assert.InRange(delays.Average(delay => delay * delay) / (mean * mean), 3 * Math.PI / 8 - 0.02, 3 * Math.PI / 8 + 0.02);
    }

    [Fact]
    public void EachPolarizationGetsTheAmplifiersNoiseIndependently()
    {
        using var scratch = Scratch.Open();
        ComplexBuffer[] field = [scratch.Zeros(1 << 14), scratch.Zeros(1 << 14)];
        var span = new SpanProfile(1, [0]) { LumpedNoise = 3 };
        new FiberLine(new FiberModel(0, 0, 0, span), 2, field[0].Length, 0.5, 1).Propagate(field, new(1, RandomPurpose.AmplifierNoise, 0), null, default);

        Complex[][] noise = field.ToArrays();
        Assert.All(noise, samples => Assert.InRange(samples.Average(sample => sample.Norm()), 11.6, 12.4));
        Assert.InRange(noise[0].Zip(noise[1], (x, y) => x * Complex.Conjugate(y)).Aggregate(Complex.Add).Magnitude / noise[0].Length, 0, 0.4);
    }

    [Fact]
    public void TheNearestUnitaryIsThePolarFactor()
    {
        var random = new RandomStream(5, RandomPurpose.Rotation, 0);
        for (int trial = 0; trial < 50; trial++)
        {
            Jones unitary = Jones.Random(random) * Complex.FromPolarCoordinates(1, trial), axes = Jones.Random(random);
            Jones stretch = axes * new Jones(3, 0, 0, 0.01 + trial) * axes.Adjoint;

            Assert.InRange(((unitary * stretch).NearestUnitary() - unitary).Norm, 0, 1e-24);
        }
    }

    /// <summary>By Jones matrix eigenanalysis between the carrier and the first bin.</summary>
    private static double DifferentialDelay(Birefringence birefringence, double kilometers)
    {
        const int Length = 4;
        const double Step = 1e3;
        var fiber = new FiberModel(0, 0, 0, new SpanProfile(80, [0])) { Birefringence = birefringence };
        using var scratch = Scratch.Open();
        ComplexBuffer[] field = [scratch.Zeros(Length), scratch.Zeros(Length)];
        field[0][0] = 1;
        new FiberLine(fiber, kilometers, Length, Step, 1).Propagate(field, null, null, default);
        field.ForEach(Fft.Forward);

        // The matrix has determinant 1 and is the identity at the carrier, so half its trace is the cosine of half the phase between its modes.
        return 2 * Math.Acos(field[0][1].Real) / (Math.Tau / (Length * Step));
    }
}
