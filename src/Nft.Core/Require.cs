using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Nft.Vectors;

namespace Nft;

/// <summary>Input checks shared by signals, spectra and options.</summary>
internal static class Require
{
    public static void Finite(ReadOnlySpan<Complex> values, string what) =>
        ThrowAt(FirstNotFinite(MemoryMarshal.Cast<Complex, double>(values)) >> 1, what);

    public static void Finite(ReadOnlySpan<double> values, string what) => ThrowAt(FirstNotFinite(values), what);

    public static void SameLength(int count, string what, int expected, string other)
    {
        if (count != expected)
        {
            throw new InvalidInputException($"There are {count} {what} for {expected} {other}. Give exactly one for each.");
        }
    }

    public static void AtMost(long count, int limit, string what)
    {
        if (count > limit)
        {
            throw new InvalidInputException($"{count} {what} are more than the limit of {limit}. Use fewer, or split the work.");
        }
    }

    public static void Positive(double value, string what)
    {
        if (!(value > 0) || double.IsInfinity(value))
        {
            throw new InvalidInputException(FormattableString.Invariant($"The {what} is {value}, but it must be a finite number above 0."));
        }
    }

    [MethodImpl(Simd.Hot)]
    private static int FirstNotFinite(ReadOnlySpan<double> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
            {
                return i;
            }
        }

        return -1;
    }

    private static void ThrowAt(int index, string what)
    {
        if (index >= 0)
        {
            throw new InvalidInputException($"The {what} at index {index} is NaN or infinite. Every value must be a finite number.");
        }
    }
}
