using System.Collections.Immutable;
using Nft.Pipeline.Files;

namespace Nft.Pipeline.Spectra;

/// <summary>A single number of a spectrum file. Lists of classes are precompiled, and those of tuples would slow every short run.</summary>
internal sealed record StoredNumber(string Key, double Value);

/// <summary>A complex array of a spectrum file.</summary>
internal sealed record StoredArray(string Key, ImmutableArray<Complex> Values);

/// <summary>The keys of a spectrum file and what they mean, for all of its formats.</summary>
internal static class StoredSpectrum
{
    private const string Center = "pulseCenter", Duration = "pulseDuration", Distance = "evolvedDistance", Polarizations = "polarizations";

    // Version 2 adds what a reader of version 1 would get wrong.
    private const int FirstVersion = 1, NewestVersion = 2;

    private static readonly (string Stem, string Key)[] Stems =
        [("eig", "eigenvalues"), ("normi", "normingConstants"), ("resid", "residues"), ("kap", "kappa")];

    public static StoredValues Values(Spectrum spectrum) => new(
        SpectrumFile.Format, Numbers(spectrum), spectrum.Continuous is { } part ? [new("xi", part.Xi)] : [], Arrays(spectrum), spectrum.Diagnostics);

    /// <summary>The single numbers to write. The version is the lowest that holds the spectrum.</summary>
    public static List<StoredNumber> Numbers(Spectrum spectrum)
    {
        bool isDual = spectrum.Polarizations == 2;
        var numbers = new List<StoredNumber> { new("version", isDual || spectrum.Discrete?.IsClipped == true ? NewestVersion : FirstVersion) };
        if (isDual)
        {
            numbers.Add(new(Polarizations, 2));
        }

        numbers.Add(new("kappa", (int)spectrum.Nonlinearity));
        if (spectrum.Continuous?.Placement.Center is { } center)
        {
            numbers.Add(new(Center, center));
            numbers.Add(new(Duration, spectrum.Continuous.Placement.Duration));
        }

        if (spectrum.Continuous?.Placement.Distance is { } distance and not 0)
        {
            numbers.Add(new(Distance, distance));
        }

        return numbers;
    }

    /// <summary>The complex arrays to write. A clipped amplitude is never written: logarithms take the place of all.</summary>
    public static List<StoredArray> Arrays(Spectrum spectrum)
    {
        var arrays = new List<StoredArray>();
        void Add(string key, ImmutableArray<Complex> values, int expected)
        {
            if (values.Length == expected)
            {
                arrays.Add(new(key, values));
            }
        }

        if (spectrum.Continuous is { } continuous)
        {
            Add("a", continuous.A, continuous.Xi.Length);
            Add(continuous.IsReflection ? "reflection" : "b", continuous.Given, continuous.Xi.Length);
            Add(continuous.IsReflection ? "reflection2" : "b2", continuous.Given2, continuous.Xi.Length);
        }

        if (spectrum.Discrete is { IsClipped: var asLogs, Eigenvalues.Length: var count } discrete)
        {
            Add("eigenvalues", discrete.Eigenvalues, count);
            Add(asLogs ? "logNormingConstants" : "normingConstants", asLogs ? discrete.LogNormingConstants : discrete.NormingConstants, count);
            Add(asLogs ? "logResidues" : "residues", asLogs ? discrete.LogResidues : discrete.Residues, count);
            if (spectrum.Polarizations == 2)
            {
                Add(asLogs ? "logNormingConstants2" : "normingConstants2", asLogs ? discrete.LogNormingConstants2 : discrete.NormingConstants2, count);
                Add(asLogs ? "logResidues2" : "residues2", asLogs ? discrete.LogResidues2 : discrete.Residues2, count);
            }
        }

        return arrays;
    }

    public static (Spectrum Spectrum, PhysicalScales? Scales) Read(ISpectrumKeys file)
    {
        if (!Has(file, "format") && !Has(file, "xi") && !Has(file, "eigenvalues"))
        {
            throw new InvalidInputException(
                $"This is not a spectrum: it has neither the format '{SpectrumFile.Format}' nor xi or eigenvalues. 'nft forward' writes one.");
        }

        CheckFormat(file);
        RefuseMisspellings(file);
        Nonlinearity nonlinearity = ReadNonlinearity(file);
        var (continuous, discrete) = (ReadContinuous(file), ReadDiscrete(file));
        if (SecondComponents.AreMeant(file, continuous, discrete))
        {
            (continuous, discrete) = SecondComponents.Add(file, continuous, discrete);
        }

        var spectrum = new Spectrum(continuous, discrete, nonlinearity) { Diagnostics = file.ReadDiagnostics() };
        return (spectrum, file.ReadScales());
    }

    public static Nonlinearity ReadNonlinearity(ISpectrumKeys file) => (file.Number("kappa") ?? 1) is var kappa && kappa is 1 or -1
        ? (Nonlinearity)(int)kappa
        : throw new InvalidInputException(FormattableString.Invariant($"kappa is {kappa}, but it must be 1 (focusing) or -1 (defocusing)."));

    /// <summary>Comes before all else, since a newer version may have changed anything.</summary>
    public static void CheckFormat(ISpectrumKeys file)
    {
        if (file.Text("format") is { } format && !format.Trim().Equals(SpectrumFile.Format, StringComparison.OrdinalIgnoreCase))
        {
            string advice = StoredPeriodicSpectrum.IsMeant(file) ? " Read it as a periodic spectrum." : "";
            throw new InvalidInputException($"The format is '{InputFile.Excerpt(format)}', but that of a spectrum is '{SpectrumFile.Format}'.{advice}");
        }

        double? version = file.Number("version");
        if (version is not (null or FirstVersion or NewestVersion))
        {
            throw new InvalidInputException(FormattableString.Invariant(
                $"The file has version {version}, but this release reads versions up to {NewestVersion}. A newer file needs a newer release of Nft."));
        }

        if (version == NewestVersion && file.Number(Polarizations) is { } polarizations and not (1 or 2))
        {
            throw new InvalidInputException(FormattableString.Invariant(
                $"The file holds {polarizations} polarizations, but a spectrum has 1 or 2."));
        }
    }

    public static PhysicalScales ScalesOf(double? timeSeconds, double? powerWatts) => timeSeconds > 0 && powerWatts > 0
        ? new PhysicalScales(timeSeconds.Value, powerWatts.Value)
        : throw new InvalidInputException("The normalization needs timeSeconds and powerWatts, both above 0.");

    /// <summary>The scales of a format that has no nested keys.</summary>
    public static PhysicalScales? FlatScales(ISpectrumKeys file) => file.Number("timeSeconds") is { } time ? ScalesOf(time, file.Number("powerWatts")) : null;

    /// <summary>Amplitudes from their values, or else from their logarithms.</summary>
    public static Amplitudes ReadAmplitudes(ISpectrumKeys file, string key, string logKey) =>
        file.Complexes(key) is { Length: > 0 } values ? Amplitudes.FromValues(values) : Amplitudes.FromLogs(file.Complexes(logKey));

    private static bool Has(ISpectrumKeys file, string key) => file.Names.Contains(key, StringComparer.OrdinalIgnoreCase);

    // Other keys are the user's own, but a slip in one of these would silently change the spectrum.
    private static void RefuseMisspellings(ISpectrumKeys file)
    {
        foreach (string name in file.Names)
        {
            foreach (var (stem, key) in Stems)
            {
                if (name.StartsWith(stem, StringComparison.OrdinalIgnoreCase) && !Has(file, key))
                {
                    throw new InvalidInputException(name == key + "2" && key is "normingConstants" or "residues"
                        ? $"The file has {name}, but no {key}. Give both polarizations in the same form."
                        : $"The key \"{InputFile.Excerpt(name)}\" is unknown. Did you mean \"{key}\"?");
                }
            }
        }
    }

    private static ContinuousSpectrum? ReadContinuous(ISpectrumKeys file)
    {
        double[] xi = file.Reals("xi") ?? [];
        Require.AtMost(xi.Length, Limits.Samples, "values of ξ");
        Complex[] a = file.Complexes("a") ?? [], b = file.Complexes("b") ?? [];
        Complex[] reflection = b.Length == 0 && xi.Length > 0 ? ReadReflection(file) : [];
        if (xi.Length + a.Length + b.Length == 0 && file.Complexes("reflection") is null or [])
        {
            return null;
        }

        var placement = new Placement(file.Number(Center), file.Number(Distance) ?? 0, file.Number(Duration) ?? 0);
        if (!double.IsFinite((placement.Center ?? 0) + placement.Distance + placement.Duration))
        {
            throw new InvalidInputException($"{Center}, {Duration} and {Distance} must be finite numbers.");
        }

        bool isReflection = reflection.Length > 0;
        return ContinuousSpectrum.Adopt(ContinuousSpectrum.CheckedXi(xi), isReflection ? reflection : b, a, placement, isReflection);
    }

    // r is its usual symbol, and so its usual name in a workspace.
    private static Complex[] ReadReflection(ISpectrumKeys file) =>
        file.Complexes("reflection") is { Length: > 0 } values ? values : file.Complexes("r") is { Length: > 0 } named ? named
        : throw new InvalidInputException("There are values of ξ, but 0 values of b. Give b, or b/a as \"reflection\".");

    private static DiscreteSpectrum? ReadDiscrete(ISpectrumKeys file)
    {
        Complex[]? eigenvalues = file.Complexes("eigenvalues");
        Amplitudes normingConstants = ReadAmplitudes(file, "normingConstants", "logNormingConstants");
        Amplitudes residues = ReadAmplitudes(file, "residues", "logResidues");
        return eigenvalues is null && normingConstants.Logs.IsEmpty && residues.Logs.IsEmpty ? null : new(eigenvalues, normingConstants, residues);
    }
}
