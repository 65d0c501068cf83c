namespace Nft.Pipeline.Recordings.Instruments;

/// <summary>Segments come from separate triggers, with gaps between them, so they are never joined into one waveform.</summary>
internal static class Segments
{
    /// <summary>The index, from 0, of the segment to read.</summary>
    public static int Choose(string path, long count, ReadOptions options) => (options.Segment ?? (count == 1 ? 1 : 0)) is > 0 and var segment && segment <= count
        ? segment - 1
        : throw new InvalidInputException($"{path} holds {count} segment(s), each from its own trigger. Choose one with --segment, from 1 to {count}.");
}
