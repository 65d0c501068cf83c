using System.Text.Json.Nodes;
using Nft.Modem.FrontEnd;
using Nft.Modem.Schemes;

namespace Nft.Pipeline.Configuration;

/// <summary>Finds the keys that a config sets to no effect. Whoever set one believes that it acts.</summary>
internal static class IdleKeys
{
    private static readonly Rule[] LinkRules =
    [
        new(config => config.Fiber.LossProfileDbPerKm.Length > 0, "fiber.lossProfileDbPerKm replaces it", "fiber.lossDbPerKm"),
        new(
            config => config.Amplifier.Kind != AmplifierKind.Raman,
            "amplifier.kind is not raman",
            "amplifier.pumpLossDbPerKm", "amplifier.forwardPumpShare", "amplifier.ramanGainShare"),
        new(
            config => config.Amplifier is { Kind: AmplifierKind.Raman, RamanGainShare: 1 },
            "Raman gain has a noise of its own, and with an amplifier.ramanGainShare of 1 there is no EDFA",
            "amplifier.noiseFigureDb"),
        new(
            config => config is { Channel.Model: ChannelModel.Spectral, Receiver.Compensation: Compensation.Dispersion },
            "the spectral channel takes no steps",
            "channel.stepsPerSpan", "channel.tolerance"),
        new(config => config.Transmitter.BandwidthGHz is null, "without transmitter.bandwidthGHz there is no filter", "transmitter.filter"),
        new(
            config => config.Transmitter is { BandwidthGHz: null } or { Filter: FilterShape.Ideal },
            "the transmitter has no analog filter",
            "transmitter.filterOrder"),
        new(config => config.Receiver.Filter == FilterShape.Ideal, "receiver.filter is ideal", "receiver.filterOrder"),
        new(config => !config.Receiver.Equalizer, "receiver.equalizer is off", "receiver.equalizerTaps", "receiver.trainingFrames"),
        new(config => config.Amplifier.Kind == AmplifierKind.Distributed, "distributed gain keeps the power constant", "fiber.dispersionDecreasing"),
        new(config => config.Modem.Polarizations == 1, "modem.polarizations is 1", "fiber.pmdPsPerRootKm"),
        new(config => config.Modem.Overlaps || config.Modem.Scheme == SchemeKind.Nyquist, "the frames have no guard", "receiver.windowNs"),
        new(config => config.Receiver.Detection != CarrierDetection.Fit, "receiver.detection is not fit", "receiver.fitRounds"),
        new(config => !config.TracksPhase, "the phase is not tracked", "receiver.pilotSpacingFrames"),
    ];

    /// <summary>receiver.detection and the methods are left out: the shipped configs set them, and their scheme is often replaced.</summary>
    private static readonly Rule[] SchemeRules =
    [
        new(config => !config.Modem.HasCarriers, "the scheme has no carriers", "modem.carriers", "modem.carrierSpacingGHz", "modem.carrierShape"),
        new(
            config => config.Modem is not ({ Scheme: SchemeKind.Nyquist } or { HasCarriers: true, CarrierShape: CarrierShape.RaisedCosine }),
            "there are no raised-cosine carriers",
            "modem.rollOff"),
        new(config => config.Modem.Scheme == SchemeKind.Nyquist, "nyquist has a single carrier", "modem.carrierShape"),
        new(config => !config.Modem.HasCarriers || config.Modem.IsLinear, "the scheme has no carriers on b or b/a", "modem.mapping", "modem.carrierWarp"),
        new(config => config.Modem.Overlaps, "overlapping frames have no guard to save", "modem.carrierWarp"),
        new(config => config.Modem.IsLinear, "a linear scheme is never cut at its frame's ends", "modem.overlap"),
        new(
            config => !config.Modem.HasSolitons,
            "the scheme has no solitons",
            "modem.solitons.keying", "modem.solitons.constellation", "modem.solitons.eigenvalues"),
        new(
            config => !config.Modem.HasSolitons || config.Modem.Solitons.Keying == SolitonKeying.OnOff,
            "no soliton carries a symbol in its phase",
            "receiver.eigenvalueCorrection"),
    ];

    /// <summary>A warning for each. The keys of the config's scheme are judged only if <paramref name="usesOwnScheme"/>.</summary>
    public static IEnumerable<string> Warnings(LinkConfig config, bool usesOwnScheme)
    {
        Dictionary<string, JsonNode?> changed = ConfigTree.Changes(config.ToTree());
        return from rule in usesOwnScheme ? LinkRules.Concat(SchemeRules) : LinkRules
               where rule.Applies(config)
               from key in rule.Keys
               where changed.ContainsKey(key)
               select $"{key} does nothing here, since {rule.Reason}.";
    }

    private sealed record Rule(Func<LinkConfig, bool> Applies, string Reason, params string[] Keys);
}
