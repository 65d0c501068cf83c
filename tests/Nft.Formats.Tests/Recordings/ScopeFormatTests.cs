using Nft.Pipeline.Recordings;
using Nft.Pipeline.Tests.Files;
using static Nft.Pipeline.Tests.Recordings.Made;
using static Nft.Pipeline.Tests.Recordings.MadeScopes;

namespace Nft.Pipeline.Tests.Recordings;

public sealed class ScopeFormatTests : ScratchFiles
{
    [Theory]
    [InlineData(1, '>')]
    [InlineData(2, '<')]
    [InlineData(3, '<')]
    [InlineData(3, '>')]
    public void TektronixWfm(int version, char order)
    {
        string quadrature = Save("ch2.wfm", Wfm(version, order, "", Q));
        AssertIsTheWaveform(WaveformFile.Read(Save("ch1.wfm", Wfm(version, order, "", I)), new() { QuadraturePath = quadrature }));
        AssertIsTheWaveform(WaveformFile.Read(Save("iq.wfm", Wfm(version, order, "tekmeta!IQ_span", Pairs))));
        AssertRefused(() => WaveformFile.Read(Save("peak.wfm", Wfm(version, order, "tekmeta!", Pairs))), "minimum and maximum");

        string frames = Save("frames.wfm", Wfm(version, order, "", I, I, Q));
        AssertRefused(() => WaveformFile.Read(frames), "3 segments", "--segment");
        Signal third = WaveformFile.Read(frames, new() { Segment = 3 });
        Assert.Equal(First + Step / 2, third.Grid.First);
        Assert.Equal(Q, third.Samples.Select(sample => sample.Real));
    }

    [Fact]
    public void AChangedByteInAWfmFileIsNoticed()
    {
        byte[] bytes = Wfm(3, '<', "", I);
        bytes[^60] ^= 1;
        AssertRefused(() => WaveformFile.Read(Save("a.wfm", bytes)), "checksum");
    }

    [Fact]
    public void TektronixIsf()
    {
        string quadrature = Save("ch2.isf", [.. Isf(">i2", "ENV", Pairs), .. Isf("<u1", "Y", Q), (byte)'\n']);
        AssertIsTheWaveform(WaveformFile.Read(Save("ch1.isf", Isf(">i2", "Y", I)), new() { QuadraturePath = quadrature }));
        AssertIsTheWaveform(WaveformFile.Read(Save("both.isf", [.. Isf("<i2", "Y", I), .. Isf("<i1", "Y", Q)])));
        AssertRefused(() => WaveformFile.Read(Save("peak.isf", Isf(">i2", "ENV", Pairs))), "minimum and maximum");
    }

    [Theory]
    [InlineData("<f4")]
    [InlineData("<i1")]
    [InlineData("<i2")]
    [InlineData(">i2")]
    public void RohdeSchwarzExports(string type)
    {
        var (header, data) = RohdeSchwarz(type, (I, Q));
        AssertRefused(() => WaveformFile.Read(Save("a.Wfm.bin", data)), "a.bin");
        AssertIsTheWaveform(WaveformFile.Read(Save("a.bin", header)));
        Assert.Equal(Q, WaveformFile.Read(PathOf("a.Wfm.bin"), new() { Columns = ["CH3"] }).Samples.Select(sample => sample.Real));

        (header, data) = RohdeSchwarz(type, (Q, I), (I, Q));
        AssertRefused(() => WaveformFile.Read(Save("a.Wfm.bin", data)), "not of one export");
        AssertRefused(() => WaveformFile.Read(Save("a.bin", header)), "--segment");
        AssertIsTheWaveform(WaveformFile.Read(PathOf("a.Wfm.bin"), new() { Segment = 2 }));
    }

    [Fact]
    public void AnExportsHeaderIsNotWrittenOver()
    {
        Save("a.csv", "SignalResolution:0.125:\n");
        Assert.Throws<InvalidInputException>(() => WaveformFile.CheckOutput(PathOf("a.csv"), Save("a.Wfm.csv", "1\n2\n")));
    }

    [Theory]
    [InlineData("iq.wav", "RIFF<\0\0\0WAVEfmt ", "WAV")]
    [InlineData("run.tdms", "TDSm\u000E\0\0\0", "TDMS")]
    [InlineData("table.bin", "PAR1\0\0\0\0", "Parquet")]
    public void OtherFormatsAreNamedAndNeverTakenForSamples(string name, string start, string format)
    {
        AssertRefused(() => WaveformFile.Read(Save(name, start)), format);
        AssertRefused(() => WaveformFile.Read(PathOf(name), new() { SampleType = "int16", SampleRate = 1 }), format);
    }

    [Theory]
    [InlineData("\"core:global_index\": 0", "\"core:global_index\": 15", 15 / 8.0)]
    [InlineData("\"core:frequency\": 1e9", "\"core:frequency\": 2e9", 10 / 8.0)]
    [InlineData("\"core:datetime\": \"2026-01-01T10:00:00.0Z\"", "\"core:datetime\": \"2026-01-01T10:00:03.5Z\"", 3.5)]
    public void SigMFIsNotJoinedAcrossAGap(string first, string second, double start)
    {
        Save("a.sigmf-data", Pack("<f4", Pairs));
        string meta = Save("a.sigmf-meta", $$"""
            {"global": {"core:datatype": "cf32_le", "core:sample_rate": 8},
             "captures": [{"core:sample_start": 0, {{first}}}, {"core:sample_start": 10, {{second}}}, {"core:sample_start": 20}]}
            """);
        AssertRefused(() => WaveformFile.Read(meta), "2 segments", "--segment");
        AssertRefused(() => WaveformFile.Read(meta, new() { Segment = 7 }), "no segment 7");
        Signal later = WaveformFile.Read(meta, new() { Segment = 2 });
        Assert.Equal(start, later.Grid.First, 1e-12);
        Assert.Equal(I[10..], later.Samples.Select(sample => sample.Real));
    }

    [Fact]
    public void SegmentsInTextAreNotJoined()
    {
        string path = Save("a.csv", "LECROYWR,1,Waveform\nSegments,2,SegmentSize,3\nTime,Ampl\n0,1\n1,2\n2,3\n0,4\n1,5\n2,7\n");
        AssertRefused(() => WaveformFile.Read(path, new() { SampleRate = 1 }), "2 segments");
        Assert.Equal<Complex>([4, 5, 7], WaveformFile.Read(path, new() { Segment = 2 }).Samples);
        AssertRefused(() => WaveformFile.Read(Save("a.cs8", new byte[8]), new() { SampleRate = 1, Segment = 2 }), "no segment 2");
    }
}
