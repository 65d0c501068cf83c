using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Periodic;

/// <summary>What the argument principle tells of the zeros of an <see cref="Equation"/>: their number, and their mean.</summary>
internal static class Contour
{
    // The first steps along the sides and along the top. Neither is a period of exp(iλπ).
    private const double Rise = 0.8, Run = 1.7;

    private const int MostHalvings = 24, MostGrowth = 40, CirclePoints = 32;

    /// <summary>The winding number around a box.</summary>
    /// <returns>The count, or -1 if a zero lies on the boundary or the function is lost in rounding there.</returns>
    public static int Count(Monodromy monodromy, Equation equation, Box box)
    {
        // Δ is real on the real axis, so the upper half of the boundary holds half of its turns.
        Complex corner = new(box.Reach, box.Height), otherCorner = new(-box.Reach, box.Height);
        Complex[] corners = equation.Level is null ? [corner, otherCorner, -corner, -otherCorner, corner] : [box.Reach, corner, otherCorner, -box.Reach];
        double count = PhaseGain(monodromy, equation, Path(corners)) / (equation.Level is null ? Math.Tau : Math.PI);
        return Math.Abs(count - Math.Round(count)) < 0.1 ? (int)Math.Round(count) : -1;
    }

    /// <summary>The mean of a group of close zeros and its estimated error. Unlike each zero, it is as accurate as the function.</summary>
    /// <returns>Null if no circle keeps well clear of both the group and the other zeros.</returns>
    public static (Complex Value, double Error)? Centroid(Monodromy rough, Monodromy fine, Equation equation, Complex[] zeros, ReadOnlySpan<int> group)
    {
        Complex center = zeros[group[0]];
        double inner = 0, outer = 3;
        for (int k = 0; k < zeros.Length; k++)
        {
            double distance = (zeros[k] - center).Magnitude;
            (inner, outer) = group.Contains(k) ? (Math.Max(inner, distance), outer) : (inner, Math.Min(outer, distance));
        }

        if (outer <= 9 * inner)
        {
            return null;
        }

        Complex mean = MeanInside(fine, equation, center, outer / 3, group.Length);
        return (mean, (mean - MeanInside(rough, equation, center, outer / 3, group.Length)).Magnitude);
    }

    private static Complex MeanInside(Monodromy monodromy, Equation equation, Complex center, double radius, int count)
    {
        var circle = new Complex[CirclePoints];
        for (int i = 0; i < circle.Length; i++)
        {
            circle[i] = center + Complex.FromPolarCoordinates(radius, Math.Tau * i / CirclePoints);
        }

        MonodromyValue[] values = monodromy.Evaluate(circle);
        Complex sum = 0;
        for (int i = 0; i < circle.Length; i++)
        {
            var (value, slope) = equation.At(values[i]);
            sum += (circle[i] - center) * (circle[i] - center) * slope / value;
        }

        return center + sum / (CirclePoints * count);
    }

    private static Complex[] Path(Complex[] corners)
    {
        List<Complex> path = [corners[0]];
        for (int side = 1; side < corners.Length; side++)
        {
            Complex length = corners[side] - corners[side - 1];
            int steps = (int)Math.Ceiling(length.Magnitude / (length.Real == 0 ? Rise : Run));
            for (int step = 1; step <= steps; step++)
            {
                path.Add(corners[side - 1] + length * ((double)step / steps));
            }
        }

        return [.. path];
    }

    /// <summary>Halves each step until the slopes at its ends agree with each other and with the phase between them.</summary>
    [MethodImpl(Simd.Hot)]
    private static double PhaseGain(Monodromy monodromy, Equation equation, Complex[] path)
    {
        Node[] nodes = Nodes(monodromy, equation, path);
        var steps = new List<(Node From, Node To)>(nodes.Length);
        for (int i = 1; i < nodes.Length; i++)
        {
            steps.Add((nodes[i - 1], nodes[i]));
        }

        double total = 0;
        for (int halvings = 0; halvings < MostHalvings && steps.Count < MostGrowth * path.Length; halvings++)
        {
            List<(Node From, Node To)> rough = [];
            foreach (var (from, to) in steps)
            {
                Complex length = to.Point - from.Point;
                double expected = ((from.Slope + to.Slope) * length).Imaginary / 2, miss = Math.IEEERemainder(to.Phase - from.Phase - expected, Math.Tau);
                if (Math.Abs(miss) < 0.4 && ((to.Slope - from.Slope) * length).Norm() < 2)
                {
                    total += expected + miss;
                }
                else
                {
                    rough.Add((from, to));
                }
            }

            if (rough.Count == 0)
            {
                return total;
            }

            Node[] middles = Nodes(monodromy, equation, [.. rough.Select(step => (step.From.Point + step.To.Point) / 2)]);
            steps.Clear();
            for (int i = 0; i < middles.Length; i++)
            {
                steps.Add((rough[i].From, middles[i]));
                steps.Add((middles[i], rough[i].To));
            }
        }

        return double.NaN;
    }

    [MethodImpl(Simd.Hot)]
    private static Node[] Nodes(Monodromy monodromy, Equation equation, Complex[] points)
    {
        MonodromyValue[] values = monodromy.Evaluate(points);
        var nodes = new Node[points.Length];
        for (int i = 0; i < nodes.Length; i++)
        {
            var (value, slope) = equation.At(values[i]);
            nodes[i] = new(points[i], value.Phase, slope / value);
        }

        return nodes;
    }

    /// <summary>A point of the boundary, with the function's phase and logarithmic derivative.</summary>
    private readonly record struct Node(Complex Point, double Phase, Complex Slope);
}
