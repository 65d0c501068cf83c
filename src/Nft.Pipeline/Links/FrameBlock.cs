using Nft.Modem;

namespace Nft.Pipeline.Links;

/// <summary>The frames that travel together, with all that the stages learn about them. Blocks are reused, so a run's memory stays flat.</summary>
internal sealed class FrameBlock(int frames, int samples, int carriers)
{
    private readonly int[] labels = new int[frames * carriers];
    private readonly Complex[] symbols = new Complex[frames * carriers];

    /// <summary>The block's place in the run; negative for pilot frames.</summary>
    public long Index { get; set; }

    public int Frames => frames;

    /// <summary>The launched field in √W.</summary>
    public Complex[] Sent { get; } = new Complex[frames * samples];

    /// <summary>The field in √W after the channel, and then after the receive filter.</summary>
    public Complex[] Received { get; } = new Complex[frames * samples];

    /// <summary><see cref="Received"/> after any compensation of the fiber.</summary>
    public Complex[] Compensated { get; } = new Complex[frames * samples];

    /// <summary>Whether each frame's waveform was synthesized accurately.</summary>
    public bool[] Accurate { get; } = new bool[frames];

    public Reception[] Receptions { get; } = new Reception[frames];

    public long FrameNumber(int frame) => Index * frames + frame;

    public Span<int> Labels(int frame) => labels.AsSpan(frame * carriers, carriers);

    /// <summary>The receiver's estimates.</summary>
    public Span<Complex> Symbols(int frame) => symbols.AsSpan(frame * carriers, carriers);

    /// <summary>One frame's part of one of the block's waveforms.</summary>
    public Span<Complex> Part(Complex[] waveform, int frame) => waveform.AsSpan(frame * samples, samples);
}
