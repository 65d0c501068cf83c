using System.Runtime.CompilerServices;

namespace Nft.Vectors;

/// <summary>Scans of non-negative values, for finding where a signal or a spectrum matters.</summary>
internal static class Magnitudes
{
    [MethodImpl(Simd.Hot)]
    public static (double Largest, double Sum) Summarize(ReadOnlySpan<double> values)
    {
        double largest = 0, sum = 0;
        foreach (double value in values)
        {
            largest = double.MaxNative(largest, value);
            sum += value;
        }

        return (largest, sum);
    }

    /// <summary>The first and last index that remain when up to a sum of <paramref name="allowance"/> is dropped at each end.</summary>
    [MethodImpl(Simd.Hot)]
    public static (int First, int Last) Trim(ReadOnlySpan<double> values, double allowance)
    {
        int first = 0, last = values.Length - 1;
        for (double dropped = values[first]; first < last && dropped <= allowance; dropped += values[first])
        {
            first++;
        }

        for (double dropped = values[last]; first < last && dropped <= allowance; dropped += values[last])
        {
            last--;
        }

        return (first, last);
    }

    /// <summary>The first and last index of a value above the threshold; the middle index twice if there is none.</summary>
    [MethodImpl(Simd.Hot)]
    public static (int First, int Last) Above(ReadOnlySpan<double> values, double threshold)
    {
        int first = 0, last = values.Length - 1;
        while (first <= last && values[first] <= threshold)
        {
            first++;
        }

        while (first < last && values[last] <= threshold)
        {
            last--;
        }

        return first > last ? (values.Length / 2, values.Length / 2) : (first, last);
    }

    /// <summary>How many values in a row, going round from an index, stay at or below the threshold.</summary>
    [MethodImpl(Simd.Hot)]
    public static int CountQuiet(ReadOnlySpan<double> values, int index, int direction, double threshold)
    {
        int count = 0;
        for (; count < values.Length && values[index] <= threshold; count++)
        {
            index += direction;
            index = index < 0 ? values.Length - 1 : index == values.Length ? 0 : index;
        }

        return count;
    }

    /// <summary>The index at which the running sum of squares reaches half its total.</summary>
    [MethodImpl(Simd.Hot)]
    public static int EnergyMedian(ReadOnlySpan<double> values)
    {
        int low = 0, high = values.Length - 1;
        for (double balance = 0; low < high;)
        {
            balance += balance <= 0 ? values[low] * values[low++] : -values[high] * values[high--];
        }

        return low;
    }
}
