using System.Collections.Immutable;
using Nft.Modem;

namespace Nft.Pipeline.Hosting;

/// <summary>One frame of data as the receiver decided it. It never changes, and is the reader's to keep.</summary>
public sealed class DecodedFrame
{
    internal DecodedFrame()
    {
    }

    /// <summary>Counts the frames delivered, from 0.</summary>
    public long Number { get; internal init; }

    /// <summary>Its place, from 0, in the payload. In a simulation that is <see cref="Number"/>; a capture may begin anywhere, and repeat.</summary>
    public long Index { get; internal init; }

    /// <summary>The final estimate of each symbol, on the scale of its constellation: carriers by increasing ξ, then solitons.</summary>
    public ImmutableArray<Complex> Symbols { get; internal init; }

    /// <summary>The bits decided, one to a byte, symbol after symbol and each one's highest first.</summary>
    public ImmutableArray<byte> Bits { get; internal init; }

    /// <summary>How many of <see cref="Bits"/> differ from the link's payload.</summary>
    public int BitErrors { get; internal init; }

    /// <summary>How its demodulation went.</summary>
    public Reception Reception { get; internal init; }
}
