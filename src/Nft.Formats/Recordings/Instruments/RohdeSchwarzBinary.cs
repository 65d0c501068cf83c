using System.Globalization;
using System.Xml;
using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.Instruments;

/// <summary>
/// Reads the binary export of Rohde &amp; Schwarz's RTO, RTE and RTP, after their manuals: settings as XML in NAME.bin, and in
/// NAME.Wfm.bin eight bytes and then each acquisition's rows, with settling samples at both ends.
/// </summary>
internal sealed class RohdeSchwarzBinary
{
    private const string DataMark = ".Wfm";
    private const int LeadBytes = 8, TimeBytes = 8, MaxChannels = 8, MaxHeaderCharacters = 1 << 22;

    private readonly string path;

    /// <summary>The value of each property, and of its elements under NAME/0, NAME/1 and so on.</summary>
    private readonly Dictionary<string, string> properties = [];

    private RohdeSchwarzBinary(string path)
    {
        this.path = path;
        try
        {
            using FileStream file = InputFile.Open(path);
            using var xml = XmlReader.Create(file, new XmlReaderSettings { MaxCharactersInDocument = MaxHeaderCharacters });
            while (xml.ReadToFollowing("Prop"))
            {
                Add(xml, xml.GetAttribute("Name"));
            }
        }
        catch (XmlException failure)
        {
            throw new InvalidInputException(
                $"{path}, line {failure.LineNumber}: the header is not valid XML. It is cut short or damaged; save it again.", failure);
        }
    }

    /// <summary>The file with the settings of NAME.Wfm.bin or NAME.Wfm.csv; null for any other name.</summary>
    public static string? HeaderOf(string path) =>
        Path.ChangeExtension(path, null) is var stem && stem.EndsWith(DataMark, StringComparison.OrdinalIgnoreCase)
            ? stem[..^DataMark.Length] + path[stem.Length..]
            : null;

    /// <summary>Whether a file is the data or the header of an export.</summary>
    public static bool IsEither(string path, ReadOnlySpan<byte> head) => path.EndsWith(".bin", StringComparison.OrdinalIgnoreCase)
        && (HeaderOf(path) is not null || (head.IndexOf("<?xml"u8) is >= 0 and <= 3 && head.IndexOf("<Database"u8) > 0));

    public static Recording Open(string path, ReadOptions options, long limit)
    {
        string header = HeaderOf(path) ?? path, data = header == path ? Path.ChangeExtension(path, DataMark + Path.GetExtension(path)) : path;
        if (!File.Exists(header) || !File.Exists(data))
        {
            throw new InvalidInputException(
                $"{path} is one half of a Rohde & Schwarz export. Put the other, {Path.GetFileName(header == path ? data : header)}, beside it.");
        }

        return new RohdeSchwarzBinary(header).Read(path, data, options, limit);
    }

    private void Add(XmlReader xml, string? name)
    {
        while (name is not null && xml.MoveToNextAttribute())
        {
            if (xml.Name is "Value" or ['I', '_', _])
            {
                properties.TryAdd(xml.Name == "Value" ? name : $"{name}/{xml.Name[2]}", xml.Value);
            }
        }
    }

    private Recording Read(string named, string data, ReadOptions options, long limit)
    {
        if (Has("SourceType", "SPECTRUM") || Has("SourceType", "DIGITAL"))
        {
            throw Acquisition.NotInTime(named);
        }

        if (Count("InterleavedTraceCount", 1) > 1)
        {
            throw Acquisition.MinMax(named);
        }

        // The byte order applies only to 16-bit codes.
        bool hasTimes = Has("SignalFormat", "XYDOUBLEFLOAT");
        NumberType type = Has("SignalFormat", "INT8") ? new('i', 1, false)
            : Has("SignalFormat", "INT16") ? new('i', 2, Has("ByteOrder", "MSB"))
            : Has("SignalFormat", "FLOAT") ? new('f', 4, false)
            : throw Error("SignalFormat", "names no type of sample that Nft reads");
        bool isMultiple = IsOn("MultiChannelExport");
        int[] channels = isMultiple ? [.. Enumerable.Range(0, MaxChannels).Where(k => IsOn($"MultiChannelExportState/{k}"))] : [0];
        long points = Count("SignalRecordLength"), stored = Count("SignalHardwareRecordLength", points), settling = Count("LeadingSettlingSamples", 0);
        long acquisitions = Count("NumberOfAcquisitions", 1);
        int timeBytes = hasTimes ? TimeBytes : 0, rowBytes = timeBytes + channels.Length * type.Size;
        long stampBytes = IsOn("TimestampState") ? TimeBytes : 0, acquisitionBytes = stampBytes + stored * rowBytes;
        using ByteSource file = ByteSource.Plain(data, LeadBytes);
        file.Require((Int128)acquisitions * acquisitionBytes, $"the {acquisitions} acquisition(s) of {stored} samples");
        if (channels.Length == 0 || settling + points > stored || file.Length != LeadBytes + acquisitions * acquisitionBytes)
        {
            throw file.Error($"the data do not have the size that {path} announces. The two files are not of one export, or are damaged.");
        }

        long first = LeadBytes + Acquisition.ChooseSegment(named, acquisitions, options) * acquisitionBytes + stampBytes + settling * rowBytes + timeBytes;
        IEnumerable<Trace> traces = channels.Select((channel, k) =>
        {
            Series values = Series.InFile(data, type, first + k * type.Size, rowBytes, points);
            Series volts = type.Kind == 'f' ? values : InVolts(values, name => Number(isMultiple ? $"MultiChannel{name}/{channel}" : name));
            return Trace.OfInstrument(k + 1, isMultiple ? $"CH{channel + 1}" : "", volts, null, Number("XStart"), Number("SignalResolution"));
        });
        return Trace.Assemble(named, traces, options, limit).InSegment(acquisitions > 1 ? options.Segment : null, acquisitions);
    }

    private Series InVolts(Series codes, Func<string, double> vertical) => codes with
    {
        Gain = vertical("VerticalScale") * Number("VerticalDivisionCount") / Number("NofQuantisationLevels"),
        Offset = vertical("VerticalOffset") - vertical("VerticalScale") * vertical("VerticalPosition"),
    };

    private bool Has(string name, string part) => properties.GetValueOrDefault(name)?.Contains(part, StringComparison.Ordinal) == true;

    private bool IsOn(string name) => Has(name, "ONOFF_ON");

    private double Number(string name, double? usual = null) => !properties.TryGetValue(name, out string? text)
        ? usual ?? throw Error(name, "is missing")
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : throw Error(name, "is not a number");

    private long Count(string name, long? usual = null) =>
        Number(name, usual) is >= 0 and <= uint.MaxValue and var value ? (long)value : throw Error(name, "is not a count");

    private InvalidInputException Error(string name, string problem) => new($"{path}: the property {name} {problem}. Export the waveform again.");
}
