using System.Text;
using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.Instruments;

/// <summary>
/// Reads Tektronix's .wfm files, after its Reference Waveform File Format, versions 1 to 3: a header, the timing and extent of each
/// FastFrame frame, the frames' codes with some extra points at both ends, a checksum, and on newer models further settings.
/// </summary>
internal sealed class TektronixWfm
{
    // Offsets in the header, up to where the versions part.
    private const int VersionAt = 9, PointSizeAt = 15, CurveAt = 16, ExtraFramesAt = 72, WaveformHeaderAt = 78, DataTypeAt = 122, DimensionsAt = 166;

    // Offsets in a dimension, in a frame's update specification, and in its curve object.
    private const int ScaleAt = 0, OffsetAt = 8, FormatAt = 72, StorageAt = 76, TriggerFractionAt = 4;
    private const int PrechargeAt = 10, DataAt = 14, PostchargeAt = 18, BufferEndAt = 26;
    private const int TimeBaseSize = 12, UpdateSize = 24, CurveSize = 30, ChecksumSize = 8;
    private const int VectorType = 2, SampleStorage = 0, PairStorage = 1;

    /// <summary>The settings after the checksum may hold a thumbnail before the keys of an I/Q waveform.</summary>
    private const int MostTrailerBytes = 1 << 20;

    private readonly string path;
    private readonly bool bigEndian;
    private readonly int voltsAt, timeAt, timeBaseAt, updateAt, headerSize;

    private TektronixWfm(string path, byte[] start)
    {
        // Version 2 adds a field before the dimensions, and version 3 widens one in each.
        int version = start[VersionAt] - '0', widening = version == 3 ? 4 : 0;
        (this.path, bigEndian) = (path, start[0] == 0xF0);
        voltsAt = DimensionsAt + (version > 1 ? 2 : 0);
        timeAt = voltsAt + 2 * (156 + widening);
        timeBaseAt = timeAt + 2 * (132 + widening);
        updateAt = timeBaseAt + 2 * TimeBaseSize;
        headerSize = updateAt + UpdateSize + CurveSize;
    }

    public static bool HasHeader(ReadOnlySpan<byte> head) =>
        head.Length > VersionAt && head is [0x0F, 0x0F, ..] or [0xF0, 0xF0, ..] && head[2..].StartsWith(":WFM#00"u8) && head[VersionAt] - '0' is 1 or 2 or 3;

    public static Recording Open(string path, ReadOptions options, long limit)
    {
        using ByteSource file = ByteSource.Plain(path);
        return new TektronixWfm(path, file.Read(VersionAt + 1)).Read(file, options, limit);
    }

    private Recording Read(ByteSource file, ReadOptions options, long limit)
    {
        long frames = Word(ExtraFramesAt) + 1, curveStart = Word(CurveAt), storage = Word(voltsAt + StorageAt);
        bool isTimeDomain = Word(timeBaseAt + 8) is not (1 or 2);
        if (Word(DataTypeAt) != VectorType || !isTimeDomain || storage is not (SampleStorage or PairStorage))
        {
            throw Acquisition.NotInTime(path);
        }

        long frameSize = Word(CurveOf(0, frames) + BufferEndAt);
        if (curveStart < headerSize + (frames - 1) * (UpdateSize + CurveSize))
        {
            throw file.Error($"the samples start inside the headers of the {frames} frame(s). The file is damaged.");
        }

        file.Skip(curveStart - file.Position);
        file.Require((Int128)frames * frameSize, $"the {frames} frame(s) of the waveform");
        int frame = Acquisition.ChooseSegment(path, frames, options);
        long curve = CurveOf(frame, frames), first = Word(curve + DataAt), bytes = Word(curve + PostchargeAt) - first;

        // A frame's offsets count from its own start, or from that of the first frame.
        first += Word(curve + PrechargeAt) < frameSize ? frame * frameSize : 0;
        NumberType code = CodeType() ?? throw file.Error("the header names no known type of sample. The file is damaged.");
        int stride = code.Size * (storage == PairStorage ? 2 : 1);
        if (bytes < 0 || bytes % stride != 0 || first + bytes > (frame + 1) * frameSize)
        {
            throw file.Error($"a frame of {frameSize} bytes does not hold the samples that its header announces. The file is damaged.");
        }

        string trailer = VerifyChecksum(curveStart + frames * frameSize);
        if (storage == PairStorage && !trailer.Contains("IQ_", StringComparison.Ordinal))
        {
            throw Acquisition.MinMax(path);
        }

        Series Volts(int offset) => Series.InFile(path, code, curveStart + first + offset, stride, bytes / stride) with
        {
            Gain = Real(voltsAt + ScaleAt),
            Offset = Real(voltsAt + OffsetAt),
        };

        // The step is that from one stored value to the next, and the trigger falls a fraction of it before a sample.
        double step = Real(timeAt + ScaleAt);
        double start = Real(timeAt + OffsetAt) + step * Real((frame == 0 ? updateAt : headerSize + (frame - 1L) * UpdateSize) + TriggerFractionAt);
        Trace trace = storage == PairStorage
            ? Trace.OfInstrument(1, "", Volts(0), Volts(code.Size), start, 2 * step)
            : Trace.OfInstrument(1, "", Volts(0), null, start, step);
        return Trace.Assemble(path, [trace], options, limit).InSegment(frames > 1 ? options.Segment : null, frames);
    }

    private long CurveOf(int frame, long frames) => frame == 0 ? updateAt + UpdateSize : headerSize + (frames - 1) * UpdateSize + (frame - 1L) * CurveSize;

    private NumberType? CodeType()
    {
        (char kind, int size) = Word(voltsAt + FormatAt) switch
        {
            0 => ('i', 2),
            1 => ('i', 4),
            2 => ('u', 4),
            3 => ('u', 8),
            4 => ('f', 4),
            5 => ('f', 8),
            6 => ('u', 1),
            7 => ('i', 1),
            _ => ('?', 0),
        };
        return size == Number('u', 1, PointSizeAt) ? NumberType.Of(kind, size, bigEndian) : null;
    }

    /// <summary>Checks the sum of all bytes up to the end of the samples, and returns what follows it.</summary>
    private string VerifyChecksum(long end)
    {
        using ByteSource file = ByteSource.Plain(path);
        file.BigEndian = bigEndian;
        long lead = Sum(file, WaveformHeaderAt), rest = Sum(file, end - WaveformHeaderAt), stored = file.ReadInteger(ChecksumSize);
        string trailer = Encoding.Latin1.GetString(file.Read((int)Math.Min(file.Length - file.Position, MostTrailerBytes)));

        // The manual leaves the first bytes out of the sum, instruments count them, and some programs store none.
        bool isAbsent = stored == 0 && (trailer.Length == 0 || trailer.StartsWith("tekmeta!", StringComparison.Ordinal));
        return isAbsent || stored == rest || stored == lead + rest
            ? trailer
            : throw file.Error("the data do not match their checksum. The file is damaged; copy or save it again.");
    }

    private static long Sum(ByteSource file, long count)
    {
        long sum = 0;
        foreach (ArraySegment<byte> block in file.ReadBlocks(count))
        {
            foreach (byte value in block.AsSpan())
            {
                sum += value;
            }
        }

        return sum;
    }

    private long Word(long at) => (long)Number('u', 4, at);

    private double Real(long at) => Number('f', 8, at);

    private double Number(char kind, int size, long at)
    {
        using ByteSource file = ByteSource.Plain(path, at);
        return new NumberType(kind, size, bigEndian).Read(file.Read(size));
    }
}
