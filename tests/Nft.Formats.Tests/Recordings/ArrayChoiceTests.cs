using System.Globalization;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Recordings.Arrays;
using Nft.Pipeline.Recordings.Hdf5;
using Nft.Pipeline.Tests.Files;
using PureHDF;
using PureHDF.Filters;
using static Nft.Pipeline.Tests.Recordings.Made;

namespace Nft.Pipeline.Tests.Recordings;

/// <summary>Workspaces as people save them: the waveform among other things.</summary>
public sealed class ArrayChoiceTests : ScratchFiles
{
    private static readonly MadeMat Mat = new('<');
    private static readonly double[] OtherTimes = [.. Times.Select(time => 3 * time)];
    private static readonly Pair[] Field = [.. I.Zip(Q, (re, im) => new Pair(re, im))];

    [Fact]
    public void WhatCannotBeTheWaveformIsPassedOver()
    {
        AssertIsTheWaveform(ReadMat(null, Wave("q"), Row("T", First, Times[^1]), Row("XI", -5, 5), Row("kappa", 1), Wave("contspec")));
        AssertIsTheWaveform(ReadMat(null, Wave("field"), Row("t", Times), Row("taps", 0.25, 0.5, 0.25), Row("bits", [.. I, .. Q]), Row("fs", 8)));
        Assert.Contains("not read: taps (1x3)", WaveformFile.Open(PathOf("a.mat")).Reading, StringComparison.Ordinal);
    }

    [Fact]
    public void TwoPlausibleSignalsAreAskedAbout()
    {
        byte[][] file = [Row("t", OtherTimes[..20]), Mat.Matrix("tx", 1, I[..20], Q[..20]), Wave("rx"), Row("fs", 8), Row("t0", First)];
        AssertRefused(() => ReadMat(null, file), "tx", "rx", "--variable");
        AssertIsTheWaveform(ReadMat("rx", file));
        AssertRefused(() => ReadMat(null, file[..3]), "--variable");
        AssertRefused(() => ReadMat(null, Row("t", OtherTimes[..20]), Mat.Matrix("a", 1, I[..20], Q[..20]), Wave("b"), Row("fs", 8)), "--variable");
        AssertRefused(() => ReadMat(null, Row("t", OtherTimes), Wave("tx"), Mat.Matrix("rx", 1, I[..9], Q[..9]), Row("fs", 8)), "--variable");
        AssertRefused(() => ReadMat(null, Row("t", Times), Row("I", I), Row("Q", Q), Mat.Matrix("rx", 1, Q, I)), "--variable");
    }

    [Fact]
    public void WhatWasComputedFromTheWaveformIsNoRival()
    {
        byte[] times = Row("t", Times), padded = Mat.Matrix("Ef", 1, [.. I, .. Q], [.. Q, .. I]);
        AssertIsTheWaveform(ReadMat(null, times, Row("I", I), Row("Q", Q), Wave("rx")));
        AssertIsTheWaveform(ReadMat(null, times, Row("I", I), Row("Q", Q), Mat.Matrix("spectrum", 1, Q, I)));
        AssertIsTheWaveform(ReadMat(null, times, Wave("E"), padded, Row("fs", 8e12)));
        AssertIsTheWaveform(ReadMat(null, times, Wave("E"), Mat.Matrix("rx_symbols", 1, I[..30], Q[..30])));
    }

    [Fact]
    public void AdviceOffersUnnamedTimesAsTimes()
    {
        byte[][] file = [Row("arr_0", Times), Row("arr_1", I), Row("arr_2", Q)];
        AssertRefused(() => ReadMat(null, file), "--variable arr_0,arr_1,arr_2");
        AssertIsTheWaveform(ReadMat("arr_0,arr_1,arr_2", file));
    }

    [Fact]
    public void ThousandsOfSignalsAreNotEachHeldAgainstAllOthers()
    {
        // Allocation stands in for time: comparing all pairs takes gigabytes.
        byte[][] file = [.. Enumerable.Range(0, 2000).SelectMany(k => new[] { Wave($"q_{k}"), Row($"t_{k}", k == 5 ? Times : OtherTimes), Row($"fs_{k}", 8) })];
        string path = Save("a.mat", Mat.File(file));
        long before = GC.GetAllocatedBytesForCurrentThread();
        AssertIsTheWaveform(WaveformFile.Read(path, new() { Variable = "q_5" }));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 200 << 20);
    }

    [Fact]
    public void ArraysThatTheUserPairsAreIAndQ() => AssertIsTheWaveform(ReadMat("a,mag", Row("t", Times), Row("a", I), Row("mag", Q)));

    [Fact]
    public void ARateThatIsNamedAfterASignalIsItsOwn()
    {
        Assert.Equal(Step, ReadMat("rx", Wave("tx"), Row("fs", 3), Wave("rx"), Row("fs_rx", 8)).Grid.Step);
        AssertIsTheWaveform(ReadMat("rx", Wave("tx"), Row("t", OtherTimes), Wave("rx"), Row("rx_dt_ms", 1000 * Step), Row("t0", First)));
        AssertRefused(() => ReadMat("rx", Wave("tx"), Row("sample_rate_tx", 3), Wave("rx")), "--sample-rate");
        string path = Save("a.mat", Mat.File(Wave("tx"), Row("fs", 3), Wave("rx"), Row("fs_scope", 8)));
        Assert.Contains("'fs_scope'", Assert.Single(WaveformFile.Open(path, new() { Variable = "rx" }).Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void TimesNeverComeFromAnotherSignal()
    {
        byte[] own = Mat.Struct("rx", ("q", Wave("")), ("fs", Row("", 8)), ("t0", Row("", First))), bare = Mat.Struct("rx", ("q", Wave("")));
        byte[] stamped = Mat.Struct("tx", ("t", Row("", OtherTimes)), ("q", Wave(""))), rated = Mat.Struct("tx", ("q", Wave("")), ("fs", Row("", 3)));
        AssertIsTheWaveform(ReadMat("rx", stamped, own));
        AssertIsTheWaveform(ReadMat("rx", Row("t", OtherTimes), Wave("tx"), own));
        AssertIsTheWaveform(ReadMat("rx", Row("t_tx", OtherTimes), Wave("tx"), Row("t_rx", Times), Wave("rx")));
        AssertRefused(() => ReadMat("rx", stamped, bare), "--sample-rate");
        AssertRefused(() => ReadMat("rx", rated, bare), "--sample-rate");
        byte[] triangle = Row("", [.. Enumerable.Range(-1500, 3000).Select(k => 1500.0 - Math.Abs(k))]);
        AssertRefused(() => ReadMat("rx", Mat.Struct("tx", ("q", triangle), ("fs", Row("", 3))), bare), "--sample-rate");
        AssertRefused(() => ReadMat("rx", Row("time_tx", OtherTimes), Wave("tx"), Wave("rx")), "--sample-rate");
    }

    [Fact]
    public void AColumnHasTheTimesOfItsOwnArray()
    {
        string path = Save("a.mat", Mat.File(Wave("a"), Row("t_a", OtherTimes), Wave("b"), Row("t_b", Times), Wave("c")));
        AssertIsTheWaveform(WaveformFile.Read(path, new() { Columns = ["b"] }));
        AssertIsTheWaveform(WaveformFile.Read(path, new() { Columns = ["3"] }));
        AssertRefused(() => WaveformFile.Read(path, new() { Columns = ["c"] }), "--sample-rate");
        static byte[] Channel(string name, double[] times) => Mat.Struct(name, ("t", Row("", times)), ("y", Row("", I)));
        path = Save("a.mat", Mat.File(Channel("ch1", Times), Channel("ch2", OtherTimes)));
        Assert.Contains("'ch2.t'", Assert.Single(WaveformFile.Open(path).Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void SettingsThatAreNoOtherSignalsApply()
    {
        AssertIsTheWaveform(ReadMat(null, Wave("y"), Mat.Struct("params", ("fs", Row("", 8)), ("t0", Row("", First)))));
        AssertIsTheWaveform(ReadMat("y", Wave("y"), Mat.Struct("params", ("fs", Row("", 8)), ("t0", Row("", First)), ("taps", Row("", 1, 2, 1)))));
        AssertIsTheWaveform(ReadMat(null, Wave("y"), Mat.Struct("grid", ("t", Row("", Times)), ("z", Row("", 0, 10, 20, 30)))));
        var dataset = new H5Dataset(Field) { Attributes = new() { ["t0"] = First } };
        AssertIsTheWaveform(WaveformFile.Read(SaveHdf5(new H5File { ["q"] = dataset, Attributes = new() { ["fs"] = 8.0 } })));
    }

    [Theory]
    [InlineData("rx_pa")]
    [InlineData("tx_ps")]
    [InlineData("ch_a")]
    [InlineData("sig_na")]
    [InlineData("rx_time")]
    public void AWordThatLooksLikeAUnitIsPartOfTheName(string name)
    {
        AssertIsTheWaveform(ReadMat(null, Row("t", Times), Wave(name)));
        Assert.Equal(I, ReadMat(null, Row("delay_ms", [.. Times.Select(time => 1000 * time)]), Row(name, I)).Samples.Select(sample => sample.Real));
    }

    [Fact]
    public void OnlyOurOwnSecondArrayGivesTheStart()
    {
        Recording recording = WaveformFile.Open(Save("a.npy", [.. Vector(I), .. Vector(Q)]), new() { SampleRate = 2 });
        Assert.Equal(0, recording.Time.First);
        Assert.Contains("further arrays", Assert.Single(recording.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void AnyPulseOfASetCanBeChosen()
    {
        // There are more pulses than samples, so only the times tell which way the samples run.
        double[] Set(double[] part) => [.. Enumerable.Range(1, 70).SelectMany(k => k == 26 ? part : new double[Count])];
        string path = Save("a.mat", Mat.File(Row("t", Times), Mat.Matrix("Q", Count, Set(I), Set(Q))));
        AssertRefused(() => WaveformFile.Read(path), "70 channels", "--columns");
        AssertIsTheWaveform(WaveformFile.Read(path, new() { Columns = ["26"] }));
    }

    [Fact]
    public void Hdf5LinksTablesAndOctaveVariables()
    {
        var linked = new H5File
        {
            ["a"] = new H5Group { ["q"] = Field, ["t"] = OtherTimes },
            ["axes"] = new H5Group { ["fine"] = Times },
            ["b"] = new H5Group { ["q"] = Field, ["t"] = new H5SoftLink("/axes/fine") },
        };
        AssertIsTheWaveform(WaveformFile.Read(SaveHdf5(linked), new() { Variable = "b/q" }));
        AssertIsTheWaveform(WaveformFile.Read(SaveHdf5(new H5File { ["d"] = Times.Zip(Field, (t, q) => new TableRow(t, q)).ToArray() })));

        static H5Group Octave(object value) => new() { ["value"] = value, Attributes = new() { ["OCTAVE_NEW_FORMAT"] = (byte)1 } };
        AssertIsTheWaveform(WaveformFile.Read(SaveHdf5(new H5File { ["q"] = Octave(Field), ["t"] = Octave(Times) })));
        AssertIsTheWaveform(WaveformFile.Read(SaveHdf5(new H5File { ["q"] = Octave(Field), ["t"] = Octave(new OctaveRange(First, 2.9, Step)) })));
    }

    [Fact]
    public void Hdf5ChecksumsAreVerified()
    {
        string path = SaveHdf5(new H5File { ["q"] = new H5Dataset(Field, chunks: [16]), ["t"] = Times }, new(Filters: [Fletcher32Filter.Id]));
        AssertIsTheWaveform(WaveformFile.Read(path));
        byte[] bytes = File.ReadAllBytes(path);
        bytes[bytes.AsSpan().IndexOf(Pack("<f8", Pairs[36..42]))] ^= 1;
        AssertRefused(() => WaveformFile.Read(Save("b.h5", bytes)), "checksum");
    }

    [Fact]
    public void LzfCopiesOverlapAndStayInBounds()
    {
        static byte[] Expand(byte[] stored, int size) => Lzf.Expand(() => new ByteSource("a", new MemoryStream(stored), stored.Length), stored.Length, size);
        Assert.Equal("abababababababab"u8, Expand([1, (byte)'a', (byte)'b', 1 << 5, 1, 7 << 5, 2, 1], 16));
        AssertRefused(() => Expand([0, 1, 1 << 5, 1], 4), "LZF");
    }

    [Fact]
    public void OctaveTextIsReadAsVariables()
    {
        AssertIsTheWaveform(WaveformFile.Read(Save("a.txt", OctaveText())));
        string rows = "# Created by Octave 9\n# name: q\n# type: complex matrix\n# rows: 1\n# columns: 40\n"
            + string.Concat(I.Zip(Q, (re, im) => $" ({re},{im})")) + "\n\n# name: t\n# type: double_range\n# base, limit, increment\n-2 2.875 0.125\n";
        AssertIsTheWaveform(WaveformFile.Read(Save("a.mat", rows)));
    }

    internal static string OctaveText()
    {
        static string Lines(double[] values) => string.Concat(values.Select(value => $" {value.ToString(CultureInfo.InvariantCulture)}\n"));
        return $"# Created by Octave 7.3.0\n# name: I\n# type: matrix\n# rows: 40\n# columns: 1\n{Lines(I)}\n\n"
            + "# name: p\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: 2\n# name: fs\n# type: scalar\n8\n\n# name: t0\n# type: scalar\n-2\n\n"
            + $"# name: Q\n# type: int16 matrix\n# ndims: 2\n 1 40\n{Lines(Q)}";
    }

    private static byte[] Wave(string name) => Mat.Matrix(name, 1, I, Q);

    private static byte[] Row(string name, params double[] values) => Mat.Matrix(name, 1, values);

    private Signal ReadMat(string? variable, params byte[][] variables) => WaveformFile.Read(Save("a.mat", Mat.File(variables)), new() { Variable = variable });

    private string SaveHdf5(H5File file, H5WriteOptions? options = null)
    {
        file.Write(PathOf("a.h5"), (options ?? new()) with { FieldNameMapper = field => field.Name.ToLowerInvariant() });
        return PathOf("a.h5");
    }

    internal struct Pair(double re, double im)
    {
        public double R = re, I = im;
    }

    internal struct TableRow(double t, Pair q)
    {
        public double T = t;
        public Pair Q = q;
    }

    internal struct OctaveRange(double first, double limit, double step)
    {
        public double Base = first, Limit = limit, Increment = step;
    }
}
