using System.Collections;
using System.Collections.Immutable;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Nft.Vectors;

namespace Nft;

/// <summary>Evenly spaced, increasing values of time or ξ, both ends included.</summary>
public sealed record Grid : IReadOnlyList<double>
{
    /// <summary>Creates a grid. One of a single point has <paramref name="first"/> equal to <paramref name="last"/>.</summary>
    /// <exception cref="InvalidInputException">The ends are not finite and increasing, or the count is not positive.</exception>
    public Grid(double first, double last, int count)
    {
        if (!double.IsFinite(last - first) || count < 1 || (count == 1 ? last != first : last <= first))
        {
            throw new InvalidInputException(FormattableString.Invariant(
                $"The grid {first}:{last}:{count} is not valid. It needs finite ends with first < last, and a count of at least 2."));
        }

        (First, Last, Count) = (first, last, count);
    }

    /// <summary>The first value.</summary>
    public double First { get; }

    /// <summary>The last value.</summary>
    public double Last { get; }

    /// <summary>The number of values.</summary>
    public int Count { get; }

    /// <summary>The distance between neighbors; 0 for a single point.</summary>
    public double Step => Count > 1 ? (Last - First) / (Count - 1) : 0;

    /// <summary>The value at an index from 0 to <see cref="Count"/> - 1.</summary>
    public double this[int index] => (uint)index >= (uint)Count
        ? throw new ArgumentOutOfRangeException(nameof(index))
        : index == Count - 1 ? Last : First + (Last - First) * index / (Count - 1);

    /// <summary>The grid that starts at <paramref name="first"/> and takes steps of a given size.</summary>
    public static Grid FromStep(double first, double step, int count) => new(first, first + step * (count - 1), count);

    /// <summary>Reads <c>first:last:count</c>.</summary>
    /// <exception cref="InvalidInputException">The text has another form.</exception>
    public static Grid Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return text.Split(':') is [var firstText, var lastText, var countText]
            && double.TryParse(firstText, NumberStyles.Float, CultureInfo.InvariantCulture, out double first)
            && double.TryParse(lastText, NumberStyles.Float, CultureInfo.InvariantCulture, out double last)
            && int.TryParse(countText, NumberStyles.Integer | NumberStyles.AllowExponent, CultureInfo.InvariantCulture, out int count)
            ? new Grid(first, last, count)
            : throw new InvalidInputException(
                $"'{text}' is not a grid. Write first:last:count with a whole count up to {Limits.Samples}, such as -5:5:101.");
    }

    /// <inheritdoc/>
    public IEnumerator<double> GetEnumerator()
    {
        for (int i = 0; i < Count; i++)
        {
            yield return this[i];
        }
    }

    /// <summary>The form that <see cref="Parse"/> reads.</summary>
    public override string ToString() => FormattableString.Invariant($"{First}:{Last}:{Count}");

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    [MethodImpl(Simd.Hot)]
    internal ImmutableArray<double> Values()
    {
        var values = new double[Count];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = this[i];
        }

        return ImmutableCollectionsMarshal.AsImmutableArray(values);
    }
}
