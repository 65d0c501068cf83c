using System.Text;
using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.Instruments;

/// <summary>
/// Reads the .bin files of Keysight and Agilent oscilloscopes, and Rigol's copy of the format: a file header, and for each channel
/// and segment a waveform header followed by buffers of float32 volts.
/// </summary>
internal static class KeysightBinary
{
    private const int MaxTraces = 200_000;
    private const int NormalBuffer = 1, MaximumBuffer = 2, MinimumBuffer = 3;

    // Offsets in a waveform header.
    private const int BufferCountAt = 8, PointsAt = 12, StepAt = 32, OriginAt = 40, LabelAt = 112, LabelSize = 16, SegmentAt = 136;

    private static readonly NumberType Word = new('u', 4, false), Single = new('f', 4, false), Double = new('f', 8, false);

    public static bool HasHeader(ReadOnlySpan<byte> head) =>
        head is [(byte)'A' or (byte)'R', (byte)'G', (byte)'0' or (byte)'1', >= (byte)'0' and <= (byte)'9', ..]
            && head[..Math.Min(head.Length, 16)].Contains((byte)0);

    public static Recording Open(string path, ReadOptions options, long limit)
    {
        using ByteSource file = ByteSource.Plain(path);
        byte[] cookie = file.Read(4);
        file.Skip(cookie[3] == '3' ? 8 : 4);
        long count = file.ReadInteger(4);
        var traces = new List<Buffer>();
        for (long k = 0; k < count; k++)
        {
            traces.AddRange(traces.Count < MaxTraces ? ReadWaveform(path, file, cookie[0] == 'R') : throw file.Error("there are too many segments."));
        }

        List<long> segments = [.. traces.Select(trace => trace.Segment).Distinct()];
        if (segments.Count == 0)
        {
            throw new InvalidInputException($"{path} has no analog waveform, only digital channels or a histogram.");
        }

        // Some models count the channels of one acquisition in the segment field.
        bool isSegmented = traces.DistinctBy(trace => trace.Name).Count() < traces.Count
            && traces.DistinctBy(trace => (trace.Name, trace.Segment)).Count() == traces.Count;
        if (isSegmented)
        {
            long segment = segments[Acquisition.ChooseSegment(path, segments.Count, options)];
            traces.RemoveAll(trace => trace.Segment != segment);
        }

        if (options.Columns is null && traces.Exists(trace => trace.IsEnvelope))
        {
            throw new InvalidInputException($"{path} holds the maxima and minima of a peak-detect acquisition, not I and Q. Choose one with --columns.");
        }

        var channels = traces.Select((trace, k) => Trace.OfInstrument(k + 1, trace.Name, trace.Volts, null, trace.Time.First, trace.Time.Step));
        return Trace.Assemble(path, channels, options, limit).InSegment(isSegmented ? options.Segment : null, segments.Count);
    }

    private static IEnumerable<Buffer> ReadWaveform(string path, ByteSource file, bool isRigol)
    {
        // Rigol firmware with a longer header also mislabels its buffers.
        long size = file.ReadInteger(4);
        byte[] header = size is >= LabelAt + LabelSize and <= 4096 && (!isRigol || size == SegmentAt + 4)
            ? [0, 0, 0, 0, .. file.Read((int)size - 4)]
            : throw file.Error($"a waveform header of {size} bytes is not one that Nft reads. Save the capture again, or as CSV.");
        long points = (long)Word.Read(header.AsSpan(PointsAt)), segment = size >= SegmentAt + 4 ? (long)Word.Read(header.AsSpan(SegmentAt)) : 0;
        string name = Encoding.Latin1.GetString(header, LabelAt, LabelSize).Split('\0')[0].Trim();

        // Rigol stores the time from the first sample to the trigger.
        var time = TimeAxis.FromStep(Double.Read(header.AsSpan(OriginAt)) * (isRigol ? -1 : 1), Double.Read(header.AsSpan(StepAt)), points);
        for (double left = Math.Min(Word.Read(header.AsSpan(BufferCountAt)), 16); left > 0; left--)
        {
            long start = file.Position, headerSize = file.ReadInteger(4), kind = file.ReadInteger(2), pointSize = file.ReadInteger(2);
            long bytes = file.ReadInteger(headerSize >= 16 ? 8 : 4);
            file.Skip(start + headerSize - file.Position);
            file.Require(bytes, $"the {points} points of a waveform");
            if (kind is NormalBuffer or MaximumBuffer or MinimumBuffer)
            {
                if (pointSize != 4 || bytes != 4 * points)
                {
                    throw file.Error($"a buffer of {bytes} bytes does not hold the {points} points that its header announces. The file is damaged.");
                }

                string suffix = kind == MaximumBuffer ? " max" : kind == MinimumBuffer ? " min" : "";
                yield return new Buffer(name + suffix, segment, kind != NormalBuffer, Series.InFile(path, Single, file.Position, 4, points), time);
            }

            file.Skip(bytes);
        }
    }

    private sealed record Buffer(string Name, long Segment, bool IsEnvelope, Series Volts, TimeAxis Time);
}
