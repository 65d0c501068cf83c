using Nft.Fiber;
using Nft.Modem;
using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Links;

/// <summary>What the frames carry: the caller's bits, or random ones from the seed. Pilots are always the seed's. Threads may share it.</summary>
internal sealed class Payload
{
    private readonly LinkScheme scheme;
    private readonly long seed, frames;
    private readonly Action<long, Span<byte>>? fill;

    public Payload(LinkScheme scheme, long seed, long frames, PayloadBits? given)
    {
        (this.scheme, this.seed, this.frames, fill) = (scheme, seed, frames, given?.Fill);
        long perFrame = scheme.BitsPerFrame, room = frames * perFrame;
        ConfigRules.Refuse(
            given?.Count > room,
            $"The payload has {given?.Count} bits, but {frames} frames hold only {room}. Set frames to {(given?.Count - 1) / perFrame + 1}.");
    }

    /// <summary>The labels of a frame. Pilots have negative numbers.</summary>
    public int[] Labels(long frame)
    {
        var labels = new int[scheme.Carriers.Count];
        if (fill is null || frame < 0 || frame >= frames)
        {
            var random = new RandomStream(seed, RandomPurpose.Data, frame);
            for (int k = 0; k < labels.Length; k++)
            {
                labels[k] = random.Below(scheme.Carriers[k].Points.Length);
            }

            return labels;
        }

        var bits = new byte[scheme.BitsPerFrame];
        fill(frame, bits);
        PayloadBits.Check(bits, $"The payload of frame {frame}");
        LabelBits.Pack(scheme.Carriers, bits, labels);
        return labels;
    }

    /// <summary>The symbols that the receiver knows a frame to carry: none, unless it is a pilot.</summary>
    public Complex[]? Pilots(long frame) => frame < 0 ? scheme.ToSymbols(Labels(frame)) : null;
}

/// <summary>A caller's bits, one to a byte.</summary>
/// <param name="Fill">Writes the bits of the frame with a given number.</param>
/// <param name="Count">How many there are before they repeat, if that is known.</param>
internal sealed record PayloadBits(Action<long, Span<byte>> Fill, long? Count = null)
{
    /// <summary>Bits that are repeated if they are too few. The array is not copied, and null gives null.</summary>
    public static PayloadBits? Repeating(byte[]? all)
    {
        if (all is null)
        {
            return null;
        }

        ConfigRules.Refuse(all.Length == 0, $"The payload has no bits. Give at least one.");
        Check(all, "The payload");
        return new(Fill, all.Length);

        void Fill(long frame, Span<byte> bits)
        {
            for (int i = 0; i < bits.Length; i++)
            {
                bits[i] = all[(frame * bits.Length + i) % all.Length];
            }
        }
    }

    public static void Check(ReadOnlySpan<byte> bits, string what)
    {
        if (bits.IndexOfAnyExcept((byte)0, (byte)1) is >= 0 and var index)
        {
            throw new InvalidInputException($"{what} has the value {bits[index]} at index {index}. Give one bit in each byte, as 0 or 1.");
        }
    }
}
