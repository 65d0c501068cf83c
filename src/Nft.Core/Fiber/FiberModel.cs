using Nft.Vectors;

namespace Nft.Fiber;

/// <summary>
/// A_z = -(α/2) A - i (β2/2) A_tt + (β3/6) A_ttt + iγ|A|² A over identical amplified spans, in any consistent units.
/// Links use s, km and W.
/// </summary>
internal sealed record FiberModel(double Beta2, double Beta3, double Gamma, SpanProfile Span)
{
    /// <summary>What dispersion alone does to exp(2πi f t) over a distance.</summary>
    public Complex Dispersion(double frequency, double distance)
    {
        double omega = Math.Tau * frequency;
        return Elementwise.Turn(frequency * omega * (Beta2 / 2 - Beta3 / 6 * omega) * distance);
    }
}
