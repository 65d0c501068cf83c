using Nft.Pipeline.Recordings;
using Nft.Pipeline.Tests.Files;
using static Nft.Pipeline.Tests.Recordings.Made;

namespace Nft.Pipeline.Tests.Recordings;

public sealed class BinaryFormatTests : ScratchFiles
{
    private static readonly ReadOptions Timed = new() { SampleRate = 1 / Step, StartTime = First };

    [Fact]
    public void NpyWithoutTimesNeedsARate()
    {
        byte[][] files =
        [
            Npy("'<c16'", "40,", Pack("<f8", Pairs)),
            Npy("'>c8'", "40, 1", Pack(">f4", Pairs)),
            Npy("'|i1'", "40, 2", Pack("|i1", Pairs)),
            Npy("'<f2'", "2, 40", Pack("<f2", [.. I, .. Q])),
            Npy("'>i8'", "40L, 2L", Pack(">i8", [.. I, .. Q]), fortran: true),
            Npy("[('q', '<i4'), ('', '|V4'), ('i', '<i4')]", "40,", Pack("<i4", Weave(Q, Q, I))),
        ];
        Assert.All(files, bytes =>
        {
            AssertIsTheWaveform(WaveformFile.Read(Save("a.npy", bytes), Timed));
            AssertRefused(() => WaveformFile.Read(PathOf("a.npy")), "--sample-rate");
        });
    }

    [Fact]
    public void NpyTablesBringTheirTimes()
    {
        byte[][] files =
        [
            Npy("'<f8'", "40, 3", Pack("<f8", Weave(Times, I, Q))),
            Npy("'<f4'", "3, 40", Pack("<f4", [.. Times, .. I, .. Q])),
            Npy("'<c16'", "40, 2", Pack("<f8", Weave(Times, new double[Count], I, Q))),
            Npy("[('t', '<f8'), ('q', '<c16')]", "40,", Pack("<f8", Weave(Times, I, Q))),
        ];
        Assert.All(files, bytes => AssertIsTheWaveform(WaveformFile.Read(Save("a.npy", bytes))));
    }

    [Fact]
    public void ArraysAreChosenByNameOrByFlag()
    {
        AssertIsTheWaveform(WaveformFile.Read(Save("a.npz", Npz(("imag", Vector(Q)), ("real", Vector(I)), ("T", Vector(First, Times[^1]))))));

        string path = Save("b.npz", Npz(("tx", Vector(Q)), ("rx", Vector(I)), ("fs", Vector(8)), ("t0", Vector(First))));
        AssertRefused(() => WaveformFile.Read(path), "tx", "rx", "--variable");
        AssertRefused(() => WaveformFile.Read(path, new() { Variable = "y" }), "'y'", "rx");
        AssertIsTheWaveform(WaveformFile.Read(path, new() { Variable = "rx,tx" }));
    }

    [Fact]
    public void FlawsInArraysAreNamedByIndex()
    {
        AssertRefused(() => WaveformFile.Read(Save("a.npy", Vector(1, 2, double.NaN)), Timed), "index 2", "NaN");
        AssertRefused(() =>
            WaveformFile.Read(Save("a.npz", Npz(("t", Vector([.. Times[..20], .. Times[21..]])), ("q", Vector(I[1..]))))), "index 20", "evenly");
        AssertRefused(() => WaveformFile.Read(Save("a.npz", Npz(("t", Vector(Times[1..])), ("q", Vector(I))))), "39 times for 40 samples");
        AssertRefused(() => WaveformFile.Read(Save("a.npy", Npy("'|O'", "2,", new byte[99])), Timed), "pickled");
    }

    [Theory]
    [InlineData('<')]
    [InlineData('>')]
    public void MatFiles(char order)
    {
        var mat = new MadeMat(order);
        byte[][] files =
        [
            mat.File(mat.Matrix("t", 1, Times), mat.Matrix("field", Count, I, Q)),
            mat.File(mat.Compressed(mat.Matrix("table", Count, [.. Times, .. I, .. Q]))),
            mat.File(mat.Compressed(mat.Struct("s", ("dt", mat.Matrix("", 1, [Step])), ("y", mat.Matrix("", 1, I, Q)),
                ("tStart", mat.Matrix("", 1, [First]))))),
        ];
        Assert.All(files, bytes => AssertIsTheWaveform(WaveformFile.Read(Save("a.mat", bytes))));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(7u)]
    [InlineData(40u)]
    public void InfiniiumHdf5(uint? chunk)
    {
        string path = Save("a.h5", Infiniium(chunk));
        AssertIsTheWaveform(WaveformFile.Read(path));
        Assert.Equal(Q, WaveformFile.Read(path, new() { Variable = "channel 3" }).Samples.Select(sample => sample.Real));
    }

    [Fact]
    public void KeysightChannelsAndSegments()
    {
        AssertIsTheWaveform(WaveformFile.Read(Save("a.bin", Keysight(("1", 0, I), ("2", 0, Q)))));

        string three = Save("b.bin", Keysight(("1", 0, Q), ("3", 0, Times), ("4", 0, I)));
        AssertRefused(() => WaveformFile.Read(three), "3 channels", "--columns");
        AssertIsTheWaveform(WaveformFile.Read(three, new() { Columns = ["4", "1"] }));

        string segmented = Save("c.bin", Keysight(("1", 1, Q), ("1", 2, I), ("2", 1, I), ("2", 2, Q)));
        AssertRefused(() => WaveformFile.Read(segmented), "--segment");
        AssertIsTheWaveform(WaveformFile.Read(segmented, new() { Segment = 2 }));
    }

    [Fact]
    public void LeCroyTracesInTwoFiles()
    {
        string inPhase = Save("C1.trc", LeCroy('<', 2, I));
        AssertIsTheWaveform(WaveformFile.Read(inPhase, new() { QuadraturePath = Save("C2.trc", LeCroy('>', 1, Q)) }));
        AssertRefused(() => WaveformFile.Read(inPhase, new() { QuadraturePath = Save("C2.trc", LeCroy('<', 2, Q[1..])) }), "40 samples", "39");

        string sequence = Save("C3.trc", LeCroy('<', 2, I, Q));
        AssertRefused(() => WaveformFile.Read(sequence), "--segment");
        Signal second = WaveformFile.Read(sequence, new() { Segment = 2 });
        Assert.Equal(First + 1, second.Grid.First);
        Assert.Equal(Q, second.Samples.Select(sample => sample.Real));
    }

    [Fact]
    public void RawSamples()
    {
        AssertIsTheWaveform(WaveformFile.Read(Save("a.cf32", Pack("<f4", Pairs)), Timed));
        AssertIsTheWaveform(WaveformFile.Read(Save("a.bin", [1, 2, 3, .. Pack(">i2", Pairs)]), Timed with { SampleType = "ci16_be", HeaderBytes = 3 }));
        string quadrature = Save("q.raw", Pack("<i1", Q));
        AssertIsTheWaveform(WaveformFile.Read(Save("i.raw", Pack("<i1", I)), Timed with { SampleType = "int8", QuadraturePath = quadrature }));
        AssertIsTheWaveform(WaveformFile.Read(Save("a.npy", Vector(Pairs)), Timed with { Interleaved = true }));
        AssertRefused(() => WaveformFile.Read(PathOf("a.bin"), Timed), "--sample-type");
        AssertRefused(() => WaveformFile.Read(PathOf("a.bin"), Timed with { SampleType = "int16" }), "middle of a sample");
    }

    [Fact]
    public void SigMFWithChannelsAndHeaders()
    {
        Save("a.dat", [9, 9, .. Pack("<i2", Pairs[..20]), 9, .. Pack("<i2", Pairs[20..]), 9, 9, 9]);
        string meta = Save("a.sigmf-meta", """
            {"global": {"core:datatype": "ri16_le", "core:num_channels": 2, "core:sample_rate": 8, "core:dataset": "a.dat", "core:trailing_bytes": 3},
             "captures": [{"core:sample_start": 0, "core:header_bytes": 2}, {"core:sample_start": 10, "core:header_bytes": 1}]}
            """);
        AssertIsTheWaveform(WaveformFile.Read(meta, new() { StartTime = First }));
    }

    [Fact]
    public void SigMFNoticesLostData()
    {
        string data = Save("a.sigmf-data", Pack("<f4", Pairs));
        AssertRefused(() => WaveformFile.Read(data), ".sigmf-meta");
        Save("a.sigmf-meta", """{"global": {"core:datatype": "cf32_le"}, "captures": [{"core:sample_start": 41}]}""");
        AssertRefused(() => WaveformFile.Read(data, Timed), "cut short");
        Save("a.sigmf-meta", $$$"""{"global": {"core:datatype": "cf32_le", "core:sha512": "{{{new string('0', 128)}}}"}}""");
        AssertRefused(() => WaveformFile.Read(data, Timed), "sha512");
    }
}
