using Nft.Fourier;
using Nft.Modem.Schemes;
using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Links;

/// <summary>Where a link's signal lies in time and frequency, in s and Hz, and how it is sampled.</summary>
internal sealed class FrameLayout
{
    private const int MaxFrameSamples = 1 << 18, MaxBlockSamples = 1 << 22;

    /// <summary>Within these multiples of Im λ around its Re λ, a soliton has 99% of its energy, and all but 3e-7.</summary>
    private const double MainLobe = 1.7, FaintTail = 5;

    public FrameLayout(LinkConfig config, LinkPhysics physics)
    {
        ModemConfig modem = config.Modem;
        bool carriers = modem.HasCarriers;
        double spacing = modem.CarrierSpacingGHz * 1e9, carrierBand = carriers ? modem.Carriers * spacing : 0;
        double solitonBand = SolitonBand(FaintTail);
        Duration = modem.FrameNs * 1e-9;
        Burst = carriers ? CarrierComb.RelativeDuration(modem.CarrierShape, modem.RollOff) / spacing : 0;
        Bandwidth = Math.Max(carrierBand, solitonBand);

        // The core reaches a quarter of a spacing past the outermost center. An even number of OFDM's carriers lies half a spacing off.
        bool isOffCenter = modem.Scheme == SchemeKind.Ofdm && modem.Carriers % 2 == 0;
        CoreBandwidth = Math.Max(carrierBand + (isOffCenter ? spacing : -spacing) / 2, SolitonBand(MainLobe));
        double fullBand = Math.Max(carriers ? carrierBand + 4 * spacing : 0, solitonBand);
        ReceiverBandwidth = config.Receiver.BandwidthGHz * 1e9 ?? fullBand;
        double spreadPerHz = Math.Tau * Math.Abs(physics.Fiber.Beta2) * physics.LengthKm;
        FiberMemory = spreadPerHz * Bandwidth;
        Spread = spreadPerHz * carrierBand * Math.Max(modem.Precompensation, 1 - modem.Precompensation);

        // Data on b/a has a tail before the burst only, unless a growing exponential spreads it both ways.
        bool oneSided = modem.Scheme == SchemeKind.Reflection && (modem.Mapping != CarrierMapping.Exponential || physics.Fiber.Beta2 > 0);
        BurstDelay = modem.BurstDelayNs * 1e-9 ?? (oneSided ? 0.85 * Math.Max(0, Duration - Burst - Spread) / 2 : 0);

        // A flat-top pulse has no sharp end, and its faint outer half may be cut.
        double needed = modem.CarrierShape == CarrierShape.FlatTop ? Burst / 2 : Burst;
        CoreBurst = needed;
        RemainingSpread = spreadPerHz * carrierBand * (1 - modem.Precompensation);
        ConfigRules.Refuse(
            needed > Duration * (1 + 1e-9),
            $"modem.frameNs is {modem.FrameNs}, but the carriers need {Advice.AtLeast(needed * 1e9, 3)} ns. Lengthen it, or widen modem.carrierSpacingGHz.");
        ConfigRules.Refuse(
            needed + 2 * Math.Abs(BurstDelay) > Duration * (1 + 1e-9),
            $"modem.burstDelayNs moves the burst out of its frame. Keep it within ±{Advice.AtMost((Duration - needed) * 5e8, 3)}.");

        // Twice the band keeps four-wave mixing from folding back into it.
        double rate = config.Channel.SampleRateGHz * 1e9 ?? 2 * Math.Max(fullBand, Math.Min(ReceiverBandwidth, 2 * fullBand));
        RequireRate(rate, "channel.sampleRateGHz");
        RequireRate(config.Transmitter.DacRateGHz * 1e9, "transmitter.dacRateGHz");
        RequireRate(config.Receiver.AdcRateGHz * 1e9, "receiver.adcRateGHz");
        ConfigRules.Refuse(
            rate * Duration > MaxFrameSamples,
            $"A frame of {modem.FrameNs} ns at {rate / 1e9:0.#} GS/s has more than {MaxFrameSamples} samples. Shorten modem.frameNs or narrow the signal.");
        Samples = Fft.FastLength((int)Math.Ceiling(rate * Duration - 1e-6));
        Times = Grid.FromStep(-Duration / 2, TimeStep, Samples);

        // A block outlasts the fiber's memory, so that no frame meets itself.
        double reach = Math.Min(FiberMemory / Duration + 2, MaxBlockSamples / Samples / 2);
        BlockFrames = config.Channel.BlockFrames ?? Math.Max(4, (int)BitOperations.RoundUpToPowerOf2((uint)Math.Ceiling(reach)));
        ConfigRules.Refuse(
            (long)BlockFrames * Samples > MaxBlockSamples,
            $"A block of {BlockFrames} frames has more than {MaxBlockSamples} samples. Lower channel.blockFrames.");
        double converterRate = Math.Max(config.Transmitter.DacRateGHz ?? 0, config.Receiver.AdcRateGHz ?? 0) * 1e9;
        ConfigRules.Refuse(
            converterRate * Duration * BlockFrames > MaxBlockSamples,
            $"At {converterRate / 1e9:0.#} GS/s a block has more than {MaxBlockSamples} samples. Lower transmitter.dacRateGHz or receiver.adcRateGHz.");

        double SolitonBand(double heights) => modem.HasSolitons
            ? 2 * modem.Solitons.Eigenvalues.Max(value => Math.Abs(value.Re) + heights * value.Im) / (Math.PI * physics.Normalization.TimeScaleSeconds)
            : 0;

        void RequireRate(double? given, string key) => ConfigRules.Refuse(
            given < Bandwidth, $"{key} is below the signal's bandwidth of {Advice.AtLeast(Bandwidth / 1e9, 1)} GHz. Raise it, or set it to null.");
    }

    /// <summary>The length of a frame, guard included.</summary>
    public double Duration { get; }

    /// <summary>The length of the carriers' burst at low power.</summary>
    public double Burst { get; }

    /// <summary>The part of <see cref="Burst"/> that must not be cut.</summary>
    public double CoreBurst { get; }

    /// <summary>About how long a frame's power lasts. Solitons are taken to fill a quarter of their frame.</summary>
    public double BusyTime => CoreBurst > 0 ? CoreBurst : Duration / 4;

    /// <summary>How far the burst's center lies after the frame's.</summary>
    public double BurstDelay { get; }

    /// <summary>How much dispersion lengthens the burst, at whichever end of the link is worse.</summary>
    public double Spread { get; }

    /// <summary>How much dispersion has lengthened the burst at the receiver.</summary>
    public double RemainingSpread { get; }

    /// <summary>How far the whole fiber's dispersion pulls the band's edges apart.</summary>
    public double FiberMemory { get; }

    public double Bandwidth { get; }

    /// <summary>The band below which a filter takes whole carriers, or the body of a soliton.</summary>
    public double CoreBandwidth { get; }

    public double ReceiverBandwidth { get; }

    /// <summary>The samples in a frame. Sample <c>Samples / 2</c> is its center.</summary>
    public int Samples { get; }

    public int BlockFrames { get; }

    public int BlockSamples => BlockFrames * Samples;

    public double TimeStep => Duration / Samples;

    public double SampleRate => Samples / Duration;

    /// <summary>The times of one frame's samples, in s from its center.</summary>
    public Grid Times { get; }
}
