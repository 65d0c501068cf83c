using Nft.Fourier;
using Nft.Scattering;
using Nft.Seeds;
using Nft.Vectors;

namespace Nft.Peeling;

/// <summary>
/// Extrapolated layer peeling. Modeling q as impulses h apart leaves an error that expands in h², from h⁴ on once
/// <see cref="ImpulseModel"/> has removed the first term. Every level shares one ξ grid, and so one period in time; their Fourier
/// coefficients can then be extrapolated for any ratio of steps, and a ratio near 1.3 is cheapest.
/// </summary>
internal sealed unsafe class FastInverse
{
    private const int MaxLevels = 12, CombinedLevels = 7, MaxLength = 1 << 26, Overlap = 4;

    // A level's modes beyond this share of its Nyquist frequency are mostly aliases, and are left to the finer levels.
    private const double TrustedShare = 0.85;

    // The step, in units of 1 / RmsBand, from which on a strong signal's errors follow their expansion.
    private const double AsymptoticStep = 0.29;

    private readonly Radiation radiation;
    private readonly Factorization grid;
    private readonly int kappa;
    private readonly Workers workers;
    private readonly double goal;
    private readonly int[] counts = new int[MaxLevels];
    private readonly ComplexRows[] levels = new ComplexRows[MaxLevels];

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
            counts[level] = level == 0 ? FirstCount() : Fft.FastLength((int)(1.24 * counts[level - 1]));
            if (counts[level] > MaxLength && level > 1)
            {
                break;
            }

            levels[level] = scratch.ZeroRows(radiation.Polarizations, counts[level]);
            var (mismatch, peak) = PeelLevel(levels[level]);
            if (level == 0)
            {
                continue;
            }

            (double previousMove, move) = (move, MoveOfLimit(level));
            double stepError = level == 1 ? move * FirstGain(move, peak) : Extrapolation.Error(move, previousMove, 0.02);
            double error = stepError + 3 * mismatch + grid.Error + 1e-15 * peak * Math.Sqrt(counts[level]);
            lastGain = error < 0.7 * best.Error || level < 4 ? level : lastGain;
            best = error < best.Error ? (level, peak, error) : best;
            if (error <= goal || stepError <= 0.2 * Math.Max(Math.Max(goal, grid.Error / 3), mismatch))
            {
                break;
            }
        }

        ComplexRows modes = scratch.ZeroRows(radiation.Polarizations, counts[best.Level]);
        AddLimit(best.Level, 1, modes);
        return new(modes, new Interval(-grid.Period / 2, grid.Period / 2), best.Peak, best.Error, TransformMethod.Fast);
    }

    /// <summary>The weight of a level when the errors start at h⁴: q / h² then has a pole at h = 0, whose residue is the limit.</summary>
    private static double Weight(ReadOnlySpan<int> counts, int level)
    {
        double sum = 0;
        for (int other = 0; other < counts.Length; other++)
        {
            sum += Extrapolation.Weight(counts, other) * counts[other] * counts[other];
        }

        return Extrapolation.Weight(counts, level) * counts[level] * counts[level] / sum;
    }

    /// <summary>
    /// The nonlinearity spreads q beyond a band that b fills to its edges. Levels too coarse for that would be wasted, so the first is
    /// one whose error should be about ten times the goal, which one extrapolation then removes.
    /// </summary>
    private int FirstCount()
    {
        const double ErrorConstant = 0.25, ErrorWanted = 9;
        double errorAtUnitStep = ErrorConstant * radiation.LinearPeak * Math.Min(1, radiation.MeanSquare);
        double step = Math.Max(AsymptoticStep, Math.Pow(ErrorWanted * goal / errorAtUnitStep, 0.25));
        return Math.Max(grid.B.Length, Fft.FastLength((int)(grid.Period * radiation.RmsBand / step)));
    }

    /// <summary>
    /// The share of the first move that is left as error. Each order in h² costs a factor that b's band bounds in a weak signal,
    /// and that the size of the h⁴ term shows in a strong one.
    /// </summary>
    private double FirstGain(double move, double peak)
    {
        double bandShare = 2 * radiation.HalfBand * grid.Period / (Math.PI * counts[0]);
        return Math.Min(1, Math.Max(0.3 * bandShare * bandShare, 2 * Math.Sqrt(move / Math.Max(peak, double.Epsilon))));
    }

    /// <summary>Adds a multiple of the extrapolation that ends at a level to Fourier coefficients.</summary>
    private void AddLimit(int top, double factor, ComplexRows sum)
    {
        for (int first = Math.Max(0, top + 1 - CombinedLevels), low = 0; first <= top; first++)
        {
            int high = first == top ? counts[top] / 2 : (int)(TrustedShare * counts[first] / 2);
            for (int level = first; level <= top; level++)
            {
                double weight = factor * Weight(counts.AsSpan(first..(top + 1)), level - first);
                ComplexRows positive = sum.Slice(low, high - low), negative = sum.Slice(sum.Length - high, high - low);
                Rowwise.Combine(positive, 1, levels[level].Slice(low, high - low), weight, positive);
                Rowwise.Combine(negative, 1, levels[level].Slice(counts[level] - high, high - low), weight, negative);
            }

            low = high;
        }
    }

    /// <summary>The most that a level changes the extrapolated q.</summary>
    private double MoveOfLimit(int top)
    {
        using var scratch = Scratch.Open();
        ComplexRows change = scratch.ZeroRows(radiation.Polarizations, counts[top]);
        AddLimit(top, 1, change);
        AddLimit(top - 1, -1, change);
        Fft.Backward(change);
        return Rowwise.Measure(change).Peak;
    }

    /// <summary>The power series of a* from delay 0, and of b over the window, on a ξ grid of <paramref name="count"/> points.</summary>
    /// <remarks>The grid's middle is the offset 0, so the term of delay n has the sign (-1)^n. The impulses inherit it.</remarks>
    private void FillSeries(int count, ComplexBuffer a, ComplexRows b)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer work = scratch.Zeros(count);
        grid.FillA(work);
        Elementwise.Conjugate(work);
        Fft.Backward(work);
        work.Slice(0, a.Length).CopyTo(a);

        int reach = b.Length / 2;
        for (int row = 0; row < b.Count; row++)
        {
            work.Clear();
            grid.B[row].CopyTo(work.Slice((count - grid.B.Length) / 2));
            Fft.Backward(work);
            work.Slice(count - reach).CopyTo(b[row]);
            work.Slice(0, reach + 1).CopyTo(b[row].Slice(reach));
        }
    }

    /// <summary>Fills the Fourier coefficients of q for one step size. The mismatch measures the errors that grow from layer to layer.</summary>
    private (double Mismatch, double Peak) PeelLevel(ComplexRows field)
    {
        using var scratch = Scratch.Open();
        int count = field.Length;
        double h = grid.Period / count;
        int reach = Math.Clamp((int)(radiation.Duration / 2 / h) + 1, 2 * Overlap, count / 2 - 1), length = 2 * reach + 1;
        ComplexBuffer a = scratch.Buffer(length);
        ComplexRows b = scratch.Rows(field.Count, length), window = field.Slice(count / 2 - reach, length);
        FillSeries(count, a, b);
        double mismatch = field.Count == 1 ? PeelFromBothEnds(a, b, h, window) : PeelFromRight(a, b, h, window);
        double peak = Rowwise.Measure(field).Peak;
        ImpulseModel.ToModes(field, count / 2 - reach, length, kappa, h);
        return (mismatch, peak);
    }

    /// <summary>Peeling inward from both ends halves the depth through which errors grow. Returns the halves' mismatch where they overlap.</summary>
    private double PeelFromBothEnds(ComplexBuffer a, ComplexRows b, double h, ComplexRows window)
    {
        using var scratch = Scratch.Open();
        int length = window.Length, split = Math.Clamp(length / 2 + (int)(radiation.Middle / h), Overlap, length - Overlap);
        ComplexRows[] halves = [scratch.Buffer(split + Overlap), scratch.Buffer(length - split + Overlap)];
        workers.For(2, 500.0 * length, side => Peel(a, b, h, fromRight: side == 1, halves[side]));
        halves[0].Slice(0, split).CopyTo(window);
        halves[1].Slice(Overlap).CopyTo(window.Slice(split));
        return Rowwise.Distance(halves[0].Slice(split - Overlap), halves[1].Slice(0, 2 * Overlap));
    }

    /// <summary>
    /// Two polarizations can be peeled only from the right. Returns what is left past the other end, where nothing should be, and the
    /// mismatch of any restarts.
    /// </summary>
    private double PeelFromRight(ComplexBuffer a, ComplexRows b, double h, ComplexRows window)
    {
        using var scratch = Scratch.Open();
        ComplexRows all = scratch.Rows(b.Count, window.Length + 2 * Overlap);
        double mismatch = Peel(a, b, h, fromRight: true, all);
        all.Slice(2 * Overlap).CopyTo(window);
        return mismatch + Rowwise.Measure(all.Slice(0, 2 * Overlap)).Peak;
    }

    /// <summary>
    /// Fills the impulses over h next to one end, in the order of time, and returns the mismatch of any restarts. The right end is the left
    /// one of q*(-t), from a and b*.
    /// </summary>
    private double Peel(ComplexBuffer a, ComplexRows b, double h, bool fromRight, ComplexRows field)
    {
        using var scratch = Scratch.Open();
        int firstSign = 1 - 2 * (b.Length / 2 % 2), used = Math.Min(b.Length, field.Length);
        if (fromRight)
        {
            b = scratch.Copy(b.Slice(b.Length - used), used);
            Rowwise.Mirror(b);
        }

        double mismatch = 0;
        if (kappa < 0 && b.Count > 1 && radiation.Peak > RestartedPeeler.LargestGrowth)
        {
            // The series are the sums over a grid, and not its means.
            Rowwise.Scale(b, h / grid.Period);
            mismatch = RestartedPeeler.Peel(b, field, workers) / h;
        }
        else
        {
            LayerPeeler.Peel(a, b, kappa, field, workers);
        }

        ImpulseModel.ToField(field, kappa, h, firstSign);
        if (fromRight)
        {
            Rowwise.Mirror(field);
        }

        return mismatch;
    }
}
