using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Nft.Native.Values;
using Nft.Pipeline.Spectra;

namespace Nft.Native.Operations;

/// <summary>A spectrum as a record. It holds all that a <see cref="Spectrum"/> knows, so one that comes back is the same to the last bit.</summary>
internal static class SpectrumRecord
{
    private const string Center = "pulseCenter", Duration = "pulseDuration", Distance = "evolvedDistance";

    private static readonly string[] AmplitudeNames = ["normingConstants", "residues", "logNormingConstants", "logResidues"];

    public static Record Write(Spectrum spectrum, PhysicalScales? scales = null)
    {
        var record = new Record { { "kappa", (double)(int)spectrum.Nonlinearity } };
        void Add(string name, ImmutableArray<Complex> first, ImmutableArray<Complex> second, int expected) =>
            record.Add(name, first.Length == expected ? Components.Of(first, second, spectrum.Polarizations) : null);

        if (spectrum.Continuous is { } continuous)
        {
            record.Add("xi", ImmutableCollectionsMarshal.AsArray(continuous.Xi));
            record.Add("a", continuous.A.IsEmpty ? null : Components.Of(continuous.A));
            Add(continuous.IsReflection ? "reflection" : "b", continuous.Given, continuous.Given2, continuous.Xi.Length);
            record.Add(Center, continuous.Placement.Center);
            record.Add(Duration, continuous.Placement.Duration);
            record.Add(Distance, continuous.Placement.Distance);
        }

        if (spectrum.Discrete is { Eigenvalues.Length: var count } discrete)
        {
            record.Add("eigenvalues", Components.Of(discrete.Eigenvalues));
            Add("normingConstants", discrete.NormingConstants, discrete.NormingConstants2, count);
            Add("residues", discrete.Residues, discrete.Residues2, count);
            Add("logNormingConstants", discrete.LogNormingConstants, discrete.LogNormingConstants2, count);
            Add("logResidues", discrete.LogResidues, discrete.LogResidues2, count);
        }

        record.Add("timeSeconds", scales?.TimeSeconds);
        record.Add("powerWatts", scales?.PowerWatts);
        record.Add("diagnostics", DiagnosticsRecord.Write(spectrum.Diagnostics));
        return record;
    }

    public static Spectrum Read(Argument input, out PhysicalScales? scales)
    {
        Fields fields = input.Kind == ValueKind.Record ? input.AsFields() : throw input.Mismatch("the record of a spectrum");

        // A misspelled name is the likeliest reason for a part that is incomplete, so it is told first.
        fields.Allow(
            "kappa", "xi", "a", "b", "reflection", Center, Duration, Distance, "eigenvalues", "normingConstants", "residues",
            "logNormingConstants", "logResidues", "timeSeconds", "powerWatts", "diagnostics");
        scales = ReadScales(fields);
        var nonlinearity = (Nonlinearity)(fields["kappa"]?.AsWhole() ?? 1);
        return new Spectrum(ReadContinuous(fields), ReadDiscrete(fields), nonlinearity) { Diagnostics = DiagnosticsRecord.Read(fields["diagnostics"]) };
    }

    public static PhysicalScales? ReadScales(Fields fields)
    {
        double? time = fields["timeSeconds"]?.AsNumber(), power = fields["powerWatts"]?.AsNumber();
        return time is null && power is null ? null : StoredSpectrum.ScalesOf(time, power);
    }

    private static ContinuousSpectrum? ReadContinuous(Fields fields)
    {
        Argument? b = Filled(fields["b"]), reflection = Filled(fields["reflection"]), a = Filled(fields["a"]);
        if ((b ?? reflection ?? a ?? Filled(fields["xi"])) is null)
        {
            return null;
        }

        if ((b is null) == (reflection is null) || (reflection is not null && a is not null))
        {
            throw new InvalidInputException("A continuous spectrum needs xi, and either b, with or without a, or reflection (b/a) alone.");
        }

        var placement = new Placement(fields[Center]?.AsNumber(), fields[Distance]?.AsNumber() ?? 0, fields[Duration]?.AsNumber() ?? 0);
        if (!double.IsFinite((placement.Center ?? 0) + placement.Distance + placement.Duration))
        {
            throw new InvalidInputException($"{Center}, {Duration} and {Distance} must be finite numbers.");
        }

        ImmutableArray<double> xi = ReadXi(fields.Required("xi"));
        var (first, second) = (b ?? reflection)!.AsComponents(xi.Length);
        return ContinuousSpectrum.Adopt(xi, first, a?.AsComplexes() ?? [], placement, reflection is not null, second);
    }

    public static ImmutableArray<double> ReadXi(Argument xi)
    {
        ReadOnlySpan<double> values = xi.AsReals();
        Require.AtMost(values.Length, Limits.Samples, "values of ξ");
        return ContinuousSpectrum.CheckedXi(values.ToImmutableArray());
    }

    private static DiscreteSpectrum? ReadDiscrete(Fields fields)
    {
        Complex[]? eigenvalues = fields["eigenvalues"]?.AsComplexes();
        int count = eigenvalues?.Length ?? 0;
        var normingConstants = new GivenAmplitudes(fields["normingConstants"], fields["logNormingConstants"], count);
        var residues = new GivenAmplitudes(fields["residues"], fields["logResidues"], count);
        if (count == 0 && !(normingConstants.First.Logs.IsEmpty && residues.First.Logs.IsEmpty))
        {
            string left = string.Join(", ", AmplitudeNames.Where(name => Filled(fields[name]) is not null));
            throw new InvalidInputException($"The spectrum has no eigenvalues, but it has {left}. Give the eigenvalues, or remove those too.");
        }

        if (eigenvalues is null)
        {
            return null;
        }

        if (count > 0 && ((normingConstants.HasOnlyLogs && residues.IsUntouched) || (residues.HasOnlyLogs && normingConstants.IsUntouched)))
        {
            throw new InvalidInputException(
                "One kind of amplitude has lost its values but kept its logarithms, so it is unclear which kind is meant. "
                + "Remove both residues and logResidues, or both normingConstants and logNormingConstants.");
        }

        // Each kind follows from the other, so one that was left as it was no longer holds once the other is edited.
        if (normingConstants.IsEdited && (residues.IsUntouched || residues.HasOnlyLogs))
        {
            residues = GivenAmplitudes.None;
        }
        else if (residues.IsEdited && (normingConstants.IsUntouched || normingConstants.HasOnlyLogs))
        {
            normingConstants = GivenAmplitudes.None;
        }

        return normingConstants.Second is null && residues.Second is null
            ? new(eigenvalues, normingConstants.First, residues.First)
            : new(eigenvalues, normingConstants.First, residues.First, normingConstants.Second ?? Amplitudes.None, residues.Second ?? Amplitudes.None);
    }

    private static Argument? Filled(Argument? array) => array is { Kind: ValueKind.Reals or ValueKind.Complexes, Count: 0 } ? null : array;
}
