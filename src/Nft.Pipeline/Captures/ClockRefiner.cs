using Nft.Modem.Synchronization;
using Nft.Pipeline.Links;
using Nft.Pipeline.Streaming;

namespace Nft.Pipeline.Captures;

/// <summary>
/// One preamble fixes the clock only roughly, and far from it the frames would be cut out of place. If that may matter, they are
/// decoded beforehand, only to see how their delay drifts.
/// </summary>
internal sealed class ClockRefiner(LinkPlan plan, Pattern pattern, FrameCutter cutter)
{
    /// <summary>A frame that is cut out of place by more than this, times the inverse of the bandwidth, loses symbols' energy to its guard.</summary>
    private const double HarmlessDelay = 0.25;

    /// <summary>Nyquist pulses have no guard. This delay, in symbols, mixes them at -40 dB.</summary>
    private const double HarmlessPulseDelay = 0.005;

    /// <summary>Their decisions are trusted where the delay's standard deviation is below this, in symbols.</summary>
    private const double TrustedPulseDelay = 0.04;

    /// <summary>Wrong decisions hide a part of the delay, so each round is taken to leave this share of it.</summary>
    private const double LeftByRound = 1.0 / 3;

    private const int MostPulseRounds = 6;

    private readonly FrameLayout layout = plan.Design.Layout;

    /// <summary>The largest delay to be feared where tracking cannot see it, in the link's samples.</summary>
    private double unseenDelay;

    /// <summary>That delay in s; null if it is harmless.</summary>
    public double? UnseenDelay => unseenDelay * pattern.Band > 4 * HarmlessDelay ? unseenDelay * layout.TimeStep : null;

    /// <summary>The neighborhood of a preamble that is alone, with the best clock that its frames show.</summary>
    public Neighborhood Refine(Neighborhood home, ISampleSource[] branches)
    {
        if (layout.Pulses > 0)
        {
            return RefineByPulses(home, branches);
        }

        if (Feared(home) * pattern.Band < HarmlessDelay)
        {
            return home;
        }

        if (!plan.Scheme.ShowsDelay)
        {
            unseenDelay = Math.Max(unseenDelay, Feared(home));
            return home;
        }

        double stretch = 0;
        Rehearse(home, branches, batch => stretch = batch.Recovery?.Stretch ?? stretch);
        return Stretched(home, stretch, errorLeft: 1.0 / 4);
    }

    private static Neighborhood Stretched(Neighborhood home, double stretch, double errorLeft)
    {
        Side Refined(Side side) => side with
        {
            Alignment = side.Alignment with { Step = side.Alignment.Step * (1 + stretch) },
            StepError = side.StepError * errorLeft,
        };
        return home with { Before = Refined(home.Before), After = Refined(home.After) };
    }

    /// <summary>The standard deviation of the farthest frame's delay, in the link's samples.</summary>
    private double Feared(Neighborhood home) => home.After.StepError * pattern.StartOf(1, Math.Max(home.Before.Frames, home.After.Frames));

    /// <summary>No tracking can undo the delay of pulses once they are sampled. So the clock is set by rounds that reach farther each time.</summary>
    private Neighborhood RefineByPulses(Neighborhood home, ISampleSource[] branches)
    {
        double symbolSamples = (double)layout.Samples / layout.Pulses;
        for (int round = 0; round < MostPulseRounds && Feared(home) > HarmlessPulseDelay * symbolSamples; round++)
        {
            double trusted = TrustedPulseDelay * symbolSamples / home.After.StepError / layout.Samples;
            Side Near(Side side) => side with { Frames = (int)Math.Min(side.Frames, pattern.PilotFrames + Math.Ceiling(trusted)) };
            double moment = 0, inertia = 0;
            Rehearse(home with { Before = Near(home.Before), After = Near(home.After) }, branches, batch => batch.Frames.ForEach(frame =>
            {
                var (delay, weight) = PulseTiming.Measure(frame.Symbols, plan.Scheme.Carriers[0], plan.Design.Polarizations);
                double middle = frame.Offset + layout.Samples / 2.0;
                moment += weight * middle * delay * symbolSamples;
                inertia += weight * middle * middle;
            }));
            home = Stretched(home, inertia > 0 ? moment / inertia : 0, LeftByRound);
        }

        return home;
    }

    private void Rehearse(Neighborhood home, ISampleSource[] branches, Action<FrameBatch> note)
    {
        var receiver = new ReceiveChain(plan, isSimulated: false, keepsWaveforms: false);
        using var pipeline = new StagedPipeline<FrameBatch>([FrameCutter.Stage, .. receiver.Stages], plan.Run.Threads);
        pipeline.RunAsync(_ => cutter.Cut(home, branches, null), Sink, plan.Run.Cancellation).GetAwaiter().GetResult();

        ValueTask<bool> Sink(FrameBatch batch)
        {
            note(batch);
            return ValueTask.FromResult(true);
        }
    }
}
