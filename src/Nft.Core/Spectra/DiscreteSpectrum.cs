using System.Collections.Immutable;

namespace Nft;

/// <summary>The solitons of a signal: the zeros λk of a in the upper half-plane, and their amplitudes.</summary>
public sealed class DiscreteSpectrum
{
    private readonly Amplitudes normingConstants, residues;

    /// <summary>Copies the data. Give norming constants, residues or both; the inverse prefers norming constants.</summary>
    /// <param name="eigenvalues">λk in normalized units, above the real axis.</param>
    /// <param name="normingConstants">bk, where φ(λk) = bk ψ(λk); or empty.</param>
    /// <param name="residues">bk / a'(λk); or empty.</param>
    /// <exception cref="InvalidInputException">A value is not finite, an eigenvalue is not above the axis, or the lengths differ.</exception>
    public DiscreteSpectrum(ReadOnlySpan<Complex> eigenvalues, ReadOnlySpan<Complex> normingConstants, ReadOnlySpan<Complex> residues = default)
        : this(eigenvalues, Amplitudes.FromValues(normingConstants), Amplitudes.FromValues(residues))
    {
    }

    internal DiscreteSpectrum(ReadOnlySpan<Complex> eigenvalues, Amplitudes normingConstants, Amplitudes residues)
    {
        Require.AtMost(eigenvalues.Length, Limits.Eigenvalues, "eigenvalues");
        Require.Finite(eigenvalues, "eigenvalue");
        Require.Finite(normingConstants.Logs.AsSpan(), "norming constant");
        Require.Finite(residues.Logs.AsSpan(), "residue");
        if (!normingConstants.Logs.IsEmpty || residues.Logs.IsEmpty)
        {
            Require.SameLength(normingConstants.Logs.Length, "norming constants", eigenvalues.Length, "eigenvalues");
        }

        Require.SameLength(residues.Logs.IsEmpty ? eigenvalues.Length : residues.Logs.Length, "residues", eigenvalues.Length, "eigenvalues");
        for (int k = 0; k < eigenvalues.Length; k++)
        {
            if (eigenvalues[k].Imaginary <= 0)
            {
                throw new InvalidInputException(FormattableString.Invariant(
                    $"The eigenvalue at index {k} has the imaginary part {eigenvalues[k].Imaginary}, on or below the real axis. It must be above 0."));
            }

            Energy += 4 * eigenvalues[k].Imaginary;
        }

        (Eigenvalues, this.normingConstants, this.residues) = ([.. eigenvalues], normingConstants, residues);
    }

    /// <summary>λk. The forward transform lists them by decreasing imaginary part.</summary>
    public ImmutableArray<Complex> Eigenvalues { get; }

    /// <summary>bk; empty where only residues were given. One beyond double precision is clipped to 1e±300: see <see cref="LogNormingConstants"/>.</summary>
    public ImmutableArray<Complex> NormingConstants => normingConstants.Values;

    /// <summary>bk / a'(λk); empty where only norming constants were given. They are clipped as those are.</summary>
    public ImmutableArray<Complex> Residues => residues.Values;

    /// <summary>ln bk on any branch, which holds a norming constant of any size. That of 0 is <see cref="double.MinValue"/>.</summary>
    public ImmutableArray<Complex> LogNormingConstants => normingConstants.Logs;

    /// <summary>The logarithms of the residues, as for <see cref="LogNormingConstants"/>.</summary>
    public ImmutableArray<Complex> LogResidues => residues.Logs;

    /// <summary>The solitons' energy, 4 Σ Im λk.</summary>
    internal double Energy { get; }

    /// <summary>Whether only the logarithms hold every amplitude.</summary>
    internal bool IsClipped => normingConstants.IsClipped || residues.IsClipped;

    /// <summary>The warning for a spectrum that <see cref="IsClipped"/>.</summary>
    internal static Warning ClippedWarning { get; } = new(WarningCause.OutOfRange,
        "A norming constant or residue lies outside the range of double precision, since it grows as exp(2 Im λ t) with the soliton's "
        + "position t. Read its logarithm, which is exact, and which the inverse transform and spectrum files use.");

    /// <summary>As the constructor, from the natural logarithms of the amplitudes, for solitons so far from t = 0 that those overflow.</summary>
    /// <exception cref="InvalidInputException">A value is not finite, an eigenvalue is not above the axis, or the lengths differ.</exception>
    public static DiscreteSpectrum FromLogarithms(ReadOnlySpan<Complex> eigenvalues, ReadOnlySpan<Complex> logNormingConstants,
        ReadOnlySpan<Complex> logResidues = default) => new(eigenvalues, Amplitudes.FromLogs(logNormingConstants), Amplitudes.FromLogs(logResidues));

    internal DiscreteSpectrum Evolve(double distance)
    {
        Complex Growth(int k) => new Complex(0, 4 * distance) * Eigenvalues[k] * Eigenvalues[k];
        return new(Eigenvalues.AsSpan(), normingConstants.TimesExp(Growth), residues.TimesExp(Growth));
    }
}
