using System.Runtime.CompilerServices;
using Nft.Fourier;
using Nft.Scattering;
using Nft.Synthesis;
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

    public FastInverse(Scratch scratch, Radiation radiation, Transmission transmission, int kappa, double tolerance, Workers workers)
    {
        (this.radiation, this.kappa, this.workers) = (radiation, kappa, workers);
        goal = Math.Max(tolerance, radiation.Floor);
        grid = new Factorization(scratch, radiation, transmission, 0.3 * goal, workers);
    }

    public SeedSolution Solve(Scratch scratch)
    {
        var counts = new int[MaxLevels];
        var levels = new ComplexBuffer[MaxLevels];
        ComplexBuffer limit = default;
        double move = 0, floor = Math.Max(goal, grid.Error / 3);
        var best = new SeedSolution(scratch.Zeros(grid.B.Length), new Interval(-grid.Period / 2, grid.Period / 2),
            0, double.PositiveInfinity, TransformMethod.Fast);
        for (int level = 0, bestLevel = 0; level < MaxLevels && level <= bestLevel + 2; level++)
        {
            counts[level] = level == 0 ? grid.B.Length : Fft.FastLength((int)(1.3 * counts[level - 1]));
            if (counts[level] > MaxLength && level > 1)
            {
                break;
            }

            levels[level] = scratch.Zeros(counts[level]);
            var (mismatch, peak) = PeelLevel(levels[level]);
            ComplexBuffer previous = limit;
            limit = Extrapolate(scratch, counts, levels, level);
            if (level == 0)
            {
                continue;
            }

            (double previousMove, move) = (move, LargestChange(previous, limit));
            double error = Extrapolation.Error(move, previousMove, 0.02) + 2 * mismatch + grid.Error + 1e-15 * peak * Math.Sqrt(counts[level]);
            if (error < 0.7 * best.Error || (error < best.Error && level == bestLevel + 2) || level < 4)
            {
                bestLevel = level;
            }

            best = error < best.Error ? best with { Modes = limit, Peak = peak, Error = error } : best;
            if (error <= goal || Extrapolation.Error(move, previousMove, 0.02) <= 0.2 * Math.Max(floor, mismatch))
            {
                break;
            }
        }

        return best;
    }

    private static ComplexBuffer Extrapolate(Scratch scratch, int[] counts, ComplexBuffer[] levels, int top)
    {
        int first = Math.Max(0, top + 1 - CombinedLevels);
        ComplexBuffer limit = scratch.Zeros(counts[top]);
        for (int level = first; level <= top; level++)
        {
            AddModes(levels[level], Extrapolation.Weight(counts.AsSpan(first, top + 1 - first), level - first), limit);
        }

        return limit;
    }

    private static void AddModes(ComplexBuffer modes, double weight, ComplexBuffer sum)
    {
        int half = modes.Length / 2;
        ComplexBuffer positive = sum.Slice(0, half), negative = sum.Slice(sum.Length - half);
        Elementwise.Combine(positive, 1, modes.Slice(0, half), weight, positive);
        Elementwise.Combine(negative, 1, modes.Slice(half), weight, negative);
    }

    private static double LargestChange(ComplexBuffer previous, ComplexBuffer limit)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer change = scratch.Copy(limit, limit.Length);
        AddModes(previous, -1, change);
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

    /// <summary>
    /// Fills the Fourier coefficients of q for one step size. Peeling inward from both ends halves the depth through which
    /// errors grow, and the two halves' mismatch where they overlap measures those errors.
    /// </summary>
    private (double Mismatch, double Peak) PeelLevel(ComplexBuffer field)
    {
        using var scratch = Scratch.Open();
        int count = field.Length, margin = (count - grid.B.Length) / 2;
        double h = grid.Period / count;
        int reach = Math.Clamp((int)(radiation.Duration / 2 / h) + 1, 2 * Overlap, count / 2 - 1), length = 2 * reach + 1;
        int split = Math.Clamp(reach + (int)(radiation.Middle / h), Overlap, length - Overlap);

        // Index j is the offset (j - count/2) step, so the transforms' bins carry the sign (-1)^n.
        ComplexBuffer a = scratch.Zeros(count), kernel = scratch.Zeros(count);
        grid.FillA(a);
        Elementwise.Conjugate(a);
        Fft.Backward(a);
        Elementwise.Modulate(a.Slice(0, length), 1, 0.5, 0, a);
        grid.B.CopyTo(kernel.Slice(margin));
        Fft.Backward(kernel);
        ComplexBuffer left = scratch.Buffer(length);
        kernel.Slice(count - reach).CopyTo(left);
        kernel.Slice(0, reach + 1).CopyTo(left.Slice(reach));
        Elementwise.Modulate(left, 1 - 2 * (reach % 2), 0.5, 0, left);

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
