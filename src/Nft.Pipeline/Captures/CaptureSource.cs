using Microsoft.Extensions.Logging;
using Nft.Fiber;
using Nft.Modem.Synchronization;
using Nft.Pipeline.Links;
using Nft.Pipeline.Recordings.Conditioning;

namespace Nft.Pipeline.Captures;

/// <summary>The frames of a recording or of live samples. It reads them once, and holds no more than three periods of the pattern.</summary>
internal sealed partial class CaptureSource : IFrameSource
{
    /// <summary>Launch power, PAPR and bandwidth are those of this many frames.</summary>
    private const int MeasuredFrames = 200;

    /// <summary>After this many repeats that are not the preamble, if none was, the search says what may be wrong, and goes on.</summary>
    private const int MaxMisses = 24;

    private readonly LinkPlan plan;
    private readonly LinkDesign design;
    private readonly SampleFeed feed;
    private readonly Pattern pattern;
    private readonly ILogger logger;
    private readonly PreambleFinder finder;
    private readonly AnchorAverage average = new();
    private FrameCutter? cutter;
    private ClockRefiner? clock;
    private Schedule? schedule;
    private bool wasStopped;

    /// <summary>The findings that have reached the count.</summary>
    private CaptureFindings? counted;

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
            clock ??= new ClockRefiner(plan, pattern, cutter);
            Neighborhood home = found.IsClocked ? found : clock.Refine(found, samples.Branches);
            average.Add(home);
            yield return Findings(samples.Clipping);
            foreach (FrameBatch batch in cutter.Cut(home, samples.Branches, feed.Recording?.Count))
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
                + (feed.Branches == 2 ? "Check that the channels are in the order XI, XQ, YI, YQ. " : "")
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
            int frames = counter.ShownIndex is null ? 0 : Math.Min(pattern.Frames, MeasuredFrames);
            Complex[][] field = frames > 0 ? pattern.LaunchFrames((int)counter.ShownIndex!, frames) : [];
            for (int frame = 0; frame < frames; frame++)
            {
                counter.AddLaunched([.. Fields.ReadAround(field, frame * pattern.FrameSamples, pattern.FrameSamples)]);
            }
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
        UnseenDelay = clock?.UnseenDelay,
        ClippedShare = clipping.Share,
        Remarks = clipping.Warning is { } clipped ? [.. finder.Warnings, clipped] : [.. finder.Warnings],
    };

    private IEnumerable<Neighborhood> Neighborhoods(SampleWindow samples)
    {
        schedule = new Schedule(pattern, samples, Overhang());
        double step = feed.SampleRate / design.Layout.SampleRate, period = pattern.Samples * step;

        // Repeats within the data are weaker than the sync sequence's, which is never more than half a period away.
        var detector = new RepeatDetector(samples.Branches, (int)Math.Round(pattern.SyncFrames * pattern.FrameSamples * step / 2), 0.6 * period);
        int reach = new FrameCutter(plan, pattern, isReversed: true).Reach, misses = 0;
        double lookBack = period + finder.Span + 2 * reach * step;
        while (!detector.HasEnded)
        {
            plan.Run.Cancellation.ThrowIfCancellationRequested();
            double? repeat = detector.Advance();
            Anchor? anchor = repeat is { } place ? finder.Examine(samples.Branches, place) : null;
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
        foreach (Anchor anchor in ends.Select(end => finder.Examine(samples.Branches, end)).OfType<Anchor>())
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
}
