using Nft.Core.Tests.References;

namespace Nft.Core.Tests.Eigenvalues;

public sealed class GuidedSearchTests
{
    private static readonly SechPulse Pulse = new(4.3, Delay: 1, Shift: 0.5);
    private static readonly Signal Samples = Pulse.Sample(new Grid(-32, 32, 1024));
    private static readonly ForwardOptions Discrete = new() { Part = SpectrumPart.Discrete };

    [Fact]
    public void GuessesGiveOnlyTheirOwnEigenvalues()
    {
        Spectrum found = NonlinearFourier.Forward(Samples, Discrete with { EigenvalueGuesses = [new(0.6, 0.7), new(0.4, 2.9)] });
        Check.Close([Pulse.Eigenvalues[1], Pulse.Eigenvalues[3]], found.Discrete!.Eigenvalues, 1e-9);
        Check.Close([Pulse.NormingConstants[1], Pulse.NormingConstants[3]], found.Discrete.NormingConstants, 1e-9, relative: true);
        Assert.Empty(found.Diagnostics!.Warnings);
    }

    [Fact]
    public void ABoxGivesAllThatItHolds()
    {
        Spectrum found = NonlinearFourier.Forward(Samples, Discrete with { SearchBox = new(0, 1, 1, 3) });
        Check.Close(Pulse.Eigenvalues[1..3], found.Discrete!.Eigenvalues, 1e-9);
        Check.Close(Pulse.Residues[1..3], found.Discrete.Residues, 1e-9, relative: true);
        Assert.Empty(found.Diagnostics!.Warnings);
    }

    [Theory]
    [InlineData(0, 1, 2)]
    [InlineData(0.1, 1, 2)]
    [InlineData(0.1, 0.4, 0)]
    public void ABoxMayBeOpenOrReachTheAxis(double floor, double right, int count)
    {
        Spectrum found = NonlinearFourier.Forward(Samples, Discrete with { SearchBox = new(double.NegativeInfinity, right, floor, 2) });
        Check.Close(Pulse.Eigenvalues[^count..], found.Discrete!.Eigenvalues, 1e-9);
    }

    [Theory]
    [InlineData(0.5, 1, 0.1, 9, 4)]
    [InlineData(-1, 0.5, 0.1, 9, 4)]
    [InlineData(0, 1, 0.8, 2.8, 3)]
    [InlineData(0.500001, 1, 0.1, 9, 0)]
    public void ABoxHoldsWhatLiesOnItsEdges(double left, double right, double floor, double top, int count)
    {
        Spectrum found = NonlinearFourier.Forward(Samples, Discrete with { SearchBox = new(left, right, floor, top) });
        Check.Close(Pulse.Eigenvalues[^count..], found.Discrete!.Eigenvalues, 1e-9);
    }

    [Fact]
    public void AnEigenvalueIsListedOnceAndAGuessThatLeadsNowhereIsNamed()
    {
        var soliton = new SechPulse(1.2);
        Spectrum found = NonlinearFourier.Forward(soliton.Sample(Samples.Grid),
            Discrete with { EigenvalueGuesses = [new(0, 0.7), new(0, 0.7), new(1e9, 1e9)] });
        Check.Matches(soliton, found, 1e-9);
        Assert.Contains("2 of the 3 guesses", Assert.Single(found.Diagnostics!.Warnings).Message);
    }

    [Fact]
    public void InNoiseEachGuessLeadsToItsNearestEigenvalue()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            Signal noise = Signal.FromFunction(new Grid(-12, 12, 400), RandomPulse.Noise(random, 1.8, 4));
            ForwardOptions options = Discrete with { Tolerance = 1e-6 };
            Complex[] all = [.. NonlinearFourier.Forward(noise, options).Discrete!.Eigenvalues];
            Complex[] wanted = [.. all.Where(eigenvalue => eigenvalue.Imaginary > 0.1 && random.Next(2) == 0)];
            double Room(Complex own) => all.Where(other => other != own).Select(other => (other - own).Magnitude).Append(own.Imaginary).Min();
            Complex[] guesses = [.. wanted.Select(own => own + Complex.FromPolarCoordinates(Room(own) / 4, random.Between(0, Math.Tau)))];
            Check.Close(wanted, NonlinearFourier.Forward(noise, options with { EigenvalueGuesses = guesses }).Discrete!.Eigenvalues, 2e-6);
        }
    }

    [Fact]
    public void AnEmptyBoxAndAGuessBelowTheAxisAreRefused()
    {
        Check.Refused("search box", () => NonlinearFourier.Forward(Samples, Discrete with { SearchBox = new(0, 1, -2, -1) }));
        Check.Refused("search box", () => NonlinearFourier.Forward(Samples, Discrete with { SearchBox = new(0, double.NaN, 0, 1) }));
        Check.Refused("guess at index 1", () => NonlinearFourier.Forward(Samples, Discrete with { EigenvalueGuesses = [Complex.ImaginaryOne, 1] }));
    }
}
