using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.SigMF;

/// <summary>Samples with no header of their own: a raw file, or the dataset of a SigMF recording. Integer codes are not scaled.</summary>
internal static class RawSamples
{
    public static Recording Open(string path, SampleType type, ReadOptions options, long limit)
    {
        using ByteSource file = ByteSource.Plain(path);
        file.Require(options.HeaderBytes, "the header");

        // A raw file cannot say how many channels take turns in it, but a choice of four does.
        (type, int channels) = options.Columns is { Count: 4 } ? (type with { IsComplex = false }, 4) : (type, 1);
        long count = CountFrames(path, options.HeaderBytes, file.Length, channels * type.Size);
        return Trace.Assemble(path, Channels(path, type, channels, [(options.HeaderBytes, count)], null), options, limit);
    }

    /// <summary>The whole samples, of all channels together, between two offsets.</summary>
    public static long CountFrames(string path, long start, long end, int frameSize) => end >= start && (end - start) % frameSize == 0
        ? (end - start) / frameSize
        : throw new InvalidInputException(
            $"{path}, byte {end}: the data end in the middle of a sample of {frameSize} bytes. The file is cut short, or its sample type is another.");

    /// <summary>Channels whose samples take turns, in pieces that each have an offset and a count.</summary>
    public static IEnumerable<Trace> Channels(string path, SampleType type, int count, List<(long Offset, long Frames)> pieces, TimeAxis? time)
    {
        Series At(int offset) => new(path, type.Number, pieces.Sum(piece => piece.Frames), pieces.Where(piece => piece.Frames > 0)
            .Select(piece => new Run(() => ByteSource.Plain(path), piece.Offset + offset, count * type.Size, piece.Frames)));
        return Enumerable.Range(0, count).Select(k =>
            new Trace(k + 1, new Label(""), At(k * type.Size), type.IsComplex ? At(k * type.Size + type.Number.Size) : null, time));
    }
}
