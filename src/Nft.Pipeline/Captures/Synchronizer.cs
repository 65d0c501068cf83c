using Nft.Modem.Synchronization;
using Nft.Pipeline.Links;
using Nft.Pipeline.Recordings;
using static System.FormattableString;

namespace Nft.Pipeline.Captures;

/// <summary>Finds and measures every preamble of a recording, in one pass.</summary>
internal sealed class Synchronizer
{
    /// <summary>The least <see cref="Anchor.Evidence"/> of a preamble.</summary>
    private const double LeastEvidence = 100;

    /// <summary>The search ends after this many repeats that are not the preamble, if none was.</summary>
    private const int MaxMisses = 24;

    private readonly string name;
    private readonly Recording recording;
    private readonly LinkPlan plan;
    private readonly Pattern pattern;
    private readonly double step;
    private readonly Excerpt excerpt = new();
    private readonly List<Anchor> anchors = [];
    private readonly List<string> warnings = [];
    private readonly Reference[] references;
    private Reference? chosen;
    private string? diagnosis;

    public Synchronizer(string name, Recording recording, LinkPlan plan, Pattern pattern, int threads)
    {
        (this.name, this.recording, this.plan, this.pattern) = (name, recording, plan, pattern);
        step = recording.SampleRate / plan.Layout.SampleRate;
        CheckRecording();
        var (forward, backward) = pattern.Arrivals(threads);
        references = [Prepare(forward), Prepare(backward)];

        Reference Prepare(Complex[] arrival) => new(new PreambleSearch(arrival, pattern.Band, step), new PreambleFit(arrival, pattern.Band));
    }

    /// <summary>Whether the transmitter launched the pattern's conjugate.</summary>
    public bool Reversed => chosen == references[1];

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>The preambles in order; at least one.</summary>
    /// <param name="progress">Told the share of the recording that has been searched.</param>
    public IReadOnlyList<Anchor> Run(Action<double> progress)
    {
        // A candidate is reported most of a period late, so it is read by a cursor of its own that follows behind.
        int lag = (int)Math.Round(pattern.SyncFrames * plan.Layout.Samples * step / 2), misses = 0;
        using var scout = new RecordingCursor(recording, 2 * lag + 16, plan.Cancellation);
        using var cursor = new RecordingCursor(recording, (int)(1.5 * references[0].Search.Span) + 1024, plan.Cancellation);
        foreach (double candidate in RepeatDetector.Find(scout, lag, 0.6 * pattern.Samples * step, plan.Cancellation))
        {
            progress(candidate / recording.Count);
            if (!Examine(cursor, candidate) && ++misses >= MaxMisses && anchors.Count == 0)
            {
                break;
            }
        }

        if (anchors.Count == 0)
        {
            // A preamble that an end cuts in two does not repeat.
            Examine(cursor, 0);
            Examine(cursor, recording.Count);
        }

        return anchors.Count > 0 ? anchors : throw Failure(diagnosis ?? LikelyCauses());
    }

    private InvalidInputException Failure(string cause) => new($"{name}: synchronization failed. {cause}");

    private void CheckRecording()
    {
        double rate = recording.SampleRate, band = plan.Layout.Bandwidth, needed = pattern.SyncSamples * step;
        string? problem = recording.IsReal ? "The recording has one real channel, but the field needs I and Q. Give --columns, --q-file or --interleaved."
            : rate < 0.5 * band
                ? Invariant($"Its {rate:G4} samples a second cannot hold the signal's {band / 1e9:0.##} GHz. Check --sample-rate and --time-unit.")
            : recording.Count < needed / 2 ? Invariant($"The recording lasts {recording.Count / rate * 1e9:G4} ns, too short for a preamble. {PeriodAdvice()}")
            : needed > Limits.Samples / 4
                ? Invariant($"At {rate:G4} samples a second the preamble has over {Limits.Samples / 4} samples. Record at a lower rate.")
            : null;
        if (problem is not null)
        {
            throw Failure(problem);
        }

        if (rate < band)
        {
            warnings.Add(Invariant($"The recording's {rate / 1e9:0.##} GS/s do not hold the signal's {band / 1e9:0.##} GHz. Record at a higher rate."));
        }
    }

    private string PeriodAdvice() => Invariant($"Record at least one period of {pattern.Samples * plan.Layout.TimeStep * 1e9:0.#} ns.");

    private string LikelyCauses() =>
        "No preamble was found. "
        + (recording.Count < pattern.Samples * step
            ? $"The recording is shorter than the pattern, so it may have missed it. {PeriodAdvice()} Other causes: "
            : "Likely causes: ")
        + "the signal is absent or buried in noise; the pattern was not made by 'nft transmit' from this config (seed, frames, modem and capture must agree); "
        + Invariant($"the sample rate is not {recording.SampleRate / 1e9:0.###} GS/s; the channels are not I and Q; the fiber differs from the config's; ")
        + Invariant($"or the frequency offset exceeds capture.maxOffsetGHz ({plan.Config.Capture.MaxOffsetGHz}).");

    /// <summary>Looks for a preamble near a place, and keeps it.</summary>
    private bool Examine(RecordingCursor cursor, double place)
    {
        Anchor? found = anchors is [.., var last] ? FindNext(cursor, place, last) : FindFirst(cursor, place);
        if (found is null || (anchors.Count > 0 && found.Alignment.Position - anchors[^1].Alignment.Position < pattern.SyncSamples * step))
        {
            return false;
        }

        anchors.Add(found);
        return true;
    }

    private Anchor? FindFirst(RecordingCursor cursor, double place)
    {
        excerpt.Load(cursor, place, references[0].Search.Span);
        var (reference, rough, best) = (references[0], (Alignment?)null, 0.0);
        foreach (Reference trial in references)
        {
            foreach (bool conjugated in (bool[])[false, true])
            {
                // A short fiber looks alike in both directions, and the usual one then stands.
                plan.Cancellation.ThrowIfCancellationRequested();
                var (alignment, score) = trial.Search.Find(excerpt, conjugated, 0, plan.Config.Capture.MaxOffsetGHz * 1e9 / recording.SampleRate);
                (reference, rough, best) = score > (trial == reference ? 1 : 1.01) * best ? (trial, alignment, score) : (reference, rough, best);
            }
        }

        if (rough is null)
        {
            return null;
        }

        Anchor? anchor = reference.Fit.Refine(cursor, excerpt, rough);
        if (!DispersionAgrees(reference, anchor?.Alignment ?? rough, anchor?.Evidence >= LeastEvidence) || !(anchor?.Evidence >= LeastEvidence))
        {
            return null;
        }

        chosen = reference;
        return anchor;
    }

    /// <summary>Tries the last preamble's frequency before the whole range.</summary>
    private Anchor? FindNext(RecordingCursor cursor, double place, Anchor last)
    {
        Anchor? near = Find(last.Alignment.Frequency, 1 / (pattern.SyncSamples * step));
        Anchor? found = near?.Match > 0.7 * last.Match ? near : Find(0, plan.Config.Capture.MaxOffsetGHz * 1e9 / recording.SampleRate);
        return found?.Evidence >= LeastEvidence ? found : null;

        Anchor? Find(double frequency, double range)
        {
            excerpt.Load(cursor, place, chosen!.Search.Span);
            var (rough, score) = chosen.Search.Find(excerpt, last.Alignment.Conjugated, frequency, range);
            return score > 0 ? chosen.Fit.Refine(cursor, excerpt, rough with { Image = last.Alignment.Image }) : null;
        }
    }

    /// <summary>Says what length of fiber the preamble shows, if it is not the config's. False if too far off to decode.</summary>
    private bool DispersionAgrees(Reference reference, Alignment alignment, bool found)
    {
        const int Trials = 200;
        double perKm = Math.PI * plan.Physics.Fiber.Beta2 * Math.Pow(plan.Layout.SampleRate, 2);
        if (perKm == 0)
        {
            return true;
        }

        // One trial turns the band's edge by a twentieth of a turn from the last.
        double stride = 0.2 / (pattern.Band * pattern.Band);
        var (curvature, gain) = reference.Fit.ProbeDispersion(excerpt, alignment, Enumerable.Range(-Trials, 2 * Trials + 1).Select(trial => trial * stride));
        if (!(gain > (found ? 1.1 : 6)))
        {
            return true;
        }

        double excess = (reference == references[1] ? -curvature : curvature) / perKm;
        diagnosis = Invariant($"The preamble shows the dispersion of about {Math.Abs(excess):0} km {(excess > 0 ? "more" : "less")} fiber ")
            + "than the config predicts. Check fiber.spans, fiber.spanKm and the dispersion.";
        if (found && gain < 4)
        {
            warnings.Add(diagnosis);
        }

        return gain < 4;
    }

    private sealed record Reference(PreambleSearch Search, PreambleFit Fit);
}
