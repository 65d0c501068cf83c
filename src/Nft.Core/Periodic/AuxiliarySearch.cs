using Nft.Vectors;

namespace Nft.Periodic;

/// <summary>
/// Finds the zeros of M12 over the range of a main spectrum. There is one for each gap but one, and a closed gap holds its own. They are not
/// bounded by max |q|: as q(0) nears 0, one runs off to infinity.
/// </summary>
internal sealed class AuxiliarySearch(PeriodicPotential potential, int gaps, double tolerance, Workers workers)
{
    // How far M12 must stand above the panels' error for its zeros to be counted.
    private const double Margin = 100;

    /// <summary>The zeros that meet the tolerance, in order.</summary>
    public List<Complex> Points { get; } = [];

    /// <summary>The largest estimated error among them.</summary>
    public double Error { get; private set; }

    /// <summary>How many were left out, apart from the one that may run off.</summary>
    public int Missing { get; private set; }

    /// <param name="scratch">The innermost open one.</param>
    /// <param name="monodromies">Those of the main spectrum's box.</param>
    /// <param name="sets">The main spectrum.</param>
    public void Run(Scratch scratch, MonodromySeries monodromies, LevelSet[] sets)
    {
        if (potential.Peak == 0)
        {
            return;
        }

        Box box = monodromies.Box with { Reach = potential.FarGap(gaps + 0.5) };
        double allowed = Math.Max(tolerance, 1e-13 * box.Reach), working = tolerance;
        if (SizeAtEnds(monodromies.Get(scratch, 1), box) < Margin * monodromies.Get(scratch, 0).Accuracy)
        {
            // A period that starts in the dark between pulses leaves little of M12, or nothing but rounding.
            working = Monodromy.Finest;
            monodromies = new(potential, monodromies.Box, working, workers);
            if (SizeAtEnds(monodromies.Get(scratch, 0), box) < Math.Min(1, potential.Peak) * Math.Max(Margin * Monodromy.Finest, 1e-17 / allowed))
            {
                Missing = 2 * gaps - 1;
                return;
            }
        }

        int count = Contour.Count(monodromies.Get(scratch, 0), Equation.Auxiliary, box);
        int expected = 2 * gaps - (potential.StartValue.Magnitude < 1e-12 * potential.Peak ? 1 : 0);
        if (count < expected && box.Height < box.Reach)
        {
            var taller = new MonodromySeries(potential, box with { Height = box.Reach }, working, workers);
            int all = Contour.Count(taller.Get(scratch, 0), Equation.Auxiliary, taller.Box);
            (monodromies, box, count) = all > count ? (taller, taller.Box, all) : (monodromies, box, count);
        }

        Complex[] points = Guesses(sets, Math.Max(0, count));
        double[] errors = RootPolish.Run(scratch, monodromies, Equation.Auxiliary, box, points, allowed);
        for (int k = 0; k < points.Length; k++)
        {
            if (errors[k] <= allowed)
            {
                Points.Add(points[k]);
                Error = Math.Max(Error, errors[k]);
            }
        }

        Missing = Math.Max(0, Math.Max(count, 2 * gaps - 1) - Points.Count);
        Points.Sort(PointOrder.Compare);
    }

    private static double SizeAtEnds(Monodromy monodromy, Box box)
    {
        MonodromyValue[] ends = monodromy.Evaluate(-box.Reach, box.Reach);
        return Math.Min(Size(ends[0]), Size(ends[1]));

        static double Size(MonodromyValue value) => value.Matrix.M12.Magnitude + value.Slope.M12.Magnitude / Math.PI;
    }

    /// <summary>The centers of the narrowest gaps.</summary>
    private static Complex[] Guesses(LevelSet[] sets, int count)
    {
        Gap[] all = [.. sets[0].Gaps(), .. sets[1].Gaps()];
        Array.Sort(Array.ConvertAll(all, gap => gap.Half.Norm()), all);
        var guesses = new Complex[count];
        for (int k = 0; k < count; k++)
        {
            guesses[k] = k < all.Length ? all[k].Center + StripIteration.Offset(k, Math.Min(0.3, all[k].Half.Magnitude)) : StripIteration.Offset(k, 1);
        }

        return guesses;
    }
}
