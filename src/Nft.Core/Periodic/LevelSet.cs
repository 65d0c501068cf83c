namespace Nft.Periodic;

/// <summary>The roots of Δ = 1 or Δ = -1 in the gaps from -n to n. The two take turns along the real axis.</summary>
internal sealed class LevelSet
{
    // How far a starting point is put off its guess. Far gaps are guessed better.
    private const double Nudge = 0.03, FarNudge = 1e-3;

    /// <summary>Guesses the roots, taking over those of a narrower set if one is given.</summary>
    public LevelSet(PeriodicPotential potential, int level, int gaps, double height, LevelSet? inner)
    {
        (Level, LastGap) = (level, gaps % 2 == 0 == level > 0 ? gaps : gaps - 1);

        // The box ends in a gap of the other level, as far from these roots as can be.
        Box = new(potential.FarGap(LastGap + 1), height);
        Roots = new Complex[2 * LastGap + 2];
        double strongReach = potential.StrongReach;
        int known = inner?.LastGap ?? -1;
        for (int n = -LastGap, index = 0; n <= LastGap; n += 2, index += 2)
        {
            if (Math.Abs(n) > known)
            {
                var (center, half) = potential.Estimate(n);
                double nudge = Math.Abs(n) > strongReach ? FarNudge : Nudge;
                Roots[index] = center + half + StripIteration.Offset(index, nudge);
                Roots[index + 1] = center - half + StripIteration.Offset(index + 1, nudge);
            }
        }

        inner?.Roots.CopyTo(Roots, LastGap - known);
    }

    public int Level { get; }

    public int LastGap { get; }

    public Box Box { get; }

    public Complex[] Roots { get; }

    public Equation Equation => new(Level);

    /// <summary>Moves the roots to those of a monodromy, and says whether all have settled.</summary>
    public bool Solve(Monodromy monodromy) => StripIteration.Run(monodromy, Equation, Box, Roots) == 0;

    /// <summary>Whether the winding number says that the box holds no other roots.</summary>
    public bool IsComplete(Monodromy monodromy) => Contour.Count(monodromy, Equation, Box) == Roots.Length;

    /// <summary>The roots in pairs along the real axis. Outside the signal's strong harmonics, these are the gaps.</summary>
    public Gap[] Gaps()
    {
        Complex[] sorted = [.. Roots];
        Array.Sort(sorted, PointOrder.Compare);
        var gaps = new Gap[sorted.Length / 2];
        for (int i = 0; i < gaps.Length; i++)
        {
            gaps[i] = new((sorted[2 * i] + sorted[2 * i + 1]) / 2, (sorted[2 * i] - sorted[2 * i + 1]) / 2);
        }

        return gaps;
    }
}

/// <summary>The order in which points are listed.</summary>
internal static class PointOrder
{
    public static int Compare(Complex x, Complex y) => x.Real == y.Real ? x.Imaginary.CompareTo(y.Imaginary) : x.Real.CompareTo(y.Real);
}
