using System.Collections.Immutable;

namespace Nft.Modem;

/// <summary>Lets an <see cref="IScheme"/> describe itself to the receiver. One that does not has the default <see cref="SchemeTraits"/>.</summary>
public interface ISchemeTraits
{
    /// <summary>Read once, when the link is set up.</summary>
    SchemeTraits Traits { get; }
}

/// <summary>What a link must know of a scheme besides its symbols, in normalized units.</summary>
public sealed record SchemeTraits
{
    /// <summary>
    /// Whether the link undoes the fiber for the scheme, on the whole stream: by precompensation at the transmitter,
    /// and at the receiver as its config says. Otherwise the scheme gets each frame as it arrived.
    /// </summary>
    public bool IsLinear { get; init; }

    /// <summary>The length of time around the frame's center that the receiver keeps, unless its config sets a window. Null keeps all.</summary>
    public double? Burst { get; init; }

    /// <summary>
    /// For each symbol, what a unit of delay adds to its logarithm: -2iλ for b or a norming constant at λ.
    /// With it the receiver follows a recording's clock between preambles. Empty if it is not known.
    /// </summary>
    public ImmutableArray<Complex> DelayResponse { get; init; } = [];

    /// <summary>How many of a frame's last symbols carry no phase, as with on-off keying. Phase tracking leaves them alone.</summary>
    public int PhaselessSymbols { get; init; }
}
