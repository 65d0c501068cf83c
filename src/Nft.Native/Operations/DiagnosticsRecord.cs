using Nft.Native.Values;
using Nft.Pipeline.Spectra;

namespace Nft.Native.Operations;

/// <summary>The field <c>diagnostics</c> of a spectrum or a waveform.</summary>
internal static class DiagnosticsRecord
{
    public static Record? Write(Diagnostics? diagnostics) => diagnostics is null ? null : new()
    {
        { "method", diagnostics.Method },
        { "estimatedError", diagnostics.EstimatedError },
        { "seconds", diagnostics.Seconds },
        { "energy", diagnostics.Energy is { } energy ? Write(energy) : null },
        { "warnings", diagnostics.Warnings.Select(Write).ToArray() },
    };

    /// <summary>Diagnostics change no result, so fields that a later release wrote are passed over.</summary>
    public static Diagnostics? Read(Argument? argument) => argument?.AsFields() is not { } fields ? null
        : new Diagnostics(fields.Required("method").AsText(), fields.Required("estimatedError").AsNumber())
        {
            Seconds = fields["seconds"]?.AsNumber() ?? 0,
            Energy = fields["energy"] is { } energy ? ReadEnergy(energy.AsFields()) : null,
            Warnings = [.. (fields["warnings"]?.AsItems() ?? []).Select(warning => ReadWarning(warning.AsFields()))],
        };

    private static Record Write(EnergySplit energy) =>
        new() { { "total", energy.Total }, { "continuous", energy.Continuous }, { "discrete", energy.Discrete } };

    private static Record Write(Warning warning) => new() { { "cause", DiagnosticsJson.NameOf(warning.Cause) }, { "message", warning.Message } };

    private static EnergySplit ReadEnergy(Fields fields) =>
        new(fields.Required("total").AsNumber(), fields.Required("continuous").AsNumber(), fields.Required("discrete").AsNumber());

    private static Warning ReadWarning(Fields fields) => DiagnosticsJson.WarningOf(fields["cause"]?.AsText(), fields.Required("message").AsText());
}
