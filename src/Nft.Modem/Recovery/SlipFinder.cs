namespace Nft.Modem.Recovery;

/// <summary>
/// Decisions cannot tell a constellation from itself turned, so a tracked phase can slip by such a turn. The next pilots show that it did,
/// and the step that went furthest the other way shows where.
/// </summary>
internal sealed class SlipFinder(IEnumerable<Constellation> carriers)
{
    /// <summary>Pilots must disagree by this many standard deviations of their own phase, or noise would pass for slips.</summary>
    private const double Significance = 3;

    /// <summary>A disagreement below this share of the symmetry's angle is left to the filter. Above it, decisions had locked to a false phase.</summary>
    private const double LeastShare = 0.25;

    /// <summary>The least turn that maps all constellations onto themselves.</summary>
    public double SymmetryAngle { get; } = Math.Tau / carriers.Distinct().Select(constellation => constellation.Symmetry()).DefaultIfEmpty(1).Min();

    /// <summary>For each slip, the first frame after it and the phase that the tracker missed there.</summary>
    /// <param name="path">The tracked phase before the first frame, and then at each frame up to the pilots.</param>
    /// <param name="pilots">How each pilot frame differs from the phase that the path predicts for it.</param>
    public IEnumerable<(int Place, double Angle)> Find(DriftFilter[] path, IReadOnlyList<Verdict> pilots)
    {
        DriftFilter expected = path[^1].Next();
        var (mismatch, variance) = AtFirstPilot(pilots, expected.Wander);
        int turns = (int)Math.Round(Math.Abs(mismatch) / SymmetryAngle);
        double angle = Math.CopySign(SymmetryAngle, mismatch);
        if (turns == 0)
        {
            (turns, angle) = (1, mismatch);
            variance += expected.Variance;
        }

        if (Math.Abs(mismatch) < Math.Max(Significance * Math.Sqrt(variance), LeastShare * SymmetryAngle))
        {
            return [];
        }

        double[] steps = [.. path.Zip(path.Skip(1), (before, after) => after.Value - before.Next().Value), mismatch - turns * angle];
        return Enumerable.Range(0, steps.Length).OrderBy(place => steps[place] * angle).Take(turns).Select(place => (place, angle));
    }

    /// <summary>Filters the pilots backward, since with a wandering laser the later ones say less about the first.</summary>
    private static (double Mismatch, double Variance) AtFirstPilot(IReadOnlyList<Verdict> pilots, double wander)
    {
        const double Unknown = 1e3;
        double mismatch = 0, variance = Unknown;
        foreach (Verdict pilot in pilots.Reverse())
        {
            variance = 1 / (1 / (variance + wander) + pilot.TurnPrecision);
            mismatch += variance * pilot.TurnPrecision * Math.IEEERemainder(pilot.Turn - mismatch, Math.Tau);
        }

        return (Math.IEEERemainder(mismatch, Math.Tau), variance);
    }
}
