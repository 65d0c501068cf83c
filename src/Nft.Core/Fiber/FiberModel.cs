using MathNet.Numerics.RootFinding;
using Nft.Vectors;

namespace Nft.Fiber;

/// <summary>
/// A_z = -(α/2) A - i (β2/2) A_tt + (β3/6) A_ttt + iγ|A|² A over identical amplified spans, in any consistent units.
/// Links use s, km and W. With two polarizations |A|² is their sum, and γ includes the Manakov equation's 8/9.
/// </summary>
internal sealed record FiberModel(double Beta2, double Beta3, double Gamma, SpanProfile Span)
{
    /// <summary>What is left of γ when the polarization turns quickly and at random.</summary>
    public const double ManakovFactor = 8.0 / 9;

    /// <summary>
    /// Whether the dispersion is in proportion to the power along each span. β2 and β3 are then its path averages.
    /// Measured by ∫ P dz, such a span is exactly the lossless one, and so it is stepped.
    /// </summary>
    public bool DispersionFollowsPower { get; init; }

    /// <summary>Null if there is no polarization-mode dispersion. It acts only on a field of two polarizations.</summary>
    public Birefringence? Birefringence { get; init; }

    /// <summary>The lossless fiber without noise that the transforms assume, apart from β3.</summary>
    public FiberModel PathAveraged() => new(Beta2, Beta3, Gamma * Span.MeanPower(), new SpanProfile(Span.Length, [0]));

    /// <summary>What dispersion alone does to exp(2πi f t) over a distance.</summary>
    public Complex Dispersion(double frequency, double distance)
    {
        double omega = Math.Tau * frequency;
        return Elementwise.Turn(frequency * omega * (Beta2 / 2 - Beta3 / 6 * omega) * distance);
    }

    /// <summary>The least number of steps in a span, from a given one on, with which sections of birefringence end where steps do.</summary>
    public int WholeSteps(int least) =>
        Birefringence is null ? least : (least + Birefringence.SectionsPerSpan - 1) / Birefringence.SectionsPerSpan * Birefringence.SectionsPerSpan;

    /// <summary>A position in a span, in the measure in which steps are equal.</summary>
    public double ToStepped(double position) => DispersionFollowsPower ? Span.EffectiveLength(position) / Span.MeanPower() : position;

    /// <summary>Undoes <see cref="ToStepped"/>.</summary>
    public double FromStepped(double stepped) => DispersionFollowsPower && stepped > 0 && stepped < Span.Length * (1 - 1e-9)
        ? Brent.FindRoot(position => ToStepped(position) - stepped, 0, Span.Length, 1e-10 * Span.Length, 1000)
        : stepped;
}
