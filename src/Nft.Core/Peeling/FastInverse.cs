using System.Runtime.CompilerServices;
using Nft.Fourier;
using Nft.Scattering;
using Nft.Seeds;
using Nft.Vectors;

namespace Nft.Peeling;

/// <summary>
/// Extrapolated layer peeling. Modeling q as impulses h apart leaves an error that expands in h². Every level shares one ξ grid, and
/// so one period in time; their Fourier coefficients can then be extrapolated for any ratio of steps, and a ratio near 1.4 is cheapest.
/// </summary>
internal sealed unsafe class FastInverse
{
    private const int MaxLevels = 12, CombinedLevels = 7, MaxLength = 1 << 26, Overlap = 4;

    private readonly Radiation radiation;
    private readonly Factorization grid;
    private readonly int kappa;
    private readonly Workers workers;
    private readonly double goal;
    private readonly int[] counts = new int[MaxLevels];
    private readonly ComplexBuffer[] levels = new ComplexBuffer[MaxLevels];

    public FastInverse(Scratch scratch, Radiation radiation, ModulusOfA modulus, int kappa, double tolerance, Workers workers)
    {
        (this.radiation, this.kappa, this.workers) = (radiation, kappa, workers);
        goal = Math.Max(tolerance, radiation.Floor);
        grid = new Factorization(scratch, radiation, modulus, 0.3 * goal, workers);
    }

    public SeedSolution Solve(Scratch scratch)
    {
        double move = 0;
        (int Level, double Peak, double Error) best = (0, 0, double.PositiveInfinity);

        // Two levels that bring no clear gain end the search.
        for (int level = 0, lastGain = 0; level < MaxLevels && level <= lastGain + 2; level++)
        {
            counts[level] = level == 0 ? grid.B.Length : Fft.FastLength((int)(1.3 * counts[level - 1]));
            if (counts[level] > MaxLength && level > 1)
            {
                break;
            }

            levels[level] = scratch.Zeros(counts[level]);
            var (mismatch, peak) = PeelLevel(levels[level]);
            if (level == 0)
            {
                continue;
            }

            (double previousMove, move) = (move, MoveOfLimit(level));
            double stepError = Extrapolation.Error(move, previousMove, 0.02);
            double error = stepError + 2 * mismatch + grid.Error + 1e-15 * peak * Math.Sqrt(counts[level]);
            lastGain = error < 0.7 * best.Error || level < 4 ? level : lastGain;
            best = error < best.Error ? (level, peak, error) : best;
            if (error <= goal || stepError <= 0.2 * Math.Max(Math.Max(goal, grid.Error / 3), mismatch))
            {
                break;
            }
        }

        ComplexBuffer modes = scratch.Zeros(counts[best.Level]);
        AddLimit(best.Level, 1, modes);
        return new(modes, new Interval(-grid.Period / 2, grid.Period / 2), best.Peak, best.Error, TransformMethod.Fast);
    }

    /// <summary>Adds a multiple of the extrapolation that ends at a level to Fourier coefficients.</summary>
    private void AddLimit(int top, double factor, ComplexBuffer sum)
    {
        int first = Math.Max(0, top + 1 - CombinedLevels);
        for (int level = first; level <= top; level++)
        {
            int half = counts[level] / 2;
            double weight = factor * Extrapolation.Weight(counts.AsSpan(first, top + 1 - first), level - first);
            ComplexBuffer positive = sum.Slice(0, half), negative = sum.Slice(sum.Length - half);
            Elementwise.Combine(positive, 1, levels[level].Slice(0, half), weight, positive);
            Elementwise.Combine(negative, 1, levels[level].Slice(half), weight, negative);
        }
    }

    /// <summary>The most that a level changes the extrapolated q.</summary>
    private double MoveOfLimit(int top)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer change = scratch.Zeros(counts[top]);
        AddLimit(top, 1, change);
        AddLimit(top - 1, -1, change);
        Fft.Backward(change);
        return Elementwise.Measure(change).Peak;
    }

    /// <summary>q = -κ F* atan|F| / (|F| h), with the Padé form of the arctangent: any odd function keeps the expansion in h².</summary>
    [MethodImpl(Simd.Hot)]
    private static void ToField(ComplexBuffer impulses, double kappa, double step)
    {
        for (int i = 0; i < impulses.Length; i++)
        {
            double x = kappa * (impulses.Re[i] * impulses.Re[i] + impulses.Im[i] * impulses.Im[i]);
            double gain = kappa * (105 + 55 * x) / ((105 + x * (90 + 9 * x)) * step);
            impulses.Re[i] *= -gain;
            impulses.Im[i] *= gain;
        }
    }

    /// <summary>The power series of a* from delay 0, and of b over the window, on a ξ grid of <paramref name="count"/> points.</summary>
    private void FillSeries(int count, ComplexBuffer a, ComplexBuffer b)
    {
        // Index j is the offset (j - count/2) step, so the transforms' bins carry the sign (-1)^n.
        using var scratch = Scratch.Open();
        ComplexBuffer work = scratch.Zeros(count);
        grid.FillA(work);
        Elementwise.Conjugate(work);
        Fft.Backward(work);
        Elementwise.Modulate(work.Slice(0, a.Length), 1, 0.5, 0, a);

        int reach = b.Length / 2;
        work.Clear();
        grid.B.CopyTo(work.Slice((count - grid.B.Length) / 2));
        Fft.Backward(work);
        work.Slice(count - reach).CopyTo(b);
        work.Slice(0, reach + 1).CopyTo(b.Slice(reach));
        Elementwise.Modulate(b, 1 - 2 * (reach % 2), 0.5, 0, b);
    }

    /// <summary>
    /// Fills the Fourier coefficients of q for one step size. Peeling inward from both ends halves the depth through which
    /// errors grow, and the two halves' mismatch where they overlap measures those errors.
    /// </summary>
    private (double Mismatch, double Peak) PeelLevel(ComplexBuffer field)
    {
        using var scratch = Scratch.Open();
        int count = field.Length;
        double h = grid.Period / count;
        int reach = Math.Clamp((int)(radiation.Duration / 2 / h) + 1, 2 * Overlap, count / 2 - 1), length = 2 * reach + 1;
        int split = Math.Clamp(reach + (int)(radiation.Middle / h), Overlap, length - Overlap);

        ComplexBuffer a = scratch.Buffer(length), left = scratch.Buffer(length);
        FillSeries(count, a, left);

        // The mirrored signal q*(-t) has the same a, and b*.
        ComplexBuffer right = scratch.Copy(left, length);
        right.Reverse();
        Elementwise.Conjugate(right);
        ComplexBuffer[] kernels = [left, right], halves = [scratch.Buffer(split + Overlap), scratch.Buffer(length - split + Overlap)];
        workers.For(2, 500.0 * length, side =>
        {
            LayerPeeler.Peel(a, kernels[side], kappa, halves[side], workers);
            ToField(halves[side], kappa, h);
        });
        halves[1].Reverse();
        Elementwise.Conjugate(halves[1]);
        double mismatch = Elementwise.Distance(halves[0].Slice(split - Overlap), halves[1].Slice(0, 2 * Overlap));

        halves[0].Slice(0, split).CopyTo(field.Slice(count / 2 - reach));
        halves[1].Slice(Overlap).CopyTo(field.Slice(count / 2 - reach + split));
        double peak = Elementwise.Measure(field).Peak;
        Fft.Forward(field);
        Elementwise.Scale(field, 1.0 / count);
        return (mismatch, peak);
    }
}
