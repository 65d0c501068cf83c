using Nft.Core.Tests.References;

namespace Nft.Core.Tests.Analysis;

public class BadInputTests
{
    private static readonly Grid Times = new(-10, 10, 64);
    private static readonly Complex I = Complex.ImaginaryOne;

    [Fact]
    public void BadSignalsAreRefused()
    {
        Check.Refused("index 1 is NaN", () => _ = new Signal(new Grid(0, 1, 3), [0, new(0, double.NaN), 0]));
        Check.Refused("at least 2 samples", () => _ = new Signal(new Grid(0, 0, 1), [1]));
        Check.Refused("first < last", () => _ = new Grid(1, 0, 5));
        Check.Refused("one for each", () => _ = new Signal(Times, [1, 2]));
        Check.Refused("not a grid", () => Grid.Parse("0:1"));
        Check.Refused("NaN or infinite at t", () => NonlinearFourier.ForwardPiecewise(t => Math.Sqrt(t), [-1, 1]));
        Check.Refused("must increase", () => NonlinearFourier.ForwardPiecewise(_ => 1, [1, 0]));
    }

    [Fact]
    public void BadOptionsAreRefused()
    {
        Signal pulse = new SechPulse(1).Sample(Times);
        Check.Refused("tolerance", () => NonlinearFourier.Forward(pulse, new() { Tolerance = 0 }));
        Check.Refused("ξ must increase", () => NonlinearFourier.Forward(pulse, new() { Xi = [1, 1] }));
        Assert.ThrowsAny<OperationCanceledException>(
            () => NonlinearFourier.Forward(pulse, new() { Cancellation = new CancellationToken(canceled: true) }));
    }

    [Fact]
    public void BadSpectraAreRefused()
    {
        static void Invert(DiscreteSpectrum discrete) => NonlinearFourier.Inverse(new Spectrum(null, discrete), Times);
        Check.Refused("cannot exceed 1", () => NonlinearFourier.Inverse(new Spectrum(new ContinuousSpectrum([-1, 0, 1], [0, 1.01, 0])), Times));
        Check.Refused("on or below the real axis", () => Invert(new([1], [1])));
        Check.Refused("on or below the real axis", () => Invert(new([-I], [1])));
        Check.Refused("repeats", () => Invert(new([I, 2 * I, I], [1, 1, 2])));
        Check.Refused("is zero", () => Invert(new([I], [0])));
        Check.Refused("cannot have eigenvalues", () => _ = new Spectrum(null, new([I], [1]), Nonlinearity.Defocusing));
    }

    [Fact]
    public void SizesPastTheLimitsAreRefusedBeforeAnyWork()
    {
        Signal pulse = new SechPulse(1).Sample(Times);
        Check.Refused("limit", () => NonlinearFourier.Inverse(new Spectrum(null), new Grid(0, 1, int.MaxValue)));
        Check.Refused("limit", () => NonlinearFourier.Forward(pulse, new() { Xi = new Grid(0, 1, int.MaxValue) }));
        Check.Refused("limit", () => NonlinearFourier.Forward(pulse, new() { Xi = new Grid(-1e12, 1e12, 3) }));
        Check.Refused("limit", () => NonlinearFourier.Forward(Signal.FromFunction(Times, _ => 1e9)));
        Check.Refused("limit", () => NonlinearFourier.Forward(Signal.FromFunction(Times, _ => 1e3)));
        Check.Refused("limit", () => _ = new DiscreteSpectrum(new Complex[Limits.Eigenvalues + 1], new Complex[Limits.Eigenvalues + 1]));
    }

    [Theory]
    [InlineData(TransformMethod.Spps)]
    [InlineData(TransformMethod.Fast)]
    public void AnAllZeroSignalIsValid(TransformMethod method)
    {
        Spectrum spectrum = NonlinearFourier.Forward(Signal.FromFunction(Times, _ => 0), new() { Method = method });
        Assert.All(spectrum.Continuous!.A, a => Assert.Equal(1, a));
        Assert.All(spectrum.Continuous.B, b => Assert.Equal(0, b));
        Assert.Empty(spectrum.Discrete!.Eigenvalues);
        Signal back = NonlinearFourier.Inverse(spectrum, Times, new() { Method = method });
        Assert.All(back.Samples, q => Assert.Equal(0, q));
        Assert.Empty(spectrum.Diagnostics!.Warnings.Concat(back.Diagnostics!.Warnings));
    }

    [Fact]
    public void TinyAndOddInputsGiveFiniteResultsOrAClearError()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            double scale = Math.Pow(10, random.Between(-12, 6)), height = Math.Pow(10, random.Between(-20, 0.7) * (seed % 3 == 0 ? 1 : 0.1));
            var grid = Grid.FromStep(scale * random.Between(-20, 20), scale / 4, random.Next(2, 24));
            Complex Draw() => random.Next(3) == 0 ? 0 : new Complex(random.Between(-0.7, 0.7), random.Between(-0.7, 0.7));
            var method = (TransformMethod)(seed % 3);
            var kappa = seed % 5 == 0 ? Nonlinearity.Defocusing : Nonlinearity.Focusing;
            Spectrum spectrum = NonlinearFourier.Forward(Signal.FromFunction(grid, _ => height / scale * Draw()),
                new() { Method = method, Nonlinearity = kappa });
            ContinuousSpectrum part = spectrum.Continuous!;
            Assert.All(part.A.Zip(part.B),
                pair => Assert.Equal(1, Math.Pow(pair.First.Magnitude, 2) + (int)kappa * Math.Pow(pair.Second.Magnitude, 2), 1e-5));

            var ragged = new Spectrum(new ContinuousSpectrum(grid, [.. grid.Select(_ => Draw())]), null, kappa);
            Diagnostics inverse = NonlinearFourier.Inverse(ragged, new Grid(-5 / scale, 5 / scale, 9),
                new() { Method = method, Tolerance = 1e-9 * scale }).Diagnostics!;
            Assert.True(inverse.Warnings.Length > 0 || ragged.Continuous!.B.All(b => b == 0), $"Seed {seed}.");
        }
    }
}
