namespace Nft.Scattering;

/// <summary>Richardson extrapolation of results whose error expands in even powers of a step.</summary>
internal static class Extrapolation
{
    /// <summary>The weight of one level in the limit, where each level's step is inversely proportional to its count.</summary>
    public static double Weight(ReadOnlySpan<int> counts, int level)
    {
        double weight = 1, own = (double)counts[level] * counts[level];
        for (int other = 0; other < counts.Length; other++)
        {
            weight *= other == level ? 1 : own / (own - (double)counts[other] * counts[other]);
        }

        return weight;
    }

    /// <summary>
    /// The error of the newest limit, from how far it moved and how far the one before did. Convergence speeds up from level to
    /// level, so the last ratio bounds the next; where it has stalled, the last move itself is the estimate.
    /// </summary>
    public static double Error(double move, double previousMove, double bestRatio) =>
        move < previousMove ? move * Math.Clamp(3 * move / previousMove, bestRatio, 1) : move;
}
