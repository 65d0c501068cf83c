namespace Nft.Pipeline.Recordings;

/// <summary>Ways of acquiring that do not give one waveform.</summary>
internal static class Acquisition
{
    public const string MinMaxAdvice = "Record in sample mode, not with peak detection or as an envelope.";

    /// <summary>The index, from 0, of the segment to read. Segments have gaps between them, so they are never joined.</summary>
    public static int ChooseSegment(string path, long count, ReadOptions options) => options.Segment switch
    {
        null when count > 1 => throw new InvalidInputException(
            $"{path} holds {count} segments, with gaps between them. Choose one, as in --segment 1. 'nft forward --batch' takes them all."),
        { } segment when segment > count => throw new InvalidInputException($"{path} has no segment {segment}; it holds {count}."),
        var segment => (segment ?? 1) - 1,
    };

    public static InvalidInputException MinMax(string path) => new($"{path} holds pairs of minimum and maximum, not samples. {MinMaxAdvice}");

    public static InvalidInputException NotInTime(string path) =>
        new($"{path} holds a spectrum, a histogram or digital channels, not a signal against time. Save an analog channel.");
}
