using Nft.Core.Tests.References;
using Nft.Vectors;

namespace Nft.Core.Tests.Synthesis;

public class CrowdedSolitonTests
{
    [Theory]
    [InlineData(64, 512)]
    [InlineData(120, 256)]
    [InlineData(120, 128)]
    [InlineData(200, 512)]
    public void TallStacksComeBackFromTheirEigenvalues(int height, int bits)
    {
        // On this grid only a few times lie in the core, where one order for all loses its digits.
        var pulse = new SechPulse(height);
        var times = new Grid(-20, 20, height > 100 ? 200 : 1024);
        var spectrum = new Spectrum(null, new(pulse.Eigenvalues, pulse.NormingConstants));
        Signal signal = Simd.AtWidth(Math.Min(bits, Simd.Bits), () => NonlinearFourier.Inverse(spectrum, times, new() { Threads = 1 }));
        Check.Close(times.Select(pulse.At), signal.Samples, 1e-10);
        Assert.Empty(signal.Diagnostics!.Warnings);
    }

    [Theory]
    [InlineData(64, 1e-3)]
    [InlineData(200, 1e-5)]
    [InlineData(200, 30)]
    public void TheMiddleOfAStackWhereNoVectorIsNearAnAxisKeepsItsDigits(int height, double reach)
    {
        var pulse = new SechPulse(height);
        var times = new Grid(-reach, reach, 7);
        Signal signal = NonlinearFourier.Inverse(new Spectrum(null, new(pulse.Eigenvalues, pulse.NormingConstants)), times);
        Check.Close(times.Select(pulse.At), signal.Samples, 1e-10);
        Assert.False(signal.Diagnostics.Warns(WarningCause.ToleranceNotReached));
    }

    [Fact]
    public void DistantSolitonsStillPushTheNearOnes()
    {
        ExactSolitons row = ExactSolitons.Random(new Random(4), 12, 150, k => new(0.1 * k, 1 + 0.05 * k));
        var times = new Grid(-160, 160, 4000);
        Signal signal = NonlinearFourier.Inverse(row.Spectrum, times);
        int[] bright = [.. Enumerable.Range(0, times.Count).Where(i => i % 8 == 0 && signal.Samples[i].Magnitude > 1)];
        Assert.InRange(bright.Length, 12, 40);
        Check.Close(bright.Select(i => row.At(times[i])), bright.Select(i => signal.Samples[i]), 1e-12);
    }

    [Fact]
    public void AStackBeyondTheRangeOfDoublesIsOwnedUpTo()
    {
        var pulse = new SechPulse(400);
        var times = new Grid(-5, 5, 8);
        Signal signal = NonlinearFourier.Inverse(new Spectrum(null, new(pulse.Eigenvalues, pulse.NormingConstants)), times);
        Assert.True(signal.Diagnostics.Warns(WarningCause.ClusteredEigenvalues));
        Check.Close(times.Select(pulse.At), signal.Samples, signal.Diagnostics!.EstimatedError);
    }

    [Theory]
    [InlineData(64, false, 1e-9)]
    [InlineData(128, true, 1e-9)]
    [InlineData(96, true, 3e-12)]
    public void GasesMatchExactArithmetic(int count, bool isBound, double tolerance)
    {
        ExactSolitons gas = isBound ? ExactSolitons.BoundGas(new Random(1), count) : ExactSolitons.Row(new Random(1), count, 32);
        var times = new Grid(-23, 19, 3);
        Signal signal = NonlinearFourier.Inverse(gas.Spectrum, times, new() { Tolerance = tolerance });
        Check.Close(times.Select(gas.At), signal.Samples, tolerance);
        Assert.False(signal.Diagnostics.Warns(WarningCause.ToleranceNotReached));
    }

    [Theory]
    [InlineData(3, 1.2, 12)]
    [InlineData(6, 1.2, 12)]
    [InlineData(7, 1.2, 12)]
    [InlineData(7, 1.1, 6)]
    public void TrainsOfPulsesComeBack(int count, double amplitude, double spacing)
    {
        var (error, diagnostics) = RoundTrip(count, amplitude, spacing);
        Assert.InRange(error, 0, Math.Min(1e-9, diagnostics.EstimatedError));
        Assert.Empty(diagnostics.Warnings);
    }

    [Fact]
    public void ATrainTooLongForDoubleDoubleNamesItsClusteredEigenvalues()
    {
        var (error, diagnostics) = RoundTrip(10, 1.2, 12);
        Assert.True(diagnostics.Warns(WarningCause.ClusteredEigenvalues));
        Assert.InRange(error, 0, 3 * diagnostics.EstimatedError);
    }

    [Theory]
    [InlineData(20.3, -20, 20, 301, 256)]
    [InlineData(14.3, -0.01, 0.02, 40, 128)]
    [InlineData(14.3, -300, 300, 7, 512)]
    [InlineData(14.3, 45, 60, 5, 256)]
    public void ATallStackOnRadiationComesBackOnAnyGrid(double amplitude, double first, double last, int count, int bits)
    {
        var pulse = new SechPulse(amplitude, Shift: 0.4);
        var times = new Grid(first, last, count);
        Spectrum spectrum = pulse.Spectrum(new Grid(-30, 30, 4000));
        Signal signal = Simd.AtWidth(bits, () => NonlinearFourier.Inverse(spectrum, times, new() { Threads = 1 }));
        Check.Close(times.Select(pulse.At), signal.Samples, 1e-9);
        Assert.False(signal.Diagnostics.Warns(WarningCause.ToleranceNotReached));
    }

    [Fact]
    public void DoubleDoubleHasThirtyDigits()
    {
        // exp(1 + iπ) = -e, with both constants given to 32 digits.
        var exponent = DoubleDouble<Simd128>.From(Wide<Simd128>.All(new(1, Math.PI)), Wide<Simd128>.All(new(0, 1.2246467991473532e-16)));
        var e = DoubleDouble<Simd128>.From(Wide<Simd128>.All(Math.E), Wide<Simd128>.All(1.4456468917292502e-16));
        Assert.InRange((DoubleDouble<Simd128>.Exp(exponent) + e).Rounded.Sum().Magnitude, 0, 1e-29);
    }

    private static (double Error, Diagnostics Diagnostics) RoundTrip(int count, double amplitude, double spacing)
    {
        double half = spacing * (count - 1) / 2 + 32;
        var train = Signal.FromFunction(new Grid(-half, half, 2048), InverseCase.SechTrain(count, amplitude, spacing));
        Signal back = NonlinearFourier.Inverse(NonlinearFourier.Forward(train), train.Grid);
        return (Check.Distance(train.Samples, back.Samples), back.Diagnostics!);
    }
}
