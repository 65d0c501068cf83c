namespace Nft.FiniteGap;

/// <summary>
/// Joins branch points in pairs. Any cuts that do not cross give the same signal, and short ones need the fewest nodes.
/// Each focusing point is joined to its conjugate, or else to a point that is stacked above or below it.
/// </summary>
internal static class CutPairing
{
    // Widths count this many times as much as heights, which favors conjugate pairs: their phases are real.
    private const double WidthWeight = 5;
    private const int Axis = -1;

    /// <param name="points">All points if defocusing, and those above the real axis if focusing.</param>
    /// <param name="nonlinearity">The sign of κ.</param>
    public static Cut[] Join(IEnumerable<Complex> points, Nonlinearity nonlinearity)
    {
        Complex[] sorted = [.. points.OrderBy(point => point.Real).ThenBy(point => point.Imaginary)];
        if (nonlinearity == Nonlinearity.Defocusing)
        {
            return [.. sorted.Chunk(2).Select(pair => new Cut(pair[0].Real, pair[^1].Real))];
        }

        int[] mates = Match(sorted);
        List<Cut> cuts = [];
        for (int i = 0; i < sorted.Length; i++)
        {
            if (mates[i] == Axis)
            {
                cuts.Add(new(Complex.Conjugate(sorted[i]), sorted[i]));
            }
            else if (mates[i] > i)
            {
                var (low, high) = sorted[i].Imaginary < sorted[mates[i]].Imaginary ? (sorted[i], sorted[mates[i]]) : (sorted[mates[i]], sorted[i]);
                cuts.Add(new(Complex.Conjugate(high), Complex.Conjugate(low)));
                cuts.Add(new(low, high));
            }
        }

        return [.. cuts];
    }

    /// <summary>Swaps partners while that shortens the cuts. By the triangle inequality, no crossing survives this.</summary>
    private static int[] Match(Complex[] points)
    {
        int[] mates = [.. points.Select(_ => Axis)];

        double Length(int i, int j)
        {
            if (i == Axis || j == Axis)
            {
                return i == j ? 0 : points[Math.Max(i, j)].Imaginary;
            }

            return double.Hypot(WidthWeight * (points[i].Real - points[j].Real), points[i].Imaginary - points[j].Imaginary);
        }

        bool Swap(int i, int j)
        {
            int first = mates[i], second = j == Axis ? Axis : mates[j];
            double before = Length(i, first) + Length(j, second);
            if (first == j || !(Length(i, j) + Length(first, second) < before * (1 - 1e-15)))
            {
                return false;
            }

            foreach (var (point, mate) in (ReadOnlySpan<(int, int)>)[(i, j), (j, i), (first, second), (second, first)])
            {
                if (point != Axis)
                {
                    mates[point] = mate;
                }
            }

            return true;
        }

        for (bool isShorter = true; isShorter;)
        {
            isShorter = false;
            for (int i = 0; i < points.Length; i++)
            {
                for (int j = Axis; j < i; j++)
                {
                    isShorter |= Swap(i, j);
                }
            }
        }

        return mates;
    }
}
