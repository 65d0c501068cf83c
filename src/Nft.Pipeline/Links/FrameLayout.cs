using Nft.Fourier;
using Nft.Modem.Schemes;
using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Links;

/// <summary>Where a link's signal lies in time and frequency, in s and Hz, and how it is sampled.</summary>
internal sealed class FrameLayout
{
    private const int MaxFrameSamples = 1 << 18, MaxBlockSamples = 1 << 22;

    public FrameLayout(LinkConfig config, LinkPhysics physics)
    {
        ModemConfig modem = config.Modem;
        bool carriers = modem.Scheme != SchemeKind.Eigenvalues, solitons = modem.Scheme is SchemeKind.Eigenvalues or SchemeKind.Joint;
        double spacing = modem.CarrierSpacingGHz * 1e9, carrierBand = carriers ? modem.Carriers * spacing : 0;
        double solitonBand = solitons ? 2 * modem.Solitons.Eigenvalues.Max(value => Math.Abs(value.Re) + 5 * value.Im) : 0;
        solitonBand /= Math.PI * physics.Normalization.TimeScaleSeconds;
        Duration = modem.FrameNs * 1e-9;
        Burst = carriers ? CarrierComb.RelativeDuration(modem.CarrierShape, modem.RollOff) / spacing : 0;
        Bandwidth = Math.Max(carrierBand, solitonBand);
        double fullBand = Math.Max(carriers ? carrierBand + 4 * spacing : 0, solitonBand);
        ReceiverBandwidth = config.Receiver.BandwidthGHz * 1e9 ?? fullBand;
        double spreadPerHz = Math.Tau * Math.Abs(physics.Fiber.Beta2) * physics.LengthKm;
        Spread = spreadPerHz * carrierBand * Math.Max(modem.Precompensation, 1 - modem.Precompensation);

        // Data on b/a has a tail before the burst only, unless a growing exponential spreads it both ways.
        bool oneSided = modem.Scheme == SchemeKind.Reflection && (modem.Mapping != CarrierMapping.Exponential || physics.Fiber.Beta2 > 0);
        BurstDelay = modem.BurstDelayNs * 1e-9 ?? (oneSided ? 0.85 * Math.Max(0, Duration - Burst - Spread) / 2 : 0);

        // A flat-top pulse has no sharp end, and its faint outer half may be cut.
        double needed = modem.CarrierShape == CarrierShape.FlatTop ? Burst / 2 : Burst;
        ConfigRules.Refuse(
            needed > Duration * (1 + 1e-9),
            $"modem.frameNs is {modem.FrameNs}, but the carriers need {needed * 1e9:0.###} ns. Lengthen it, or widen modem.carrierSpacingGHz.");
        ConfigRules.Refuse(
            needed + 2 * Math.Abs(BurstDelay) > Duration * (1 + 1e-9),
            $"modem.burstDelayNs moves the burst out of its frame. Keep it within ±{(Duration - needed) * 5e8:0.###}.");

        // Twice the band keeps four-wave mixing from folding back into it.
        double rate = config.Channel.SampleRateGHz * 1e9 ?? 2 * Math.Max(fullBand, Math.Min(ReceiverBandwidth, 2 * fullBand));
        ConfigRules.Refuse(
            rate < Bandwidth, $"channel.sampleRateGHz is below the signal's bandwidth of {Bandwidth / 1e9:0.#} GHz. Raise it, or set it to null.");
        ConfigRules.Refuse(
            rate * Duration > MaxFrameSamples,
            $"A frame of {modem.FrameNs} ns at {rate / 1e9:0.#} GS/s has more than {MaxFrameSamples} samples. Shorten modem.frameNs or narrow the signal.");
        Samples = Fft.FastLength((int)Math.Ceiling(rate * Duration - 1e-6));

        // A block outlasts the fiber's memory, so that no frame meets itself.
        double reach = Math.Min(spreadPerHz * Bandwidth / Duration + 2, MaxBlockSamples / Samples / 2);
        BlockFrames = config.Channel.BlockFrames ?? Math.Max(4, (int)BitOperations.RoundUpToPowerOf2((uint)Math.Ceiling(reach)));
        ConfigRules.Refuse(
            (long)BlockFrames * Samples > MaxBlockSamples,
            $"A block of {BlockFrames} frames has more than {MaxBlockSamples} samples. Lower channel.blockFrames.");
    }

    /// <summary>The length of a frame, guard included.</summary>
    public double Duration { get; }

    /// <summary>The length of the carriers' burst at low power.</summary>
    public double Burst { get; }

    /// <summary>How far the burst's center lies after the frame's.</summary>
    public double BurstDelay { get; }

    /// <summary>How much dispersion lengthens the burst, at whichever end of the link is worse.</summary>
    public double Spread { get; }

    public double Bandwidth { get; }

    public double ReceiverBandwidth { get; }

    /// <summary>The samples in a frame. Sample <c>Samples / 2</c> is its center.</summary>
    public int Samples { get; }

    public int BlockFrames { get; }

    public int BlockSamples => BlockFrames * Samples;

    public double TimeStep => Duration / Samples;

    public double SampleRate => Samples / Duration;

    /// <summary>The times of one frame's samples, in s from its center.</summary>
    public Grid Times => Grid.FromStep(-Duration / 2, TimeStep, Samples);
}
