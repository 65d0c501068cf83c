using Nft.Fourier;
using Nft.Modem.Schemes;
using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Links;

/// <summary>Where a link's signal lies in time and frequency, in s and Hz, and how it is sampled.</summary>
internal sealed class FrameLayout
{
    private const int MaxFrameSamples = 1 << 18, MaxBlockSamples = 1 << 22;

    /// <summary>Past this the bursts at the band's edges would last less than a quarter of the mean.</summary>
    private const double MaxWarpCut = 1.5;

    /// <summary>Within these multiples of Im λ around its Re λ, a soliton has 99% of its energy, and all but 3e-7.</summary>
    private const double MainLobe = 1.7, FaintTail = 5;

    /// <summary>A nonlinear burst with its tails lasts about this many times as long as at low power.</summary>
    private const double TailStretch = 1.6;

    public FrameLayout(LinkConfig config, LinkPhysics physics)
    {
        ModemConfig modem = config.Modem;
        Duration = modem.FrameNs * 1e-9;
        double spacing = modem.CarrierSpacingGHz * 1e9, carrierBand = modem.HasCarriers ? modem.Carriers * spacing : 0;
        double burst = modem.HasCarriers ? CarrierComb.RelativeDuration(modem.CarrierShape, modem.RollOff) / spacing : 0;

        // The core reaches a quarter of a spacing past the outermost center. An even number of OFDM's carriers lies half a spacing off.
        bool isOffCenter = modem.Scheme == SchemeKind.Ofdm && modem.Carriers % 2 == 0;
        double coreBand = carrierBand + (isOffCenter ? spacing : -spacing) / 2;
        if (modem.Scheme == SchemeKind.Nyquist)
        {
            Pulses = CountPulses(carrierBand * Duration);
            ConfigRules.Refuse(modem.BurstDelayNs is not (null or 0), $"modem.burstDelayNs does not apply to nyquist. Set it to null.");
            (spacing, burst) = (1 / Duration, Duration);
            carrierBand = Pulses / Duration * (1 + modem.RollOff);
            coreBand = Pulses / Duration * NyquistCore(modem.RollOff);
        }

        double solitonBand = SolitonBand(FaintTail), fullBand = Math.Max(modem.HasCarriers ? carrierBand + 4 * spacing : 0, solitonBand);
        Bandwidth = Math.Max(carrierBand, solitonBand);
        CoreBandwidth = Math.Max(coreBand, SolitonBand(MainLobe));
        ReceiverBandwidth = config.Receiver.BandwidthGHz * 1e9 ?? fullBand;
        double spreadPerHz = Math.Tau * Math.Abs(physics.Fiber.Beta2) * physics.LengthKm;
        FiberMemory = spreadPerHz * Bandwidth;

        // A warp lengthens the burst at the band's center by half of what it cuts from center to edge.
        double spread = spreadPerHz * carrierBand * Math.Max(modem.Precompensation, 1 - modem.Precompensation);
        double cut = modem.IsLinear || modem.Overlap ? 0 : modem.CarrierWarp * spread;
        (Burst, Spread, WarpCut) = (burst + cut / 2, spread - cut, cut > 0 ? cut / burst : 0);
        RemainingSpread = Math.Max(0, spreadPerHz * carrierBand * (1 - modem.Precompensation) - cut);

        // Data on b/a has a tail before the burst only, unless a growing exponential spreads it both ways.
        bool oneSided = modem.Scheme == SchemeKind.Reflection && (modem.Mapping != CarrierMapping.Exponential || physics.Fiber.Beta2 > 0);
        BurstDelay = modem.BurstDelayNs * 1e-9 ?? (oneSided ? 0.85 * Math.Max(0, Duration - Burst - Spread) / 2 : 0);

        // A flat-top pulse has no sharp end, and its faint outer half may be cut.
        CoreBurst = modem.CarrierShape == CarrierShape.FlatTop && Pulses == 0 ? Burst / 2 : Burst;
        RequireRoom(modem);

        // Twice the band keeps four-wave mixing from folding back into it.
        Samples = CountSamples(config, config.Channel.SampleRateGHz * 1e9 ?? 2 * Math.Max(fullBand, Math.Min(ReceiverBandwidth, 2 * fullBand)));
        Times = Grid.FromStep(-Duration / 2, TimeStep, Samples);
        int windowSamples = CountWindowSamples(modem);
        Margin = (windowSamples - Samples) / 2;
        WindowTimes = Grid.FromStep(-Duration / 2 - Margin * TimeStep, TimeStep, windowSamples);
        BlockFrames = CountBlockFrames(config);

        double SolitonBand(double heights) => modem.HasSolitons
            ? 2 * modem.Solitons.Eigenvalues.Max(value => Math.Abs(value.Re) + heights * value.Im) / (Math.PI * physics.Normalization.TimeScaleSeconds)
            : 0;
    }

    /// <summary>The length of a frame, guard included.</summary>
    public double Duration { get; }

    /// <summary>The Nyquist pulses in a frame of one polarization; 0 for the other schemes.</summary>
    public int Pulses { get; }

    /// <summary>The <see cref="CarrierWarp.Cut"/> of the carriers.</summary>
    public double WarpCut { get; }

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

    /// <summary>The band below which a filter takes whole carriers, or the body of a soliton or of a Nyquist pulse.</summary>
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

    /// <summary>The times on which a scheme makes and reads a frame: <see cref="Times"/>, and what it reaches of its neighbors.</summary>
    public Grid WindowTimes { get; }

    /// <summary>The samples of <see cref="WindowTimes"/> that come before the frame's own.</summary>
    public int Margin { get; }

    private static int CountPulses(double room)
    {
        ConfigRules.Refuse(
            room is < 1 - 1e-9 or > MaxFrameSamples,
            $"A frame holds {room:G3} Nyquist pulses at the rate modem.carriers × modem.carrierSpacingGHz. Make that 1 to {MaxFrameSamples} with modem.frameNs.");
        return (int)(room + 1e-6);
    }

    /// <summary>The band, in symbol rates, outside which a cut leaves Nyquist pulses an error of -30 dB or less.</summary>
    private static double NyquistCore(double rollOff)
    {
        // Without the outer share x of each slope, the error is 2 rollOff ∫ sin⁴(πx/2) dx.
        const double VisibleError = 1e-3;
        double share = Math.Pow(40 * VisibleError / (rollOff * Math.Pow(Math.PI, 4)), 0.2);
        return 1 + rollOff * (1 - 2 * Math.Min(share, 0.5));
    }

    private void RequireRoom(ModemConfig modem)
    {
        ConfigRules.Refuse(
            WarpCut > MaxWarpCut,
            $"The burst is too short for such a warp. Keep modem.carrierWarp at {Advice.AtMost(modem.CarrierWarp * MaxWarpCut / WarpCut, 3)} or less.");
        string remedy = WarpCut > 0 ? "lower modem.carrierWarp" : "widen modem.carrierSpacingGHz";
        ConfigRules.Refuse(
            CoreBurst > Duration * (1 + 1e-9),
            $"modem.frameNs is {modem.FrameNs}, but the carriers need {Advice.AtLeast(CoreBurst * 1e9, 3)} ns. Lengthen it, or {remedy}.");
        ConfigRules.Refuse(
            CoreBurst + 2 * Math.Abs(BurstDelay) > Duration * (1 + 1e-9),
            $"modem.burstDelayNs moves the burst out of its frame. Keep it within ±{Advice.AtMost((Duration - CoreBurst) * 5e8, 3)}.");
    }

    private int CountSamples(LinkConfig config, double rate)
    {
        RequireRate(rate, "channel.sampleRateGHz");
        RequireRate(config.Transmitter.DacRateGHz * 1e9, "transmitter.dacRateGHz");
        RequireRate(config.Receiver.AdcRateGHz * 1e9, "receiver.adcRateGHz");
        ConfigRules.Refuse(
            rate * Duration > MaxFrameSamples,
            $"A frame of {config.Modem.FrameNs} ns at {rate / 1e9:0.#} GS/s has more than {MaxFrameSamples} samples. Shorten modem.frameNs or narrow the signal.");
        return Fft.FastLength((int)Math.Ceiling(rate * Duration - 1e-6));

        void RequireRate(double? given, string key) => ConfigRules.Refuse(
            given < Bandwidth, $"{key} is below the signal's bandwidth of {Advice.AtLeast(Bandwidth / 1e9, 1)} GHz. Raise it, or set it to null.");
    }

    private int CountWindowSamples(ModemConfig modem)
    {
        if (Pulses > 0)
        {
            // What a pulse has past this many symbols is 40 dB down without roll-off, and far less with it.
            double tail = Math.Clamp(4 / modem.RollOff, 64, 1024);
            return Samples * (1 + 2 * (int)Math.Ceiling(tail / Pulses));
        }

        // The slot's sharp ends disperse a little farther than the signal's band.
        double samples = Math.Max(TailStretch * Burst + Spread + 2 * Math.Abs(BurstDelay), Duration + 1.2 * Spread) * SampleRate;
        ConfigRules.Refuse(
            modem.Overlaps && samples > MaxFrameSamples,
            $"With modem.overlap a dispersed burst has more than {MaxFrameSamples} samples. Shorten the link or narrow the signal.");
        return modem.Overlaps ? Fft.FastLength(Math.Max((int)samples, Samples + 2)) : Samples;
    }

    private int CountBlockFrames(LinkConfig config)
    {
        // A block outlasts the fiber's memory, so that no frame meets itself.
        double reach = Math.Min(Math.Max(FiberMemory / Duration + 2, (double)WindowTimes.Count / Samples), MaxBlockSamples / Samples / 2);
        int frames = config.Channel.BlockFrames ?? Math.Max(4, (int)BitOperations.RoundUpToPowerOf2((uint)Math.Ceiling(reach)));
        ConfigRules.Refuse(
            (long)frames * Samples > MaxBlockSamples, $"A block of {frames} frames has more than {MaxBlockSamples} samples. Lower channel.blockFrames.");
        double converterRate = Math.Max(config.Transmitter.DacRateGHz ?? 0, config.Receiver.AdcRateGHz ?? 0) * 1e9;
        ConfigRules.Refuse(
            converterRate * Duration * frames > MaxBlockSamples,
            $"At {converterRate / 1e9:0.#} GS/s a block has more than {MaxBlockSamples} samples. Lower transmitter.dacRateGHz or receiver.adcRateGHz.");
        return frames;
    }
}
