using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Modem.Metrics;

/// <summary>
/// The generalized mutual information of one constellation, for a bitwise decoder that assumes circular Gaussian noise of whichever
/// variance serves it best. That variance is known only at the end, so the information lost is summed for a ladder of them.
/// Threads may share it.
/// </summary>
internal sealed class InformationMeter
{
    /// <summary>The variances tried. Each is half the one before, so its likelihoods are the squares of the last.</summary>
    public const int Rungs = 25;

    private const double WidestVariance = 32;

    /// <summary>The least likelihood of a bit sent, relative to the nearest point's. It bounds what one wild symbol can cost.</summary>
    private const double Floor = 1e-13;

    /// <summary>A likelihood that no longer shows beside the nearest point's.</summary>
    private const double Negligible = 1e-16;

    /// <summary>The points; or for rectangular QAM, whose I and Q are decided apart, the levels of I.</summary>
    private readonly Complex[] upper;

    /// <summary>The levels of Q, which the lower bits choose; empty if I and Q cannot be decided apart.</summary>
    private readonly Complex[] lower;

    public InformationMeter(Constellation constellation)
    {
        var points = constellation.Points;
        int rows = 1 << (constellation.Bits / 2);
        bool separates = rows > 1 && Enumerable.Range(0, points.Length).All(
            label => points[label] == new Complex(points[label - label % rows].Real, points[label % rows].Imaginary));
        upper = separates ? [.. points.Chunk(rows).Select(column => (Complex)column[0].Real)] : [.. points];
        lower = separates ? [.. points.Take(rows).Select(point => (Complex)point.Imaginary)] : [];
    }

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
        if (lower.Length == 0)
        {
            Add(upper, label, received, chances);
            return;
        }

        Add(upper, label / lower.Length, received.Real, chances);
        Add(lower, label % lower.Length, received.Imaginary, chances);
    }

    [MethodImpl(Simd.Hot)]
    private static void Add(Complex[] points, int sent, Complex received, Span<double> chances)
    {
        Span<double> likelihoods = stackalloc double[points.Length], room = stackalloc double[points.Length / 2];
        double least = double.PositiveInfinity;
        for (int label = 0; label < points.Length; label++)
        {
            likelihoods[label] = (received - points[label]).Norm();
            least = Math.Min(least, likelihoods[label]);
        }

        foreach (ref double likelihood in likelihoods)
        {
            likelihood = Math.Exp((least - likelihood) / WidestVariance);
        }

        double chance = 1;
        bool changes = true;
        for (int rung = 0; rung < Rungs; rung++)
        {
            if (changes)
            {
                chance = ChanceOfBits(likelihoods, sent, room);
                changes = Square(likelihoods);
            }

            chances[rung] *= chance;
        }
    }

    /// <summary>The product, over a label's bits, of the share of the likelihood that agrees with that bit.</summary>
    [MethodImpl(Simd.Inline)]
    private static double ChanceOfBits(ReadOnlySpan<double> likelihoods, int sent, Span<double> folded)
    {
        // Adding the two halves sums the highest bit away, and leaves the same task for the next.
        double chance = 1;
        for (int half = likelihoods.Length / 2; half > 0; half /= 2)
        {
            double zeros = 0, ones = 0;
            for (int i = 0; i < half; i++)
            {
                zeros += likelihoods[i];
                ones += likelihoods[half + i];
                folded[i] = likelihoods[i] + likelihoods[half + i];
            }

            chance *= Math.Max((sent & half) == 0 ? zeros : ones, Floor) / (zeros + ones);
            likelihoods = folded;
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
