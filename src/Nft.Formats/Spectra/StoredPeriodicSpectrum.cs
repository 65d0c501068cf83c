using System.Collections.Immutable;
using Nft.Pipeline.Files;

namespace Nft.Pipeline.Spectra;

/// <summary>The keys of a periodic spectrum's file and what they mean, for all of its formats.</summary>
internal static class StoredPeriodicSpectrum
{
    public const string Format = "nft-periodic-spectrum";

    private const int Version = 1;

    public static bool IsMeant(ISpectrumKeys file) =>
        file.Names.Contains("format", StringComparer.OrdinalIgnoreCase) && Format.Equals(file.Text("format")?.Trim(), StringComparison.OrdinalIgnoreCase);

    public static StoredValues Values(PeriodicSpectrum spectrum)
    {
        var values = new StoredValues(
            Format,
            [
                new("version", Version), new("period", spectrum.Period), new("kappa", (int)spectrum.Nonlinearity),
                new("phaseShift", spectrum.PhaseShift), new("startTime", spectrum.StartTime),
            ],
            [
                new("multiplicities", [.. spectrum.Multiplicities.Select(count => (double)count)]),
                new("kinds", [.. spectrum.Kinds.Select(kind => (double)kind)]),
            ],
            [new("main", spectrum.Main), new("auxiliary", spectrum.Auxiliary)],
            spectrum.Diagnostics);
        if (!spectrum.Spines.IsEmpty)
        {
            values.Complexes.Add(new("spines", spectrum.Spines));
        }

        if (!spectrum.Discriminant.IsEmpty)
        {
            values.Complexes.Add(new("discriminantAt", spectrum.DiscriminantAt));
            values.Complexes.Add(new("discriminant", spectrum.Discriminant));
        }

        if (double.IsFinite(spectrum.CutError))
        {
            values.Numbers.Add(new("cutError", spectrum.CutError));
            values.Numbers.Add(new("endError", spectrum.EndError));
            values.Complexes.Add(new("cutStarts", [.. spectrum.Cuts.Select(cut => cut.Start)]));
            values.Complexes.Add(new("cutEnds", [.. spectrum.Cuts.Select(cut => cut.End)]));
            values.Complexes.Add(new("cutPhases", [.. spectrum.Cuts.Select(cut => cut.Phase)]));
        }

        return values;
    }

    public static (PeriodicSpectrum Spectrum, PhysicalScales? Scales) Read(ISpectrumKeys file)
    {
        CheckFormat(file);
        double period = file.Number("period") ?? throw new InvalidInputException("A periodic spectrum needs its \"period\".");
        Require.Positive(period, "period");
        ImmutableArray<Complex> main = Points(file, "main"), lambda = Points(file, "discriminantAt"), discriminant = Points(file, "discriminant");
        Require.SameLength(discriminant.Length, "values of the discriminant", lambda.Length, "in discriminantAt");
        ImmutableArray<int> multiplicities = PerPoint(file, "multiplicities", main.Length, 1, Limits.Samples) ?? [.. main.Select(_ => 1)];
        ImmutableArray<int>? kinds = PerPoint(file, "kinds", main.Length, (int)MainPointKind.Simple, (int)MainPointKind.Breather);
        var spectrum = new PeriodicSpectrum(period, StoredSpectrum.ReadNonlinearity(file))
        {
            PhaseShift = Finite(file, "phaseShift"),
            StartTime = Finite(file, "startTime"),
            Main = main,
            Multiplicities = multiplicities,
            Kinds = [.. multiplicities.Select((count, k) => (MainPointKind?)kinds?[k] ?? (count == 1 ? MainPointKind.Simple : MainPointKind.Closed))],
            Auxiliary = Points(file, "auxiliary"),
            Spines = Points(file, "spines"),
            DiscriminantAt = lambda,
            Discriminant = discriminant,
            Diagnostics = file.ReadDiagnostics(),
        };
        return (WithCuts(spectrum, file), file.ReadScales());
    }

    private static void CheckFormat(ISpectrumKeys file)
    {
        if (!IsMeant(file))
        {
            string found = file.Names.Contains("format", StringComparer.OrdinalIgnoreCase) ? $"'{InputFile.Excerpt(file.Text("format") ?? "")}'" : "missing";
            throw new InvalidInputException($"The format is {found}, but that of a periodic spectrum is '{Format}'. 'nft forward --periodic' writes one.");
        }

        if (file.Number("version") is { } version and not Version)
        {
            throw new InvalidInputException(FormattableString.Invariant(
                $"The file has version {version}, but this release reads periodic spectra of version {Version}. A newer file needs a newer release of Nft."));
        }
    }

    private static PeriodicSpectrum WithCuts(PeriodicSpectrum spectrum, ISpectrumKeys file)
    {
        ImmutableArray<Complex> starts = Points(file, "cutStarts"), ends = Points(file, "cutEnds"), phases = Points(file, "cutPhases");
        Require.SameLength(ends.Length, "cutEnds", starts.Length, "cutStarts");
        Require.SameLength(phases.Length, "cutPhases", starts.Length, "cutStarts");
        double error = Finite(file, "cutError"), endError = Finite(file, "endError");
        if (error < 0 || endError < 0)
        {
            throw new InvalidInputException("cutError and endError must be 0 or more.");
        }

        // An empty list of cuts is the zero signal. No list at all is a spectrum without phases.
        return file.Complexes("cutStarts") is null
            ? spectrum
            : spectrum with { Cuts = [.. starts.Select((start, j) => new SpectralCut(start, ends[j], phases[j]))], CutError = error, EndError = endError };
    }

    private static double Finite(ISpectrumKeys file, string key) =>
        (file.Number(key) ?? 0) is var value && double.IsFinite(value) ? value : throw new InvalidInputException($"{key} must be a finite number.");

    private static ImmutableArray<Complex> Points(ISpectrumKeys file, string key)
    {
        Complex[] points = file.Complexes(key) ?? [];
        Require.Finite(points, $"value of {key}");
        return [.. points];
    }

    private static ImmutableArray<int>? PerPoint(ISpectrumKeys file, string key, int count, int least, int most)
    {
        if (file.Reals(key) is not { } values)
        {
            return null;
        }

        Require.SameLength(values.Length, key, count, "points in main");
        return Array.TrueForAll(values, value => double.IsInteger(value) && value >= least && value <= most)
            ? [.. values.Select(value => (int)value)]
            : throw new InvalidInputException($"{key} must hold whole numbers from {least} to {most}.");
    }
}
