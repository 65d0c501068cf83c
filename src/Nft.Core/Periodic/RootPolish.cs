using Nft.Vectors;

namespace Nft.Periodic;

/// <summary>Takes the zeros of an <see cref="Equation"/> through a <see cref="MonodromySeries"/> until they move by less than a tolerance.</summary>
internal static class RootPolish
{
    // Rounding splits a double zero by less than this.
    private const double Split = 1e-6;

    /// <summary>Moves the points to the zeros. A double zero gets two of them.</summary>
    /// <returns>The estimated error of each.</returns>
    public static double[] Run(Scratch scratch, MonodromySeries monodromies, Equation equation, Box box, Complex[] points, double tolerance)
    {
        StripIteration.Run(monodromies.Get(scratch, 0), equation, box, points);
        var errors = new double[points.Length];
        for (int index = 1; index < MonodromySeries.Length; index++)
        {
            Complex[] before = [.. points];
            Monodromy monodromy = monodromies.Get(scratch, index);
            bool isSettled = StripIteration.Run(monodromy, equation, box, points) == 0;

            // A point that is held at the wall does not move either, so it must show that it is a zero.
            MonodromyValue[]? values = isSettled ? null : monodromy.Evaluate(points);
            for (int k = 0; k < points.Length; k++)
            {
                var (value, slope) = values is null ? (0, 1) : equation.At(values[k]);
                errors[k] = Math.Sqrt(Math.Max((points[k] - before[k]).Norm(), value.Norm() / slope.Norm()));
            }

            if (Array.TrueForAll(errors, error => error <= tolerance))
            {
                return errors;
            }
        }

        Monodromy rough = monodromies.Get(scratch, MonodromySeries.Length - 2), fine = monodromies.Get(scratch, MonodromySeries.Length - 1);
        for (int k = 0; k < points.Length; k++)
        {
            if (!(errors[k] <= tolerance))
            {
                JoinIfDouble(rough, fine, equation, points, errors, k);
            }
        }

        return errors;
    }

    /// <summary>Errors split a double zero by their square root, but its centroid keeps its digits.</summary>
    private static void JoinIfDouble(Monodromy rough, Monodromy fine, Equation equation, Complex[] points, double[] errors, int k)
    {
        double reach = Math.Clamp(4 * errors[k], Split, 10 * Split);
        int[] group = [.. Enumerable.Range(0, points.Length).Where(other => (points[other] - points[k]).Norm() < reach * reach)];
        if (group.Length > 1 && Contour.Centroid(rough, fine, equation, points, group) is var (centroid, error))
        {
            Array.ForEach(group, member => (points[member], errors[member]) = (centroid, error));
        }
    }
}
