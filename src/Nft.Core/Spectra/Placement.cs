namespace Nft;

/// <summary>
/// Where the pulse of a continuous spectrum is. Samples of b that lie Δξ apart fix time only up to π/Δξ, so they cannot tell.
/// </summary>
/// <param name="Center">The middle of the pulse when it was transformed; null for a spectrum given by the caller.</param>
/// <param name="Distance">How far the spectrum has been evolved since. The part of the pulse at ξ has moved by -4ξ times this.</param>
/// <param name="Duration">How long the pulse was when it was transformed, without its faint tails; 0 if that is not known.</param>
internal readonly record struct Placement(double? Center, double Distance = 0, double Duration = 0);
