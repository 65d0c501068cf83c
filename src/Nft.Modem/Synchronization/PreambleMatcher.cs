namespace Nft.Modem.Synchronization;

/// <summary>The best correlation of any branch of a receiver with any polarization of a preamble.</summary>
/// <param name="Branch">The branch: 0 for the channels XI and XQ, 1 for YI and YQ.</param>
/// <param name="Polarization">The preamble's polarization.</param>
/// <param name="Alignment">Roughly where it lies in that branch.</param>
/// <param name="Score">Its strength, in the capture's units; 0 if there is none.</param>
internal sealed record Sighting(int Branch, int Polarization, Alignment Alignment, double Score);

/// <summary>
/// Finds one preamble in a capture of one branch or two. In any state of polarization some branch has at least half of one polarization
/// that was sent, so it is looked for as a single one, and the rest follows from there.
/// </summary>
internal sealed class PreambleMatcher
{
    /// <summary>Branches that are further apart than this, times the inverse of the band, differ by their cables and not by the fiber.</summary>
    private const double LongestDifferentialDelay = 4;

    private readonly PreambleSearch[] searches;
    private readonly PreambleFit[] fits;
    private readonly DiversityFit diversity;
    private readonly double band;

    /// <param name="reference">Each polarization of the preamble as it should arrive, at the link's sample rate.</param>
    /// <param name="band">Its two-sided band, as a share of that rate.</param>
    /// <param name="step">The capture's samples per sample of the link.</param>
    /// <param name="timeStep">The time between the link's samples, in s.</param>
    public PreambleMatcher(Complex[][] reference, double band, double step, double timeStep)
    {
        this.band = band;
        searches = Array.ConvertAll(reference, polarization => new PreambleSearch(polarization, band, step));
        fits = Array.ConvertAll(reference, polarization => new PreambleFit(polarization, band));
        diversity = new DiversityFit(reference, band, timeStep);
    }

    /// <summary>The samples that an excerpt needs for <see cref="Find"/>.</summary>
    public double Span => searches[0].Span;

    /// <summary>The best match in one branch, within <paramref name="range"/> of <paramref name="frequency"/> in turns per sample of the capture.</summary>
    public Sighting Find(int branch, Excerpt excerpt, bool conjugated, double frequency, double range) => searches
        .Select((search, polarization) =>
        {
            var (alignment, score) = search.Find(excerpt, conjugated, frequency, range);
            return new Sighting(branch, polarization, alignment, score);
        })
        .MaxBy(sighting => sighting.Score)!;

    /// <summary>The preamble in the sighting's own branch, with all else taken for noise. Null if nothing fits.</summary>
    public Anchor? Confirm(Sighting sighting, ISampleSource branch, Excerpt excerpt) => fits[sighting.Polarization].Refine(branch, excerpt, sighting.Alignment);

    /// <summary>As <see cref="PreambleFit.ProbeDispersion"/>, after <see cref="Confirm"/>.</summary>
    public (double Curvature, double Gain) ProbeDispersion(Sighting sighting, Excerpt excerpt, Alignment alignment, IEnumerable<double> curvatures) =>
        fits[sighting.Polarization].ProbeDispersion(excerpt, alignment, curvatures);

    /// <summary>The preamble in both branches, from its place in one.</summary>
    /// <param name="branches">The capture.</param>
    /// <param name="lead">The branch in which it was confirmed.</param>
    /// <param name="confirmed">Its alignment there.</param>
    /// <param name="previous">The preamble before, which stands in for what a dark branch does not show.</param>
    public Anchor? Complete(ISampleSource[] branches, int lead, Alignment confirmed, Anchor? previous)
    {
        Alignment[]? before = previous?.Branches;
        int other = 1 - lead;
        var excerpt = new Excerpt();
        excerpt.Load(branches[other], confirmed.Position, Span);
        Sighting best = Array.ConvertAll([false, true], conjugated => Find(other, excerpt, conjugated, confirmed.Frequency, 0)).MaxBy(found => found.Score)!;
        Complex mean = excerpt.Mean();
        Anchor? own = best.Score > 0 ? Confirm(best, branches[other], excerpt) : null;

        bool isLit = own?.Evidence >= Anchor.LeastEvidence;
        bool isConjugated = isLit ? own!.Alignment.Conjugated : before?[other].Conjugated ?? confirmed.Conjugated;
        double delay = isLit ? own!.Alignment.Position - confirmed.Position : before?[other].Position - before?[lead].Position ?? 0;
        var second = new Alignment
        {
            Conjugated = isConjugated,
            Offset = isConjugated ? Complex.Conjugate(mean) : mean,
            Image = before?[other].Image ?? 0,
            Skew = before?[other].Skew ?? 0,
            Position = confirmed.Position + (Math.Abs(delay) / confirmed.Step * band > LongestDifferentialDelay ? delay : 0),
            Step = confirmed.Step,
            Frequency = confirmed.Frequency,
        };
        Alignment first = confirmed with { Gain = 1 };
        return diversity.Refine(branches, lead == 0 ? [first, second] : [second, first]);
    }
}
