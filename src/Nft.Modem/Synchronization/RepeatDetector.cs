using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Modem.Synchronization;

/// <summary>Finds where a capture repeats itself, as a <see cref="SyncSequence"/> does, in one pass and a few operations a sample.</summary>
internal static class RepeatDetector
{
    /// <summary>The window moves by this fraction of its length.</summary>
    private const int Pieces = 8;

    /// <summary>How far above white noise's mean the squared correlation must be.</summary>
    private const double Significance = 16;

    /// <summary>The middles of the clearest repeats after <paramref name="lag"/> samples, at least <paramref name="spacing"/> apart.</summary>
    public static IEnumerable<double> Find(ISampleSource source, int lag, double spacing, CancellationToken cancellation)
    {
        int piece = Math.Max(1, lag / Pieces), window = piece * Pieces;
        Complex[] early = new Complex[piece], late = new Complex[piece];
        var sums = new Sums[Pieces];
        var (best, place) = (0.0, 0.0);
        for (long index = 0; (index + 1) * piece + lag <= source.Count; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            source.Read(index * piece, early);
            source.Read(index * piece + lag, late);
            sums[index % Pieces] = Sums.Of(early, late);
            double middle = (index + 1) * piece + (lag - window) / 2.0, likeness = index < Pieces - 1 ? 0 : Likeness(sums, window);
            if (likeness > Math.Max(best, Significance / window))
            {
                (best, place) = (likeness, middle);
            }
            else if (best > 0 && middle - place > spacing)
            {
                best = 0;
                yield return place;
            }
        }

        if (best > 0)
        {
            yield return place;
        }
    }

    /// <summary>The squared correlation coefficient, which DC does not change.</summary>
    private static double Likeness(Sums[] pieces, int count)
    {
        Sums all = default;
        foreach (Sums piece in pieces)
        {
            all = new(all.Early + piece.Early, all.Late + piece.Late, all.Product + piece.Product, all.Energy + piece.Energy);
        }

        double variance = (all.Energy - (all.Early.Norm() + all.Late.Norm()) / count) / 2;
        return variance > 1e-12 * all.Energy ? ((all.Product - all.Late * Complex.Conjugate(all.Early) / count) / variance).Norm() : 0;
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
