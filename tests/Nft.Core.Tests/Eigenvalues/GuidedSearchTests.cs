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
}
