using Nft.Core.Tests.References;

namespace Nft.Core.Tests.Analysis;

/// <summary>Signals at the far ends of what doubles hold, in time, frequency and size.</summary>
public sealed class ScaleTests
{
    private static readonly SechPulse Unit = new(2.3, Delay: 1, Shift: 0.5);

    [Theory]
    [InlineData(1e170, false)]
    [InlineData(1e-170, false)]
    [InlineData(1e-12, false)]
    [InlineData(1e170, true)]
    [InlineData(1e-170, true)]
    public void TheScaleOfTimeOnlyScalesTheSpectrum(double width, bool piecewise)
    {
        Complex Pulse(double t) => Unit.At(t / width) / width;
        var grid = new Grid(-34 * width, 34 * width, 1024);
        Spectrum found = piecewise
            ? NonlinearFourier.ForwardPiecewise(Pulse, [grid.First, grid.Last])
            : NonlinearFourier.Forward(Signal.FromFunction(grid, Pulse));
        Check.Close(found.Continuous!.Xi.Select(xi => Unit.B(xi * width)), found.Continuous.B, 1e-9);
        Assert.InRange(found.Continuous.B.Max(b => b.Magnitude), 0.8, 0.81);
        Check.Close(Unit.Eigenvalues, found.Discrete!.Eigenvalues.Select(eigenvalue => eigenvalue * width), 1e-9);
        Check.Close(Unit.NormingConstants, found.Discrete.NormingConstants, 1e-9, relative: true);
        Check.Close(Unit.Residues, found.Discrete.Residues.Select(residue => residue * width), 1e-9, relative: true);
        Assert.Equal(2 * 2.3 * 2.3, found.Diagnostics!.Energy!.Total * width, 1e-9);

        // The tolerance of an eigenvalue is absolute, so one of 1e12 cannot meet it.
        Assert.Equal(width < 1, found.Diagnostics.Warns(WarningCause.ToleranceNotReached));
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.01)]
    public void AShortPulseComesBackFromTheDefaultGridWithoutAWarning(double width)
    {
        Signal pulse = new SechPulse(2.3, Width: width).Sample(new Grid(-32 * width, 32 * width, 1024));
        Signal back = NonlinearFourier.Inverse(NonlinearFourier.Forward(pulse), pulse.Grid);
        Check.Close(pulse.Samples, back.Samples, 1e-9);
        Assert.Empty(back.Diagnostics!.Warnings);
    }

    [Theory]
    [InlineData(0, 0.3, 300)]
    [InlineData(1, 1e-4, 800)]
    [InlineData(1, 1e-6, -402.1)]
    public void AFunctionsFastOscillationIsNotTakenForASlowOne(double slow, double fast, double frequency)
    {
        Complex Pulse(double t) => Math.Exp(-t * t) * (slow + Complex.FromPolarCoordinates(fast, -frequency * t));
        Spectrum found = NonlinearFourier.ForwardPiecewise(Pulse, [-32, 32], new() { Part = SpectrumPart.Continuous });
        var (xi, b) = found.Continuous!.Xi.Zip(found.Continuous.B).MinBy(pair => Math.Abs(pair.First - frequency / 2));
        Assert.Equal(frequency / 2, xi, 0.02);
        Assert.Equal(Math.Sin(fast * Math.Sqrt(Math.PI)), b.Magnitude, 0.01 * fast);
        Check.Close([new DirectIntegrator(Pulse, -6, 6, 60_000).At(xi).B], [b], 1e-9);
    }

    [Theory]
    [InlineData(6)]
    [InlineData(15)]
    public void TheReflectionOfAStrongDefocusingPulseIsAccurateEverywhere(double amplitude)
    {
        var pulse = new SechPulse(amplitude, Kappa: -1);
        var options = new ForwardOptions { Xi = new Grid(-20, 20, 201), Nonlinearity = Nonlinearity.Defocusing };
        Spectrum found = NonlinearFourier.Forward(pulse.Sample(new Grid(-40, 40, 2048)), options);
        Check.Close(options.Xi.Select(xi => pulse.B(xi) / pulse.A(xi)), found.Continuous!.Reflection, 1e-10);
        Check.Close(options.Xi.Select(xi => pulse.A(xi)), found.Continuous.A, 1e-10, relative: true);
        Assert.Contains("b/a", Assert.Single(found.Diagnostics!.Warnings).Message);
    }
}
