using System.Diagnostics;
using Nft.Modem.Metrics;
using Nft.Modem.Synchronization;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Files;
using Nft.Pipeline.Links;
using Nft.Pipeline.Recordings;

namespace Nft.Pipeline.Captures;

/// <summary>The processing of one recording: a pass that finds the preambles, and a pass that decodes the frames between them.</summary>
internal sealed class CaptureRun(string name, Recording recording, LinkConfig config, CaptureOptions options, CancellationToken cancellation)
{
    /// <summary>The share of the progress that stands for the first pass.</summary>
    private const double SearchShare = 0.2;

    public LinkResult Run()
    {
        var clock = Stopwatch.StartNew();
        byte[]? payload = options.ReadPayload();

        // The recording has been through a real converter, and its phase is tracked before the tally.
        LinkConfig digital = config with { Receiver = config.Receiver with { AdcBits = null, PhaseTracking = false } };
        var plan = new LinkPlan(digital, null, cancellation);
        var pattern = new Pattern(plan, payload);
        var synchronizer = new Synchronizer(name, recording, plan, pattern, options.Threads);
        double setup = clock.Elapsed.TotalSeconds;
        IReadOnlyList<Anchor> anchors = synchronizer.Run(share => options.Progress?.Report(SearchShare * share));
        double search = clock.Elapsed.TotalSeconds - setup;
        if (synchronizer.Reversed && !plan.IsLinearScheme)
        {
            var scheme = SchemeCatalog.Choose(plan.Config, plan.Physics, plan.Layout);
            plan = new LinkPlan(
                digital, context => scheme(context with { Distance = -context.Distance, Precompensation = -context.Precompensation }), cancellation);
        }

        LinkResult? result = null;
        if (options.DecodedBitsPath is { } path)
        {
            AtomicFile.Write(path, bits => result = Decode(plan, pattern, synchronizer, anchors, bits));
        }

        result ??= Decode(plan, pattern, synchronizer, anchors, Stream.Null);
        return result with { StageSeconds = [new("setup", setup), new("synchronization", search), .. result.StageSeconds] };
    }

    private static IEnumerable<string> Warnings(Synchronizer synchronizer, Schedule schedule)
    {
        if (synchronizer.Reversed)
        {
            yield return "The transmitter launched the pattern's conjugate, so precompensation added to the dispersion. "
                + "Swap I and Q at the generator for the link as designed.";
        }

        if (schedule.Breaks > 0)
        {
            yield return $"In {schedule.Breaks} places the next preamble is not one period on, so some frames may be left out. "
                + "The recording has gaps or fades, or the generator pauses between periods.";
        }
    }

    private LinkResult Decode(LinkPlan plan, Pattern pattern, Synchronizer synchronizer, IReadOnlyList<Anchor> anchors, Stream bits)
    {
        var decoder = new CaptureDecoder(plan, pattern, synchronizer.Reversed);
        for (bool again = false; ; again = true)
        {
            var schedule = new Schedule(plan, pattern, anchors, recording.Count);
            var tally = new CaptureTally(plan, pattern, bits);
            var (finished, seconds) = decoder
                .RunAsync(recording, schedule, tally, options.Threads, share => options.Progress?.Report(double.Lerp(SearchShare, 1, Math.Max(share, 0))))
                .GetAwaiter().GetResult();
            if (tally.Frames == 0)
            {
                cancellation.ThrowIfCancellationRequested();
                throw new InvalidInputException($"{name} holds a preamble but no whole frame of data. Record for longer.");
            }

            // One preamble fixes the clock only roughly, and far from it the frames may then have been cut out of place.
            double step = schedule.MeasuredStep ?? anchors.Average(anchor => anchor.Alignment.Step) * (1 + tally.Stretch);
            if (!again && finished && schedule.MeasuredStep is null && tally.LargestDelay > 0.005 * plan.Layout.Samples)
            {
                anchors = [.. anchors.Select(anchor => anchor with { Alignment = anchor.Alignment with { Step = step }, StepError = anchor.StepError / 4 })];
                bits.SetLength(0);
                continue;
            }

            return tally.ToResult([.. synchronizer.Warnings, .. Warnings(synchronizer, schedule)], options.Threads) with
            {
                Canceled = !finished,
                StageSeconds = [.. seconds],
                Capture = Estimate(plan, pattern, anchors, step, synchronizer.Reversed) with { FirstFrame = tally.FirstFrame },
            };
        }
    }

    private CaptureEstimates Estimate(LinkPlan plan, Pattern pattern, IReadOnlyList<Anchor> anchors, double step, bool reversed)
    {
        Alignment first = anchors[0].Alignment;
        double rate = recording.SampleRate, lead = pattern.PreambleFrames * plan.Layout.Samples / 2.0;
        Complex dc = new(Mean(alignment => alignment.Offset.Real), Mean(alignment => alignment.Offset.Imaginary));
        return new CaptureEstimates
        {
            SampleRateGHz = rate / 1e9,
            Preambles = anchors.Count,
            DelayNs = (first.Position - lead * step) / rate * 1e9,
            FrequencyOffsetMHz = Mean(alignment => alignment.Frequency) * rate / (reversed ? -1e6 : 1e6),
            ClockOffsetPpm = (step * plan.Layout.SampleRate / rate - 1) * 1e6,
            ConjugatedAtReceiver = first.Conjugated != reversed,
            ConjugatedAtTransmitter = reversed,
            Dc = first.Conjugated ? Complex.Conjugate(dc) : dc,
            GainImbalanceDb = Mean(alignment => 20 * Math.Log10(alignment.Imbalance().Magnitude)),
            PhaseImbalanceDegrees = Mean(alignment => double.RadiansToDegrees(alignment.Imbalance().Phase)),
            UnitsPerRootWatt = Mean(alignment => alignment.Gain.Magnitude),
            SnrDb = ErrorRatios.Decibels(plan.Physics.LaunchPower / (anchors.Average(anchor => anchor.NoiseDensity) * pattern.Band)),
        };

        double Mean(Func<Alignment, double> read) => anchors.Average(anchor => read(anchor.Alignment));
    }
}
