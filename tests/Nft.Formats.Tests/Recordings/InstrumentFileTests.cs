using Nft.Pipeline.Recordings;

namespace Nft.Pipeline.Tests.Recordings;

/// <summary>Public files from real instruments, against what NumPy, SciPy and h5py find in them.</summary>
public sealed class InstrumentFileTests
{
    private static readonly string? Folder = Find();

    [RecordingsTheory]
    [InlineData("csv-keysight/Sinusoid_5g_125m_scalefactors.csv", 15969, -3.118267e-09, 3.90625e-13, 0.04422743, 1.12564477, 0)]
    [InlineData("csv-keysight/scope_0.csv", 2000, -1e-06, 1e-09, -0.00040201005, -1.37105526, -1.59959797)]
    [InlineData("csv-rigol/DS1102E-D.csv", 600, -0.00059999997, 2e-06, -1.28, 894.88, 1640.8)]
    [InlineData("csv-rigol/DS2072A-1.csv", 1400, -0.0035, 5e-06, 0.024, 230.84, 210.232)]
    [InlineData("csv-rs/WV2O.CSV", 10000, -0.6, 0.00012, 5.416523, 77838.4082, 78854.3457, "C1,C3")]
    [InlineData("csv-rs/rs_rtp_02.Wfm.csv", 4000, 0, 1, -0.031620555, 2026.05535, -71.889328)]
    [InlineData("csv-tektronix/iq_waveform.csv", 7250, -0.0014494075, 4.000017e-07, 0.1625, 61.5539062, 0)]
    [InlineData("csv-tektronix/iq_waveform.csv", 3625, -0.0014494075, 8.000035e-07, 0.1625, 603.899688, -542.345781, null, true)]
    [InlineData("csv-tektronix/test.csv", 5208, -0.001, 3.840246e-07, -0.0340000019, 11.1100007, 10.9020009)]
    [InlineData("keysight-bin/dual.bin", 4000, -1e-06, 5e-10, 0.180904388, -264.924812, -107.417047)]
    [InlineData("keysight-h5/Sinusoid_5g_125m.h5", 15969, -3.12213673657e-09, 3.90625e-13, 0.0295785407, -0.54197213, 0)]
    [InlineData("lecroy-trc/pulse.trc", 502, -1.20745006618e-07, 9.99999972e-10, -0.0239590406, 3.52393953, 0)]
    [InlineData("mat/Sinusoid_5g_125m.mat", 15969, -3.12157611336e-09, 3.90625e-13, 0.038343457, 0.414343718, 0)]
    [InlineData("mat/complex_v7.3.mat", 7, 0, 1, 1, 0, 1)]
    [InlineData("mat/iq_waveform.mat", 3625, -0.0014494075, 8.000035e-07, 0.1625, 603.899688, -542.345781)]
    [InlineData("npy/iq_data.npy", 7250, 0, 1, 1040, 393945, 0)]
    [InlineData("rs-bin/rs_rtp_01.Wfm.bin", 4000, -0.0025, 1.25e-06, -0.0316205546, 2026.055376, 0)]
    [InlineData("tektronix-binary/analog_waveform.wfm", 50000, -9.99966406e-07, 4e-11, -0.148, -149.16, 0)]
    [InlineData("tektronix-binary/tek0000CH1.isf", 100000, -4.03e-04, 2e-08, 4.96, 325754.24, 0)]
    [InlineData("sigmf/0x0.sigmf-meta", 1700, 0, 1, 1000, 25901, 91560)]
    public void GivesItsContents(
        string name, int count, double start, double step, double first, double sumI, double sumQ, string? columns = null, bool interleaved = false)
    {
        var options = new ReadOptions { SampleRate = step == 1 ? 1 : null, Columns = columns?.Split(','), Interleaved = interleaved };
        Signal signal = WaveformFile.Read(Path.Combine(Folder!, name), options);
        Assert.Equal(count, signal.Samples.Length);
        Assert.Equal(start, signal.Grid.First, 2e-7 * Math.Abs(start));
        Assert.Equal(step, signal.Grid.Step, 2e-7 * step);
        Assert.Equal(first, signal.Samples[0].Real, 1e-8 * Math.Abs(first));
        Assert.Equal(sumI, signal.Samples.Sum(sample => sample.Real), 1e-8 * Math.Abs(sumI));
        Assert.Equal(sumQ, signal.Samples.Sum(sample => sample.Imaginary), 1e-8 * Math.Abs(sumQ));
    }

    private static string? Find()
    {
        var checkout = new DirectoryInfo(AppContext.BaseDirectory);
        while (checkout is not null && !File.Exists(Path.Combine(checkout.FullName, "Nft.sln")))
        {
            checkout = checkout.Parent;
        }

        string folder = Environment.GetEnvironmentVariable("NFT_RECORDINGS") ?? Path.Join(checkout?.Parent?.FullName, "shared", "recordings");
        return Directory.Exists(folder) ? folder : null;
    }

    private sealed class RecordingsTheoryAttribute : TheoryAttribute
    {
        public RecordingsTheoryAttribute() => Skip = Folder is null ? "The instrument files are absent; NFT_RECORDINGS names their folder." : null;
    }
}
