using Nft.Fiber;
using Nft.Modem.Metrics;
using Nft.Modem.Schemes;
using Nft.Pipeline.Configuration;
using Nft.Vectors;
using static System.FormattableString;

namespace Nft.Pipeline.Links;

/// <summary>What a user should know about a planned link before trusting its figures.</summary>
internal static class LinkWarnings
{
    /// <summary>Less linear gain than this, in dB, is within the spread of the sample that the power was set on.</summary>
    private const double VisibleGainDb = 0.2;

    /// <summary>Above this share of the power at the simulated band's edge, what folds back may show.</summary>
    private const double VisibleEdgeShare = 1e-4;

    /// <summary>A window that takes this share of a frame's energy has cut more than tails.</summary>
    private const double VisibleCutShare = 0.05;

    /// <summary>A burst that turns by this much of a turn has an EVM of -15 dB from that alone.</summary>
    private const double VisibleTurns = 0.1;

    /// <summary>Up to this mean differential delay times the bandwidth, the receiver's polynomial follows the fiber to -40 dB.</summary>
    private const double MostPmd = 2.5;

    /// <summary>The warnings that concern the frames themselves, whatever carries them.</summary>
    public static IEnumerable<string> OfModem(LinkPlan plan)
    {
        var (config, layout) = (plan.Design.Config, plan.Design.Layout);
        double gainDb = 20 * Math.Log10(plan.Transmitter.Gain), wanted = LinkPhysics.ToDbm(plan.Design.Physics.LaunchPower);
        if (Math.Abs(gainDb) > VisibleGainDb)
        {
            yield return Invariant($"The scheme reaches {wanted - gainDb:0.0} dBm within its frame, not {wanted:0.0}. ")
                + "Linear gain makes up the difference, which distorts the nonlinear spectrum. Change modem.launchPowerDbm or lengthen modem.frameNs.";
        }

        bool framesAlone = layout.Margin == 0 && (!plan.Scheme.Traits.IsLinear || config.Channel.Model == ChannelModel.Spectral);
        double needed = layout.Burst + layout.Spread + 2 * Math.Abs(layout.BurstDelay);
        if (framesAlone && needed > layout.Duration * (1 + 1e-9) && config.Modem.CarrierShape != CarrierShape.FlatTop)
        {
            yield return "Dispersion spreads the burst beyond its frame. "
                + Invariant($"A modem.frameNs of {Advice.AtLeast(needed * 1e9, 2)} or more would hold it.");
        }

        // The design has judged the window against a burst of its own carriers; anything else is measured.
        bool isJudged = plan.Design.UsesOwnScheme && !config.Modem.HasSolitons;
        if (!isJudged && layout.Margin == 0 && !plan.Scheme.Traits.IsLinear && config.Receiver.WindowNs is { } window
            && ShareOutside(window * 1e-9, plan.Sample, layout) is > VisibleCutShare and var share)
        {
            yield return Invariant($"The receiver's window of {window} ns cuts {100 * share:0}% of the frames' energy. ")
                + "Raise receiver.windowNs, or set it to null.";
        }
    }

    /// <summary>The warnings that concern a simulated channel and receiver.</summary>
    /// <param name="plan">The link.</param>
    /// <param name="isNoisierThanAsked">Whether the amplifiers alone bring the OSNR below the configured one.</param>
    public static IEnumerable<string> OfChannel(LinkPlan plan, bool isNoisierThanAsked)
    {
        var (config, layout) = (plan.Design.Config, plan.Design.Layout);
        if (isNoisierThanAsked)
        {
            yield return "The amplifiers alone bring the OSNR below receiver.osnrDb, so no noise was added. Turn amplifier.noise off to set it freely.";
        }

        double turns = Math.Abs(config.Receiver.FrequencyOffsetMHz) * 1e6 * layout.BusyTime;
        if (turns > VisibleTurns)
        {
            yield return Invariant($"receiver.frequencyOffsetMHz turns the field by {turns:0.0#} turns within one burst, ")
                + "and only one phase a frame is removed. Give the offset that is left after a frequency recovery.";
        }

        double pmd = config.Fiber.PmdPsPerRootKm * 1e-12 * Math.Sqrt(plan.Design.Physics.LengthKm) * Math.Min(layout.Bandwidth, layout.ReceiverBandwidth);
        if (plan.Design.Polarizations == 2 && pmd > MostPmd)
        {
            yield return "The PMD may vary over the band faster than the receiver can follow, which spoils the symbols and the delay that it reports. "
                + Invariant($"Keep fiber.pmdPsPerRootKm at {Advice.AtMost(config.Fiber.PmdPsPerRootKm * MostPmd / pmd, 3)} or less.");
        }

        if (config.Channel.Model == ChannelModel.Spectral)
        {
            if (config.Fiber.Beta3Ps3PerKm != 0)
            {
                yield return "The spectral channel leaves out fiber.beta3Ps3PerKm. Use split-step to include it.";
            }

            yield break;
        }

        if (config.LasersDrift && layout.Margin == 0 && plan.Scheme.Traits.IsLinear && layout.CoreBurst + layout.Spread > layout.Duration * (1 + 1e-9))
        {
            yield return "The lasers' phase jumps where a simulated block repeats, and no guard hides that, so the figures are too poor. "
                + Invariant($"Use a modem.frameNs of {Advice.AtLeast((layout.CoreBurst + layout.Spread) * 1e9, 2)} or more, or modem.scheme nyquist.");
        }

        StepPlan steps = plan.Steps;
        if (!(steps.Error <= config.Channel.Tolerance))
        {
            yield return Invariant($"With {steps.StepsPerSpan} steps a span the received field is off by {steps.Error:0.0e0}, ")
                + "more than channel.tolerance. Raise channel.stepsPerSpan or lower the power.";
        }

        // A DAC's noise fills any band, and rises by chance as the fiber mixes it. Only what the fiber adds beyond that is broadening.
        double floor = plan.Transmitter.Distorts ? 2 * steps.LaunchedEdgeShare : 0;
        if (steps.EdgeShare > floor + VisibleEdgeShare && config.Fiber.GammaPerWKm > 0)
        {
            yield return Invariant($"The signal broadens to the edge of the simulated band, where {ErrorRatios.Decibels(steps.EdgeShare):0} dB ")
                + Invariant($"of its power lies. Raise channel.sampleRateGHz above {Advice.AtLeast(layout.SampleRate / 1e9, 1)}.");
        }
    }

    private static double ShareOutside(double window, Complex[][] frames, FrameLayout layout)
    {
        bool IsOutside(int sample) => Math.Abs(layout.Times[sample % layout.Samples] - layout.BurstDelay) > window / 2;
        return frames.Sum(stream => stream.Where((_, sample) => IsOutside(sample)).Sum(sample => sample.Norm())) / frames.Energy();
    }
}
