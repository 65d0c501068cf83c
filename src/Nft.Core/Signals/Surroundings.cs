namespace Nft;

/// <summary>
/// The samples next to a signal that was cut from a longer one. They fix it between its own samples near the ends, where it must otherwise
/// be predicted, but are no part of it. Each side has up to <see cref="Length"/> samples, in the order of time.
/// </summary>
internal sealed record Surroundings(Complex[] Before, Complex[] After)
{
    /// <summary>Enough to fade out to rounding within a quarter of the band.</summary>
    public const int Length = 256;

    public static Surroundings None { get; } = new([], []);
}
