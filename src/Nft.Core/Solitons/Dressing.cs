using Nft.Scattering;
using Nft.Seeds;
using Nft.Vectors;

namespace Nft.Solitons;

/// <summary>Adds a set of solitons to a seed's samples, with as many digits as their crowding needs.</summary>
/// <param name="solitons">The solitons.</param>
/// <param name="seed">The seed, or null for none.</param>
/// <param name="tolerance">The error aimed at.</param>
/// <param name="allowance">The error, no less than that, above which a costlier way is taken.</param>
/// <param name="workers">The threads.</param>
internal sealed class Dressing(SolitonSet solitons, Seed? seed, double tolerance, double allowance, Workers workers)
{
    // Jost solutions are kept for this many pairs of an eigenvalue and a time at once.
    private const int KeptSolutions = 1 << 21;

    // Impulses to a panel at the coarsest level, and the most times eigenvalues that this level may have: a few seconds in all.
    private const double ImpulsesPerPanel = 5, AffordableImpulses = 2e6;

    private const int CombinedLevels = 7;

    private static readonly int[] Refinements = [1, 2, 3, 4, 6, 8, 12, 16];

    private readonly Complex[] shifted = [.. solitons.Eigenvalues.Select(eigenvalue => seed?.Shift(eigenvalue) ?? eigenvalue)];

    /// <summary>Adds the solitons and returns the error. Times and the field are in the seed's frame: from its origin, and shifted to its band.</summary>
    public double AddTo(EvenTimes times, ComplexRows field)
    {
        double error = 0;
        int stretches = seed is null ? 1 : (int)Math.Ceiling((double)field.Length * Simd.Pad(solitons.Count) / KeptSolutions);
        for (long stretch = 0; stretch < stretches; stretch++)
        {
            int first = (int)(field.Length * stretch / stretches), count = (int)(field.Length * (stretch + 1) / stretches) - first;
            error = Math.Max(error, AddToStretch(times.Slice(first, count), field.Slice(first, count)));
        }

        return error;
    }

    private double AddToStretch(EvenTimes times, ComplexRows field)
    {
        using var scratch = Scratch.Open();
        double jostTolerance = Math.Max(tolerance / solitons.JostAmplification, 1e-16);
        SeedSolutions? solutions = seed is null ? null : new(scratch, seed, shifted, solitons.Directions, times, jostTolerance, workers);
        Complex[] logNorming = solitons.LogNormingConstants(solutions);
        for (int k = 0; k < logNorming.Length; k++)
        {
            logNorming[k] += new Complex(0, 2 * (seed?.Origin ?? 0)) * shifted[k];
        }

        var darboux = new Darboux(scratch, solitons, shifted, logNorming, times, workers);
        ComplexRows added = scratch.Rows(field.Count, field.Length);
        double error = darboux.Dress(solutions, allowance, added) + solitons.JostAmplification * (solutions?.Error ?? 0);
        if (error > allowance && solutions is not null && darboux.CanUseDoubleDouble)
        {
            error = Improve(darboux, times, solutions.PanelWidth / ImpulsesPerPanel, added, error);
        }

        Rowwise.Combine(field, 1, added, 1, field);
        return error;
    }

    /// <summary>
    /// Dresses ever finer rows of impulses in double-double, and extrapolates only what that adds to q. It replaces
    /// <paramref name="added"/> where it is better. Each level rounds differently, so the limit's moves show that error too.
    /// </summary>
    private double Improve(Darboux darboux, EvenTimes times, double spacing, ComplexRows added, double error)
    {
        if ((seed!.Support.Length + 2 * times.Step) / spacing * solitons.Count > AffordableImpulses)
        {
            return error;
        }

        using var scratch = Scratch.Open();
        var levels = new ComplexRows[Refinements.Length];
        ComplexRows limit = scratch.ZeroRows(added.Count, added.Length), previous = scratch.ZeroRows(added.Count, added.Length);
        double move = 0, floor = 0;
        for (int top = 0; top < levels.Length && error > Math.Max(tolerance, floor / 8); top++)
        {
            levels[top] = DressImpulses(scratch, darboux, times, solitons.Directions, spacing, Refinements[top]);
            if (top == 0 && added.Count > 1)
            {
                // No number of digits in the steps mends what the directions themselves lack.
                floor = Darboux.Caution * Rowwise.Distance(levels[0], DressImpulses(scratch, darboux, times, solitons.DirectionsRoundedAgain(), spacing, 1));
            }

            (previous, limit) = (limit, previous);
            limit.Clear();
            int first = Math.Max(0, top + 1 - CombinedLevels);
            for (int level = first; level <= top; level++)
            {
                Rowwise.Combine(limit, 1, levels[level], Extrapolation.Weight(Refinements.AsSpan(first..(top + 1)), level - first), limit);
            }

            (double previousMove, move) = (move, Rowwise.Distance(limit, previous));
            if (top > 1 && move < error)
            {
                error = move;
                limit.CopyTo(added);
            }

            // Rounding has taken over.
            if (top > 3 && !(move < previousMove / 2))
            {
                break;
            }
        }

        return error + floor;
    }

    private ComplexRows DressImpulses(Scratch scratch, Darboux darboux, EvenTimes times, Direction[] directions, double spacing, int refinement)
    {
        ComplexRows added = scratch.Rows(seed!.Polarizations, times.Count);
        using var temporary = Scratch.Open();
        darboux.DressInDoubleDouble(new ImpulseSolutions(temporary, seed, shifted, directions, times, spacing, refinement, workers), added);
        return added;
    }
}
