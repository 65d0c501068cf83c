namespace Nft;

/// <summary>
/// Where the pulse of a continuous spectrum is. Samples of b that lie Δξ apart fix time only up to π/Δξ, so they cannot tell.
/// </summary>
/// <param name="Center">The middle of the pulse when it was transformed; null for a spectrum given by the caller.</param>
/// <param name="Distance">How far the spectrum has been evolved since. The part of the pulse at ξ has moved by -4ξ times this.</param>
internal readonly record struct Placement(double? Center, double Distance = 0);
