using Nft.Vectors;

namespace Nft.Periodic;

/// <summary>A point of the main spectrum.</summary>
/// <param name="Value">λ.</param>
/// <param name="Multiplicity">How many roots it stands for.</param>
/// <param name="Kind">What M is there.</param>
/// <param name="Error">The estimated error of λ.</param>
/// <param name="Spread">How far from it those roots lie, if that is more than the tolerance and not due to errors; otherwise 0.</param>
internal readonly record struct MainPoint(Complex Value, int Multiplicity, MainPointKind Kind, double Error, double Spread = 0);

/// <summary>
/// Tells simple roots from multiple ones. Roots are one point if they lie within the tolerance of it, or if a change of the signal
/// by less than the tolerance would join them: a change of ε splits a breather's point by √ε.
/// </summary>
internal sealed class RootClusters(PeriodicPotential potential, double tolerance, double samplingError, double reach)
{
    private readonly double closedWidth = ClosedWidth(tolerance, reach);

    /// <summary>The half-width below which a gap is closed, in a range of some reach.</summary>
    public static double ClosedWidth(double tolerance, double reach) => Math.Max(tolerance / 2, 2e-15 * (4 + reach));

    /// <summary>Adds a set's points to a list, given its roots on the rougher panels. Returns whether they are symmetric about the real axis.</summary>
    public bool Collect(LevelSet set, Complex[] before, Monodromy rough, Monodromy fine, List<MainPoint> points)
    {
        Complex[] roots = set.Roots;
        int[] order = [.. Enumerable.Range(0, roots.Length)];
        Array.Sort(Array.ConvertAll(roots, root => root.Real), order);
        double link = Math.Max(2 * closedWidth, Math.Clamp(30 * Math.Sqrt(tolerance * (1 + potential.Peak)), 1e-4, 0.03));
        int balance = 0;
        foreach (ArraySegment<int> group in Groups(roots, order, link))
        {
            if (Joined(set, group, rough, fine) is { } joined)
            {
                Add(joined);
                continue;
            }

            foreach (ArraySegment<int> part in group.Count == 1 ? [group] : Groups(roots, group, 2 * closedWidth))
            {
                Complex center = Mean(roots, part);
                MainPointKind kind = part.Count == 1 ? MainPointKind.Simple : KindAt(center, set.Level, fine);
                Add(new(center, part.Count, kind, Math.Max((center - Mean(before, part)).Magnitude, Radius(roots, part, center))));
            }
        }

        return balance == 0;

        void Add(MainPoint point)
        {
            double height = point.Value.Imaginary;
            if (IsReal(point.Value))
            {
                points.Add(point with { Value = point.Value.Real, Error = Math.Max(point.Error, Math.Abs(height)) });
                return;
            }

            balance += Math.Sign(height) * point.Multiplicity;
            if (height > 0)
            {
                points.Add(point with { Value = Complex.Conjugate(point.Value) });
                points.Add(point);
            }
        }
    }

    private bool IsReal(Complex point) => potential.Kappa < 0 || Math.Abs(point.Imaginary) < closedWidth / 2;

    /// <summary>M is unitary on the real axis, or the problem self-adjoint, so no Jordan block lies there.</summary>
    private MainPointKind KindAt(Complex center, int level, Monodromy monodromy) =>
        IsReal(center) ? MainPointKind.Closed : KindOf(monodromy.Evaluate(center)[0], level);

    private MainPointKind KindOf(MonodromyValue value, int level) =>
        Math.Sqrt(value.Matrix.Less(level).Norm / Math.Max(1, value.Slope.Norm)) < Math.Min(0.01, 200 * closedWidth)
            ? MainPointKind.Closed
            : MainPointKind.Breather;

    /// <summary>The breather's point, or the point of more than two roots, that a group has scattered from; null if it has not.</summary>
    private MainPoint? Joined(LevelSet set, ArraySegment<int> group, Monodromy rough, Monodromy fine)
    {
        Complex center = Mean(set.Roots, group);
        double radius = Radius(set.Roots, group, center);
        if (potential.Kappa < 0 || group.Count == 1 || (group.Count == 2 && Math.Abs(center.Imaginary) <= radius + closedWidth))
        {
            return null;
        }

        MonodromyValue value = fine.Evaluate(center)[0];
        MainPointKind kind = KindOf(value, set.Level);
        double change = value.Matrix.Less(set.Level).SingularValues().Smaller / Math.PI;
        double rounding = 30 * (fine.Accuracy + 1e-15 * reach) * Math.Sqrt(value.Matrix.Norm);
        if ((group.Count == 2 && kind == MainPointKind.Closed) || !(change < Math.Max(tolerance, Math.Min(rounding, 1e-11))))
        {
            return null;
        }

        if (Contour.Centroid(rough, fine, set.Equation, set.Roots, group) is not var (centroid, error))
        {
            return null;
        }

        bool isResolved = radius > tolerance && change > rounding + 10 * samplingError;
        return new(centroid, group.Count, KindAt(centroid, set.Level, fine), error, isResolved ? radius : 0);
    }

    /// <summary>Splits indices, sorted by their roots' real parts, into chains of roots within a distance of each other.</summary>
    private static List<ArraySegment<int>> Groups(Complex[] roots, ArraySegment<int> indices, double link)
    {
        List<ArraySegment<int>> groups = [];
        for (int start = 0, end; start < indices.Count; start = end)
        {
            end = start + 1;
            for (int member = start; member < end; member++)
            {
                Complex root = roots[indices[member]];
                for (int other = end; other < indices.Count && roots[indices[other]].Real - root.Real <= link; other++)
                {
                    int index = indices[other];
                    if ((roots[index] - root).Norm() <= link * link)
                    {
                        // Shifting the skipped ones keeps them sorted.
                        indices.AsSpan(end, other - end).CopyTo(indices.AsSpan(end + 1));
                        indices[end++] = index;
                    }
                }
            }

            groups.Add(indices.Slice(start, end - start));
        }

        return groups;
    }

    private static Complex Mean(Complex[] roots, ReadOnlySpan<int> group)
    {
        Complex sum = 0;
        foreach (int index in group)
        {
            sum += roots[index];
        }

        return sum / group.Length;
    }

    private static double Radius(Complex[] roots, ReadOnlySpan<int> group, Complex center)
    {
        double largest = 0;
        foreach (int index in group)
        {
            largest = Math.Max(largest, (roots[index] - center).Norm());
        }

        return Math.Sqrt(largest);
    }
}
