using Nft.Modem.Synchronization;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using static System.FormattableString;

namespace Nft.Pipeline.Captures;

/// <summary>Looks for the preambles at the places of a capture that it is shown, in the order of time, and says why if there are none.</summary>
internal sealed class PreambleFinder
{
    /// <summary>The least <see cref="Anchor.Evidence"/> of a preamble.</summary>
    private const double LeastEvidence = 100;

    private readonly SampleFeed feed;
    private readonly LinkDesign design;
    private readonly Pattern pattern;
    private readonly CancellationToken cancellation;

    /// <summary>The capture's samples per sample of the link, and the largest frequency offset in turns per sample of the capture.</summary>
    private readonly double step, maxOffset;
    private readonly Excerpt excerpt = new();
    private readonly List<string> warnings = [];
    private readonly Reference[] references;
    private Reference? chosen;
    private Anchor? last;
    private string? diagnosis;

    /// <exception cref="InvalidInputException">The feed cannot hold the signal.</exception>
    public PreambleFinder(SampleFeed feed, LinkDesign design, Pattern pattern, CancellationToken cancellation)
    {
        (this.feed, this.design, this.pattern, this.cancellation) = (feed, design, pattern, cancellation);
        step = feed.SampleRate / design.Layout.SampleRate;
        maxOffset = design.Config.Capture.MaxOffsetGHz * 1e9 / feed.SampleRate;
        CheckFeed();
        var (forward, backward) = pattern.Arrivals();
        references = [Prepare(forward), Prepare(backward)];

        Reference Prepare(Complex[] arrival) => new(new PreambleSearch(arrival, pattern.Band, step), new PreambleFit(arrival, pattern.Band));
    }

    /// <summary>Whether the transmitter launched the pattern's conjugate.</summary>
    public bool IsReversed => chosen == references[1];

    public bool HasFound => last is not null;

    /// <summary>The samples around a place that <see cref="Examine"/> reads.</summary>
    public double Span => references[0].Search.Span;

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>The preamble near a place, unless there is none or it has been found before.</summary>
    public Anchor? Examine(ISampleSource samples, double place)
    {
        Anchor? found = last is null ? FindFirst(samples, place) : FindNext(samples, place, last);
        if (found is null || found.Alignment.Position - last?.Alignment.Position < pattern.SyncSamples * step)
        {
            return null;
        }

        last = found;
        return found;
    }

    /// <summary>Why no preamble was found in a capture's first <paramref name="count"/> samples.</summary>
    public InvalidInputException Failure(long count) => Failure(
        count < pattern.SyncSamples * step / 2
            ? Invariant($"The recording lasts {count / feed.SampleRate * 1e9:G4} ns, too short for a preamble. {PeriodAdvice()}")
            : diagnosis ?? LikelyCauses(count));

    private InvalidInputException Failure(string cause) => new($"{feed.Name}: synchronization failed. {cause}");

    private void CheckFeed()
    {
        double rate = feed.SampleRate, band = design.Layout.Bandwidth;
        if (feed.Recording is { IsReal: true })
        {
            throw Failure("The recording has one real channel, which shows no carrier. For I and Q give --columns, --q-file or --interleaved; "
                + "for a heterodyne receiver give --carrier.");
        }

        if (rate < 0.5 * band)
        {
            string advice = feed.Recording is null ? "Give the rate in Hz." : "Check --sample-rate and --time-unit.";
            throw Failure(Invariant($"Its {rate:G4} samples a second cannot hold the signal's {band / 1e9:0.##} GHz. {advice}"));
        }

        if (pattern.SyncSamples * step > Limits.Samples / 4)
        {
            throw Failure(Invariant($"At {rate:G4} samples a second the preamble has over {Limits.Samples / 4} samples. Record at a lower rate."));
        }

        if (rate < band)
        {
            warnings.Add(Invariant($"The recording's {rate / 1e9:0.##} GS/s do not hold the signal's {band / 1e9:0.##} GHz. Record at a higher rate."));
        }
    }

    private string PeriodAdvice() => Invariant($"Record at least one period of {Advice.AtLeast(pattern.Samples * design.Layout.TimeStep * 1e9, 1)} ns.");

    private string LikelyCauses(long count) =>
        "No preamble was found. "
        + (feed.Recording?.Raw.IsReal == true ? $"The recording has one real channel: {feed.Recording.Reading}. " : "")
        + (count < pattern.Samples * step
            ? $"The recording is shorter than the pattern, so it may have missed it. {PeriodAdvice()} Other causes: "
            : "Likely causes: ")
        + "the signal is absent or buried in noise; the pattern was not made from this config (seed, frames, modem and capture must agree); "
        + Invariant($"the sample rate is not {feed.SampleRate / 1e9:0.###} GS/s; the channels are not I and Q; the fiber differs from the config's; ")
        + Invariant($"or the frequency offset exceeds capture.maxOffsetGHz ({design.Config.Capture.MaxOffsetGHz}).");

    private Anchor? FindFirst(ISampleSource samples, double place)
    {
        excerpt.Load(samples, place, references[0].Search.Span);
        var (reference, rough, best) = (references[0], (Alignment?)null, 0.0);
        foreach (Reference trial in references)
        {
            foreach (bool conjugated in (bool[])[false, true])
            {
                // A short fiber looks alike in both directions, and the usual one then stands.
                cancellation.ThrowIfCancellationRequested();
                var (alignment, score) = trial.Search.Find(excerpt, conjugated, 0, maxOffset);
                (reference, rough, best) = score > (trial == reference ? 1 : 1.01) * best ? (trial, alignment, score) : (reference, rough, best);
            }
        }

        if (rough is null)
        {
            return null;
        }

        Anchor? anchor = reference.Fit.Refine(samples, excerpt, rough);
        if (!DispersionAgrees(reference, anchor?.Alignment ?? rough, anchor?.Evidence >= LeastEvidence) || !(anchor?.Evidence >= LeastEvidence))
        {
            return null;
        }

        chosen = reference;
        return anchor;
    }

    /// <summary>Tries the last preamble's frequency before the whole range.</summary>
    private Anchor? FindNext(ISampleSource samples, double place, Anchor previous)
    {
        Anchor? near = Find(previous.Alignment.Frequency, 1 / (pattern.SyncSamples * step));
        Anchor? found = near?.Match > 0.7 * previous.Match ? near : Find(0, maxOffset);
        return found?.Evidence >= LeastEvidence ? found : null;

        Anchor? Find(double frequency, double range)
        {
            excerpt.Load(samples, place, chosen!.Search.Span);
            var (rough, score) = chosen.Search.Find(excerpt, previous.Alignment.Conjugated, frequency, range);
            return score > 0 ? chosen.Fit.Refine(samples, excerpt, rough with { Image = previous.Alignment.Image, Skew = previous.Alignment.Skew }) : null;
        }
    }

    /// <summary>Says what length of fiber the preamble shows, if it is not the config's. False if too far off to decode.</summary>
    private bool DispersionAgrees(Reference reference, Alignment alignment, bool found)
    {
        const int Trials = 200;
        double perKm = Math.PI * design.Physics.Fiber.Beta2 * Math.Pow(design.Layout.SampleRate, 2);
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
