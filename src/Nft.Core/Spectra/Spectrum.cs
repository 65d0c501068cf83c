namespace Nft;

/// <summary>The immutable nonlinear Fourier spectrum of a signal, in normalized units.</summary>
public sealed class Spectrum
{
    /// <summary>Joins the two parts. One that is null counts as absent: no radiation, or no solitons.</summary>
    /// <exception cref="InvalidInputException">A defocusing spectrum has eigenvalues, or only one part has two polarizations.</exception>
    public Spectrum(ContinuousSpectrum? continuous, DiscreteSpectrum? discrete = null, Nonlinearity nonlinearity = Nonlinearity.Focusing)
    {
        if (nonlinearity is not (Nonlinearity.Focusing or Nonlinearity.Defocusing))
        {
            throw new InvalidInputException($"kappa is {(int)nonlinearity}, but it must be 1 (focusing) or -1 (defocusing).");
        }

        if (nonlinearity == Nonlinearity.Defocusing && discrete?.Eigenvalues.Length > 0)
        {
            throw new InvalidInputException("A defocusing spectrum cannot have eigenvalues. Remove them, or set kappa to 1.");
        }

        Polarizations = Math.Max(continuous?.Polarizations ?? 1, discrete?.Polarizations ?? 1);
        bool lacksSecond = continuous?.Polarizations < Polarizations || (discrete?.Polarizations < Polarizations && !discrete.Eigenvalues.IsEmpty);
        if (lacksSecond)
        {
            throw new InvalidInputException("One part of the spectrum has two polarizations and the other has one. Give both a second component.");
        }

        (Continuous, Discrete, Nonlinearity) = (continuous, discrete, nonlinearity);
    }

    /// <summary>a and b on the real axis; null where that part was not computed or given.</summary>
    public ContinuousSpectrum? Continuous { get; }

    /// <summary>The eigenvalues and their amplitudes; null where that part was not computed or given.</summary>
    public DiscreteSpectrum? Discrete { get; }

    /// <summary>The sign κ of the nonlinearity.</summary>
    public Nonlinearity Nonlinearity { get; }

    /// <summary>1, or 2 where b and the solitons' amplitudes have a second component.</summary>
    public int Polarizations { get; }

    /// <summary>How accurate the forward transform was; null for a spectrum given by the caller.</summary>
    public Diagnostics? Diagnostics { get; internal init; }

    /// <summary>
    /// The spectrum after a normalized distance Z of i q_Z + q_tt + 2κ|q|² q = 0: a and the eigenvalues stay, while b,
    /// the norming constants and the residues gain the factor exp(4iλ²Z). The result remembers the distance, so the inverse transform
    /// finds the pulse wherever it has drifted and however far it has spread. Diagnostics are carried over.
    /// </summary>
    /// <exception cref="InvalidInputException">The distance is not finite.</exception>
    public Spectrum Evolve(double distance)
    {
        if (!double.IsFinite(distance))
        {
            throw new InvalidInputException("The distance must be a finite number.");
        }

        if (distance == 0)
        {
            return this;
        }

        DiscreteSpectrum? discrete = Discrete?.Evolve(distance);
        Diagnostics? diagnostics = Diagnostics;
        if (diagnostics is not null && discrete is not null)
        {
            var others = diagnostics.Warnings.Remove(DiscreteSpectrum.ClippedWarning);
            diagnostics = diagnostics with { Warnings = discrete.IsClipped ? others.Add(DiscreteSpectrum.ClippedWarning) : others };
        }

        return new Spectrum(Continuous?.Evolve(distance), discrete, Nonlinearity) { Diagnostics = diagnostics };
    }
}

/// <summary>The sign κ in i q_Z + q_tt + 2κ|q|² q = 0.</summary>
public enum Nonlinearity
{
    /// <summary>κ = -1: normal dispersion, with no solitons.</summary>
    Defocusing = -1,

    /// <summary>κ = +1: anomalous dispersion.</summary>
    Focusing = 1,
}
