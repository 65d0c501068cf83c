using Nft.Vectors;

namespace Nft.Seeds;

/// <summary>Where a signal should be.</summary>
/// <param name="Time">About its middle.</param>
/// <param name="IsKnown">False for a mere guess.</param>
internal readonly record struct Whereabouts(double Time, bool IsKnown);

/// <summary>The cyclic stretch of one period of b's Fourier transform that holds the signal.</summary>
/// <param name="Start">Its first sample.</param>
/// <param name="Length">Its length.</param>
/// <param name="Quiet">The level that is left in the quietest part of the period.</param>
/// <param name="Rise">How fast the level rises on both sides of that part, in nepers a sample. It is about 0 on a floor of noise.</param>
internal readonly record struct PulseWindow(int Start, int Length, double Quiet, double Rise)
{
    private const int Blocks = 32;

    // A floor below this share of the peak is the noise of computed samples. A higher one is the signal's own tails.
    private const double NoiseFloor = 1e-8;

    // A stretch this far below the pulses on both its sides is a gap between them.
    private const double GapDepth = 0.03;

    /// <param name="envelope">The modulus of the transform.</param>
    /// <param name="peak">Its largest value.</param>
    /// <param name="negligible">A level that may be dropped.</param>
    /// <param name="expected">Where the signal should be, in samples.</param>
    public static PulseWindow Find(ReadOnlySpan<double> envelope, double peak, double negligible, Whereabouts expected)
    {
        int count = envelope.Length, block = count / Blocks;
        Span<double> levels = stackalloc double[Blocks];
        double quiet = double.PositiveInfinity;
        for (int k = 0; k < Blocks; k++)
        {
            levels[k] = Magnitudes.Summarize(envelope.Slice(k * block, block)).Largest;
            quiet = Math.Min(quiet, levels[k]);
        }

        int quietest = Math.Max(0, levels.IndexOf(quiet));
        double beside = Math.Min(levels[(quietest + 2) % Blocks], levels[(quietest + Blocks - 2) % Blocks]);
        double rise = quiet > 0 ? Math.Log(beside / quiet) / (2 * block) : 0;
        double threshold = Math.Max(Math.Max(negligible, 3 * quiet), 1e-15 * peak), turns = expected.Time / count + 0.5;
        int opposite = (int)((turns - Math.Floor(turns)) * count) % count;
        int gap = ChooseGap(levels, threshold, opposite / block, expected.IsKnown);
        int inGap = gap * block + block / 2;
        int before = Magnitudes.CountQuiet(envelope, inGap, -1, threshold), after = Magnitudes.CountQuiet(envelope, inGap, 1, threshold);
        if (after == count)
        {
            return new(opposite, count, quiet, rise);
        }

        // The tails of a band edge fall so slowly that cutting them anywhere would lose more than their aliases cost.
        if (quiet > Math.Max(negligible, NoiseFloor * peak))
        {
            return new((inGap + (after - before) / 2 + count) % count, count, quiet, rise);
        }

        (before, after) = (Math.Max(0, before - 3), Math.Max(0, after - 2));
        return new((inGap + after) % count, count - before - after, quiet, rise);
    }

    /// <summary>The longest gap between two pulses that are both above a level, as a share of the envelope's length.</summary>
    public static double LongestGap(ReadOnlySpan<double> envelope, double level)
    {
        Span<double> levels = stackalloc double[Blocks];
        for (int k = 0; k < Blocks; k++)
        {
            levels[k] = Magnitudes.Summarize(envelope[(k * envelope.Length / Blocks)..((k + 1) * envelope.Length / Blocks)]).Largest;
        }

        int longest = 0;
        for (int k = 1, length = 0; k < Blocks && envelope.Length >= Blocks; k++)
        {
            double sides = Math.Min(Magnitudes.Summarize(levels[..k]).Largest, Magnitudes.Summarize(levels[k..]).Largest);
            length = levels[k] < GapDepth * sides && sides > level ? length + 1 : 0;
            longest = Math.Max(longest, length);
        }

        return (double)longest / Blocks;
    }

    /// <summary>
    /// A block of the quiet stretch where one period meets the next. Gaps between pulses can be as quiet, so it is the stretch
    /// opposite the signal's middle if there is one, and otherwise the longest. A guess is trusted only for a fairly long stretch.
    /// </summary>
    private static int ChooseGap(ReadOnlySpan<double> levels, double threshold, int opposite, bool isKnown)
    {
        (int Block, int Length) longest = default;
        for (int k = 0; k < Blocks; k++)
        {
            int length = Magnitudes.CountQuiet(levels, k, 1, threshold);
            longest = length > longest.Length ? (k, length) : longest;
        }

        int around = Magnitudes.CountQuiet(levels, opposite, 1, threshold) + Magnitudes.CountQuiet(levels, opposite, -1, threshold) - 1;
        return around > (isKnown ? 0 : longest.Length / 2) ? opposite : longest.Block;
    }
}
