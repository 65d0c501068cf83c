using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Modem.Synchronization;

/// <summary>Finds where a capture repeats itself, as a <see cref="SyncSequence"/> does, in one pass and a few operations a sample.</summary>
/// <param name="branches">The capture, with a source for each pair of channels.</param>
/// <param name="lag">The samples after which it should repeat.</param>
/// <param name="spacing">Of repeats closer than this many samples, only the clearest counts.</param>
internal sealed class RepeatDetector(ISampleSource[] branches, int lag, double spacing)
{
    /// <summary>The window moves by this fraction of its length.</summary>
    private const int Pieces = 8;

    /// <summary>How far above white noise's mean the squared correlation must be.</summary>
    private const double Significance = 16;

    private readonly Complex[] early = new Complex[Math.Max(1, lag / Pieces)], late = new Complex[Math.Max(1, lag / Pieces)];
    private readonly Sums[][] sums = Array.ConvertAll(branches, _ => new Sums[Pieces]);
    private long index;
    private double best;

    /// <summary>The place before which no further repeat will be found.</summary>
    public double Settled { get; private set; }

    public bool HasEnded { get; private set; }

    /// <summary>Reads a little further. Returns the middle of a repeat if that settled one.</summary>
    public double? Advance()
    {
        int piece = early.Length, window = piece * Pieces;
        long start = index * piece, end = start + piece + lag;
        if (branches[0].Available(end) < end)
        {
            HasEnded = true;
            return best > 0 ? Settled : null;
        }

        for (int branch = 0; branch < branches.Length; branch++)
        {
            branches[branch].Read(start, early);
            branches[branch].Read(start + lag, late);
            sums[branch][index % Pieces] = Sums.Of(early, late);
        }

        index++;
        double middle = start + piece + (lag - window) / 2.0;
        double likeness = index < Pieces ? 0 : Likeness(sums, window);
        if (likeness > Math.Max(best, Significance / window))
        {
            (best, Settled) = (likeness, middle);
        }
        else if (best == 0)
        {
            Settled = middle;
        }
        else if (middle - Settled > spacing)
        {
            best = 0;
            return Settled;
        }

        return null;
    }

    /// <summary>The squared correlation coefficient, which DC does not change. The branches' phases differ if only one is conjugated.</summary>
    private static double Likeness(Sums[][] branches, int count)
    {
        double covariance = 0, variance = 0, energy = 0;
        foreach (Sums[] pieces in branches)
        {
            Sums all = default;
            foreach (Sums piece in pieces)
            {
                all = new(all.Early + piece.Early, all.Late + piece.Late, all.Product + piece.Product, all.Energy + piece.Energy);
            }

            covariance += (all.Product - all.Late * Complex.Conjugate(all.Early) / count).Magnitude;
            variance += (all.Energy - (all.Early.Norm() + all.Late.Norm()) / count) / 2;
            energy += all.Energy;
        }

        return variance > 1e-12 * energy ? Math.Pow(covariance / variance, 2) : 0;
    }

    private readonly record struct Sums(Complex Early, Complex Late, Complex Product, double Energy)
    {
        [MethodImpl(Simd.Hot)]
        public static Sums Of(Complex[] early, Complex[] late)
        {
            double earlyRe = 0, earlyIm = 0, lateRe = 0, lateIm = 0, productRe = 0, productIm = 0, energy = 0;
            for (int i = 0; i < early.Length; i++)
            {
                double a = early[i].Real, b = early[i].Imaginary, c = late[i].Real, d = late[i].Imaginary;
                (earlyRe, earlyIm, lateRe, lateIm) = (earlyRe + a, earlyIm + b, lateRe + c, lateIm + d);
                (productRe, productIm) = (productRe + (c * a + d * b), productIm + (d * a - c * b));
                energy += a * a + b * b + (c * c + d * d);
            }

            return new(new(earlyRe, earlyIm), new(lateRe, lateIm), new(productRe, productIm), energy);
        }
    }
}
