using CsCheck;
using Nft.Core.Tests.References;
using Nft.Vectors;
using Check = Nft.Core.Tests.References.Check;

namespace Nft.Core.Tests.Analysis;

public class ErrorEstimateTests
{
    private static readonly Grid Window = new(-32, 32, 1024);

    [Fact]
    public void OverARandomFamilyTheErrorIsWithinTheToleranceOrWarnedOfAndNeverTenTimesTheEstimate()
    {
        // The reference integration is good to this.
        const double ReferenceError = 2e-11;
        int met = 0;
        for (int seed = 0; seed < 520; seed++)
        {
            var pulse = RandomPulse.FromSeed(seed);
            var options = new ForwardOptions
            {
                Xi = new Grid(-6, 6, 5),
                Tolerance = Math.Pow(10, -3 - seed / 4 % 7),
                Method = seed % 3 == 0 ? TransformMethod.Spps : TransformMethod.Fast,
                Nonlinearity = (Nonlinearity)pulse.Kappa,
            };
            Spectrum spectrum = NonlinearFourier.Forward(pulse.Signal, options);
            DirectIntegrator reference = pulse.Integrator(1200);
            (Complex A, Complex B)[] expected = [.. options.Xi.Select(xi => reference.At(xi))];
            double error = spectrum.Discrete!.Eigenvalues.Select(eigenvalue => reference.Newton(eigenvalue).Step.Magnitude)
                .Append(Check.Distance(expected.Select(pair => pair.A), spectrum.Continuous!.A))
                .Append(Check.Distance(expected.Select(pair => pair.B), spectrum.Continuous.B)).Max();

            Diagnostics diagnostics = spectrum.Diagnostics!;
            bool warned = diagnostics.Warns(WarningCause.ToleranceNotReached);
            Assert.True(warned || error <= options.Tolerance, $"Seed {seed}: error {error} without a warning.");
            Assert.True(error <= 10 * diagnostics.EstimatedError + ReferenceError,
                $"Seed {seed}: error {error}, estimate {diagnostics.EstimatedError}.");
            Assert.False(diagnostics.Warns(WarningCause.EigenvalueCountUnsettled), $"Seed {seed}.");
            met += warned ? 0 : 1;
        }

        // Warning of everything would pass the checks above. About a fifth of the family is undersampled on purpose.
        Assert.InRange(met, 400, 520);
    }

    [Fact]
    public void TheTwoMethodsAgreeOnRandomSignals() => Gen.Int[1000, 1_000_000].Sample(seed =>
    {
        var pulse = RandomPulse.FromSeed(seed);
        var options = new ForwardOptions
        {
            Xi = new Grid(-7, 5, 57),
            Part = SpectrumPart.Continuous,
            Tolerance = 1e-8,
            Nonlinearity = (Nonlinearity)pulse.Kappa
        };
        ContinuousSpectrum fast = NonlinearFourier.Forward(pulse.Signal, options with { Method = TransformMethod.Fast }).Continuous!;
        ContinuousSpectrum spps = NonlinearFourier.Forward(pulse.Signal, options with { Method = TransformMethod.Spps }).Continuous!;
        Check.Close([.. fast.A, .. fast.B], [.. spps.A, .. spps.B], 2e-8);
    }, seed: "0000000000aA", iter: 60, threads: 1);

    [Fact]
    public void UndersamplingIsNamed()
    {
        var pulse = new SechPulse(2.2, Width: 0.3);
        Spectrum spectrum = NonlinearFourier.Forward(pulse.Sample(new Grid(-16, 16, 128)), new() { Xi = new Grid(-3, 3, 31) });
        Assert.True(spectrum.Diagnostics.Warns(WarningCause.Undersampled));
        Check.Close(spectrum.Continuous!.Xi.Select(xi => pulse.B(xi)), spectrum.Continuous.B, spectrum.Diagnostics!.EstimatedError);
    }

    [Fact]
    public void AWindowThatCutsTheSignalIsNamed() =>
        Assert.True(NonlinearFourier.Forward(new SechPulse(1.2).Sample(new Grid(-4, 4, 256))).Diagnostics.Warns(WarningCause.Truncated));

    [Theory]
    [InlineData(TransformMethod.Spps)]
    [InlineData(TransformMethod.Fast)]
    public void AnUnreachableToleranceGivesTheBestResultAndSaysSo(TransformMethod method)
    {
        var pulse = new SechPulse(2.2);
        Spectrum spectrum = NonlinearFourier.Forward(pulse.Sample(Window), new() { Tolerance = 1e-300, Method = method, Xi = new Grid(-5, 5, 21) });
        Assert.True(spectrum.Diagnostics.Warns(WarningCause.ToleranceNotReached));
        Check.Matches(pulse, spectrum, 1e-12);
    }

    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void AFrameThatIsNoisyUpToItsEndsMatchesDirectIntegrationAtEveryWidth(int bits)
    {
        // Long enough for the series to be cut into segments.
        var pulse = new RandomPulse(RandomPulse.Noise(new Random(7), 0.15, 3), new Grid(-60, 60, 400), 1);
        var options = new ForwardOptions { Xi = new Grid(-2, 1.5, 5), Tolerance = 1e-7, Method = TransformMethod.Spps, Threads = 1 };
        Spectrum found = Simd.AtWidth(bits, () => NonlinearFourier.Forward(pulse.Signal, options));
        DirectIntegrator reference = pulse.Integrator(2000);
        Check.Close(options.Xi.Select(xi => reference.At(xi).A), found.Continuous!.A, 1e-7);
        Check.Close(options.Xi.Select(xi => reference.At(xi).B), found.Continuous.B, 1e-7);
        Assert.NotEmpty(found.Discrete!.Eigenvalues);
        Check.Close(found.Discrete.Eigenvalues.Select(eigenvalue => reference.BoundState(eigenvalue).Norming), found.Discrete.NormingConstants,
            1e-7, relative: true);
    }

    [Fact]
    public void ALongNoisyFrameMatchesDirectIntegrationOnAnyNumberOfThreads()
    {
        var pulse = new RandomPulse(RandomPulse.Noise(new Random(5), 0.2, 8), new Grid(-600, 600, 20_000), 1);
        var options = new ForwardOptions { Xi = new Grid(-5, 5, 3), Part = SpectrumPart.Continuous, Tolerance = 1e-6 };
        Signal signal = pulse.Signal;
        ContinuousSpectrum one = NonlinearFourier.Forward(signal, options with { Threads = 1 }).Continuous!;
        Assert.Equal<Complex>(one.B, NonlinearFourier.Forward(signal, options with { Threads = 2 }).Continuous!.B);
        DirectIntegrator reference = pulse.Integrator(30_000);
        Check.Close(one.Xi.Select(xi => reference.At(xi).A), one.A, 1e-6);
        Check.Close(one.Xi.Select(xi => reference.At(xi).B), one.B, 1e-6);
    }
}
