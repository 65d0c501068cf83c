using Nft.Core.Tests.References;

namespace Nft.Core.Tests.Eigenvalues;

public sealed class CrowdTests
{
    private static readonly ForwardOptions Discrete = new() { Part = SpectrumPart.Discrete };

    [Theory]
    [InlineData(2048)]
    [InlineData(4096)]
    [InlineData(5000)]
    public void AStronglyChirpedGaussianGivesAllItsEigenvalues(int samples)
    {
        static Complex Pulse(double t) => 30 * Complex.Exp(new Complex(-1, -20) * t * t / 2);
        Spectrum found = NonlinearFourier.Forward(Signal.FromFunction(new Grid(-9, 9, samples), Pulse), Discrete);
        Assert.Equal(22, found.Discrete!.Eigenvalues.Length);
        Assert.False(found.Diagnostics.Warns(WarningCause.EigenvalueCountUnsettled));

        // The lower ones are so ill-conditioned that the reference's own rounding would move them.
        var reference = new DirectIntegrator(Pulse, -7, 7, 8000);
        Assert.All(found.Discrete.Eigenvalues.Take(6), eigenvalue => Assert.InRange(reference.Newton(eigenvalue).Step.Magnitude, 0, 1e-7));
    }

    [Theory]
    [InlineData(20, 15, 1e-3)]
    [InlineData(20, 10, 1e-7)]
    [InlineData(100.3, 0, 1e-10)]
    public void ATallOrChirpedSechGivesAllItsEigenvalues(double amplitude, double chirp, double bound)
    {
        var pulse = new SechPulse(amplitude, chirp);
        Spectrum found = NonlinearFourier.Forward(pulse.Sample(new Grid(-36, 36, 4096)), Discrete);
        Check.Close(pulse.Eigenvalues, found.Discrete!.Eigenvalues, Math.Min(bound, found.Diagnostics!.EstimatedError));
    }

    [Fact]
    public void EigenvaluesThatAreLostInRoundingDoNotSpoilTheOthers()
    {
        var pulse = new SechPulse(20, 20);
        Spectrum found = NonlinearFourier.Forward(pulse.Sample(new Grid(-32, 32, 8192)), Discrete);
        Check.Close(pulse.Eigenvalues.Take(14), found.Discrete!.Eigenvalues.Take(14), 0.1);
        Assert.True(found.Diagnostics.Warns(WarningCause.ToleranceNotReached));
    }

    [Fact]
    public void AGasGivesBackItsSolitons()
    {
        DiscreteSpectrum gas = Crowds.Gas(32);
        Spectrum found = NonlinearFourier.Forward(NonlinearFourier.Inverse(new Spectrum(null, gas), new Grid(-160, 160, 6144)), Discrete);
        Check.Close(gas.Eigenvalues, found.Discrete!.Eigenvalues, 1e-9);
        Check.Close(gas.NormingConstants, found.Discrete.NormingConstants, 1e-7);
    }

    [Fact]
    public void AStrongTrainsEigenvaluesAreCountedAndABoxHoldsItsShare()
    {
        Signal train = Crowds.NyquistTrain(64, 4);
        Spectrum all = NonlinearFourier.Forward(train, Discrete with { Tolerance = 1e-7 });
        Assert.InRange(all.Discrete!.Eigenvalues.Length, 80, 130);
        Assert.False(all.Diagnostics.Warns(WarningCause.EigenvalueCountUnsettled));

        // The box is counted along its own edge, not along the real axis.
        var box = new SearchBox(-1, 2, 0.7, 3);
        Spectrum some = NonlinearFourier.Forward(train, Discrete with { Tolerance = 1e-7, SearchBox = box });
        Check.Close(all.Discrete.Eigenvalues.Where(box.Contains), some.Discrete!.Eigenvalues, 1e-7);
        Assert.InRange(some.Discrete.Eigenvalues.Length, 10, 60);
    }
}
