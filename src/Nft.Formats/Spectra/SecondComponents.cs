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

        found ??= continuous is null ? null : FindRadiation(file, continuous);
        return found is not null && file.Number("version") == 1
            ? throw new InvalidInputException(
                $"The file has version 1, which knows no {found}. Add \"polarizations\": 2 if that is a second polarization, or 1 if it is yours.")
            : found is not null;
    }

    public static (ContinuousSpectrum? Continuous, DiscreteSpectrum? Discrete) Add(ISpectrumKeys file, ContinuousSpectrum? continuous, DiscreteSpectrum? discrete)
    {
        continuous = continuous?.WithSecondComponent(ReadRadiation(file, continuous));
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

    private static string[] KeysOf(ContinuousSpectrum continuous) => continuous.IsReflection ? ["reflection2", "r2"] : ["b2"];

    private static Complex[] ReadRadiation(ISpectrumKeys file, ContinuousSpectrum continuous) =>
        KeysOf(continuous).Select(file.Complexes).FirstOrDefault(values => values?.Length > 0)
        ?? throw new InvalidInputException($"The spectrum has 2 polarizations, but no {KeysOf(continuous)[0]}. Give it, even if it is all zeros.");

    /// <summary>The key of a second component on the real axis. One that nearly fits is refused, since passing over it would lose a polarization.</summary>
    private static string? FindRadiation(ISpectrumKeys file, ContinuousSpectrum continuous)
    {
        int count = continuous.Xi.Length;
        string[] own = KeysOf(continuous);
        foreach (string key in own.Union(["b2", "reflection2"]))
        {
            int length = OrNull(() => file.Complexes(key))?.Length ?? 0;
            if (Math.Min(length, count) < 2 || Math.Max(length, count) > 2 * Math.Min(length, count))
            {
                continue;
            }

            string? flaw = length != count ? $"There are {length} values of {key} for {count} values of ξ. Give one for each"
                : own.Contains(key) ? null
                : $"The file has {key} beside {(continuous.IsReflection ? "b/a" : "b")}. Give both polarizations as b, or both as b/a";
            return flaw is null ? key : throw new InvalidInputException($"{flaw}, or add \"polarizations\": 1 if {key} is yours.");
        }

        return null;
    }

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
