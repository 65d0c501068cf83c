using System.Globalization;
using System.Text;
using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.Instruments;

/// <summary>
/// Reads Tektronix's .isf files, which hold the answer to the query WAVFrm?: settings as text, then :CURVE and a block of codes. Sample
/// n is at XZERO + XINCR (n - PT_OFF), and is YZERO + YMULT (code - YOFF). One file may hold several such answers.
/// </summary>
internal sealed class TektronixIsf(string path, ByteSource file)
{
    private const int MaxPreambleBytes = 1 << 14, MaxCurves = 64;

    private readonly List<(string Key, string Value)> settings = [];

    public static bool HasHeader(ReadOnlySpan<byte> head) => head.Length > 5 && Ascii.EqualsIgnoreCase(head[..4], ":WFM"u8) && (head[4] | 0x20) is 'p' or 'o';

    public static Recording Open(string path, ReadOptions options, long limit)
    {
        using ByteSource file = ByteSource.Plain(path);
        var traces = new List<Trace>();

        // A line ending may follow the last block. Some models put the envelope of peak detection before the samples.
        for (int curves = 0; file.Length - file.Position > 2 && curves < MaxCurves; curves++)
        {
            if (new TektronixIsf(path, file).ReadCurve(traces.Count + 1) is { } trace)
            {
                traces.Add(trace);
            }
        }

        return Trace.Assemble(path, traces.Count > 0 ? traces : throw Acquisition.MinMax(path), options, limit);
    }

    /// <summary>Null for pairs of minimum and maximum.</summary>
    private Trace? ReadCurve(int position)
    {
        ReadPreamble();
        long bytes = ReadBlockSize(), start = file.Position;
        file.Require(bytes, "the curve");
        if (Is("XUN", "Hz") || Is("DOMAIN", "FREQ") || Is("WFMTYPE", "DIG"))
        {
            throw Acquisition.NotInTime(path);
        }

        char kind = Is("BN_F", "FP") ? 'f' : Is("BN_F", "RP") ? 'u' : 'i';
        NumberType code = NumberType.Of(kind, (long)Number("BYT_N"), bigEndian: !Is("BYT_O", "LSB"))
            ?? throw file.Error("BN_FMT and BYT_NR name no known type of sample. The file is damaged.");
        long points = bytes / code.Size;
        bool isEnvelope = Is("PT_F", "ENV");
        if (bytes % code.Size != 0 || (!isEnvelope && points != Number("NR_P", points)))
        {
            throw file.Error($"a curve of {bytes} bytes does not hold the {Text("NR_P")} points that NR_PT announces. The file is damaged.");
        }

        double gain = Number("YMU"), step = Number("XIN");
        Series volts = Series.InFile(path, code, start, code.Size, points) with { Gain = gain, Offset = Number("YZE", 0) - gain * Number("YOF", 0) };
        double first = Number("XZE", 0) - step * Number("PT_O", 0);
        file.Skip(bytes);
        return isEnvelope ? null : Trace.OfInstrument(position, Text("WFI")?.Split(',')[0] ?? "", volts, null, first, step);
    }

    /// <summary>Reads the settings, up to the # that starts the block.</summary>
    private void ReadPreamble()
    {
        var item = new StringBuilder();
        bool isQuoted = false;
        for (int count = 0; count < MaxPreambleBytes && !Is("ENC", "ASC"); count++)
        {
            char next = (char)file.ReadInteger(1);
            isQuoted ^= next == '"';
            if (isQuoted || next is not (';' or '#'))
            {
                item.Append(next);
                continue;
            }

            if (next == '#')
            {
                return;
            }

            // PT_ORDER would pass for the short form of PT_OFF.
            string[] parts = item.ToString().Trim().Split(' ', 2);
            string key = parts[0].Split(':')[^1];
            settings.Add((key.StartsWith("PT_OR", StringComparison.OrdinalIgnoreCase) ? "" : key, parts[^1].Trim(' ', '"')));
            item.Clear();
        }

        throw file.Error("no binary curve follows the settings. Save the waveform with DATa:ENCdg RIBinary, or as CSV.");
    }

    // One digit says how many more give the size. With none, the block runs to the line feed that ends the file.
    private long ReadBlockSize()
    {
        long Digits(int count, NumberStyles style) =>
            long.TryParse(file.Read(count), style, CultureInfo.InvariantCulture, out long value) ? value : throw file.Error("the curve has no valid size.");
        int digits = (int)Digits(1, NumberStyles.AllowHexSpecifier);
        return digits == 0 ? file.Length - file.Position - 1 : Digits(digits, NumberStyles.None);
    }

    /// <summary>The last value of a key, which is known by its short form.</summary>
    private string? Text(string key) => settings.FindLast(setting => setting.Key.StartsWith(key, StringComparison.OrdinalIgnoreCase)).Value;

    private bool Is(string key, string value) => Text(key)?.StartsWith(value, StringComparison.OrdinalIgnoreCase) == true;

    private double Number(string key, double? usual = null) => Text(key) is not { } text
        ? usual ?? throw file.Error($"the setting {key} is missing. The file is damaged.")
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value
        : throw file.Error($"the setting {key} is '{InputFile.Excerpt(text)}', which is not a number.");
}
