using System.Collections.Immutable;

namespace Nft;

/// <summary>The solitons of a signal: the zeros λk of a in the upper half-plane, and their amplitudes.</summary>
public sealed class DiscreteSpectrum
{
    /// <summary>Copies the data. Give norming constants, residues or both; the inverse prefers norming constants.</summary>
    /// <param name="eigenvalues">λk in normalized units, above the real axis.</param>
    /// <param name="normingConstants">bk, where φ(λk) = bk ψ(λk); or empty.</param>
    /// <param name="residues">bk / a'(λk); or empty.</param>
    /// <exception cref="InvalidInputException">A value is not finite, an eigenvalue is not above the axis, or the lengths differ.</exception>
    public DiscreteSpectrum(ReadOnlySpan<Complex> eigenvalues, ReadOnlySpan<Complex> normingConstants, ReadOnlySpan<Complex> residues = default)
    {
        Require.AtMost(eigenvalues.Length, Limits.Eigenvalues, "eigenvalues");
        Require.Finite(eigenvalues, "eigenvalue");
        Require.Finite(normingConstants, "norming constant");
        Require.Finite(residues, "residue");
        if (!normingConstants.IsEmpty || residues.IsEmpty)
        {
            Require.SameLength(normingConstants.Length, "norming constants", eigenvalues.Length, "eigenvalues");
        }

        Require.SameLength(residues.IsEmpty ? eigenvalues.Length : residues.Length, "residues", eigenvalues.Length, "eigenvalues");
        for (int k = 0; k < eigenvalues.Length; k++)
        {
            if (eigenvalues[k].Imaginary <= 0)
            {
                throw new InvalidInputException(FormattableString.Invariant(
                    $"The eigenvalue at index {k} has the imaginary part {eigenvalues[k].Imaginary}, on or below the real axis. It must be above 0."));
            }

            Energy += 4 * eigenvalues[k].Imaginary;
        }

        (Eigenvalues, NormingConstants, Residues) = ([.. eigenvalues], [.. normingConstants], [.. residues]);
    }

    /// <summary>λk. The forward transform lists them by decreasing imaginary part.</summary>
    public ImmutableArray<Complex> Eigenvalues { get; }

    /// <summary>bk; empty where only residues were given.</summary>
    public ImmutableArray<Complex> NormingConstants { get; }

    /// <summary>bk / a'(λk); empty where only norming constants were given.</summary>
    public ImmutableArray<Complex> Residues { get; }

    /// <summary>The solitons' energy, 4 Σ Im λk.</summary>
    internal double Energy { get; }
}
