using Microsoft.Extensions.Logging;
using Nft.Modem.Synchronization;
using Nft.Pipeline.Links;
using Nft.Pipeline.Recordings.Conditioning;
using Nft.Pipeline.Streaming;
using static System.FormattableString;

namespace Nft.Pipeline.Captures;

/// <summary>The frames of a recording or of live samples. It reads them once, and holds no more than three periods of the pattern.</summary>
internal sealed partial class CaptureSource : IFrameSource
{
    /// <summary>Launch power, PAPR and bandwidth are those of this many frames.</summary>
    private const int MeasuredFrames = 200;

    /// <summary>After this many repeats that are not the preamble, if none was, a recording is given up.</summary>
    private const int MaxMisses = 24;

    /// <summary>A frame that is cut out of place by more than this, times the inverse of the bandwidth, loses symbols' energy to its guard.</summary>
    private const double HarmlessDelay = 0.25;

    private readonly LinkPlan plan;
    private readonly LinkDesign design;
    private readonly SampleFeed feed;
    private readonly Pattern pattern;
    private readonly ReceiveChain receiver;
    private readonly ILogger logger;
    private readonly PreambleFinder finder;
    private readonly AnchorAverage average = new();
    private FrameCutter? cutter;
    private Schedule? schedule;
    private ClippingMeter clipping = new();
    private bool wasStopped;

    /// <summary>The largest delay to be feared where tracking cannot see it, in the link's samples.</summary>
    private double unseenDelay;

    public CaptureSource(LinkPlan plan, Payload payload, ReceiveChain receiver, SampleFeed feed, ILogger logger)
    {
        (this.plan, design, this.receiver, this.logger) = (plan, plan.Design, receiver, logger);
        this.feed = feed.WithoutCarrier(design.Layout.Bandwidth, plan.Run.Cancellation);
        pattern = new Pattern(plan, payload);
        finder = new PreambleFinder(this.feed, design, pattern, plan.Run.Cancellation);
    }

    public string Name => "synchronization";

    public IEnumerable<BatchStage> Stages => [FrameCutter.Stage];

    public long ExpectedFrames => 0;

    public double DataShare => (double)pattern.Frames / (pattern.Frames + pattern.PreambleFrames);

    public IEnumerable<FrameBatch> Batches(CancellationToken stop)
    {
        using var samples = new SampleWindow(feed, stop);
        foreach (Neighborhood found in Neighborhoods(samples))
        {
            cutter ??= new FrameCutter(plan, pattern, finder.IsReversed);
            Neighborhood home = found.IsClocked ? found : RefineClock(found, samples);
            average.Add(home);
            foreach (FrameBatch batch in cutter.Cut(home, samples, feed.Recording?.Count))
            {
                yield return batch;
            }
        }

        wasStopped = samples.WasStopped;
        if (average.Count == 0 && !wasStopped)
        {
            throw finder.Failure(samples.Count);
        }

        // Conditioning smooths clipping over, so then it takes a pass of its own.
        clipping = feed.Recording is { IsConditioned: true } conditioned ? ClippingMeter.Of(conditioned, stop) : samples.Clipping;
    }

    public LinkResult Describe(FrameCounter counter)
    {
        bool isCanceled = (wasStopped && !counter.HasEnoughErrors) || plan.Run.Cancellation.IsCancellationRequested;
        if (counter.Frames == 0)
        {
            return isCanceled
                ? new LinkResult(design.Config) { Canceled = true }
                : throw new InvalidInputException($"{feed.Name} holds a preamble but no whole frame of data. Record for longer.");
        }

        if (counter.ShownIndex is { } shown && !plan.Run.Cancellation.IsCancellationRequested)
        {
            foreach (Complex[] frame in pattern.LaunchFrames((int)shown, Math.Min(pattern.Frames, MeasuredFrames)).Chunk(pattern.FrameSamples))
            {
                counter.AddLaunched(frame);
            }
        }

        LinkResult result = counter.ToResult();
        double step = schedule!.MeasuredStep ?? average.Step * (1 + receiver.Tracking!.Stretch);
        return result with
        {
            Canceled = wasStopped && !counter.HasEnoughErrors,
            Capture = average.ToEstimates(design, pattern, feed.SampleRate, step, finder.IsReversed) with
            {
                FirstFrame = (int)counter.FirstIndex,
                Recording = feed.Recording?.Source?.File,
                Reading = feed.Recording?.ReadingWithNotes,
                CarrierGHz = feed.Recording?.Source?.Carrier / 1e9,
                ClippedShare = clipping.Share,
            },
            LaunchPowerDbm = result.LaunchPowerDbm + 20 * Math.Log10(PowerChange.Gain(design)),
            Warnings = [.. finder.Warnings, .. Warnings(counter), .. result.Warnings],
        };
    }

    [LoggerMessage(LogLevel.Warning, "Still searching. {Problem}")]
    private static partial void LogStillSearching(ILogger logger, string problem);

    private IEnumerable<Neighborhood> Neighborhoods(SampleWindow samples)
    {
        schedule = new Schedule(pattern, samples, Overhang());
        double step = feed.SampleRate / design.Layout.SampleRate, period = pattern.Samples * step;

        // Repeats within the data are weaker than the sync sequence's, which is never more than half a period away.
        var detector = new RepeatDetector(samples, (int)Math.Round(pattern.SyncFrames * pattern.FrameSamples * step / 2), 0.6 * period);
        int reach = new FrameCutter(plan, pattern, isReversed: true).Reach, misses = 0;
        double lookBack = period + finder.Span + 2 * reach * step;
        while (!detector.HasEnded)
        {
            plan.Run.Cancellation.ThrowIfCancellationRequested();
            double? repeat = detector.Advance();
            Anchor? anchor = repeat is { } place ? finder.Examine(samples, place) : null;
            if ((anchor is null ? schedule.PassTo(detector.Settled) : schedule.Add(anchor)) is { } home)
            {
                yield return home;
            }

            if (repeat is not null && !finder.HasFound && ++misses == MaxMisses)
            {
                GiveUpOrWarn(samples);
            }

            samples.Release((schedule.Pending ?? detector.Settled) - lookBack);
        }

        // A preamble that an end cuts in two does not repeat. That at the start is no longer there if the capture is long, but then it had another.
        double[] ends = finder.HasFound ? [] : samples.Start == 0 ? [0, samples.Count] : [samples.Count];
        foreach (Anchor anchor in ends.Select(end => finder.Examine(samples, end)).OfType<Anchor>())
        {
            if (schedule.Add(anchor) is { } home)
            {
                yield return home;
            }
        }

        if (schedule.PassTo(double.PositiveInfinity) is { } last)
        {
            yield return last;
        }
    }

    /// <summary>Live samples may yet bring the right pattern.</summary>
    private void GiveUpOrWarn(SampleWindow samples)
    {
        InvalidInputException failure = finder.Failure(samples.Count);
        LogStillSearching(logger, feed.Recording is null ? failure.Message : throw failure);
    }

    /// <summary>A frame may lose the very end of its guard. A linear scheme's dispersion reaches beyond the frame, and must be there too.</summary>
    private double Overhang()
    {
        FrameLayout layout = design.Layout;
        double spare = (layout.Duration - layout.Burst - layout.Spread) / 2;
        return Math.Clamp(spare, plan.Scheme.Traits.IsLinear ? double.MinValue : 0, 0.02 * layout.Duration) * layout.SampleRate + 1;
    }

    /// <summary>
    /// One preamble fixes the clock only roughly, and far from it the frames would be cut out of place. If that may matter, they are
    /// decoded once beforehand, only to see how their delay drifts.
    /// </summary>
    private Neighborhood RefineClock(Neighborhood home, SampleWindow samples)
    {
        double farthest = pattern.StartOf(1, Math.Max(home.Before.Frames, home.After.Frames));
        double feared = home.After.StepError * farthest;
        if (feared * pattern.Band < HarmlessDelay)
        {
            return home;
        }

        if (!plan.Scheme.ShowsDelay)
        {
            unseenDelay = Math.Max(unseenDelay, feared);
            return home;
        }

        var rehearsal = new ReceiveChain(plan, isSimulated: false, keepsWaveforms: false);
        using var pipeline = new StagedPipeline<FrameBatch>([FrameCutter.Stage, .. rehearsal.Stages], plan.Run.Threads);
        pipeline.RunAsync(_ => cutter!.Cut(home, samples, null), _ => ValueTask.FromResult(true), plan.Run.Cancellation).GetAwaiter().GetResult();
        return home with { Before = Refined(home.Before), After = Refined(home.After) };

        Side Refined(Side side) => side with
        {
            Alignment = side.Alignment with { Step = side.Alignment.Step * (1 + rehearsal.Tracking!.Stretch) },
            StepError = side.StepError / 4,
        };
    }

    private IEnumerable<string> Warnings(FrameCounter counter)
    {
        if (clipping.Warning is { } clipped)
        {
            yield return clipped;
        }

        if (feed.Recording?.Source is { Scale: not 1 })
        {
            yield return "A scale or mean power does not change the decoding, which finds its own. "
                + "If the pattern was launched at another power than it was made for, set capture.launchPowerDbm.";
        }

        if (finder.IsReversed)
        {
            yield return "The transmitter launched the pattern's conjugate, so precompensation added to the dispersion. "
                + "Swap I and Q at the generator for the link as designed.";
        }

        if (schedule!.Breaks > 0)
        {
            yield return $"In {schedule.Breaks} places the next preamble is not one period on, so some frames may be left out. "
                + "The recording has gaps or fades, or the generator pauses between periods.";
        }

        if (receiver.Tracking!.DarkFrames > 0)
        {
            yield return $"The recording has no signal where {receiver.Tracking.DarkFrames} frames would be. They are not counted.";
        }

        if (unseenDelay * pattern.Band > 4 * HarmlessDelay)
        {
            yield return Invariant($"One preamble fixes the clock so roughly that far frames may be cut {unseenDelay * design.Layout.TimeStep * 1e12:0} ps out of place, ")
                + "and the scheme's symbols do not show it. Record two periods, or transmit fewer frames.";
        }

        if (counter.LostFrames > 0)
        {
            yield return $"In {counter.LostFrames} of {counter.Frames} frames the bits are little better than guesses. "
                + "Check that the payload (--bits), modem and fiber are as transmitted; otherwise the phase slipped or the signal is too weak.";
        }

        if (design.Config.Receiver is { Equalizer: true, EqualizerTaps: var taps } && receiver.Recovery.PilotFrames < 16 * taps)
        {
            yield return $"The equalizer learned from only {receiver.Recovery.PilotFrames} pilot frames, which adds noise. "
                + $"Transmit with a capture.pilotFrames of {16 * taps} or more.";
        }
    }
}
