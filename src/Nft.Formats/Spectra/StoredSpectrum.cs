using Nft.Pipeline.Files;

namespace Nft.Pipeline.Spectra;

/// <summary>What a spectrum file holds, in any format and not yet checked. An array is null where the file leaves it out.</summary>
internal sealed class StoredSpectrum
{
    public double? Kappa { get; set; }

    public double[]? Xi { get; set; }

    public Complex[]? A { get; set; }

    public Complex[]? B { get; set; }

    public Complex[]? Eigenvalues { get; set; }

    public Complex[]? NormingConstants { get; set; }

    public Complex[]? Residues { get; set; }

    public Diagnostics? Diagnostics { get; set; }

    public PhysicalScales? Scales { get; set; }

    /// <summary>Comes before all else, since a newer version may have changed anything.</summary>
    public static void CheckFormat(string? format, double? version)
    {
        if (format is not null && !format.Trim().Equals(SpectrumFile.Format, StringComparison.OrdinalIgnoreCase))
        {
            throw new InvalidInputException($"The format is '{InputFile.Excerpt(format)}', but that of a spectrum is '{SpectrumFile.Format}'.");
        }

        if (version is not (null or SpectrumFile.Version))
        {
            throw new InvalidInputException(FormattableString.Invariant(
                $"The file has version {version}, but this release reads version {SpectrumFile.Version}. A newer file needs a newer release of Nft."));
        }
    }

    public static InvalidInputException NotASpectrum() =>
        new($"This is not a spectrum: it has neither the format '{SpectrumFile.Format}' nor xi or eigenvalues. 'nft forward' writes one.");

    public static PhysicalScales ScalesOf(double? timeSeconds, double? powerWatts) => timeSeconds > 0 && powerWatts > 0
        ? new PhysicalScales(timeSeconds.Value, powerWatts.Value)
        : throw new InvalidInputException("The normalization needs timeSeconds and powerWatts, both above 0.");

    public Spectrum ToSpectrum(string path) => InputFile.Naming(path, () =>
    {
        if (Kappa is not (null or 1 or -1))
        {
            throw new InvalidInputException(FormattableString.Invariant($"kappa is {Kappa}, but it must be 1 (focusing) or -1 (defocusing)."));
        }

        Require.AtMost(Xi?.Length ?? 0, Limits.Samples, "values of ξ");
        bool hasContinuous = Xi?.Length > 0 || B?.Length > 0 || A?.Length > 0;
        bool hasDiscrete = Eigenvalues is not null || NormingConstants?.Length > 0 || Residues?.Length > 0;
        return new Spectrum(
            hasContinuous ? ContinuousSpectrum.Adopt(ContinuousSpectrum.CheckedXi(Xi ?? []), B ?? [], A ?? []) : null,
            hasDiscrete ? new DiscreteSpectrum(Eigenvalues, NormingConstants, Residues) : null,
            (Nonlinearity)(int)(Kappa ?? 1))
        {
            Diagnostics = Diagnostics,
        };
    });
}
