using Nft.Core.Tests.References;
using Nft.Vectors;

namespace Nft.Core.Tests.Analysis;

public class DualForwardTests
{
    private static readonly TurningPulse Example = new(new(2, new Complex(0, 1.5)), 1, -0.5);
    private static readonly Grid Window = new(-36, 36, 1200);

    [Fact]
    public void TheClosedFormGivesValuesThatWereComputedElsewhere()
    {
        Jones b = Example.B(0.5), first = Example.NormingConstants[0];
        Check.Close(
            [new(0.168569735620, -0.059944573492), new(0.960433328626, -0.070371955812), new(0.198697280039, -0.033554319331),
                new(0.228185329531, 1.882859690437), new(-0.418462071774, -0.250958745478), new(0.183200822254, 0.165949442777)],
            [Example.A(0.5), b.X, b.Y, Example.Eigenvalues[0], first.X, first.Y], 1e-12);
    }

    [Theory]
    [InlineData(512, 1, 1e-6, TransformMethod.Fast)]
    [InlineData(256, 1, 1e-9, TransformMethod.Fast)]
    [InlineData(256, 1, 1e-11, TransformMethod.Fast)]
    [InlineData(128, 1, 1e-9, TransformMethod.Fast)]
    [InlineData(128, -1, 1e-9, TransformMethod.Fast)]
    [InlineData(512, -1, 1e-6, TransformMethod.Spps)]
    [InlineData(256, 1, 1e-9, TransformMethod.Spps)]
    [InlineData(256, -1, 1e-9, TransformMethod.Spps)]
    [InlineData(128, 1, 1e-9, TransformMethod.Spps)]
    public void EveryVectorWidthGivesTheWholeSpectrum(int bits, int kappa, double tolerance, TransformMethod method)
    {
        var pulse = new TurningPulse(Example.Amplitude, 1, -0.5, kappa) { Delay = 1, Shift = -1, Axis = Jones.Draw(new Random(1)) };
        var options = new ForwardOptions
        {
            Xi = new Grid(-8, 8, 101),
            Tolerance = tolerance,
            Nonlinearity = (Nonlinearity)kappa,
            Method = method,
            Threads = 1,
        };
        Spectrum spectrum = Simd.AtWidth(bits, () => NonlinearFourier.ForwardDual(pulse.Sample(new Grid(-36, 36, 1100)), options));
        Assert.Equal(kappa > 0 ? 2 : 0, spectrum.Discrete!.Eigenvalues.Length);
        Assert.InRange(spectrum.ErrorAgainst(pulse), 0, tolerance);
        Assert.Empty(spectrum.Diagnostics!.Warnings);
    }

    [Theory]
    [InlineData(TransformMethod.Fast)]
    [InlineData(TransformMethod.Spps)]
    public void AnEmptyPolarizationGivesTheScalarSpectrum(TransformMethod method)
    {
        Signal pulse = new SechPulse(3.3, 1, Delay: -1, Shift: 0.5).Sample(Window), empty = Signal.FromFunction(Window, _ => 0);
        var options = new ForwardOptions { Xi = new Grid(-6, 6, 50), Method = method, Tolerance = 1e-11 };
        Spectrum scalar = NonlinearFourier.Forward(pulse, options);
        Spectrum first = NonlinearFourier.ForwardDual(new(pulse, empty), options), second = NonlinearFourier.ForwardDual(new(empty, pulse), options);
        var (continuous, discrete) = (scalar.Continuous!, scalar.Discrete!);
        Complex[] expected = [.. continuous.A, .. continuous.B, .. discrete.Eigenvalues, .. discrete.NormingConstants, .. discrete.Residues];
        (continuous, discrete) = (first.Continuous!, first.Discrete!);
        Check.Close(expected, [.. continuous.A, .. continuous.B, .. discrete.Eigenvalues, .. discrete.NormingConstants, .. discrete.Residues], 1e-11);
        Assert.All((Complex[])[.. continuous.B2, .. discrete.NormingConstants2, .. discrete.Residues2], value => Assert.Equal(Complex.Zero, value));
        (continuous, discrete) = (second.Continuous!, second.Discrete!);
        Check.Close(expected, [.. continuous.A, .. continuous.B2, .. discrete.Eigenvalues, .. discrete.NormingConstants2, .. discrete.Residues2], 1e-11);
        Assert.Empty(first.Diagnostics!.Warnings.Concat(second.Diagnostics!.Warnings));
    }

    [Fact]
    public void GuessesAndABoxGiveTheirOwnVectorSolitons()
    {
        var pulse = new TurningPulse(new(3, new Complex(1, 3)), 1, -2);
        var options = new ForwardOptions { Part = SpectrumPart.Discrete };
        (Complex, Jones, Jones)[] middle = [.. pulse.Eigenvalues.Zip(pulse.NormingConstants, pulse.Residues).Skip(1).Take(2)];
        Complex[] guesses = [pulse.Eigenvalues[2] + 0.2, pulse.Eigenvalues[1] - 0.2];
        var box = new SearchBox(-2, 2, guesses[0].Imaginary - 0.5, guesses[1].Imaginary + 0.5);
        foreach (ForwardOptions guided in (ForwardOptions[])[options with { EigenvalueGuesses = guesses }, options with { SearchBox = box }])
        {
            Spectrum found = NonlinearFourier.ForwardDual(pulse.Sample(Window), guided);
            Assert.InRange(found.Discrete!.ErrorAgainst(middle), 0, 1e-9);
            Assert.Empty(found.Diagnostics!.Warnings);
        }
    }

    [Fact]
    public void ATallStackKeepsItsPolarization()
    {
        var pulse = new TurningPulse(new(32.2, 0), 0, 1) { Axis = Jones.Draw(new Random(2)) };
        Spectrum found = NonlinearFourier.ForwardDual(pulse.Sample(new Grid(-36, 36, 2048)), new() { Part = SpectrumPart.Discrete });
        Assert.InRange(found.ErrorAgainst(pulse), 0, 1e-9);
        Assert.Empty(found.Diagnostics!.Warnings);
    }

    [Fact]
    public void ARotatedTrainHasTheScalarNormingConstantsAndNoWarning()
    {
        Signal train = Crowds.NyquistTrain(64, 3);
        Jones axis = Jones.Draw(new Random(6));
        var options = new ForwardOptions { Part = SpectrumPart.Discrete };
        DiscreteSpectrum scalar = NonlinearFourier.Forward(train, options).Discrete!;
        Signal Times(Complex share) => new(train.Grid, [.. train.Samples.Select(sample => share * sample)]);
        Spectrum found = NonlinearFourier.ForwardDual(new(Times(axis.X), Times(axis.Y)), options);
        Assert.InRange(found.Discrete!.ErrorAgainst([.. scalar.Eigenvalues.Select((lambda, k) =>
            (lambda, scalar.NormingConstants[k] * axis.Conjugate(), scalar.Residues[k] * axis.Conjugate()))]), 0, 1e-9);
        Assert.Empty(found.Diagnostics!.Warnings);
    }

    [Fact]
    public void AFarSolitonKeepsItsPolarizationInTheLogarithms()
    {
        Jones axis = Jones.Draw(new Random(3));
        DualSignal pulse = Jones.Sample(new Grid(970, 1030, 600), t => 1 / Math.Cosh(t - 1000) * axis);
        Spectrum found = NonlinearFourier.ForwardDual(pulse, new() { Part = SpectrumPart.Discrete, Tolerance = 1e-7 });
        Complex[] logs = [.. found.Discrete!.LogNormingConstants, .. found.Discrete.LogNormingConstants2];
        Check.Close([-axis.Conjugate().X, -axis.Conjugate().Y], logs.Select(log => Complex.Exp(log - 1000)), 1e-7);
        Assert.Equal(WarningCause.OutOfRange, Assert.Single(found.Diagnostics!.Warnings).Cause);
    }

    [Fact]
    public void AnXPulseThenAYPulseCombineTheirScalarSpectra()
    {
        SechPulse x = new(1.2, Delay: -16, Shift: 0.3), y = new(1.25, Delay: 16, Shift: 0.3);
        var times = new Grid(-50, 50, 1400);
        Spectrum found = NonlinearFourier.ForwardDual(new(x.Sample(times), y.Sample(times)), new() { Xi = new Grid(-3, 3, 31) });
        Assert.InRange(found.Continuous!.ErrorAgainst(xi => (x.A(xi) * y.A(xi), new(x.B(xi), x.A(xi) * y.B(xi)))), 0, 1e-9);
        Check.Close([y.Eigenvalues[0], x.Eigenvalues[0]], found.Discrete!.Eigenvalues, 1e-9);
        Check.Close([x.A(y.Eigenvalues[0]) * y.NormingConstants[0], x.NormingConstants[0]],
            [found.Discrete.NormingConstants2[0], found.Discrete.NormingConstants[1]], 1e-9, relative: true);
    }

    [Fact]
    public void TheEstimateCoversTheRoundingOfALargeDefocusingA()
    {
        var random = new Random(4);
        for (int trial = 0; trial < 10; trial++)
        {
            var pulse = new TurningPulse(random.Between(1.5, 4) * Jones.Draw(random), random.NextDouble(), -random.NextDouble(), -1);
            var options = new ForwardOptions { Xi = new Grid(-8, 8, 61), Nonlinearity = Nonlinearity.Defocusing, Tolerance = 1e-13 };
            Spectrum found = NonlinearFourier.ForwardDual(pulse.Sample(new Grid(-40, 40, 1400)), options);
            Assert.InRange(found.ErrorAgainst(pulse), 0, found.Diagnostics!.EstimatedError);
        }
    }

    [Fact]
    public void OverASeededFamilyNoMissIsSilentAndFewWarningsAreNeedless()
    {
        EstimateTrial[] trials = [.. Enumerable.Range(0, 120).Select(DualForwardFamily.Run)];
        Assert.DoesNotContain(trials, trial => trial.IsSilentMiss);

        // About two fifths of the family are undersampled or noisy on purpose.
        Assert.InRange(trials.Count(trial => trial.IsWarned), 36, 60);
        Assert.InRange(trials.Count(trial => trial.IsNeedless), 0, 0.05 * trials.Count(trial => trial.IsWarned));
    }

    [Fact]
    public void FewValuesOfAWideBandLeaveTheTreeInParts()
    {
        var options = new ForwardOptions { Xi = [-150, -1, 0, 0.5, 2, 150], Part = SpectrumPart.Continuous };
        Assert.InRange(NonlinearFourier.ForwardDual(Example.Sample(new Grid(-32, 32, 1024)), options).ErrorAgainst(Example), 0, 1e-9);
    }
}
