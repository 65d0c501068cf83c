using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Nft.Native.Values;

/// <summary>A complex vector for each polarization. Across the interface, two are the columns of one array.</summary>
/// <param name="First">The only polarization, or X.</param>
/// <param name="Second">Y, of the same length; null for one polarization.</param>
internal sealed record Components(Complex[] First, Complex[]? Second = null)
{
    /// <summary>Wraps the vectors without copying them. The second counts only for two polarizations.</summary>
    public static Components Of(ImmutableArray<Complex> first, ImmutableArray<Complex> second = default, int polarizations = 1) =>
        new(ImmutableCollectionsMarshal.AsArray(first)!, polarizations == 2 ? ImmutableCollectionsMarshal.AsArray(second) : null);
}
