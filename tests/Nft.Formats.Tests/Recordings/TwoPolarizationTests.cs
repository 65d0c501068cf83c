using System.Globalization;
using System.Text.RegularExpressions;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Tests.Files;
using static Nft.Pipeline.Tests.Recordings.Made;

namespace Nft.Pipeline.Tests.Recordings;

/// <summary>Files of four channels. In a row, {0} is the time, and {1} to {4} are XI, XQ, YI and YQ.</summary>
public sealed partial class TwoPolarizationTests : ScratchFiles
{
    private const string Plain = "{0},{1},{2},{3},{4}", Complexes = "{0},({1}{2:+0;-0}j),({3}{4:+0;-0}j)";

    private static readonly double[] YI = [.. Q.Select(value => 2 * value + 1)], YQ = [.. I.Select(value => 3 - value)];
    private static readonly ReadOptions Timed = new() { SampleRate = 1 / Step, StartTime = First };

    [Theory]
    [InlineData("t,x_re,x_im,y_re,y_im", Plain)]
    [InlineData("Time (s),XI,XQ,YI,YQ", Plain)]
    [InlineData("t,Ix,Iy,Qx,Qy", "{0},{1},{3},{2},{4}")]
    [InlineData("t,Im(Ey),Re(Ey),Im(Ex),Re(Ex),trigger", "{0},{4},{3},{2},{1},0")]
    [InlineData("t,HI [mV],HQ [mV],VI [V],VQ [uV]", "{0},{1}e3,{2}e3,{3},{4}e6")]
    [InlineData("t,X-pol I,X-pol Q,Y-pol I,Y-pol Q", Plain)]
    [InlineData("t,Ey,Ex", "{0},({3}{4:+0;-0}j),({1}{2:+0;-0}j)")]
    [InlineData("", Complexes)]
    public void NamesTellTwoPolarizations(string header, string row)
    {
        string path = Table(header, row);
        Assert.Equal(2, WaveformFile.CountPolarizations(path));
        AssertIsBoth(WaveformFile.ReadDual(path));
        AssertRefused(() => WaveformFile.Read(path), "two polarizations");
    }

    [Theory]
    [InlineData("t,CH1,CH2,CH3,CH4", Plain)]
    [InlineData("x-axis,4,3,2,1", Plain)]
    [InlineData("", Plain)]
    [InlineData("t,tx,rx", Complexes)]
    public void OtherNamesAreAskedAboutUnlessTwoPolarizationsAreWanted(string header, string row)
    {
        string path = Table(header, row);
        string advice = Advice().Match(Assert.Throws<InvalidInputException>(() => WaveformFile.CountPolarizations(path)).Message).Groups[1].Value;
        var options = new ReadOptions { Columns = advice.Split(',') };
        Assert.Equal(2, WaveformFile.CountPolarizations(path, options));
        AssertIsBoth(WaveformFile.ReadDual(path, options));
        AssertIsBoth(WaveformFile.ReadDual(path));
    }

    [Fact]
    public void ColumnsOverrideNamesAndChooseOnePolarization()
    {
        string path = Table("t,YI,YQ,XI,XQ", Plain);
        AssertIsBoth(WaveformFile.ReadDual(path, new() { Columns = ["t", "YI", "YQ", "XI", "XQ"] }));
        AssertIsTheWaveform(WaveformFile.Read(path, new() { Columns = ["YI", "YQ"] }));
        AssertRefused(() => WaveformFile.ReadDual(path, new() { Columns = ["YI", "YQ"] }), "one polarization", "two channels");
    }

    [Fact]
    public void ArraysChannelsAndRawFilesHoldTwoPolarizations()
    {
        byte[] Field(double[] re, double[] im) => Npy("'<c16'", $"{Count},", Pack("<f8", Weave(re, im)));
        byte[] rows = Pack("<f8", Weave(I, Q, YI, YQ)), columns = Pack("<f8", [.. Pairs, .. Weave(YI, YQ)]);
        (string, byte[]) times = ("t", Vector(Times));
        (byte[] File, ReadOptions Options)[] cases =
        [
            (Npz(times, ("q", Npy("'<c16'", $"{Count}, 2", rows))), new()),
            (Npz(times, ("q", Npy("'<c16'", $"2, {Count}", columns))), new()),
            (Npz(times, ("Ey", Field(YI, YQ)), ("Ex", Field(I, Q))), new()),
            (Npz(times, ("YQ", Vector(YQ)), ("XI", Vector(I)), ("XQ", Vector(Q)), ("YI", Vector(YI))), new()),
            (Npz(times, ("b", Field(I, Q)), ("a", Field(YI, YQ))), new() { Variable = "b,a" }),
            (Npz(("s", Vector(Times)), ("d", Vector(I)), ("c", Vector(Q)), ("b", Vector(YI)), ("a", Vector(YQ))), new() { Variable = "s,d,c,b,a" }),
            (Npy("'<f8'", $"{Count}, 4", rows), Timed with { Columns = ["1", "2", "3", "4"] }),
            (Keysight(("1", 0, YI), ("2", 0, YQ), ("3", 0, I), ("4", 0, Q)), new() { Columns = ["3", "4", "1", "2"] }),
            (Pack("<i2", Weave(I, Q, YI, YQ)), Timed with { SampleType = "int16", Columns = ["1", "2", "3", "4"] }),
        ];
        foreach (var (file, options) in cases)
        {
            Assert.Equal(2, WaveformFile.CountPolarizations(Save("a.dat", file), options));
            AssertIsBoth(WaveformFile.ReadDual(PathOf("a.dat"), options));
        }

        string sentAndReceived = Save("a.npz", Npz(times, ("x", Field(I, Q)), ("y", Field(YI, YQ))));
        AssertRefused(() => WaveformFile.CountPolarizations(sentAndReceived), "two polarizations", "--variable x,y");
    }

    [Fact]
    public void FourFilesOrTwoAreJoined()
    {
        string[] traces = [.. new[] { I, Q, YI, YQ }.Select((volts, k) => Save($"C{k}.trc", LeCroy('<', 2, volts)))];
        AssertIsBoth(WaveformFile.ReadDual(traces[0], new() { QuadraturePath = traces[1], YPath = traces[2], YQuadraturePath = traces[3] }));
        AssertIsBoth(WaveformFile.ReadDual(Table("t,i,q", "{0},{1},{2}"), new() { YPath = Table("t,i,q", "{0},{3},{4}", "y.csv") }));
        AssertRefused(() => WaveformFile.ReadDual(traces[0], new() { QuadraturePath = traces[1], YPath = traces[2] }), "three channels", "--yq-file");
    }

    [Fact]
    public void ChannelsOfUnequalLengthOrRateAreRefused()
    {
        string x = Table("t,i,q", "{0},{1},{2}");
        string shorter = Save("short.csv", string.Join('\n', File.ReadLines(x).SkipLast(1)));
        AssertRefused(() => WaveformFile.ReadDual(x, new() { YPath = shorter }), "40 samples", "short.csv has 39");
        AssertRefused(() => WaveformFile.ReadDual(x, new() { YPath = Table("t,i,q", "{0}e1,{3},{4}", "slow.csv") }), "sample rates differ: 8 and 0.8");
        foreach (int cut in (int[])[0, 1, 2, 3])
        {
            var arrays = "XI,XQ,YI,YQ".Split(',').Select((name, k) => (name, Vector(k == cut ? I[1..] : I)));
            AssertRefused(() => WaveformFile.ReadDual(Save("a.npz", Npz([("t", Vector(Times)), .. arrays]))), "40", "39", "one acquisition");
        }

        // The times fit all of one polarization, which could pass for the whole recording.
        byte[] Field(int count) => Npy("'<c16'", $"{count},", Pack("<f8", Pairs[..(2 * count)]));
        (string, byte[])[][] lopsided =
        [
            [("Ex", Field(Count)), ("Ey", Field(Count - 1))],
            [("Ex", Field(Count - 1)), ("Ey", Field(Count))],
            [("x_re", Vector(I)), ("x_im", Vector(Q)), ("y_re", Vector(I[1..])), ("y_im", Vector(Q[1..]))],
        ];
        foreach ((string, byte[])[] arrays in lopsided)
        {
            AssertRefused(() => WaveformFile.CountPolarizations(Save("a.npz", Npz([("t", Vector(Times)), .. arrays]))), "40", "39");
        }

        AssertRefused(() => WaveformFile.ReadDual(Save("a.csv", "t,XI,XQ,YI,YQ\n0,1,2,3,4\n1,1,2,3,4\n2,1,2,3,\n")), "line 4", "column 5");
    }

    [Theory]
    [InlineData("t,XI,XQ,YI", "{0},{1},{2},{3}", null)]
    [InlineData("t,XI,XQ,YI,YQ", Plain, "XI,XQ,YI")]
    [InlineData("t,XI,XQ,YI,YQ", Plain, "t,XI,XQ,YI")]
    [InlineData("", "{1},{2},{3}", "1,2,3")]
    public void ThreeChannelsAreRefused(string header, string row, string? columns) =>
        AssertRefused(() => WaveformFile.ReadDual(Table(header, row), Timed with { Columns = columns?.Split(',') }), "channels", "need four");

    [Fact]
    public void ThreeArraysAreRefused()
    {
        string path = Save("a.npz", Npz(("a", Vector(I)), ("b", Vector(Q)), ("c", Vector(YI))));
        AssertRefused(() => WaveformFile.Read(path, Timed with { Variable = "a,b,c" }), "three channels");
        AssertRefused(() => WaveformFile.ReadDual(path, Timed), "three channels");
    }

    [Fact]
    public void TheMeanPowerCountsBothPolarizations()
    {
        DualSignal field = WaveformFile.ReadDual(Table("t,XI,XQ,YI,YQ", Plain), new() { MeanPowerDbm = 10 });
        double gain = Math.Sqrt(0.01 * Count / new[] { I, Q, YI, YQ }.Sum(channel => channel.Sum(value => value * value)));
        Assert.Equal(gain * I[3], field.X.Samples[3].Real, 1e-15);
        Assert.Equal(gain * YQ[3], field.Y.Samples[3].Imaginary, 1e-15);
    }

    [Theory]
    [InlineData("a.csv")]
    [InlineData("a.mat")]
    [InlineData("a.npy")]
    [InlineData("a.npz")]
    [InlineData("a.sigmf-meta")]
    [InlineData("a.sigmf")]
    public void EveryFormatKeepsEveryBit(string name)
    {
        var random = new Random(5);
        foreach (int count in (int[])[2, 3, 4, Recording.BlockLength + 1])
        {
            var grid = new Grid(-0.1, 0.7, count);
            Signal Noise() => Signal.FromFunction(grid, _ => new Complex(random.NextDouble(), random.NextDouble() - 0.5));
            var written = new DualSignal(Noise(), count == 3 ? Signal.FromFunction(grid, _ => 0) : Noise());
            WaveformFile.WriteDual(PathOf(name), written);
            Assert.Equal(2, WaveformFile.CountPolarizations(PathOf(name)));
            DualSignal read = WaveformFile.ReadDual(PathOf(name));
            Assert.Equal(grid, read.Grid);
            Assert.True(written.X.Samples.SequenceEqual(read.X.Samples) && written.Y.Samples.SequenceEqual(read.Y.Samples));
        }
    }

    private static void AssertIsBoth(DualSignal signal)
    {
        AssertIsTheWaveform(signal.X);
        Assert.Equal(YI.Zip(YQ, (re, im) => new Complex(re, im)), signal.Y.Samples);
    }

    [GeneratedRegex(@"give --columns (\S*)\. ")]
    private static partial Regex Advice();

    private string Table(string header, string row, string name = "a.csv") => Save(name, string.Join('\n',
        Times.Select((t, i) => string.Format(CultureInfo.InvariantCulture, row, t, I[i], Q[i], YI[i], YQ[i])).Prepend(header)).TrimStart('\n'));
}
