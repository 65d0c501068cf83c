using System.Globalization;
using System.Text.RegularExpressions;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Tests.Files;
using static Nft.Pipeline.Tests.Recordings.Made;

namespace Nft.Pipeline.Tests.Recordings;

/// <summary>Tables as pandas and instruments write them. In a row, {0} is the time, {1} I, {2} Q, {3} the index and {4} twice that.</summary>
public sealed partial class ColumnChoiceTests : ScratchFiles
{
    [Theory]
    [InlineData(",t,a,b", "{4},{0},{1},{2}")]
    [InlineData("Unnamed: 0,t,a,b", "{3},{0},{1},{2}")]
    [InlineData(",Unnamed: 0,t,a,b", "{3},{4},{0},{1},{2}")]
    [InlineData("t,a,b,UNNAMED: 0", "{0},{1},{2},{3}")]
    [InlineData("0,1,2,", "{0:0.0##},{1:F1},{2:F1},")]
    [InlineData(",0", "{0:0.0##},({1}{2:+0;-0}j)")]
    [InlineData(",0,1,2", "{3},{0:0.0##},{1:F1},{2:F1}")]
    [InlineData("0,1,2", "{0:0.0##},{1:F1},{2:F1}")]
    [InlineData("", "{3},{0},{1},{2}")]
    [InlineData("t,rx_pa,tx_ps", "{0},{1},{2}")]
    [InlineData("t,amplitude I,amplitude Q,power", "{0},{1},{2},1")]
    public void AnIndexOrANumberedHeaderIsNoData(string header, string row) => AssertIsTheWaveform(WaveformFile.Read(Table(header, row)));

    [Theory]
    [InlineData(",q", "{3},({1}{2:+0;-0}j)")]
    [InlineData(",a,b", "{4},{1},{2}")]
    [InlineData("0,1", "{1:F1},{2:F1}")]
    public void AnIndexIsNoTime(string header, string row)
    {
        AssertRefused(() => WaveformFile.Read(Table(header, row)), "--sample-rate");
        AssertIsTheWaveform(WaveformFile.Read(PathOf("a.csv"), new() { SampleRate = 1 / Step, StartTime = First }));
    }

    [Theory]
    [InlineData("t,q,p")]
    [InlineData("t,r,i")]
    [InlineData("t,E_r,E_i")]
    [InlineData("Time,Amplitude,Quadrature")]
    [InlineData("t,Amplitude (V),Voltage (V)")]
    [InlineData("t,re_phi,im_phi")]
    [InlineData("t,i_mag,q_mag")]
    [InlineData("t,in-phase amplitude,quadrature amplitude")]
    public void TwoChannelsAreIAndQUnlessTheirNamesDenyIt(string header) => AssertIsTheWaveform(WaveformFile.Read(Table(header, "{0},{1},{2}")));

    [Theory]
    [InlineData("t,i_ma,q_ma", "{0},{1}e3,{2}e3")]
    [InlineData("t,I MA,Q UA", "{0},{1}e3,{2}e6")]
    [InlineData("t,i_nv,q_pA", "{0},{1}e9,{2}e12")]
    public void UnitsThatAreNoWordsCountInAnyLetterCase(string header, string row) => AssertIsTheWaveform(WaveformFile.Read(Table(header, row)));

    [Theory]
    [InlineData("{0:G15}", 40)]
    [InlineData("{0:R},{1:R}", 40)]
    [InlineData("{2:G6}", 40)]
    [InlineData("{2:R}", 39)]
    [InlineData("{2:G6},{3:G6}", 39)]
    public void AFirstRowOfZeroOrOfZeroAndOneIsASampleUnlessPandasWroteIt(string row, int count)
    {
        var random = new Random(1);
        IEnumerable<string> rows = Enumerable.Range(1, 39).Select(k =>
            string.Format(CultureInfo.InvariantCulture, row, Math.Sin(0.9 * k), Math.Cos(0.9 * k), random.NextDouble(), random.NextDouble()));
        string path = Save("a.csv", string.Join('\n', rows.Prepend(row.Contains(',') ? "0,1" : "0")));
        Assert.Equal(count, WaveformFile.Read(path, new() { SampleRate = 1 }).Samples.Length);
    }

    [Theory]
    [InlineData("elapsed_s,a,b", "0,{1},{2}")]
    [InlineData("a,b,sample_time", "{1},{2},{3}.{4}")]
    [InlineData("tx_ps,rx_ps", "{1},{2}")]
    public void BesideARateFlawedStampsAreNoSignal(string header, string row) =>
        AssertIsTheWaveform(WaveformFile.Read(Table(header, row), new() { SampleRate = 1 / Step, StartTime = First }));

    [Fact]
    public void AGapInTheIndexIsNoticed() =>
        AssertRefused(() => WaveformFile.Read(Save("a.csv", ",v\n0,1.5\n2,1.5\n4,1.5\n8,1.5\n"), new() { SampleRate = 1 }), "line 5", "missing rows");

    [Theory]
    [InlineData("0,1\n0.5,0.6\n1,0.37\n1.5,0.22\n", null)]
    [InlineData("0,1\n0.25,0.6\n0.5,0.37\n0.75,0.22\n", null)]
    [InlineData("0,1\n0.0998,0.995\n0.1987,0.9801\n0.2955,0.9553\n", 1.0)]
    public void ASampleThatLooksLikeANumberedHeaderStays(string text, double? rate) =>
        Assert.Equal(4, WaveformFile.Read(Save("a.csv", text), new() { SampleRate = rate }).Samples.Length);

    [Theory]
    [InlineData("x-axis,1,2,3,4")]
    [InlineData("t,4,3,2,1")]
    [InlineData("t,Channel A,Channel B,Channel C,Channel D")]
    [InlineData("t,v,v,v,v")]
    [InlineData("t,\"a,b\",c,d,e")]
    public void AdviceDoesWhatItSays(string header)
    {
        string path = Table(header, "{0},{1},{2},7,7");
        Match advice = Example().Match(Assert.Throws<InvalidInputException>(() => WaveformFile.Read(path)).Message);
        AssertIsTheWaveform(WaveformFile.Read(path, new() { Columns = advice.Groups[1].Value.Split(',') }));
    }

    [Theory]
    [InlineData("t,amp,phi", "--polar modulus")]
    [InlineData("t,phase,intensity", "--polar power")]
    [InlineData("t,q,intensity", "--columns q")]
    [InlineData("t,field,abs", "--columns field")]
    public void NamesThatAreNotThoseOfIAndQAreAskedAbout(string header, string advice) =>
        AssertRefused(() => WaveformFile.Read(Table(header, "{0},{1},{2}")), advice);

    [Theory]
    [InlineData("G")]
    [InlineData("E5")]
    public void PairsOfMinimumAndMaximumAreNamed(string format)
    {
        IEnumerable<string> stamps = Enumerable.Range(0, 50).Select(k => (k / 1000.0).ToString(format, CultureInfo.InvariantCulture));
        string path = Save("a.csv", "in s,C1 in V\n" + string.Concat(stamps.Select(stamp => $"{stamp},0.9\n{stamp},1.1\n")));
        AssertRefused(() => WaveformFile.Read(path), "minimum and maximum", "50 times 0.001 apart");
    }

    [GeneratedRegex("as in --columns \"?(.*?)\"?\\.$")]
    private static partial Regex Example();

    private string Table(string header, string row) => Save("a.csv", string.Join('\n',
        Times.Select((t, i) => string.Format(CultureInfo.InvariantCulture, row, t, I[i], Q[i], i, 2 * i)).Prepend(header)).TrimStart('\n'));
}
