namespace Nft.Pipeline.Spectra;

/// <summary>Reads the second polarization of a spectrum file: the keys of the first, with a 2 after them.</summary>
internal static class SecondComponents
{
    private static readonly string[] DiscreteKeys = ["normingConstants2", "residues2", "logNormingConstants2", "logResidues2"];

    /// <summary>Whether the file has two polarizations. Where it does not say, the keys tell, though b2 may also be a user's β2.</summary>
    public static bool AreMeant(ISpectrumKeys file, ContinuousSpectrum? continuous, DiscreteSpectrum? discrete)
    {
        double? stated = OrNull(() => file.Number("polarizations"));
        if (stated is 1 or 2)
        {
            return stated == 2;
        }

        string? found = null;
        foreach (string key in DiscreteKeys)
        {
            found ??= discrete is not null && file.Complexes(key) is { Length: > 0 } ? key : null;
        }

        if (found is null && continuous is { Xi.Length: > 1 and var count } && OrNull(() => file.Complexes(KeyOf(continuous)))?.Length == count)
        {
            found = KeyOf(continuous);
        }

        return found is not null && file.Number("version") == 1
            ? throw new InvalidInputException(
                $"The file has version 1, which knows no {found}. Add \"polarizations\": 2 if that is a second polarization, or 1 if it is yours.")
            : found is not null;
    }

    public static (ContinuousSpectrum? Continuous, DiscreteSpectrum? Discrete) Add(ISpectrumKeys file, ContinuousSpectrum? continuous, DiscreteSpectrum? discrete)
    {
        continuous = continuous?.WithSecondComponent(file.Complexes(KeyOf(continuous)) is { Length: > 0 } second ? second
            : throw new InvalidInputException($"The spectrum has 2 polarizations, but no {KeyOf(continuous)}. Give it, even if it is all zeros."));
        if (discrete is null && continuous is not null)
        {
            return (continuous, null);
        }

        Amplitudes Read(string key, string logKey) => StoredSpectrum.ReadAmplitudes(file, key, logKey);
        return (continuous, new DiscreteSpectrum(
            (discrete?.Eigenvalues ?? []).AsSpan(),
            Read("normingConstants", "logNormingConstants"),
            Read("residues", "logResidues"),
            Read("normingConstants2", "logNormingConstants2"),
            Read("residues2", "logResidues2")));
    }

    private static string KeyOf(ContinuousSpectrum continuous) => continuous.IsReflection ? "reflection2" : "b2";

    /// <summary>A key of another form than ours is the user's own.</summary>
    private static T? OrNull<T>(Func<T?> read)
    {
        try
        {
            return read();
        }
        catch (InvalidInputException)
        {
            return default;
        }
    }
}
