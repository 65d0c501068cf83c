using Nft.Modem.Synchronization;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using static System.FormattableString;

namespace Nft.Pipeline.Captures;

/// <summary>Looks for the preambles at the places of a capture that it is shown, in the order of time, and says why if there are none.</summary>
internal sealed class PreambleFinder
{
    private readonly SampleFeed feed;
    private readonly LinkDesign design;
    private readonly Pattern pattern;
    private readonly CancellationToken cancellation;

    /// <summary>The capture's samples per sample of the link, and the largest frequency offset in turns per sample of the capture.</summary>
    private readonly double step, maxOffset;
    private readonly Excerpt[] excerpts;
    private readonly List<string> warnings = [];
    private readonly PreambleMatcher[] references;
    private PreambleMatcher? chosen;
    private Anchor? last;
    private string? diagnosis;

    /// <exception cref="InvalidInputException">The feed cannot hold the signal.</exception>
    public PreambleFinder(SampleFeed feed, LinkDesign design, Pattern pattern, CancellationToken cancellation)
    {
        (this.feed, this.design, this.pattern, this.cancellation) = (feed, design, pattern, cancellation);
        step = feed.SampleRate / design.Layout.SampleRate;
        maxOffset = design.Config.Capture.MaxOffsetGHz * 1e9 / feed.SampleRate;
        excerpts = [.. Enumerable.Range(0, feed.Branches).Select(_ => new Excerpt())];
        CheckFeed();
        var (forward, backward) = pattern.Arrivals();
        references = [Prepare(forward), Prepare(backward)];

        PreambleMatcher Prepare(Complex[][] arrival) => new(arrival, pattern.Band, step, design.Layout.TimeStep);
    }

    /// <summary>Whether the transmitter launched the pattern's conjugate.</summary>
    public bool IsReversed => chosen == references[1];

    public bool HasFound => last is not null;

    /// <summary>The samples around a place that <see cref="Examine"/> reads.</summary>
    public double Span => references[0].Span;

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>The preamble near a place, unless there is none or it has been found before.</summary>
    public Anchor? Examine(ISampleSource[] branches, double place)
    {
        Anchor? found = last is null ? FindFirst(branches, place) : FindNext(branches, place, last);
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
        + Invariant($"the sample rate is not {feed.SampleRate / 1e9:0.###} GS/s; ")
        + $"the channels are not {(feed.Branches == 1 ? "I and Q" : "XI, XQ, YI and YQ")}; the fiber differs from the config's; "
        + Invariant($"or the frequency offset exceeds capture.maxOffsetGHz ({design.Config.Capture.MaxOffsetGHz}).");

    private Anchor? FindFirst(ISampleSource[] branches, double place)
    {
        Load(branches, place);
        var (reference, best) = (references[0], (Sighting?)null);
        foreach (PreambleMatcher trial in references)
        {
            foreach (var (branch, excerpt) in excerpts.Index())
            {
                foreach (bool conjugated in (bool[])[false, true])
                {
                    // A short fiber looks alike in both directions, and the usual one then stands.
                    cancellation.ThrowIfCancellationRequested();
                    Sighting sighting = trial.Find(branch, excerpt, conjugated, 0, maxOffset);
                    (reference, best) = sighting.Score > (trial == reference ? 1 : 1.01) * (best?.Score ?? 0) ? (trial, sighting) : (reference, best);
                }
            }
        }

        if (best is null)
        {
            return null;
        }

        Anchor? lead = reference.Confirm(best, branches[best.Branch], excerpts[best.Branch]);
        bool isFound = lead?.Evidence >= Anchor.LeastEvidence;
        Anchor? anchor = DispersionAgrees(reference, best, lead?.Alignment ?? best.Alignment, isFound) ? Complete(reference, branches, best, lead) : null;
        chosen = anchor is null ? null : reference;
        return anchor;
    }

    /// <summary>Tries the last preamble's frequency before the whole range.</summary>
    private Anchor? FindNext(ISampleSource[] branches, double place, Anchor previous)
    {
        Anchor? near = Find(previous.Alignment.Frequency, 1 / (pattern.SyncSamples * step));
        return near?.Match > 0.7 * previous.Match ? near : Find(0, maxOffset);

        Anchor? Find(double frequency, double range)
        {
            Load(branches, place);
            Alignment[] before = previous.Branches;
            Sighting best = excerpts.Select((excerpt, branch) => chosen!.Find(branch, excerpt, before[branch].Conjugated, frequency, range))
                .MaxBy(sighting => sighting.Score)!;
            best = best with { Alignment = best.Alignment with { Image = before[best.Branch].Image, Skew = before[best.Branch].Skew } };
            return best.Score > 0 ? Complete(chosen!, branches, best, chosen!.Confirm(best, branches[best.Branch], excerpts[best.Branch])) : null;
        }
    }

    private void Load(ISampleSource[] branches, double place)
    {
        foreach (var (branch, excerpt) in branches.Zip(excerpts))
        {
            excerpt.Load(branch, place, Span);
        }
    }

    /// <summary>The preamble in all branches, if what was fitted in one is a preamble at all.</summary>
    private Anchor? Complete(PreambleMatcher reference, ISampleSource[] branches, Sighting sighting, Anchor? lead)
    {
        if (!(lead?.Evidence >= Anchor.LeastEvidence))
        {
            return null;
        }

        Anchor? anchor = branches.Length == 1 ? lead : reference.Complete(branches, sighting.Branch, lead.Alignment, last);
        if (anchor?.Diversity is not { LacksPolarization: true })
        {
            return anchor;
        }

        diagnosis = "The preamble shows only one of its two polarizations. Check that the four channels are XI, XQ, YI and YQ and all have a signal, "
            + "and that the generator plays both polarizations with I and Q in the same order.";
        return null;
    }

    /// <summary>Says what length of fiber the preamble shows, if it is not the config's. False if too far off to decode.</summary>
    private bool DispersionAgrees(PreambleMatcher reference, Sighting sighting, Alignment alignment, bool found)
    {
        const int Trials = 200;
        double perKm = Math.PI * design.Physics.Fiber.Beta2 * Math.Pow(design.Layout.SampleRate, 2);
        if (perKm == 0)
        {
            return true;
        }

        // One trial turns the band's edge by a twentieth of a turn from the last.
        double stride = 0.2 / (pattern.Band * pattern.Band);
        IEnumerable<double> curvatures = Enumerable.Range(-Trials, 2 * Trials + 1).Select(trial => trial * stride);
        var (curvature, gain) = reference.ProbeDispersion(sighting, excerpts[sighting.Branch], alignment, curvatures);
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
}
