using System.Collections.Immutable;

namespace Nft;

/// <summary>The solitons of a signal: the zeros λk of a in the upper half-plane, and their amplitudes.</summary>
public sealed class DiscreteSpectrum
{
    private readonly Amplitudes normingConstants, residues;
    private readonly Amplitudes normingConstants2 = Amplitudes.None, residues2 = Amplitudes.None;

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

    /// <summary>Two polarizations: the second component has whichever amplitudes the first has.</summary>
    internal DiscreteSpectrum(ReadOnlySpan<Complex> eigenvalues, Amplitudes normingConstants, Amplitudes residues, Amplitudes normingConstants2,
        Amplitudes residues2)
        : this(eigenvalues, normingConstants, residues)
    {
        Require.SameLength(normingConstants2.Logs.Length, "norming constants of the second polarization", normingConstants.Logs.Length, "of the first");
        Require.SameLength(residues2.Logs.Length, "residues of the second polarization", residues.Logs.Length, "of the first");
        Require.Finite(normingConstants2.Logs.AsSpan(), "norming constant of the second polarization");
        Require.Finite(residues2.Logs.AsSpan(), "residue of the second polarization");
        (this.normingConstants2, this.residues2, Polarizations) = (normingConstants2, residues2, 2);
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

    /// <summary>The second component of <see cref="NormingConstants"/>, which holds the first; empty for one polarization.</summary>
    public ImmutableArray<Complex> NormingConstants2 => normingConstants2.Values;

    /// <summary>The second component of <see cref="Residues"/>; empty for one polarization.</summary>
    public ImmutableArray<Complex> Residues2 => residues2.Values;

    /// <summary>The logarithms of <see cref="NormingConstants2"/>.</summary>
    public ImmutableArray<Complex> LogNormingConstants2 => normingConstants2.Logs;

    /// <summary>The logarithms of <see cref="Residues2"/>.</summary>
    public ImmutableArray<Complex> LogResidues2 => residues2.Logs;

    internal int Polarizations { get; } = 1;

    /// <summary>The solitons' energy, 4 Σ Im λk.</summary>
    internal double Energy { get; }

    /// <summary>Whether only the logarithms hold every amplitude.</summary>
    internal bool IsClipped => normingConstants.IsClipped || residues.IsClipped || normingConstants2.IsClipped || residues2.IsClipped;

    /// <summary>The warning for a spectrum that <see cref="IsClipped"/>.</summary>
    internal static Warning ClippedWarning { get; } = new(WarningCause.OutOfRange,
        "A norming constant or residue lies outside the range of double precision, since it grows as exp(2 Im λ t) with the soliton's "
        + "position t. Read its logarithm, which is exact, and which the inverse transform and spectrum files use.");

    /// <summary>As the constructor, from the natural logarithms of the amplitudes, for solitons so far from t = 0 that those overflow.</summary>
    /// <exception cref="InvalidInputException">A value is not finite, an eigenvalue is not above the axis, or the lengths differ.</exception>
    public static DiscreteSpectrum FromLogarithms(ReadOnlySpan<Complex> eigenvalues, ReadOnlySpan<Complex> logNormingConstants,
        ReadOnlySpan<Complex> logResidues = default) => new(eigenvalues, Amplitudes.FromLogs(logNormingConstants), Amplitudes.FromLogs(logResidues));

    /// <summary>A spectrum of two polarizations, with this one's amplitudes as the first components. Give the kinds that this one has.</summary>
    /// <param name="normingConstants">The second component of each bk, or empty. One component of the two may be 0.</param>
    /// <param name="residues">The second component of each residue, or empty.</param>
    /// <param name="areLogarithms">Whether the values are natural logarithms, as for <see cref="FromLogarithms"/>.</param>
    /// <exception cref="InvalidInputException">A value is not finite, or the lengths differ from those of the first components.</exception>
    public DiscreteSpectrum WithSecondComponent(ReadOnlySpan<Complex> normingConstants, ReadOnlySpan<Complex> residues = default, bool areLogarithms = false)
    {
        Amplitudes Read(ReadOnlySpan<Complex> given) => areLogarithms ? Amplitudes.FromLogs(given) : Amplitudes.FromValues(given);
        return new(Eigenvalues.AsSpan(), this.normingConstants, this.residues, Read(normingConstants), Read(residues));
    }

    internal DiscreteSpectrum Evolve(double distance)
    {
        Complex Growth(int k) => new Complex(0, 4 * distance) * Eigenvalues[k] * Eigenvalues[k];
        Amplitudes Grown(Amplitudes amplitudes) => amplitudes.TimesExp(Growth);
        return Polarizations == 1
            ? new(Eigenvalues.AsSpan(), Grown(normingConstants), Grown(residues))
            : new(Eigenvalues.AsSpan(), Grown(normingConstants), Grown(residues), Grown(normingConstants2), Grown(residues2));
    }
}
