using Nft.Fiber;
using Nft.Modem;
using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Links;

/// <summary>What the frames carry: the caller's bits or random ones, coded if the config says so. Pilots are always the seed's. Threads may share it.</summary>
internal sealed class Payload
{
    private readonly LinkScheme scheme;
    private readonly long seed, frames;
    private readonly Action<long, Span<byte>>? fill;
    private readonly Lock gate = new();

    /// <summary>The block that was last encoded, since frames are asked for nearly in order.</summary>
    private (long Number, byte[] Bits) encoded = (-1, []);

    public Payload(LinkScheme scheme, LinkConfig config, PayloadBits? given, CancellationToken cancellation)
    {
        (this.scheme, seed, frames, fill) = (scheme, config.Seed, config.Frames, given?.Fill);
        Code = BlockCode.Of(config, scheme.BitsPerFrame, cancellation);
        Capacity = Code?.Words * Code?.DataLength ?? frames * scheme.BitsPerFrame;
        if (given?.Count is { } count && count > Capacity)
        {
            long needed = Code?.FramesForData(count) ?? (count - 1) / scheme.BitsPerFrame + 1;
            throw new InvalidInputException($"The payload has {count} bits, but {frames} frames hold only {Capacity}. Set frames to {needed}.");
        }
    }

    /// <summary>Null if there is none.</summary>
    public BlockCode? Code { get; }

    /// <summary>Whether the frames carry a caller's bits as they are, which need not look random.</summary>
    public bool IsSentAsGiven => fill is not null && Code is null;

    /// <summary>The bits of data that the config's frames carry.</summary>
    public long Capacity { get; }

    /// <summary>The labels of a frame. Pilots have negative numbers.</summary>
    public int[] Labels(long frame)
    {
        var labels = new int[scheme.Carriers.Count];
        if (frame >= 0 && frame < frames && (Code is not null || fill is not null))
        {
            LabelBits.Pack(scheme.Carriers, Code is null ? Given("frame", frame, scheme.BitsPerFrame) : Coded(Code, frame), labels);
            return labels;
        }

        var random = new RandomStream(seed, RandomPurpose.Data, frame);
        for (int k = 0; k < labels.Length; k++)
        {
            labels[k] = random.Below(scheme.Carriers[k].Points.Length);
        }

        return labels;
    }

    /// <summary>The symbols that the receiver knows a frame to carry: none, unless it is a pilot.</summary>
    public Complex[]? Pilots(long frame) => frame < 0 ? scheme.ToSymbols(Labels(frame)) : null;

    private ReadOnlySpan<byte> Coded(BlockCode code, long frame)
    {
        CodeBlock block = code.BlockOf(frame);
        lock (gate)
        {
            if (encoded.Number != block.Number)
            {
                encoded = (block.Number, code.Encode(block, DataOf));
            }

            return encoded.Bits.AsSpan((int)(frame - block.FirstFrame) * scheme.BitsPerFrame, scheme.BitsPerFrame);
        }

        byte[] DataOf(long word) =>
            fill is null ? new RandomStream(seed, RandomPurpose.CodedData, word).Bits(code.DataLength) : Given("codeword", word, code.DataLength);
    }

    private byte[] Given(string unit, long place, int count)
    {
        var bits = new byte[count];
        fill!(place, bits);
        PayloadBits.Check(bits, $"The payload of {unit} {place}");
        return bits;
    }
}
