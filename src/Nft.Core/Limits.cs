namespace Nft;

/// <summary>The sizes past which input is refused at once.</summary>
internal static class Limits
{
    /// <summary>Samples of a signal, or values of ξ, in one transform.</summary>
    public const int Samples = 1 << 24;

    public const int Eigenvalues = 2000;

    /// <summary>Gaps of a periodic spectrum on each side of λ = 0. The work grows as the square.</summary>
    public const int GapsEachSide = 10_000;

    public const int PointsPerSpine = 1000;
}
