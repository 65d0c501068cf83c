using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Modem.Metrics;

/// <summary>
/// The generalized mutual information of one constellation, for a bitwise decoder that assumes circular Gaussian noise of whichever
/// variance serves it best. That variance is known only at the end, so the information lost is summed for a ladder of them.
/// Threads may share it.
/// </summary>
internal sealed class InformationMeter(Constellation constellation)
{
    /// <summary>The variances tried. Each is half the one before, so its likelihoods are the squares of the last.</summary>
    public const int Rungs = 25;

    private const double WidestVariance = 32;

    /// <summary>The least likelihood of a bit sent, relative to the nearest point's. It bounds what one wild symbol can cost.</summary>
    private const double Floor = 1e-13;

    /// <summary>A likelihood that no longer shows beside the nearest point's.</summary>
    private const double Negligible = 1e-16;

    private readonly BitMetric[] metrics = BitMetric.Of(constellation);

    /// <summary>The fewest bits lost at any variance, between the rungs too.</summary>
    public static double Least(ReadOnlySpan<double> lost)
    {
        const int Reach = 3, Trials = 32;

        // Where almost nothing is lost, the rungs differ by powers of ten and a polynomial through them dives. No true minimum lies this deep.
        const double DeepestShare = 0.8;
        int best = 0;
        for (int rung = 1; rung < Rungs; rung++)
        {
            best = lost[rung] < lost[best] ? rung : best;
        }

        if (best is 0 or Rungs - 1)
        {
            return lost[best];
        }

        int first = Math.Max(best - Reach, 0), count = Math.Min(best + Reach + 1, Rungs) - first;
        var curve = MathNet.Numerics.Interpolate.Polynomial(Enumerable.Range(first, count).Select(rung => (double)rung), lost.Slice(first, count).ToArray());
        double between = Enumerable.Range(-Trials, 2 * Trials + 1).Min(trial => curve.Interpolate(best + (double)trial / Trials));
        return Math.Max(between, DeepestShare * lost[best]);
    }

    /// <summary>Multiplies each rung's chance, of the bits sent so far, by that of one more symbol's.</summary>
    public void Add(int label, Complex received, Span<double> chances)
    {
        foreach (BitMetric metric in metrics)
        {
            Add(metric, metric.PartOf(label), received, chances);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Add(BitMetric metric, int sent, Complex received, Span<double> chances)
    {
        Span<double> likelihoods = stackalloc double[metric.Count], room = stackalloc double[metric.Count / 2];
        Span<(double Zero, double One)> sums = stackalloc (double, double)[metric.Bits];
        metric.Weigh(received, WidestVariance, likelihoods);
        double chance = 1;
        bool changes = true;
        for (int rung = 0; rung < Rungs; rung++)
        {
            if (changes)
            {
                BitMetric.SumByBit(likelihoods, room, sums);
                chance = ChanceOfBits(sums, sent);
                changes = Square(likelihoods);
            }

            chances[rung] *= chance;
        }
    }

    /// <summary>The product, over the bits sent, of the share of the likelihood that agrees with each.</summary>
    [MethodImpl(Simd.Inline)]
    private static double ChanceOfBits(ReadOnlySpan<(double Zero, double One)> sums, int sent)
    {
        double chance = 1;
        for (int bit = 0; bit < sums.Length; bit++)
        {
            var (zero, one) = sums[bit];
            bool isOne = (sent >> (sums.Length - 1 - bit) & 1) == 1;
            chance *= Math.Max(isOne ? one : zero, Floor) / (zero + one);
        }

        return chance;
    }

    /// <summary>Steps down a rung. Returns false if nothing changed, since only the nearest points are left.</summary>
    [MethodImpl(Simd.Inline)]
    private static bool Square(Span<double> likelihoods)
    {
        bool changes = false;
        foreach (ref double likelihood in likelihoods)
        {
            double square = likelihood > Negligible ? likelihood * likelihood : 0;
            changes |= square != likelihood;
            likelihood = square;
        }

        return changes;
    }
}
