using System.Text;
using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.Instruments;

/// <summary>Reads Teledyne LeCroy's .trc files, after the waveform template LECROY_2_3: a descriptor, optional blocks, and 8- or 16-bit codes.</summary>
internal static class LeCroyTrace
{
    private const int DescriptorSize = 346;

    // Offsets in the descriptor. The sizes of the six blocks before the codes stand in a row, the trigger times' being the fourth.
    private const int TemplateAt = 16, CodeTypeAt = 32, ByteOrderAt = 34, BlockSizesAt = 36, CodeBytesAt = 60, PointsAt = 116, SparsingAt = 136;
    private const int SegmentsAt = 144, GainAt = 156, OffsetAt = 160, StepAt = 176, OriginAt = 180;

    /// <summary>Where the descriptor starts, after any prefix of a remote transfer; negative if the file has none.</summary>
    public static int FindDescriptor(ReadOnlySpan<byte> head) => head[..Math.Min(head.Length, 64)].IndexOf("WAVEDESC\0"u8);

    public static Recording Open(string path, int start, ReadOptions options, long limit)
    {
        using ByteSource file = ByteSource.Plain(path, start);
        byte[] descriptor = file.Read(DescriptorSize);
        string template = Encoding.Latin1.GetString(descriptor, TemplateAt, 16).Split('\0')[0];
        if (!template.StartsWith("LECROY_2_", StringComparison.Ordinal))
        {
            throw new InvalidInputException(
                $"{path} follows the template '{InputFile.Excerpt(template)}', but only LECROY_2_x is read. Save the trace as text.");
        }

        bool bigEndian = descriptor[ByteOrderAt] == 0;
        double Field(char kind, int size, int at) => new NumberType(kind, size, bigEndian).Read(descriptor.AsSpan(at));
        long Count(int at) => (long)Field('u', 4, at);
        long BlocksBefore(int block) => Enumerable.Range(0, block).Sum(k => Count(BlockSizesAt + 4 * k));

        var code = new NumberType('i', Field('u', 2, CodeTypeAt) == 0 ? 1 : 2, bigEndian);
        long points = Count(PointsAt), segments = Math.Max(1, Count(SegmentsAt));
        if (Count(CodeBytesAt) != points * code.Size || points % segments != 0 || Count(BlockSizesAt) < DescriptorSize)
        {
            throw file.Error(
                $"the descriptor's {points} points, {segments} segment(s) and {Count(CodeBytesAt)} bytes of data disagree. The file is damaged.");
        }

        file.Require(BlocksBefore(6) - DescriptorSize + points * code.Size, $"the {points} points of the trace");
        int segment = Acquisition.ChooseSegment(path, segments, options);
        double origin = Field('f', 8, OriginAt);
        if (segments > 1 && Count(BlockSizesAt + 12) >= 16 * segments)
        {
            // Each segment has the time of its trigger, and then that from the trigger to its first point.
            origin = Series.InFile(path, new NumberType('f', 8, bigEndian), start + BlocksBefore(3) + 16L * segment + 8, 8, 1).ToArray()[0];
        }

        points /= segments;
        Series volts = Series.InFile(path, code, start + BlocksBefore(6) + segment * points * code.Size, code.Size, points) with
        {
            Gain = Field('f', 4, GainAt),
            Offset = -Field('f', 4, OffsetAt),
        };
        var channel = Trace.OfInstrument(1, "", volts, null, origin, Field('f', 4, StepAt));
        return Trace.Assemble(path, [channel], options, limit).InSegment(segments > 1 ? options.Segment : null, segments) with
        {
            Notes = Count(SparsingAt) > 1 && options.SampleRate is null
                ? [$"{path} keeps one point in {Count(SparsingAt)}. If its time step does not allow for that, give --sample-rate."]
                : [],
        };
    }
}
