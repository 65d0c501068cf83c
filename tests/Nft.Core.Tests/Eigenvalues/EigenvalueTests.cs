using System.Globalization;
using System.Text.RegularExpressions;
using Nft.Core.Tests.References;

namespace Nft.Core.Tests.Eigenvalues;

public abstract class EigenvalueTests(TransformMethod method)
{
    private static readonly Grid Window = new(-32, 32, 2048);

    [Theory]
    [InlineData(0.45)]
    [InlineData(0.503)]
    [InlineData(1.497)]
    [InlineData(1.503)]
    [InlineData(1.50001)]
    [InlineData(3.2)]
    [InlineData(22.3)]
    public void NoneIsMissedAndNoneIsSpurious(double amplitude)
    {
        var pulse = new SechPulse(amplitude, Shift: 0.3);
        Spectrum spectrum = Find(pulse.Sample(Window));
        Check.Matches(pulse, spectrum, 1e-9);
        Assert.Empty(spectrum.Diagnostics!.Warnings);
    }

    [Fact]
    public void TheResidueOfOnePointTwoSechIsKnown() =>
        Check.Close([new(0, -1.4734513447)], Find(new SechPulse(1.2).Sample(Window)).Discrete!.Residues, 1e-9);

    [Fact]
    public void AZeroOnTheAxisIsNamedAndNotListed()
    {
        var pulse = new SechPulse(1.5);
        Spectrum spectrum = NonlinearFourier.Forward(pulse.Sample(Window), new() { Xi = [0], Method = method });
        Check.Close([0, 1, Complex.ImaginaryOne], [spectrum.Continuous!.A[0], spectrum.Continuous.B[0], .. spectrum.Discrete!.Eigenvalues], 1e-9);
        Assert.Equal([WarningCause.RealAxisZero], spectrum.Diagnostics!.Warnings.Select(warning => warning.Cause));
    }

    [Fact]
    public void AZeroOnTheAxisIsPlacedWhereItIs()
    {
        Spectrum spectrum = NonlinearFourier.Forward(new SechPulse(1.5).Sample(Window), new() { Method = method });
        string place = Regex.Match(Assert.Single(spectrum.Diagnostics!.Warnings).Message, @"at ξ = (\S+)\. ").Groups[1].Value;
        Assert.Equal(0, double.Parse(place, CultureInfo.InvariantCulture), 1e-6);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(600)]
    public void ASolitonInAHugeWindowDoesNotOverflow(double delay)
    {
        var pulse = new SechPulse(1, Delay: delay);
        Check.Matches(pulse, Find(pulse.Sample(new Grid(-800, 800, 16384))), 1e-9);
    }

    [Fact]
    public void ANormingConstantBeyondDoublePrecisionIsNamed()
    {
        Spectrum spectrum = Find(new SechPulse(1, Delay: 1000).Sample(new Grid(970, 1030, 1024)));
        Check.Close([new(0, 0.5)], spectrum.Discrete!.Eigenvalues, 1e-9);
        Assert.True(spectrum.Diagnostics.Warns(WarningCause.OutOfRange));
    }

    [Fact]
    public void SolitonsFarApartKeepTheirNormingConstants()
    {
        // Far apart, each sees the other only through that one's a.
        SechPulse left = new(1, Delay: -70, Shift: 0.4, Width: 0.5), right = new(1, Delay: 60, Shift: -1);
        DiscreteSpectrum found = Find(Signal.FromFunction(new Grid(-100, 100, 8192), t => left.At(t) + right.At(t))).Discrete!;
        Check.Close([left.Eigenvalues[0], right.Eigenvalues[0]], found.Eigenvalues, 1e-9);
        Check.Close([left.NormingConstants[0] / right.A(left.Eigenvalues[0]), right.NormingConstants[0] * left.A(right.Eigenvalues[0])],
            found.NormingConstants, 1e-9, relative: true);
    }

    [Theory]
    [InlineData(0.001, 0)]
    [InlineData(0, -0.001)]
    public void APairAThousandthApartIsResolved(double real, double imaginary)
    {
        var given = new DiscreteSpectrum([new(0.2, 0.6), new(0.2 + real, 0.6 + imaginary - 1e-7)], [1, new(0, 2)]);
        Spectrum spectrum = Find(NonlinearFourier.Inverse(new Spectrum(null, given), new Grid(-45, 45, 2048)));
        Check.Close(given.Eigenvalues, spectrum.Discrete!.Eigenvalues, 1e-10);
        Check.Close(given.NormingConstants, spectrum.Discrete.NormingConstants, 1e-9, relative: true);
        Assert.Empty(spectrum.Diagnostics!.Warnings);
    }

    [Fact]
    public void ADoubleEigenvalueIsReportedAsSuch()
    {
        // The double-pole soliton at λ = i/2.
        Spectrum spectrum = Find(
            Signal.FromFunction(new Grid(-40, 40, 2048), t => 4 * (Math.Cosh(t) - t * Math.Sinh(t)) / (Math.Cosh(2 * t) + 1 + 2 * t * t)));
        Check.Close([new(0, 0.5), new(0, 0.5)], spectrum.Discrete!.Eigenvalues, 1e-11);
        Assert.True(spectrum.Diagnostics.Warns(WarningCause.MultipleEigenvalue));
        Assert.False(spectrum.Diagnostics.Warns(WarningCause.EigenvalueCountUnsettled));
    }

    [Fact]
    public void ANoisyFrameHasAsManyEigenvaluesAsAnIndependentContourCounts()
    {
        var pulse = new RandomPulse(RandomPulse.Noise(new Random(3), 0.9, 4), new Grid(-12, 12, 600), 1);
        DiscreteSpectrum found = Find(pulse.Signal).Discrete!;
        DirectIntegrator reference = pulse.Integrator(1000);
        Assert.All(found.Eigenvalues, eigenvalue => Assert.InRange(reference.Newton(eigenvalue).Step.Magnitude, 0, 1e-8));

        const double Height = 0.02;
        Complex[] contour = [.. new Grid(-8, 8, 1500).Select(x => new Complex(x, Height)),
            .. new Grid(0, Math.PI, 100).Select(angle => Complex.FromPolarCoordinates(8, angle) + new Complex(0, Height))];
        DirectIntegrator coarse = pulse.Integrator(300);
        Complex[] a = [.. contour.Select(lambda => coarse.At(lambda).A)];
        double turns = a.Zip(a.Skip(1), (from, to) => (to / from).Phase).Sum() / Math.Tau;
        Assert.Equal(turns, found.Eigenvalues.Count(eigenvalue => eigenvalue.Imaginary > Height), 0.01);
        Assert.InRange(turns, 5, 30);
    }

    [Fact]
    public void ACountThatCannotBeSettledIsNamed()
    {
        // So strong a chirp reflects a whole band, in which a is far below rounding.
        Spectrum spectrum = Find(new SechPulse(25, Chirp: 60).Sample(new Grid(-32, 32, 4096)));
        Assert.True(spectrum.Diagnostics.Warns(WarningCause.EigenvalueCountUnsettled));
    }

    private Spectrum Find(Signal pulse) => NonlinearFourier.Forward(pulse, new() { Part = SpectrumPart.Discrete, Method = method });
}

public class SppsEigenvalueTests() : EigenvalueTests(TransformMethod.Spps);

public class FastEigenvalueTests() : EigenvalueTests(TransformMethod.Fast);
