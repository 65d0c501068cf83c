using Nft.Core.Tests.References;

namespace Nft.Core.Tests.FiniteGap;

/// <summary>The estimate must cover what an instability makes of rounding, whether the distance is taken in one step or in many.</summary>
public sealed class RecurrenceTests
{
    [Theory]
    [InlineData(0.8, 0, 12, 1)]
    [InlineData(0.8, 4, 8, 8)]
    [InlineData(0.7, -2, 18, 1)]
    [InlineData(0.4, 2, -20, 40)]
    public void AnAkhmedievBreatherThatRecursSaysSo(double eta, double start, double distance, int steps)
    {
        Signal near = PeriodicWave.Akhmediev(eta, start).Sample(150);
        Signal far = Carry(near, distance, steps);
        Complex turn = Complex.FromPolarCoordinates(1, 2 * distance);
        Complex[] expected = [.. PeriodicWave.Akhmediev(eta, start + distance).Sample(150).Samples.Select(sample => sample * turn)];
        Check.Close(expected, far.Samples, far.Diagnostics!.EstimatedError);
    }

    [Theory]
    [InlineData(1e-4, 0, 1)]
    [InlineData(1e-5, 1, 1)]
    [InlineData(1e-5, 1, 12)]
    public void AGrownRippleRecursWithinItsEstimate(double seed, double angle, int steps)
    {
        var ripple = Signal.FromFunction(Grid.FromStep(0, Math.Tau / 1.6 / 150, 150), t => 1 + Complex.FromPolarCoordinates(seed, angle) * Math.Cos(1.6 * t));
        double peak = Math.Log(3 / seed) / 1.92;
        Assert.InRange(Carry(ripple, 3 * peak, steps).Diagnostics!.EstimatedError, 0, 1e-7);

        // The grown breather fixes its spectrum far worse than the ripple does. Its mirror image has the same future, but for rounding.
        Signal grown = Carry(ripple, peak, 1), mirrored = new(grown.Grid, [.. grown.Samples.Reverse()]);
        Signal far = Carry(grown, 2 * peak, steps), other = Carry(mirrored, 2 * peak, steps);
        Check.Close(other.Samples.Reverse(), far.Samples, far.Diagnostics!.EstimatedError + other.Diagnostics!.EstimatedError);
    }

    private static Signal Carry(Signal signal, double distance, int steps)
    {
        PeriodicSpectrum spectrum = NonlinearFourier.ForwardPeriodic(signal);
        for (int step = 0; step < steps; step++)
        {
            spectrum = spectrum.Evolve(distance / steps);
        }

        return NonlinearFourier.InversePeriodic(spectrum, signal.Grid, new() { Tolerance = 1e-13 });
    }
}
