using Nft.Pipeline.Files;

namespace Nft.Pipeline.Recordings.Conditioning;

/// <summary>Makes the field from a modulus or a power, and a phase.</summary>
internal static class PolarChannels
{
    /// <summary>Whether the names or units of the channels suggest that they are not the field.</summary>
    public static bool IsInDoubt(RecordingSource source) =>
        source.Channels[0].Label is { IsPolar: true } or { Unit.Length: > 0 } || source.Channels[^1].Label.IsPolar;

    /// <summary>Applies <see cref="ReadOptions.Polar"/>, or the headings if they leave no doubt. Other recordings stay as they are.</summary>
    public static Recording ToField(Recording recording, ReadOptions options)
    {
        RecordingSource source = recording.Source!;
        Label size = source.Channels[0].Label;
        Label? phase = source.Channels.Count == 2 ? source.Channels[1].Label : null;
        double? perRadian = options.PhaseInDegrees ? UnitNames.PerRadian("deg") : phase is null ? null : UnitNames.PerRadian(phase.Unit);
        PolarForm? named = size.Role switch { Role.Modulus => PolarForm.Modulus, Role.Power => PolarForm.Power, _ => null };
        if ((options.Polar ?? (perRadian is null ? null : named)) is not { } form)
        {
            return recording.Noting(Doubts(source, named, options));
        }

        if (source.Channels[0].IsComplex)
        {
            throw new InvalidInputException($"{source.File} holds complex numbers, not a modulus or a power. Leave out --polar.");
        }

        // On a scale of decibels, modulus and power are the same number.
        double? reference = UnitNames.DecibelReference(size.Unit);
        double perWatt = UnitNames.PerWatt(size.Unit) ?? 1, radians = 1 / (perRadian ?? 1);
        double Modulus(double value) => reference is { } watts ? Math.Sqrt(watts) * Math.Pow(10, value / 20)
            : form == PolarForm.Power ? Math.Sqrt(Math.Max(value, 0) / perWatt)
            : value;
        string angleUnit = options.PhaseInDegrees ? "degrees" : perRadian is null ? "radians" : phase!.Unit;
        string meaning = (form == PolarForm.Power ? "power" : "modulus") + (recording.IsReal ? " with no phase" : $" and phase in {angleUnit}");
        return Conditioner.Map(recording, null, (sample, _) => Complex.FromPolarCoordinates(Modulus(sample.Real), sample.Imaginary * radians)) with
        {
            Source = source with { Meaning = meaning },
        };
    }

    /// <summary>Notes on channels that were taken as the field though their names say otherwise. Where the user did not choose them, it asks.</summary>
    private static string[] Doubts(RecordingSource source, PolarForm? named, ReadOptions options)
    {
        Column first = source.Channels[0];
        string flag = named switch { PolarForm.Power => "--polar power", PolarForm.Modulus => "--polar modulus", _ => "--polar modulus or --polar power" };
        if (source.Channels is [{ Label.Role: not Role.Phase }, { Label.Role: Role.Phase } second])
        {
            string doubt = $"{source.File}: {first.Description} and {second.Description} seem to be a magnitude and a phase. "
                + $"Give {flag}, and --degrees unless the phase is in radians.";
            return options.NamesChannels
                ? [$"{doubt} They were taken for I and Q."]
                : throw new InvalidInputException($"{doubt} If they are I and Q, name them with --columns.");
        }

        if (first.Label.Role == Role.Power)
        {
            return [$"{source.File}: {first.Description} seems to be a power, but was taken for the field. If it is one, give {flag}."];
        }

        return first.Label.HasDoubtfulUnit
            ? [$"{source.File}: '{InputFile.Excerpt(first.Label.Unit)}' is no unit of field or voltage; the values were left as they are."]
            : [];
    }
}
