using Nft.Modem;
using Nft.Modem.FrontEnd;
using Nft.Modem.Schemes;
using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Links;

/// <summary>Builds the scheme that a config names.</summary>
internal static class SchemeCatalog
{
    /// <summary>Joint frames need this much more power than their solitons, or the calibration has no carriers to adjust.</summary>
    private const double SolitonHeadroom = 1.05;

    /// <summary>Checks that the scheme suits the link, and returns what builds it for a context.</summary>
    public static Func<SchemeContext, IScheme> Choose(LinkConfig config, LinkPhysics physics, FrameLayout layout)
    {
        ModemConfig modem = config.Modem;
        double timeScale = physics.Normalization.TimeScaleSeconds, powerPerEnergy = physics.Normalization.PowerScaleWatts * timeScale / layout.Duration;
        var constellation = Constellation.Parse(modem.Constellation);
        if (modem.Scheme == SchemeKind.Nyquist)
        {
            return context => new NyquistScheme(context, constellation, layout.Pulses, layout.WindowTimes.Count / layout.Samples, modem.RollOff);
        }

        CarrierDetector detector = Detector(config, layout, timeScale);
        if (modem.Scheme == SchemeKind.Ofdm)
        {
            ConfigRules.Refuse(layout.BurstDelay != 0, $"modem.burstDelayNs does not apply to ofdm. Set it to null.");
            return context => new OfdmScheme(context, detector, constellation);
        }

        ConfigRules.Refuse(
            config.Receiver.Compensation == Compensation.BackPropagation,
            $"receiver.compensation back-propagation is for modem.scheme ofdm and nyquist. The others undo the fiber in the nonlinear spectrum.");
        ConfigRules.Refuse(
            modem.Overlap && modem.HasSolitons,
            $"modem.overlap is for modem.scheme b and reflection. Solitons do not disperse, so the receiver could not part them from their neighbors.");
        ConfigRules.Refuse(
            physics.Fiber is { Beta2: 0, Gamma: > 0 },
            $"A nonlinear fiber without dispersion has no nonlinear spectrum. Give fiber.beta2Ps2PerKm a value other than 0, or use modem.scheme ofdm.");
        if (modem.Scheme == SchemeKind.Eigenvalues)
        {
            SolitonFormat alone = Solitons(config, modem.Constellation);
            return context => new NonlinearScheme(context, null, new SolitonCodec(alone, context));
        }

        bool reflection = modem.Scheme == SchemeKind.Reflection, focusing = physics.Normalization.Nonlinearity == Nonlinearity.Focusing;
        CarrierMapping mapping = modem.Mapping ?? (reflection && focusing ? CarrierMapping.Linear : CarrierMapping.Exponential);
        var carriers = new ContinuousFormat(detector, constellation, mapping, reflection, layout.BurstDelay / timeScale) { Polarizations = modem.Polarizations };
        if (modem.Scheme != SchemeKind.Joint)
        {
            RequireHeadroom(carriers, focusing, physics.LaunchPower, powerPerEnergy);
            return context => new NonlinearScheme(context, new ContinuousCodec(carriers, context, context.Energy), null);
        }

        double solitonEnergy = LinkPhysics.SolitonEnergy(modem);
        double solitonPower = solitonEnergy * powerPerEnergy, leastPower = SolitonHeadroom * solitonPower;
        double leastDbm = Advice.AtLeast(LinkPhysics.ToDbm(leastPower), 1);
        ConfigRules.Refuse(
            physics.LaunchPower < leastPower,
            $"The solitons alone leave the carriers nothing below {leastDbm:0.0} dBm. Raise modem.launchPowerDbm or modem.timeScalePs.");
        RequireHeadroom(carriers, focusing, physics.LaunchPower - solitonPower, powerPerEnergy);
        SolitonFormat solitons = Solitons(config, "qpsk");
        return context => new NonlinearScheme(
            context,
            new ContinuousCodec(carriers, context, Math.Max(context.Energy - solitonEnergy, 0.01 * solitonEnergy)),
            new SolitonCodec(solitons, context));
    }

    /// <summary>The launch power in W above which the carriers' peaks saturate whatever the mapping; infinite for a scheme without that limit.</summary>
    public static double SaturationPower(ModemConfig modem, LinkPhysics physics, FrameLayout layout)
    {
        if (modem.IsLinear || !modem.HasCarriers)
        {
            return double.PositiveInfinity;
        }

        // The energy is the mean of |ln|a|²| times the band of ξ over π, and at half the largest level the peaks have lost an eighth of it.
        Normalization units = physics.Normalization;
        double carriers = ContinuousCodec.MaxLevel / 2 * modem.Carriers * modem.CarrierSpacingGHz * 1e9 * units.TimeScaleSeconds;
        double solitons = modem.HasSolitons ? LinkPhysics.SolitonEnergy(modem) : 0;
        return (carriers + solitons) * units.PowerScaleWatts * units.TimeScaleSeconds / layout.Duration;
    }

    private static CarrierDetector Detector(LinkConfig config, FrameLayout layout, double timeScale)
    {
        ModemConfig modem = config.Modem;
        double xiPerHz = Math.PI * timeScale, spacing = modem.CarrierSpacingGHz * 1e9 * xiPerHz;
        var comb = new CarrierComb(modem.Carriers, spacing, modem.CarrierShape, modem.RollOff, onMultiples: modem.Scheme == SchemeKind.Ofdm)
        {
            Warp = new(modem.Carriers * spacing / 2, layout.WarpCut),
        };
        if (config.Receiver.Detection == CarrierDetection.Centers)
        {
            return CarrierDetector.AtCenters(comb);
        }

        double?[] cuts =
        [
            layout.SampleRate * (1 - 1.0 / layout.Samples),
            config.Receiver.Filter == FilterShape.Ideal ? layout.ReceiverBandwidth : null,
            config.Transmitter.Filter == FilterShape.Ideal ? config.Transmitter.BandwidthGHz * 1e9 : null,
        ];
        return CarrierDetector.Matched(comb, layout.Duration / timeScale, cuts.Min()!.Value / 2 * xiPerHz);
    }

    /// <summary>Refuses a power at which a mapping would push the coefficient against its bound of 1 in most frames.</summary>
    private static void RequireHeadroom(ContinuousFormat format, bool focusing, double power, double powerPerEnergy)
    {
        bool overlapping = format.Comb.Shape != CarrierShape.FlatTop;
        bool keepsBelow = format.Mapping == CarrierMapping.Exponential || (format.Mapping == CarrierMapping.Rings && !overlapping && format.Polarizations == 1);

        // Between overlapping carriers the sum peaks at about twice the largest symbol.
        double peak = (overlapping ? 2 : 1) * format.Constellation.Points.Max(point => point.Magnitude);
        double highest = format.Comb.Count * format.Comb.CarrierEnergy / (Math.PI * peak * peak) * powerPerEnergy;
        double highestDbm = Advice.AtMost(LinkPhysics.ToDbm(highest), 1);
        ConfigRules.Refuse(
            format.Reflection != focusing && !keepsBelow && power > highest,
            $"This modem.mapping stays below 1 only up to {highestDbm:0.0} dBm. Lower modem.launchPowerDbm, or use exponential.");
    }

    private static SolitonFormat Solitons(LinkConfig config, string defaultConstellation)
    {
        SolitonConfig solitons = config.Modem.Solitons;
        return new SolitonFormat(
            [.. solitons.Eigenvalues.Select(eigenvalue => new Complex(eigenvalue.Re, eigenvalue.Im))],
            [.. solitons.Eigenvalues.Select(eigenvalue => eigenvalue.LogAmplitude)],
            solitons.Keying,
            Constellation.Parse(solitons.Constellation ?? defaultConstellation),
            config.Receiver.EigenvalueCorrection)
        {
            Polarizations = config.Modem.Polarizations,
        };
    }
}
