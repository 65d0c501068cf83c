using System.Collections.Immutable;
using Nft.Native.Values;
using Nft.Pipeline.Spectra;

namespace Nft.Native.Operations;

/// <summary>A periodic spectrum as a record, which is told from any other spectrum by its field <c>period</c>.</summary>
internal static class PeriodicRecord
{
    // In the order of MainPointKind.
    private static readonly string[] Kinds = ["simple", "closed", "breather"];

    public static bool Matches(Argument input) => input.Kind == ValueKind.Record && input.AsFields()["period"] is not null;

    public static Record Write(PeriodicSpectrum spectrum, PhysicalScales? scales = null) => new()
    {
        { "period", spectrum.Period },
        { "kappa", (double)(int)spectrum.Nonlinearity },
        { "phaseShift", spectrum.PhaseShift },
        { "startTime", spectrum.StartTime },
        { "main", Components.Of(spectrum.Main) },
        { "multiplicities", spectrum.Multiplicities.Select(count => (double)count).ToArray() },
        { "kinds", spectrum.Kinds.Select(kind => Kinds[(int)kind]).ToArray() },
        { "auxiliary", Components.Of(spectrum.Auxiliary) },
        { "spines", Components.Of(spectrum.Spines) },
        { "discriminantAt", Components.Of(spectrum.DiscriminantAt) },
        { "discriminant", Components.Of(spectrum.Discriminant) },
        { "cutStarts", Components.Of([.. spectrum.Cuts.Select(cut => cut.Start)]) },
        { "cutEnds", Components.Of([.. spectrum.Cuts.Select(cut => cut.End)]) },
        { "cutPhases", Components.Of([.. spectrum.Cuts.Select(cut => cut.Phase)]) },
        { "cutError", spectrum.CutError },
        { "endError", spectrum.EndError },
        { "timeSeconds", scales?.TimeSeconds },
        { "powerWatts", scales?.PowerWatts },
        { "diagnostics", DiagnosticsRecord.Write(spectrum.Diagnostics) },
    };

    public static PeriodicSpectrum Read(Argument input, out PhysicalScales? scales)
    {
        Fields fields = input.AsFields();
        double period = fields.Required("period").AsNumber();
        var nonlinearity = (Nonlinearity)(fields["kappa"]?.AsWhole() ?? 1);
        scales = SpectrumRecord.ReadScales(fields);
        if (fields["harmonics"] is { } harmonics)
        {
            fields.Allow("amplitudes");
            int[] numbers = [.. harmonics.AsItems().Select(item => item.AsWhole())];
            return PeriodicSpectrum.FromCarriers(period, numbers, fields.Required("amplitudes").AsComplexes(), nonlinearity);
        }

        fields.Allow(
            "phaseShift", "startTime", "main", "multiplicities", "kinds", "auxiliary", "spines", "discriminantAt", "discriminant",
            "cutStarts", "cutEnds", "cutPhases", "cutError", "endError", "diagnostics");
        ImmutableArray<Complex> starts = Numbers(fields, "cutStarts"), ends = Numbers(fields, "cutEnds"), phases = Numbers(fields, "cutPhases");
        Require.SameLength(ends.Length, "ends", starts.Length, "starts of cuts");
        Require.SameLength(phases.Length, "phases", starts.Length, "cuts");
        double cutError = fields["cutError"]?.AsNumber() ?? (fields["cutPhases"] is null ? double.PositiveInfinity : 0);
        double endError = fields["endError"]?.AsNumber() ?? 0;
        PeriodicSpectrum spectrum = PeriodicSpectrum.FromCuts(
            period, starts.Select((start, j) => new SpectralCut(start, ends[j], phases[j])), nonlinearity, fields["phaseShift"]?.AsNumber() ?? 0);
        spectrum = spectrum with
        {
            CutError = cutError >= 0 ? cutError : throw fields.Required("cutError").Mismatch("0 or more"),
            EndError = endError >= 0 ? endError : throw fields.Required("endError").Mismatch("0 or more"),
            StartTime = fields["startTime"]?.AsNumber() ?? 0,
            Auxiliary = Numbers(fields, "auxiliary"),
            Spines = Numbers(fields, "spines"),
            DiscriminantAt = Numbers(fields, "discriminantAt"),
            Discriminant = Numbers(fields, "discriminant"),
            Diagnostics = DiagnosticsRecord.Read(fields["diagnostics"]),
        };
        Require.Finite([spectrum.StartTime], "start time");
        Require.SameLength(spectrum.Discriminant.Length, "values of the discriminant", spectrum.DiscriminantAt.Length, "values of λ");
        return Numbers(fields, "main") is { IsEmpty: false } main ? WithPoints(spectrum, main, fields) : spectrum;
    }

    /// <summary>Checks a spectrum and gives it back if there is no distance, even one that has no phases.</summary>
    public static Record Evolve(Argument input, double distance)
    {
        PeriodicSpectrum spectrum = Read(input, out PhysicalScales? scales);
        return Write(distance == 0 ? spectrum : spectrum.Evolve(distance), scales);
    }

    private static PeriodicSpectrum WithPoints(PeriodicSpectrum spectrum, ImmutableArray<Complex> main, Fields fields)
    {
        Argument[] counts = fields.Required("multiplicities").AsItems(), kinds = fields.Required("kinds").AsItems();
        Require.SameLength(counts.Length, "multiplicities", main.Length, "points");
        Require.SameLength(kinds.Length, "kinds", main.Length, "points");
        return spectrum with
        {
            Main = main,
            Multiplicities = [.. counts.Select(count => count.AsWhole() > 0 ? count.AsWhole() : throw count.Mismatch("1 or more"))],
            Kinds = [.. kinds.Select(kind => (MainPointKind)kind.AsChoice(Kinds))],
        };
    }

    private static ImmutableArray<Complex> Numbers(Fields fields, string name)
    {
        Complex[] values = fields[name]?.AsComplexes() ?? [];
        Require.Finite(values, $"value of {name}");
        return [.. values];
    }
}
