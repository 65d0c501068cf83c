using System.Collections.Immutable;
using Nft.FiniteGap;

namespace Nft;

// The part of a periodic spectrum that fixes its signal.
public sealed partial record PeriodicSpectrum
{
    /// <summary>
    /// The open gaps as cuts, with their phases. They include gaps too narrow to count as open in <see cref="Main"/>, and a tiny cut for
    /// each breather. Empty for the zero signal, and if there are no phases.
    /// </summary>
    public ImmutableArray<SpectralCut> Cuts { get; internal init; } = [];

    /// <summary>
    /// How far the signal of <see cref="Cuts"/> may be from the one that was transformed, or from what that becomes over the distance evolved.
    /// The inverse adds this to its estimate. It is infinite if there are no phases.
    /// </summary>
    public double CutError { get; internal init; } = double.PositiveInfinity;

    /// <summary>The error of the ends of the cuts that lie off the real axis. Rounding moves those of a grown breather by its square root.</summary>
    internal double EndError { get; init; }

    /// <summary>The spectrum that has some cuts and phases. <see cref="Main"/> lists their ends, and no closed gaps.</summary>
    /// <param name="period">L, in normalized units. The inverse warns if the cuts do not have it.</param>
    /// <param name="cuts">Cuts that do not touch. Their ends are real if defocusing, and else in conjugate pairs.</param>
    /// <param name="nonlinearity">The sign κ.</param>
    /// <param name="phaseShift">θ in q(t + L) = q(t) exp(iθ), in radians.</param>
    /// <exception cref="InvalidInputException">A value is not finite, or the cuts are those of no signal.</exception>
    public static PeriodicSpectrum FromCuts(
        double period, IEnumerable<SpectralCut> cuts, Nonlinearity nonlinearity = Nonlinearity.Focusing, double phaseShift = 0)
    {
        ArgumentNullException.ThrowIfNull(cuts);
        Require.Positive(period, "period");
        if (!double.IsFinite(phaseShift) || !Enum.IsDefined(nonlinearity))
        {
            throw new InvalidInputException("The phase shift must be finite, and the nonlinearity one of the named values.");
        }

        var spectrum = new PeriodicSpectrum(period, nonlinearity) { PhaseShift = phaseShift, Cuts = [.. cuts], CutError = 0 };
        Complex[] ends = [.. CutSpectrum.CheckedCuts(spectrum).SelectMany(cut => (Complex[])[cut.Start, cut.End])];
        return spectrum with
        {
            Main = [.. ends.OrderBy(end => end.Real).ThenBy(end => end.Imaginary)],
            Multiplicities = [.. ends.Select(_ => 1)],
            Kinds = [.. ends.Select(_ => MainPointKind.Simple)],
        };
    }

    /// <summary>
    /// The spectrum of period L with one cut for each carrier. A cut's half-length and phase are the modulus and the phase of its amplitude,
    /// and its place gives it the frequency of its harmonic. Weak carriers give the signal Σ amplitude exp(2πi harmonic t / L).
    /// </summary>
    /// <exception cref="InvalidInputException">A value is not valid, a harmonic repeats, or the carriers are too strong for their spacing.</exception>
    public static PeriodicSpectrum FromCarriers(
        double period, IReadOnlyList<int> harmonics, ReadOnlySpan<Complex> amplitudes, Nonlinearity nonlinearity = Nonlinearity.Focusing)
    {
        ArgumentNullException.ThrowIfNull(harmonics);
        return FromCuts(period, Carriers.Place(period, harmonics, amplitudes, nonlinearity), nonlinearity);
    }

    /// <summary>The spectrum a normalized distance Z farther down the fiber. The phases move, and <see cref="Auxiliary"/> is left empty.</summary>
    /// <exception cref="InvalidInputException">The spectrum has no phases, or the distance is not finite.</exception>
    public PeriodicSpectrum Evolve(double distance) => CutSpectrum.Evolve(this, distance);
}
