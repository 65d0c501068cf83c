using Nft.Vectors;

namespace Nft.Periodic;

/// <summary>Follows the spines from both ends to their middle, as the roots of Δ = cos x for evenly spaced x.</summary>
internal static class SpineSearch
{
    /// <returns>The points between the first and the last gap, in order, and their largest estimated error.</returns>
    public static (List<Complex> Points, double Error) Run(Scratch scratch, MainSearch main, int pointsPerSpine, int kappa, double tolerance)
    {
        List<Complex> points = [];
        double error = 0, stride = 1.0 / (pointsPerSpine + 1);
        LevelSet outer = main.Sets.MaxBy(set => set.LastGap)!;
        double low = outer.Roots.Min(root => root.Real), high = outer.Roots.Max(root => root.Real);
        foreach (LevelSet set in main.Sets)
        {
            Complex[] roots = [.. set.Roots];
            for (int step = 1; step <= (pointsPerSpine + (set.Level > 0 ? 1 : 0)) / 2; step++)
            {
                for (int k = 0; k < roots.Length; k++)
                {
                    roots[k] += StripIteration.Offset(k, stride / 4);
                }

                var equation = new Equation(set.Level * double.CosPi(step * stride));
                error = Math.Max(error, RootPolish.Run(scratch, main.Monodromies, equation, set.Box, roots, tolerance).Max());
                foreach (Complex root in roots.Where(root => root.Real >= low && root.Real <= high))
                {
                    points.Add(kappa < 0 || Math.Abs(root.Imaginary) < tolerance / 100 ? root.Real : root);
                }
            }
        }

        points.Sort(PointOrder.Compare);
        return (points, error);
    }
}
