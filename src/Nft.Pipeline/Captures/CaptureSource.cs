using Microsoft.Extensions.Logging;
using Nft.Modem.Synchronization;
using Nft.Pipeline.Links;
using Nft.Pipeline.Recordings.Conditioning;
using Nft.Pipeline.Streaming;

namespace Nft.Pipeline.Captures;

/// <summary>The frames of a recording or of live samples. It reads them once, and holds no more than three periods of the pattern.</summary>
internal sealed partial class CaptureSource : IFrameSource
{
    /// <summary>Launch power, PAPR and bandwidth are those of this many frames.</summary>
    private const int MeasuredFrames = 200;

    /// <summary>After this many repeats that are not the preamble, if none was, the search says what may be wrong, and goes on.</summary>
    private const int MaxMisses = 24;

    /// <summary>A frame that is cut out of place by more than this, times the inverse of the bandwidth, loses symbols' energy to its guard.</summary>
    private const double HarmlessDelay = 0.25;

    private readonly LinkPlan plan;
    private readonly LinkDesign design;
    private readonly SampleFeed feed;
    private readonly Pattern pattern;
    private readonly ILogger logger;
    private readonly PreambleFinder finder;
    private readonly AnchorAverage average = new();
    private FrameCutter? cutter;
    private Schedule? schedule;
    private bool wasStopped;

    /// <summary>The findings that have reached the count.</summary>
    private CaptureFindings? counted;

    /// <summary>The largest delay to be feared where tracking cannot see it, in the link's samples.</summary>
    private double unseenDelay;

    public CaptureSource(LinkPlan plan, Payload payload, SampleFeed feed, ILogger logger)
    {
        (this.plan, design, this.logger) = (plan, plan.Design, logger);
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
            yield return Findings(samples.Clipping);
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
        yield return Findings(feed.Recording is { IsConditioned: true } conditioned ? ClippingMeter.Of(conditioned, stop) : samples.Clipping);
    }

    public void Observe(FrameBatch batch) => counted = batch as CaptureFindings ?? counted;

    public IEnumerable<string> Warnings(FrameCounter counter)
    {
        foreach (string warning in counted?.Warnings() ?? [])
        {
            yield return warning;
        }

        if (feed.Recording?.Source is { Scale: not 1 })
        {
            yield return "A scale or mean power does not change the decoding, which finds its own. "
                + "If the pattern was launched at another power than it was made for, set capture.launchPowerDbm.";
        }

        if (counter.Recovery.DarkFrames > 0)
        {
            yield return $"The recording has no signal where {counter.Recovery.DarkFrames} frames would be. They are not counted.";
        }

        if (counter.LostFrames > 0)
        {
            yield return $"In {counter.LostFrames} of {counter.Frames} frames the bits are little better than guesses. "
                + "Check that the payload, modem and fiber are as transmitted; otherwise the phase slipped or the signal is too weak.";
        }

        long pilots = counter.Recovery.PilotFrames;
        if (design.Config.Receiver is { Equalizer: true, EqualizerTaps: var taps } && pilots > 0 && pilots < 16 * taps)
        {
            yield return $"The equalizer learned from only {pilots} pilot frames, which adds noise. "
                + $"Transmit with a capture.pilotFrames of {16 * taps} or more.";
        }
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

        MeasureLaunch(counter);
        LinkResult result = counter.ToResult();
        double step = counted!.MeasuredStep ?? counted.Preambles.Step * (1 + counter.Recovery.Stretch);
        return result with
        {
            Canceled = isCanceled || plan.Run.Cancellation.IsCancellationRequested,
            Capture = counted.Preambles.ToEstimates(design, pattern, feed.SampleRate, step, counted.IsReversed) with
            {
                FirstFrame = (int)counter.FirstIndex,
                Recording = feed.Recording?.Source?.File,
                Reading = feed.Recording?.ReadingWithNotes,
                CarrierGHz = feed.Recording?.Source?.Carrier / 1e9,
                ClippedShare = counted.ClippedShare,
            },
            LaunchPowerDbm = result.LaunchPowerDbm + 20 * Math.Log10(PowerChange.Gain(design)),
            Warnings = [.. Warnings(counter), .. result.Warnings],
        };
    }

    [LoggerMessage(LogLevel.Warning, "Still searching. {Problem}")]
    private static partial void LogStillSearching(ILogger logger, string problem);

    /// <summary>A capture cannot show what was launched, so some frames are made again. A canceled run goes without.</summary>
    private void MeasureLaunch(FrameCounter counter)
    {
        try
        {
            Complex[] field = counter.ShownIndex is { } shown ? pattern.LaunchFrames((int)shown, Math.Min(pattern.Frames, MeasuredFrames)) : [];
            Array.ForEach([.. field.Chunk(pattern.FrameSamples)], frame => counter.AddLaunched([frame]));
        }
        catch (OperationCanceledException) when (plan.Run.Cancellation.IsCancellationRequested)
        {
        }
    }

    private CaptureFindings Findings(ClippingMeter clipping) => new()
    {
        Preambles = average with { },
        IsReversed = finder.IsReversed,
        MeasuredStep = schedule!.MeasuredStep,
        Breaks = schedule.Breaks,
        UnseenDelay = unseenDelay * pattern.Band > 4 * HarmlessDelay ? unseenDelay * design.Layout.TimeStep : null,
        ClippedShare = clipping.Share,
        Remarks = clipping.Warning is { } clipped ? [.. finder.Warnings, clipped] : [.. finder.Warnings],
    };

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

            if (repeat is not null && !finder.HasFound && ++misses >= MaxMisses)
            {
                ReportSearch(samples.Count, isFirst: misses == MaxMisses);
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

    private void ReportSearch(long searched, bool isFirst)
    {
        plan.Run.Status?.Invoke((double)searched / feed.Recording?.Count ?? 0, "No preamble yet. Was the pattern made from this config?");
        if (isFirst)
        {
            LogStillSearching(logger, finder.Failure(searched).Message);
        }
    }

    /// <summary>A frame may lose the very end of its guard. A linear scheme's dispersion reaches beyond the frame, and must be there too.</summary>
    private double Overhang()
    {
        FrameLayout layout = design.Layout;
        double spare = (layout.Duration - layout.Burst - layout.Spread) / 2;
        return Math.Clamp(spare, plan.Scheme.Traits.IsLinear || layout.Margin > 0 ? double.MinValue : 0, 0.02 * layout.Duration) * layout.SampleRate + 1;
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
        double stretch = 0;
        pipeline.RunAsync(_ => cutter!.Cut(home, samples, null), Note, plan.Run.Cancellation).GetAwaiter().GetResult();
        return home with { Before = Refined(home.Before), After = Refined(home.After) };

        ValueTask<bool> Note(FrameBatch batch)
        {
            stretch = batch.Recovery?.Stretch ?? stretch;
            return ValueTask.FromResult(true);
        }

        Side Refined(Side side) => side with
        {
            Alignment = side.Alignment with { Step = side.Alignment.Step * (1 + stretch) },
            StepError = side.StepError / 4,
        };
    }
}
