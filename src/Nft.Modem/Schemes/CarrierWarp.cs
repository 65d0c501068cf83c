namespace Nft.Modem.Schemes;

/// <summary>
/// Crowds carriers at the band's center, where dispersion delays them least, and so lets their bursts last longer there.
/// Carriers are evenly spaced in a place whose slope over ξ is the burst's relative length: 1 + Cut (½ - |ξ| / Edge), constant past the edges.
/// </summary>
/// <param name="Edge">The |ξ| of the band's edges, which stay where they are.</param>
/// <param name="Cut">By how much the burst is shorter at the edges than at the center, as a share of its mean length; below 2.</param>
internal readonly record struct CarrierWarp(double Edge, double Cut)
{
    public bool IsNone => Cut == 0;

    /// <summary>The burst's relative length at the edges.</summary>
    public double LeastSlope => 1 - Cut / 2;

    public double ToPlace(double xi)
    {
        if (IsNone)
        {
            return xi;
        }

        double inside = Math.Min(Math.Abs(xi), Edge), past = Math.Abs(xi) - inside;
        return Math.CopySign(inside * (1 + Cut * (1 - inside / Edge) / 2) + past * LeastSlope, xi);
    }

    public double ToXi(double place)
    {
        if (IsNone)
        {
            return place;
        }

        double inside = Math.Min(Math.Abs(place), Edge), past = Math.Abs(place) - inside, slope = 1 + Cut / 2;
        return Math.CopySign(2 * inside / (slope + Math.Sqrt(slope * slope - 2 * Cut * inside / Edge)) + past / LeastSlope, place);
    }
}
