using Nft.Modem;
using Nft.Modem.FrontEnd;
using Nft.Pipeline.Configuration;
using static System.FormattableString;

namespace Nft.Pipeline.Links;

/// <summary>All that follows from a link's config without computing a frame: units, sampling, the scheme's recipe, and the first warnings.</summary>
internal sealed class LinkDesign
{
    /// <summary>Takes a config that has been checked. A <paramref name="customScheme"/> replaces the config's own.</summary>
    /// <exception cref="InvalidInputException">The config's frames cannot be built.</exception>
    public LinkDesign(LinkConfig config, Func<SchemeContext, IScheme>? customScheme = null)
    {
        Config = config;
        Physics = new LinkPhysics(config);
        Layout = new FrameLayout(config, Physics);
        ConfigRules.Refuse(
            Layout.Margin > 0 && config.Channel.Model == ChannelModel.Spectral,
            $"The spectral channel takes each frame alone, but those of nyquist and of modem.overlap reach into each other. Use channel.model split-step.");
        UsesOwnScheme = customScheme is null;
        BuildScheme = customScheme ?? SchemeCatalog.Choose(config, Physics, Layout);
    }

    public LinkConfig Config { get; }

    public LinkPhysics Physics { get; }

    public FrameLayout Layout { get; }

    public bool UsesOwnScheme { get; }

    public Func<SchemeContext, IScheme> BuildScheme { get; }

    public int Polarizations => Config.Modem.Polarizations;

    /// <summary>How many times a frame takes the scheme. Only the built-in nonlinear ones carry both polarizations at once.</summary>
    public int SchemeCopies => UsesOwnScheme && !Config.Modem.IsLinear ? 1 : Polarizations;

    /// <summary>Whether the receiver fits the waveform. For a linear scheme the matched filter already is that fit.</summary>
    public bool Fits => UsesOwnScheme && Config is { Receiver.Detection: CarrierDetection.Fit, Modem.Scheme: SchemeKind.B or SchemeKind.Reflection };

    /// <summary>Whether the receiver needs a frame's neighbors to decode it, also those that are not counted.</summary>
    public bool NeedsNeighbors => Fits && Config.Modem.Overlaps;

    /// <summary>
    /// The samples that a simulated channel carries at once. The lasers' phase does not repeat as a block does. Where no guard hides
    /// the jump, the block is carried twice, and the jump lies in the middle of the copy, which is not counted.
    /// </summary>
    public int CarriedSamples => Layout.BlockSamples * (Layout.Margin > 0 && Config.LasersDrift ? 2 : 1);

    private double BandToHoldGHz => Advice.AtLeast(Math.Max(Layout.Bandwidth, Layout.CoreBandwidth) / 1e9, 1);

    /// <summary>What a user should hear before the run starts.</summary>
    public IEnumerable<string> Warnings()
    {
        string[] ofReading = Config.ReadingWarning is { } warning ? [warning] : [];
        string[] ofFit = Config.Receiver.Detection == CarrierDetection.Fit && UsesOwnScheme && Config.Modem.Scheme == SchemeKind.Joint
            ? ["The waveform fit does not model solitons, so the carriers are read by the matched filter alone. Set receiver.detection to matched."]
            : [];
        return [.. ofReading, .. ofFit, .. IdleKeys.Warnings(Config, UsesOwnScheme), .. UsesOwnScheme ? SignalWarnings().Concat(ConverterWarnings()) : []];
    }

    /// <summary>A DAC or an ADC from its keys.</summary>
    public Converter CreateConverter(int? bits, double? rateGHz, double? clippingDb) => new(
        bits,
        rateGHz * 1e9 / Layout.SampleRate,
        clippingDb is { } level ? Math.Sqrt(Physics.LaunchPower / (2 * Polarizations)) * Math.Pow(10, level / 20) : null);

    /// <summary>The context of a scheme whose energy is just what it is asked for.</summary>
    public SchemeContext FirstContext(CancellationToken cancellation)
    {
        Normalization units = Physics.Normalization;

        // Left to choose, the inverse would spend up to a second on a hard frame for digits that no link can show.
        TransformMethod synthesis = Config.Transmitter.Method == TransformMethod.Auto ? TransformMethod.Fast : Config.Transmitter.Method;
        return new SchemeContext
        {
            Frame = units.ToNormalized(Layout.WindowTimes),
            Normalization = units,
            Distance = units.ToNormalizedDistance(Physics.LengthKm),
            Energy = Physics.LaunchPower * Layout.Duration / (units.PowerScaleWatts * units.TimeScaleSeconds * SchemeCopies),
            Precompensation = Config.Modem.Precompensation,
            Inverse = new() { Method = synthesis, Tolerance = Config.Transmitter.Tolerance, Threads = 1, Cancellation = cancellation },
            Forward = new()
            {
                Method = Config.Receiver.Method,
                Tolerance = Config.Receiver.Tolerance,
                Threads = 1,
                Cancellation = cancellation,
                Nonlinearity = units.Nonlinearity,
            },
        };
    }

    private IEnumerable<string> ConverterWarnings()
    {
        // Gaussian noise that is clipped at twice its RMS is left with an error of -19 dB.
        const double LeastHeadroomDb = 6;
        double leastClippingDb = Advice.AtLeast(LeastHeadroomDb + 10 * Math.Log10(Layout.Duration / Layout.BusyTime), 1);
        var (dac, adc) = (Config.Transmitter, Config.Receiver);
        (string, double?, double?)[] converters = [("transmitter.dac", dac.DacRateGHz, dac.DacClippingDb), ("receiver.adc", adc.AdcRateGHz, adc.AdcClippingDb)];
        foreach (var (key, rateGHz, clippingDb) in converters)
        {
            if (rateGHz * 1e9 < Layout.CoreBandwidth)
            {
                yield return Invariant($"At {rateGHz} GS/s the signal's edges fold onto each other. Raise {key}RateGHz to {BandToHoldGHz} or more.");
            }

            if (clippingDb < leastClippingDb)
            {
                yield return Invariant($"At {clippingDb} dB the bursts are clipped hard. A {key}ClippingDb of {leastClippingDb} or more spares most of them.");
            }
        }
    }

    private IEnumerable<string> SignalWarnings()
    {
        double saturation = SchemeCatalog.SaturationPower(Config.Modem, Physics, Layout);
        if (Physics.LaunchPower > saturation)
        {
            int reachedDbm = (int)Math.Round(LinkPhysics.ToDbm(saturation));
            yield return Invariant($"The scheme reaches only about {reachedDbm} dBm, not {LinkPhysics.ToDbm(Physics.LaunchPower):0.0}, ")
                + "and carries data only far below that. The run will be slow and its figures poor. Lower modem.launchPowerDbm.";
        }

        foreach (var (end, terminal) in new (string, TerminalConfig)[] { ("transmitter", Config.Transmitter), ("receiver", Config.Receiver) })
        {
            // An analog filter only weakens the outer carriers, which an equalizer can make up for.
            bool isEqualized = terminal.Filter != FilterShape.Ideal && Config.Receiver.Equalizer;
            if (terminal.BandwidthGHz * 1e9 < Layout.CoreBandwidth * (1 - 1e-9) && !isEqualized)
            {
                yield return Invariant($"The {end}'s {terminal.BandwidthGHz:0.###} GHz filter cuts a {BandToHoldGHz} GHz signal. ")
                    + $"Raise {end}.bandwidthGHz, or set it to null.";
            }
        }

        double burst = Layout.CoreBurst + (Config.Modem.IsLinear ? 0 : Layout.RemainingSpread);
        if (Layout.Margin == 0 && Config.Receiver.WindowNs * 1e-9 < Math.Min(burst, Layout.Duration) * (1 - 1e-9))
        {
            yield return Invariant($"The receiver's window of {Config.Receiver.WindowNs} ns cuts the burst. ")
                + Invariant($"A receiver.windowNs of {Advice.AtLeast(burst * 1e9, 2)} or more would hold it.");
        }
    }
}
