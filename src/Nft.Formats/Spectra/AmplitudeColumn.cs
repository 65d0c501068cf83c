namespace Nft.Pipeline.Spectra;

/// <summary>
/// One kind of the solitons' amplitudes in a table of many spectra. Such a table always has the logarithms too, since it cannot know
/// beforehand whether a value will be beyond double precision. One that is, is NaN.
/// </summary>
/// <param name="Name">What one value is called.</param>
/// <param name="Suffix">"2" for the second polarization.</param>
/// <param name="Read">Gives a value for each eigenvalue.</param>
internal sealed record AmplitudeColumn(string Name, string Suffix, Func<DiscreteSpectrum, Complex[]> Read)
{
    private static readonly AmplitudeColumn[] All =
    [
        new("normingConstant", "", part => Amplitudes.Unclipped(part.NormingConstants, part.LogNormingConstants)),
        new("residue", "", part => Amplitudes.Unclipped(part.Residues, part.LogResidues)),
        new("logNormingConstant", "", part => [.. part.LogNormingConstants]),
        new("logResidue", "", part => [.. part.LogResidues]),
        new("normingConstant", "2", part => Amplitudes.Unclipped(part.NormingConstants2, part.LogNormingConstants2)),
        new("residue", "2", part => Amplitudes.Unclipped(part.Residues2, part.LogResidues2)),
        new("logNormingConstant", "2", part => [.. part.LogNormingConstants2]),
        new("logResidue", "2", part => [.. part.LogResidues2]),
    ];

    public static AmplitudeColumn[] Of(int polarizations) => polarizations == 1 ? All[..(All.Length / 2)] : All;
}
