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
    /// <remarks>Those of two polarizations take turns.</remarks>
    public ImmutableArray<Complex> Symbols { get; internal init; }

    /// <summary>The bits decided, one to a byte, symbol after symbol and each one's highest first.</summary>
    public ImmutableArray<byte> Bits { get; internal init; }

    /// <summary>How many of <see cref="Bits"/> differ from those sent.</summary>
    public int BitErrors { get; internal init; }

    /// <summary>
    /// The payload's bits that came with it, one to a byte. Without a code they are <see cref="Bits"/>. With one they are those decoded
    /// from the block of frames that this one completes, and so empty in most frames.
    /// </summary>
    public ImmutableArray<byte> Data { get; internal init; }

    /// <summary>The place in the payload, in bits from 0, at which <see cref="Data"/> begins, unless that is empty.</summary>
    public long DataOffset { get; internal init; }

    /// <summary>How its demodulation went.</summary>
    public Reception Reception { get; internal init; }
}
