using System.Globalization;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Recordings.Text;
using Nft.Pipeline.Tests.Files;
using static Nft.Pipeline.Tests.Recordings.Made;

namespace Nft.Pipeline.Tests.Recordings;

public sealed class TextFormatTests : ScratchFiles
{
    // In a row, {0} is the time, {1} I, {2} Q, {3} the index, and {4} to {6} the first three times 1000.
    [Theory]
    [InlineData("t,re,im\n", "{0},{1},{2}\n", "")]
    [InlineData("", "  {0:E6}   {1}\t{2}\r", "")]
    [InlineData("Run 7 of 2026\n\nT;RE;IM\r\n", "{0};{1:F1};{2:F1}\r\n;;\r\n", "End of data", true)]
    [InlineData("\"t\",\"re\",\"im\"\n", "\"{0}\",\"{1:F2}\",\"{2}\"\n", "", true)]
    [InlineData("# t re im\n", "{0} {1} {2}\n# a comment\n", "\u001A")]
    [InlineData("abs,Im(q),Re(q),time\n", "7,{2},{1},{0}\n", "")]
    [InlineData(",t,re,im\n", "{3},{0},{1},{2}\n", "")]
    [InlineData("label,t,re,im\n", "run,{0},{1},{2}\n", "")]
    [InlineData("TIME (MS)\tI [mV]\tQ/mV\n", "{4}\t{5}\t{6}\n", "")]
    [InlineData("Time (ms)  CH1 (mV)  CH2 (mV)\n", "{4} {5} {6}\n", "")]
    [InlineData("t,q\n", "{0},{1}{2:+0;-0}i\n", "")]
    [InlineData("", " ({0}+0j)  ({1}{2:+0;-0}j)\n", "")]
    [InlineData("t;q\n", "{0};{1} {2:+ 0;- 0}I\n", "")]
    [InlineData("x-axis,1,2\nsecond,Volt,Volt\n", "{0:+0.000E+00;-0.000E+00},{1},{2}\n", "")]
    [InlineData("x-axis,1,2\nsecond,Volt,Volt\n-2.25,,\n-2.125,,\n", "{0},{1},{2}\n", "3,,\n3.125,,\n")]
    [InlineData(",Channel 1,Channel 2\nPoints:,40,40\nTime:,14:23,14:23\nTime Tags (Channel 1),Channel 1,Channel 2\n", "{0},{1},{2}\n", "")]
    [InlineData("Time,Channel A,Channel B\n(ms),(mV),(V)\n\n", "{4},{5},{2}\n", "")]
    [InlineData("LECROYWR 5 Waveform\nSegments 1 SegmentSize 40\n#1 03-Apr-2017 14:53:22 0  \nTime Ampl1 Ampl2\n", "{0} {1} {2}\n", "")]
    [InlineData("X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-2,0.125,\n", "{3},{1},{2},\n", "")]
    [InlineData("CH1V,CH2V,t0 =-2.0e+00, tInc = 1.25e-01,\n", "{1},{2},,\n", "")]
    [InlineData("in ms,C1 in V,C2 in mV\n", "{4},{1},{6}\n", "")]
    [InlineData("LECROYWR,1,Waveform\nSegments,1,SegmentSize,40\n#1,01-Jan-2020 10:00:00,0\nTime,Ampl,Ampl\n", "{0},{1},{2}\n", "")]
    [InlineData("Record Length,40\nSample Rate,8 Sa/s\nStart Time,-2000 ms\n\nCH1,CH2\n", "{1},{2}\n", "")]
    [InlineData("", ",,,{0},{1},,,,,{0},{2},\n", "")]
    public void SpellingsGiveTheSameWaveform(string header, string row, string footer, bool decimalComma = false) =>
        AssertIsTheWaveform(WaveformFile.Read(Save("a.csv", header + Rows(row, decimalComma) + footer)));

    [Theory]
    [InlineData("0,1,2\n1,NaN,2\n2,1,2\n", "line 3", "finite")]
    [InlineData("0,1,2\n1,1,1e999\n2,1,2\n", "line 3", "finite")]
    [InlineData("0,1,2\n1,1,2\n2,1", "line 4", "cut short")]
    [InlineData("x,1,2\n1,1,2\n2,1,2\n", "line 2", "not a number")]
    [InlineData("#N/A,1,2\n1,1,2\n2,1,2\n", "line 2", "not a number")]
    [InlineData("0,1,2\n1,1,2\noops\n2,1,2\n", "line 4", "not a number")]
    [InlineData("0,1,2\n1,1,2\n2,1,5,2\n3,1,2\n", "line 4", "more numbers")]
    [InlineData("0,1,2\n1,1,2\n0.5,1,2\n", "line 4", "must increase")]
    [InlineData("0,1,2\n1,1,2\n1,1,2\n2,1,2\n", "line 4", "must increase")]
    [InlineData("0,1,2\n1,1,2\n2,1,2\n4,1,2\n5,1,2\n", "line 5", "evenly")]
    [InlineData("0,1,2\n0.1,1,2\n0.23,1,2\n0.3,1,2\n0.4,1,2\n", "line", "evenly")]
    [InlineData("0,1,2\n", "line 2", "2 or more")]
    public void FlawsNameTheirLine(string rows, string line, string cause) =>
        AssertRefused(() => WaveformFile.Read(Save("a.csv", "t,re,im\n" + rows)), "a.csv", line, cause);

    [Theory]
    [InlineData("t,a,b,c\n", "{0},{1},{2},{2}\n", "--columns")]
    [InlineData("t,re\n", "{0},{1},5\n", "--columns")]
    [InlineData("t,abs,phase\n", "{0},{1},{2}\n", "--columns")]
    [InlineData("", "{1},{2}\n", "--sample-rate")]
    [InlineData("sample,re,im\n", "{3},{1},{2}\n", "--sample-rate")]
    [InlineData("", "{1},25\n", "--decimal")]
    [InlineData("t (æs),re,im\n", "{0},{1},{2}\n", "--time-unit")]
    [InlineData("Points: 41\n", "{0},{1},{2}\n", "40 of the 41")]
    public void WhatIsAmbiguousNamesItsFlag(string header, string row, string flag) =>
        AssertRefused(() => WaveformFile.Read(Save("a.csv", header + Rows(row))), flag);

    [Fact]
    public void FlagsSettleIt()
    {
        string path = Save("a.csv", "when (ticks),a,b,c\n" + Rows("{4},{2},7,{1}\n"));
        AssertIsTheWaveform(WaveformFile.Read(path, new() { Columns = ["C", "2"], TimeUnit = "ms" }));
        AssertIsTheWaveform(WaveformFile.Read(path, new() { Columns = ["1", "4", "2"], SampleRate = 8, StartTime = First, TimeUnit = "s" }));
        Assert.Equal<Complex>([1.25, 0.5], WaveformFile.Read(Save("b.csv", "1,25\n0,5\n"), new() { SampleRate = 1, DecimalMark = ',' }).Samples);
    }

    [Fact]
    public void ChannelsMayLieInRows() =>
        AssertIsTheWaveform(WaveformFile.Read(Save("a.csv", string.Join('\n', new[] { Times, I, Q }.Select(row => string.Join(',', row))))));

    [Fact]
    public void RohdeSchwarzSettingsComeFromTheFileBeside()
    {
        Save("a.csv", "SampleRate:1000:\nXStart:-2:\nSignalResolution:0.125:\n");
        AssertIsTheWaveform(WaveformFile.Read(Save("a.Wfm.csv", Rows("{1};{2}\n"))));
    }

    [Fact]
    public void ARampThatLaterFallsIsASignal()
    {
        string path = Save("a.csv", string.Concat(Enumerable.Range(0, 200).Select(i => $"{i % 100}.5,-1\n")));
        Assert.Equal(new Complex(99.5, -1), WaveformFile.Read(path, new() { SampleRate = 1 }).Samples[99]);
    }

    [Fact]
    public void NumbersAreRoundedCorrectly()
    {
        var random = new Random(1);
        string[] hard = ["9007199254740993", "9007199254740992.5", "1e23", "4.9e-324", "1.7976931348623157e308", "-0", "18446744073709551616",
            "0.000000000000000000000012345"];
        IEnumerable<string> drawn = Enumerable.Range(0, 200_000).Select(i =>
            (random.NextDouble() * Math.Pow(10, random.Next(-160, 160))).ToString($"E{i % 22}", CultureInfo.InvariantCulture));
        foreach (string text in hard.Concat(drawn))
        {
            Assert.True(Cell.TryParse(text, out Cell cell));
            Assert.Equal(BitConverter.DoubleToInt64Bits(double.Parse(text, CultureInfo.InvariantCulture)), BitConverter.DoubleToInt64Bits(cell.Real));
        }
    }

    private static string Rows(string row, bool decimalComma = false)
    {
        var numbers = new NumberFormatInfo { NumberDecimalSeparator = decimalComma ? "," : "." };
        return string.Concat(Times.Select((t, i) => string.Format(numbers, row, t, I[i], Q[i], i, 1000 * t, 1000 * I[i], 1000 * Q[i])));
    }
}
