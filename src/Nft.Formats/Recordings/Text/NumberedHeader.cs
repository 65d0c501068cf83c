using System.Globalization;
using Nft.Pipeline.Recordings.Timing;

namespace Nft.Pipeline.Recordings.Text;

/// <summary>Pandas heads columns that have no names with 0, 1, 2, which looks like a row of samples.</summary>
internal static class NumberedHeader
{
    /// <summary>The rows below the first by which a column's course is judged.</summary>
    private const int Course = 6;

    /// <summary>The numbers of a header differ by 1, so a row that misses the columns' course by this much is no sample.</summary>
    private const double LargestMiss = 0.2;

    private const int MatlabDigits = 15;

    /// <summary>The share by which a sine that was saved with four digits misses its course.</summary>
    private const double SineMiss = 1e-3;

    /// <summary>Whether a row is 0, 1, 2 and so on, perhaps after the empty name of an index.</summary>
    public static bool HasShape(string[] row)
    {
        string[] names = row is ["", .. var rest] ? rest : row;
        return names.Length > 0 && names.Index().All(name => name.Item == name.Index.ToString(CultureInfo.InvariantCulture));
    }

    /// <summary>
    /// Whether the first row, which has that shape, is a header: the others are spelled as pandas spells floats, and do not continue it.
    /// Null where nothing tells.
    /// </summary>
    public static bool? IsHeader(List<string[]> rows)
    {
        if (rows[0][0].Length == 0)
        {
            return rows.Count > 1 && rows[1][0].Length > 0;
        }

        Cell[][] below = [.. rows.Skip(1).Select(row => Array.ConvertAll(row, field => Cell.TryParse(field, out Cell cell) ? cell : default))];
        bool areFloats = below.Length > 2
            && below.All(row => row.Length == rows[0].Length && row.All(cell => cell.Mark != 0 || cell.HasExponent || cell.IsComplex));
        if (!areFloats)
        {
            return false;
        }

        List<Stamp> times = [new(0, 0), .. below.Select(row => new Stamp(row[0].Real, PowersOfTen.Of(row[0].Place)))];
        bool startsTheTimes = rows[0].Length > 1 && times[1].Value > 0 && TimeGuess.IsEven(times);
        if (startsTheTimes || Enumerable.Range(0, rows[0].Length).All(k => Continues(k, [.. below.Take(Course).Select(row => row[k].Real)])))
        {
            return false;
        }

        // Any signal may start at 0, so one column needs more: pandas writes 2.0, brackets, and all of a double's digits.
        bool isPandas = below.Any(row => row[0].Digits > MatlabDigits) || rows.Exists(row => row[0] is [.., '.', '0'] or ['(', ..]);
        return rows[0].Length > 1 || isPandas ? true : null;
    }

    /// <summary>Whether a value comes before others on a line, or on a sine, where each is a fixed multiple of the mean of its neighbors.</summary>
    private static bool Continues(double first, double[] next)
    {
        IEnumerable<int> inner = Enumerable.Range(1, next.Length - 2);
        double Miss(double factor) => Math.Abs(first - factor * next[0] + next[1]);
        double Bend(double factor) => inner.Max(i => Math.Abs(next[i - 1] - factor * next[i] + next[i + 1]));
        double ofSine = inner.Sum(i => next[i] * (next[i - 1] + next[i + 1])) / inner.Sum(i => next[i] * next[i]);
        double size = next.Max(Math.Abs);
        bool isSmooth = Bend(2) <= size / 2;
        return (isSmooth && Miss(2) <= Math.Min(2 * Bend(2) + 1e-12, LargestMiss))
            || (next.Length == Course && Math.Max(Miss(ofSine), Bend(ofSine)) <= SineMiss * size);
    }
}
