using Nft.Fiber;
using Nft.Modem.Schemes;

namespace Nft.Pipeline.Configuration;

/// <summary>A config's fiber, amplifiers and launch power in s, km and W, and the normalization that follows from them.</summary>
internal sealed class LinkPhysics
{
    /// <summary>The bandwidth in Hz in which OSNR counts noise, times two polarizations.</summary>
    public const double OsnrBandwidth = 2 * 12.5e9;

    private const double NepersPerDecibel = 0.23025850929940458, LightNmPerPs = 299_792.458;

    /// <summary>Stands in for a β2 or γ of zero, so that a linear link still has units. The transforms are then linear too.</summary>
    private const double Negligible = 1e-7;

    private readonly double beta2, meanGamma, timeScalePs;

    public LinkPhysics(LinkConfig config)
    {
        FiberConfig fiber = config.Fiber;
        double wavelength = LightNmPerPs / fiber.CarrierTHz;
        beta2 = fiber.Beta2Ps2PerKm ?? -fiber.DispersionPsPerNmKm * wavelength * wavelength / (Math.Tau * LightNmPerPs) ?? -5.75;
        SpanProfile span = Amplify(fiber, config.Amplifier);
        double meanDispersion = fiber.DispersionDecreasing ? span.MeanPower() : 1;
        double gamma = fiber.GammaPerWKm * (config.Modem.Polarizations == 2 ? FiberModel.ManakovFactor : 1);
        beta2 *= meanDispersion;
        Fiber = new(beta2 * 1e-24, fiber.Beta3Ps3PerKm * meanDispersion * 1e-36, gamma, span) { DispersionFollowsPower = fiber.DispersionDecreasing };
        bool hasPmd = config.Modem.Polarizations == 2 && fiber.PmdPsPerRootKm > 0;
        RealFiber = Fiber with { Birefringence = hasPmd ? new Birefringence(fiber.PmdPsPerRootKm * 1e-12, config.Seed) : null };
        LengthKm = fiber.Spans * fiber.SpanKm;
        AmplifierNoise = fiber.Spans * Fiber.Span.TotalNoise();
        meanGamma = gamma * span.MeanPower();
        (timeScalePs, LaunchPower) = ChooseScale(config.Modem);
        Normalization = new Normalization(beta2 == 0 ? -Negligible : beta2, meanGamma == 0 ? Negligible : meanGamma, timeScalePs);
    }

    /// <summary>The fiber as the link's ends know it.</summary>
    public FiberModel Fiber { get; }

    /// <summary>The fiber with its birefringence, which only the channel may use.</summary>
    public FiberModel RealFiber { get; }

    public double LengthKm { get; }

    /// <summary>The mean launch power in W.</summary>
    public double LaunchPower { get; }

    /// <summary>The density in W/Hz of all amplifiers' noise at the receiver, in each polarization.</summary>
    public double AmplifierNoise { get; }

    public Normalization Normalization { get; }

    public static double ToDbm(double watts) => 10 * Math.Log10(watts) + 30;

    /// <summary>The noise density in W/Hz that an OSNR stands for.</summary>
    public double NoiseAtOsnr(double osnrDb) => LaunchPower / (Math.Pow(10, osnrDb / 10) * OsnrBandwidth);

    /// <summary><see cref="Normalization"/>, unless it rests on a stand-in.</summary>
    public Normalization ExactNormalization()
    {
        ConfigRules.Refuse(
            beta2 == 0 || meanGamma == 0, $"Normalized units need dispersion and the Kerr effect. Neither fiber.beta2Ps2PerKm nor fiber.gammaPerWKm may be 0.");
        return Normalization;
    }

    /// <summary>The mean ∫|q|² dt of a frame's solitons. With on-off keying, a soliton is there if any of its polarizations is on.</summary>
    public static double SolitonEnergy(ModemConfig modem)
    {
        double presence = modem.Solitons.Keying == SolitonKeying.OnOff ? 1 - Math.Pow(0.5, modem.Polarizations) : 1;
        return 4 * presence * modem.Solitons.Eigenvalues.Sum(eigenvalue => eigenvalue.Im);
    }

    private static SpanProfile Amplify(FiberConfig fiber, AmplifierConfig amplifier)
    {
        var span = new SpanProfile(fiber.SpanKm, [.. fiber.LossProfileDbPerKm.DefaultIfEmpty(fiber.LossDbPerKm).Select(loss => loss * NepersPerDecibel)]);
        double photon = amplifier.Noise ? Amplification.Planck * fiber.CarrierTHz * 1e12 : 0, factor = Math.Exp(amplifier.NoiseFigureDb * NepersPerDecibel);
        if (amplifier.Kind == AmplifierKind.Raman)
        {
            span = span.WithRaman(amplifier.PumpLossDbPerKm * NepersPerDecibel, amplifier.ForwardPumpShare, amplifier.RamanGainShare, photon);
            return amplifier.RamanGainShare < 1 ? span.WithEdfa(factor, photon) : span;
        }

        return amplifier.Kind == AmplifierKind.Edfa ? span.WithEdfa(factor, photon) : span.WithIdealGain(factor, photon);
    }

    private (double TimeScalePs, double LaunchPower) ChooseScale(ModemConfig modem)
    {
        double power = 1e-3 * Math.Exp((modem.LaunchPowerDbm ?? -10) * NepersPerDecibel), framePs = modem.FrameNs * 1e3;
        if (!modem.HasSolitons)
        {
            return (modem.TimeScalePs ?? 100, power);
        }

        ConfigRules.Refuse(
            beta2 >= 0 || meanGamma == 0,
            $"modem.scheme {ConfigKey.Spell(modem.Scheme)} needs solitons, which exist only with fiber.beta2Ps2PerKm below 0 and fiber.gammaPerWKm above 0.");
        if (modem.HasCarriers)
        {
            // The widest soliton falls to about a thousandth of its peak at the frame's ends.
            return (modem.TimeScalePs ?? framePs * modem.Solitons.Eigenvalues.Min(eigenvalue => eigenvalue.Im) / 7.5, power);
        }

        // Solitons have no amplitude of their own to set: their power is inversely proportional to the time scale.
        double powerTimesScale = SolitonEnergy(modem) * -beta2 / (meanGamma * framePs);
        if (modem.TimeScalePs is not { } given)
        {
            return (powerTimesScale / power, power);
        }

        double implied = ToDbm(powerTimesScale / given);
        ConfigRules.Refuse(
            Math.Abs(implied - modem.LaunchPowerDbm ?? 0) > 0.05,
            $"modem.timeScalePs gives these solitons {implied:0.00} dBm, but modem.launchPowerDbm is {modem.LaunchPowerDbm}. Set one of the two to null.");
        return (given, powerTimesScale / given);
    }
}
