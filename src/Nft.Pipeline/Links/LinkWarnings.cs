using Nft.Modem.Metrics;
using Nft.Modem.Schemes;
using Nft.Pipeline.Configuration;
using static System.FormattableString;

namespace Nft.Pipeline.Links;

/// <summary>What a user should know about a link before trusting its figures.</summary>
internal static class LinkWarnings
{
    /// <summary>The warnings that concern the frames themselves, whatever carries them.</summary>
    public static IEnumerable<string> OfModem(LinkPlan plan)
    {
        FrameLayout layout = plan.Layout;
        double gainDb = 20 * Math.Log10(plan.Transmitter.Gain), wanted = LinkPhysics.ToDbm(plan.Physics.LaunchPower);
        if (Math.Abs(gainDb) > 0.2)
        {
            yield return Invariant($"The scheme reaches {wanted - gainDb:0.0} dBm within its frame, not {wanted:0.0}. ")
                + "Linear gain makes up the difference, which distorts the nonlinear spectrum. Change modem.launchPowerDbm or lengthen modem.frameNs.";
        }

        bool framesAlone = !plan.IsLinearScheme || plan.Config.Channel.Model == ChannelModel.Spectral;
        double needed = layout.Burst + layout.Spread + 2 * Math.Abs(layout.BurstDelay);
        if (framesAlone && needed > layout.Duration * (1 + 1e-9) && plan.Config.Modem.CarrierShape != CarrierShape.FlatTop)
        {
            yield return Invariant($"Dispersion spreads the burst beyond its frame. A modem.frameNs of {needed * 1e9:0.##} or more would hold it.");
        }
    }

    /// <summary>The warnings that concern the simulated channel.</summary>
    public static IEnumerable<string> OfChannel(LinkPlan plan)
    {
        LinkConfig config = plan.Config;
        if (LinkChannel.WantedNoise(plan) < plan.Physics.AmplifierNoise)
        {
            yield return "The amplifiers alone bring the OSNR below receiver.osnrDb, so no noise was added. Turn amplifier.noise off to set it freely.";
        }

        if (config.Channel.Model == ChannelModel.Spectral)
        {
            if (config.Fiber.Beta3Ps3PerKm != 0)
            {
                yield return "The spectral channel leaves out fiber.beta3Ps3PerKm. Use split-step to include it.";
            }

            yield break;
        }

        if (!(plan.Steps.Error <= config.Channel.Tolerance))
        {
            yield return Invariant($"With {plan.Steps.StepsPerSpan} steps a span the received field is off by {plan.Steps.Error:0.0e0}, ")
                + "more than channel.tolerance. Raise channel.stepsPerSpan or lower the power.";
        }

        if (plan.Steps.EdgeShare > 1e-4 && config.Fiber.GammaPerWKm > 0)
        {
            yield return Invariant($"The signal broadens to the edge of the simulated band, where {ErrorRatios.Decibels(plan.Steps.EdgeShare):0} dB ")
                + Invariant($"of its power lies. Raise channel.sampleRateGHz above {plan.Layout.SampleRate / 1e9:0.#}.");
        }
    }
}
