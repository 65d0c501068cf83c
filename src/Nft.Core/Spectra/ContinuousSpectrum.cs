using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Nft;

/// <summary>The scattering coefficients a and b at real ξ. Outside the sampled band b counts as zero.</summary>
public sealed class ContinuousSpectrum
{
    /// <summary>Copies the coefficients.</summary>
    /// <param name="xi">Increasing values of ξ in normalized units, evenly spaced or not.</param>
    /// <param name="b">b at each ξ.</param>
    /// <param name="a">a at each ξ, or empty: it follows from b and the eigenvalues.</param>
    /// <exception cref="InvalidInputException">A value is not finite, ξ does not increase, or the lengths differ.</exception>
    public ContinuousSpectrum(IEnumerable<double> xi, ReadOnlySpan<Complex> b, ReadOnlySpan<Complex> a = default)
        : this(CheckedXi(xi), b.ToArray(), a.ToArray())
    {
    }

    private ContinuousSpectrum(ImmutableArray<double> xi, Complex[] b, Complex[] a)
    {
        Require.SameLength(b.Length, "values of b", xi.Length, "values of ξ");
        Require.SameLength(a.Length == 0 ? xi.Length : a.Length, "values of a", xi.Length, "values of ξ");
        Require.Finite(b, "value of b");
        Require.Finite(a, "value of a");
        (Xi, B, A) = (xi, ImmutableCollectionsMarshal.AsImmutableArray(b), ImmutableCollectionsMarshal.AsImmutableArray(a));
    }

    /// <summary>The values of ξ, in normalized units.</summary>
    public ImmutableArray<double> Xi { get; }

    /// <summary>a(ξ); empty where it was not given.</summary>
    public ImmutableArray<Complex> A { get; }

    /// <summary>b(ξ).</summary>
    public ImmutableArray<Complex> B { get; }

    /// <summary>Wraps arrays without copying them; ξ must come from <see cref="CheckedXi"/> or another spectrum.</summary>
    internal static ContinuousSpectrum Adopt(ImmutableArray<double> xi, Complex[] b, Complex[] a) => new(xi, b, a);

    /// <summary>Checks values of ξ. An immutable array is kept as it is, so frames can share one.</summary>
    internal static ImmutableArray<double> CheckedXi(IEnumerable<double> xi)
    {
        ArgumentNullException.ThrowIfNull(xi);
        Require.AtMost((xi as Grid)?.Count ?? 0, Limits.Samples, "values of ξ");
        ImmutableArray<double> values = xi is Grid grid ? grid.Values() : xi.ToImmutableArray();
        Require.Finite(values.AsSpan(), "value of ξ");
        if (values.IsEmpty)
        {
            throw new InvalidInputException("The continuous spectrum has no values of ξ. Give some, or leave the whole part out.");
        }

        for (int i = 1; i < values.Length; i++)
        {
            if (values[i] <= values[i - 1])
            {
                throw new InvalidInputException(FormattableString.Invariant(
                    $"ξ must increase, but index {i} has {values[i]} after {values[i - 1]}. Sort the values and drop repeats."));
            }
        }

        return values;
    }
}
