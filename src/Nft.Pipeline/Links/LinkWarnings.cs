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

        bool framesAlone = !plan.Scheme.Traits.IsLinear || config.Channel.Model == ChannelModel.Spectral;
        double needed = layout.Burst + layout.Spread + 2 * Math.Abs(layout.BurstDelay);
        if (framesAlone && needed > layout.Duration * (1 + 1e-9) && config.Modem.CarrierShape != CarrierShape.FlatTop)
        {
            yield return "Dispersion spreads the burst beyond its frame. "
                + Invariant($"A modem.frameNs of {Advice.AtLeast(needed * 1e9, 2)} or more would hold it.");
        }

        // The design has judged the window against a burst of its own carriers; anything else is measured.
        bool isJudged = plan.Design.UsesOwnScheme && !config.Modem.HasSolitons;
        if (!isJudged && !plan.Scheme.Traits.IsLinear && config.Receiver.WindowNs is { } window
            && ShareOutside(window * 1e-9, plan.Sample.Span, layout) is > VisibleCutShare and var share)
        {
            yield return Invariant($"The receiver's window of {window} ns cuts {100 * share:0}% of the frames' energy. ")
                + "Raise receiver.windowNs, or set it to null.";
        }
    }

    /// <summary>The warnings that concern the split steps.</summary>
    public static IEnumerable<string> OfSteps(LinkPlan plan)
    {
        var (config, steps) = (plan.Design.Config, plan.Steps);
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
                + Invariant($"of its power lies. Raise channel.sampleRateGHz above {Advice.AtLeast(plan.Design.Layout.SampleRate / 1e9, 1)}.");
        }
    }

    private static double ShareOutside(double window, ReadOnlySpan<Complex> frames, FrameLayout layout)
    {
        double outside = 0, all = 0;
        for (int i = 0; i < frames.Length; i++)
        {
            all += frames[i].Norm();
            outside += Math.Abs(layout.Times[i % layout.Samples] - layout.BurstDelay) > window / 2 ? frames[i].Norm() : 0;
        }

        return outside / all;
    }
}
