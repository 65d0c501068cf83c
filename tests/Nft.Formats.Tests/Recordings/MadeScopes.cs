using System.Text;
using static Nft.Pipeline.Tests.Recordings.Made;

namespace Nft.Pipeline.Tests.Recordings;

/// <summary>Builds the files of Tektronix and Rohde &amp; Schwarz from the offsets and formulas in their manuals.</summary>
internal static class MadeScopes
{
    /// <summary>A .wfm file with a scale of 0.5 and an offset of -1. Frame k starts k / 4 of a step after First.</summary>
    public static byte[] Wfm(int version, char order, string settings, params double[][] frames)
    {
        const int Extra = 16;
        (int volts, int time, int update) = version switch { 1 => (166, 478, 766), 2 => (168, 480, 768), _ => (168, 488, 784) };
        int count = frames.Length, size = 2 * (frames[0].Length + 2 * Extra), isPaired = settings.Length > 0 ? 1 : 0;
        var header = new byte[update + 54 * count];
        void Put(int at, string type, params double[] values) => Pack(order + type, values).CopyTo(header, at);
        header[0] = header[1] = order == '<' ? (byte)0x0F : (byte)0xF0;
        Encoding.ASCII.GetBytes($":WFM#00{version}").CopyTo(header, 2);
        Put(15, "u1", 2);
        Put(16, "u4", header.Length);
        Put(72, "u4", count - 1);
        Put(122, "u4", 2);
        Put(volts, "f8", 0.5, -1);
        Put(volts + 76, "u4", isPaired);
        Put(time, "f8", Step / (1 + isPaired), First);
        for (int k = 0; k < count; k++)
        {
            Put(4 + (k == 0 ? update : update + 54 + 24 * (k - 1)), "f8", k / 4.0);
            Put(10 + (k == 0 ? update + 24 : update + 54 + 24 * (count - 1) + 30 * (k - 1)), "u4", 0, 2 * Extra, size - 2 * Extra, size, size);
        }

        double[] charge = new double[Extra];
        byte[] body = [.. header, .. frames.SelectMany(frame => Pack($"{order}i2", [.. charge, .. frame.Select(value => 2 * (value + 1)), .. charge]))];
        return [.. body, .. Pack($"{order}u8", body.Sum(value => value)), .. Encoding.ASCII.GetBytes(settings)];
    }

    /// <summary>An .isf file whose codes are 4 (volts - 3) + 100.</summary>
    public static byte[] Isf(string type, string format, double[] volts)
    {
        byte[] codes = Pack(type, [.. volts.Select(value => 4 * (value - 3) + 100)]);
        string text = $":WFMPRE:BYT_NR {type[2]};ENCDG BIN;BN_FMT {(type[1] == 'u' ? "RP" : "RI")};BYT_OR {(type[0] == '>' ? "MSB" : "LSB")};"
            + $"WFID \"Ch1; #1\";NR_PT {volts.Length};PT_FMT {format};XINCR 125.0E-3;PT_OFF 8;PT_ORDER LINEAR;XZERO -1;YMULT 0.25;YOFF 100;YZERO 3;"
            + $":CURVE #4{codes.Length:D4}";
        return [.. Encoding.ASCII.GetBytes(text), .. codes];
    }

    /// <summary>An export of channels 1 and 3, with three settling samples before each acquisition and one after.</summary>
    public static (byte[] Header, byte[] Data) RohdeSchwarz(string type, params (double[] First, double[] Second)[] acquisitions)
    {
        string format = type[1..] switch { "i1" => "INT8BIT", "i2" => "INT16BIT", _ => "FLOAT" };
        string header = $"""
            <?xml version="1.0" standalone="no"?>
            <Database><Group>
            <Prop Name="XStart" Value="-2"/><Prop Name="SignalResolution" Value="0.125"/><Prop Name="SignalRecordLength" Value="{Count}"/>
            <Prop Name="SignalHardwareRecordLength" Value="{Count + 4}"/><Prop Name="LeadingSettlingSamples" Value="3"/>
            <Prop Name="SignalFormat" Value="eRS_SIGNAL_FORMAT_{format}"/><Prop Name="NumberOfAcquisitions" Value="{acquisitions.Length}"/>
            <Prop Name="ByteOrder" Value="eRS_BYTE_ORDER_{(type == "<i2" ? "LSB" : "MSB")}_FIRST"/>
            <Prop Name="TimestampState" Value="eRS_ONOFF_{(acquisitions.Length > 1 ? "ON" : "OFF")}"/>
            <Prop Name="NofQuantisationLevels" Value="200"/><Prop Name="VerticalDivisionCount" Value="10"/>
            <Prop Name="MultiChannelExport" Value="eRS_ONOFF_ON"/>
            <Prop Name="MultiChannelExportState" I_0="eRS_ONOFF_ON" I_1="eRS_ONOFF_OFF" I_2="eRS_ONOFF_ON"/>
            <Prop Name="MultiChannelVerticalScale" I_0="10" I_1="0" I_2="5"/><Prop Name="MultiChannelVerticalOffset" I_0="1" I_1="0" I_2="0"/>
            <Prop Name="MultiChannelVerticalPosition" I_0="0" I_1="0" I_2="1"/>
            </Group></Database>
            """;
        double[] Codes(double[] volts, double gain, double offset) => [7, 7, 7, .. volts.Select(value => type[1] == 'f' ? value : (value - offset) / gain), 7];
        IEnumerable<byte> data = acquisitions.SelectMany(pair => (byte[])
            [.. new byte[acquisitions.Length > 1 ? 8 : 0], .. Pack(type, Weave(Codes(pair.First, 0.5, 1), Codes(pair.Second, 0.25, -5)))]);
        return (Encoding.ASCII.GetBytes(header), [.. Pack("<u4", 4, Count + 4), .. data]);
    }
}
