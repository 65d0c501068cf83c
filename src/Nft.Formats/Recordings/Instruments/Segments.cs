namespace Nft.Pipeline.Recordings.Instruments;

/// <summary>Segments come from separate triggers, with gaps between them, so they are never joined into one waveform.</summary>
internal static class Segments
{
    /// <summary>The index, from 0, of the segment to read.</summary>
    public static int Choose(string path, long count, ReadOptions options) => options.Segment switch
    {
        null when count > 1 => throw new InvalidInputException($"{path} holds {count} segments, each from its own trigger. Choose one with --segment."),
        { } segment when segment > count => throw new InvalidInputException($"{path} has no segment {segment}; it holds {count}."),
        var segment => (segment ?? 1) - 1,
    };
}
