using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Nft.Vectors;

namespace Nft;

/// <summary>The scattering coefficients a and b at real ξ. Outside the sampled band b counts as zero.</summary>
public sealed class ContinuousSpectrum
{
    // Threads that race to fill these compute the same values.
    private Complex[]? quotients, secondQuotients;

    /// <summary>Copies the coefficients.</summary>
    /// <param name="xi">Increasing values of ξ in normalized units, evenly spaced or not.</param>
    /// <param name="b">b at each ξ.</param>
    /// <param name="a">a at each ξ, or empty: it follows from b and the eigenvalues.</param>
    /// <exception cref="InvalidInputException">A value is not finite, ξ does not increase, or the lengths differ.</exception>
    public ContinuousSpectrum(IEnumerable<double> xi, ReadOnlySpan<Complex> b, ReadOnlySpan<Complex> a = default)
        : this(CheckedXi(xi), b.ToArray(), a.ToArray(), isReflection: false, default)
    {
    }

    private ContinuousSpectrum(ImmutableArray<double> xi, Complex[] given, Complex[] a, bool isReflection, Placement placement,
        Complex[]? second = null)
    {
        if (second is not null)
        {
            Require.SameLength(second.Length, "values of the second polarization", xi.Length, "values of ξ");
            Require.Finite(second, "value of the second polarization");
            Given2 = ImmutableCollectionsMarshal.AsImmutableArray(second);
        }

        Require.SameLength(given.Length, isReflection ? "values of b/a" : "values of b", xi.Length, "values of ξ");
        Require.SameLength(a.Length == 0 ? xi.Length : a.Length, "values of a", xi.Length, "values of ξ");
        Require.Finite(given, isReflection ? "value of b/a" : "value of b");
        Require.Finite(a, "value of a");
        (Xi, Given, A) = (xi, ImmutableCollectionsMarshal.AsImmutableArray(given), ImmutableCollectionsMarshal.AsImmutableArray(a));
        (IsReflection, Placement) = (isReflection, placement);
    }

    /// <summary>The values of ξ, in normalized units.</summary>
    public ImmutableArray<double> Xi { get; }

    /// <summary>a(ξ); empty where it was not given.</summary>
    public ImmutableArray<Complex> A { get; }

    /// <summary>b(ξ), or its first component in two polarizations; empty for a spectrum made by <see cref="FromReflection"/>.</summary>
    public ImmutableArray<Complex> B => IsReflection ? [] : Given;

    /// <summary>The reflection coefficient b/a, which is not finite at a zero of a; empty where b was given without a.</summary>
    public ImmutableArray<Complex> Reflection =>
        IsReflection ? Given : ImmutableCollectionsMarshal.AsImmutableArray(quotients ??= [.. A.Select((a, i) => Given[i] / a)]);

    /// <summary>The second component of <see cref="B"/>; empty for one polarization.</summary>
    public ImmutableArray<Complex> B2 => IsReflection ? [] : Given2;

    /// <summary>The second component of <see cref="Reflection"/>; empty for one polarization.</summary>
    public ImmutableArray<Complex> Reflection2 => IsReflection || Given2.IsEmpty
        ? Given2
        : ImmutableCollectionsMarshal.AsImmutableArray(secondQuotients ??= [.. A.Select((a, i) => Given2[i] / a)]);

    /// <summary>b, or b/a if <see cref="IsReflection"/>. Both change alike with a delay and along the fiber.</summary>
    internal ImmutableArray<Complex> Given { get; }

    /// <summary>The second component of <see cref="Given"/>; empty for one polarization.</summary>
    internal ImmutableArray<Complex> Given2 { get; } = [];

    internal int Polarizations => Given2.IsEmpty ? 1 : 2;

    internal bool IsReflection { get; }

    internal Placement Placement { get; }

    /// <summary>Copies the reflection coefficient. The inverse transform finds a from its modulus and the eigenvalues.</summary>
    /// <param name="xi">Increasing values of ξ in normalized units, evenly spaced or not.</param>
    /// <param name="reflection">b/a at each ξ, with the a of the whole signal, solitons included.</param>
    /// <exception cref="InvalidInputException">A value is not finite, ξ does not increase, or the lengths differ.</exception>
    public static ContinuousSpectrum FromReflection(IEnumerable<double> xi, ReadOnlySpan<Complex> reflection) =>
        Adopt(CheckedXi(xi), reflection.ToArray(), [], isReflection: true);

    /// <summary>A spectrum of two polarizations, with this one's values as the first component.</summary>
    /// <param name="second">The second component at each ξ: of b, or of b/a for a spectrum made by <see cref="FromReflection"/>.</param>
    /// <exception cref="InvalidInputException">A value is not finite, or the lengths differ.</exception>
    public ContinuousSpectrum WithSecondComponent(ReadOnlySpan<Complex> second) =>
        new(Xi, ImmutableCollectionsMarshal.AsArray(Given)!, ImmutableCollectionsMarshal.AsArray(A)!, IsReflection, Placement, second.ToArray());

    /// <summary>Wraps arrays without copying them; ξ must come from <see cref="CheckedXi"/> or another spectrum.</summary>
    internal static ContinuousSpectrum Adopt(ImmutableArray<double> xi, Complex[] given, Complex[] a, Placement placement = default,
        bool isReflection = false, Complex[]? second = null) => new(xi, given, a, isReflection, placement, second);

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

    /// <summary>The squared modulus of the given values at an index, joint over the polarizations.</summary>
    internal double PowerAt(int index) => Given[index].Norm() + (Given2.IsEmpty ? 0 : Given2[index].Norm());

    /// <summary>That modulus itself, safe from overflow.</summary>
    internal double ModulusAt(int index) => Given2.IsEmpty ? Given[index].Magnitude : double.Hypot(Given[index].Magnitude, Given2[index].Magnitude);

    /// <summary>The given values, a row for each polarization.</summary>
    internal ComplexRows CopyGiven(Scratch scratch)
    {
        ComplexRows rows = scratch.Rows(Polarizations, Xi.Length);
        for (int row = 0; row < rows.Count; row++)
        {
            rows[row].CopyFrom((row == 0 ? Given : Given2).AsSpan());
        }

        return rows;
    }

    internal unsafe ContinuousSpectrum Evolve(double distance)
    {
        using var scratch = Scratch.Open();
        ComplexRows values = CopyGiven(scratch);
        Dispersion.Apply(values, scratch.Copy(Xi.AsSpan()), distance);
        Placement placement = Placement with { Distance = Placement.Distance + distance };
        return new(Xi, values[0].ToArray(), ImmutableCollectionsMarshal.AsArray(A)!, IsReflection, placement, values.Count > 1 ? values[1].ToArray() : null);
    }
}
