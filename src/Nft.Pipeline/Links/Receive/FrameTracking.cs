using Nft.Modem.Recovery;

namespace Nft.Pipeline.Links;

/// <summary>Removes phase and delay from frames that belong together, in the order of time: a stretch of a simulation, or all around a preamble.</summary>
internal sealed class FrameTracking
{
    /// <summary>With on-off keying, only this many dark frames in a row mean that the signal was off.</summary>
    private const int LongestEmptyStretch = 24;

    private readonly SymbolTracker tracker;
    private readonly bool learnsGains, followsRotation;
    private readonly int leastDarkFrames;
    private double delayMoment, offsetMoment;
    private long darkFrames;

    /// <summary>Prepares the tracking of a scheme's symbols.</summary>
    /// <param name="scheme">The scheme.</param>
    /// <param name="tracksDelay">Whether the clock may drift.</param>
    /// <param name="learnsGains">Whether an equalizer follows, so that decisions must allow for each carrier's gain.</param>
    /// <param name="polarizations">How many take turns in a frame. Around a capture's preamble, the drift of two is followed too.</param>
    public FrameTracking(LinkScheme scheme, bool tracksDelay, bool learnsGains, int polarizations)
    {
        (this.learnsGains, followsRotation) = (learnsGains, polarizations == 2);
        leastDarkFrames = scheme.HasEmptyFrames ? LongestEmptyStretch : 1;
        Complex[] perSample = tracksDelay && scheme.ShowsDelay
            ? [.. scheme.Traits.DelayResponse.Take(scheme.PhaseSymbols).Select(response => response * scheme.Context.Frame.Step)]
            : new Complex[scheme.PhaseSymbols];
        tracker = new SymbolTracker(scheme.Carriers, perSample);
    }

    /// <summary>Its own counts so far.</summary>
    public RecoveryTotals Totals => new(0, tracker.Slips, darkFrames, offsetMoment > 0 ? delayMoment / offsetMoment : 0);

    /// <summary>Corrects the frames, and drops those without a signal.</summary>
    public void Apply(List<LinkFrame> frames)
    {
        if (frames is not [{ Run: not null }, ..])
        {
            TrackedFrame[] stretch = ToTracked(frames);
            tracker.TrackOn(stretch);
            tracker.LearnGains(learnsGains ? [.. stretch.Where(frame => frame.Pilots is not null)] : []);
            return;
        }

        LinkFrame[][] runs = [.. frames.GroupBy(frame => frame.Run!).Select(run => DropDarkEnd([.. Outward(run.Key, run)])).Where(run => run.Length > 0)];
        foreach (LinkFrame[] run in learnsGains ? runs : [])
        {
            TrackedFrame[] pilots = [.. run.Where(frame => frame.IsPilot).Select(frame => new TrackedFrame([.. frame.Symbols], frame.Pilots))];
            tracker.TrackOutward(pilots, run[0].Run!.DriftError);
            tracker.LearnGains(pilots);
        }

        frames.Clear();
        foreach (LinkFrame[] run in runs)
        {
            double delay = tracker.TrackOutward(ToTracked(run), run[0].Run!.DriftError, followsRotation);
            delayMoment += delay * run[^1].Offset;
            offsetMoment += run[^1].Offset * run[^1].Offset;
            frames.AddRange(Outward(run[0].Run!, run));
        }
    }

    private static TrackedFrame[] ToTracked(IEnumerable<LinkFrame> frames) => [.. frames.Select(frame => new TrackedFrame(frame.SymbolArray, frame.Pilots))];

    /// <summary>From the order of time to that from the preamble outward, or back.</summary>
    private static IEnumerable<LinkFrame> Outward(PreambleRun run, IEnumerable<LinkFrame> frames) => run.Direction > 0 ? frames : frames.Reverse();

    /// <summary>Drops the far end of a run if the signal was off there, as before a generator starts.</summary>
    private LinkFrame[] DropDarkEnd(LinkFrame[] run)
    {
        int lit = Array.FindLastIndex(run, frame => !frame.IsDark) + 1;
        if (run.Length - lit < leastDarkFrames)
        {
            return run;
        }

        darkFrames += run.Skip(lit).Count(frame => !frame.IsPilot);
        return run[..lit];
    }
}
