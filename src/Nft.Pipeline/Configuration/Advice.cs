namespace Nft.Pipeline.Configuration;

/// <summary>Rounds the bounds that messages advise, to the side on which following the advice works.</summary>
internal static class Advice
{
    /// <summary>Keeps rounding errors from pushing a round number to the next.</summary>
    private const double Slack = 1e-9;

    public static double AtLeast(double bound, int decimals) => Math.Round(bound - Slack * Math.Abs(bound) / 2, decimals, MidpointRounding.ToPositiveInfinity);

    public static double AtMost(double bound, int decimals) => 0 - AtLeast(-bound, decimals);
}
