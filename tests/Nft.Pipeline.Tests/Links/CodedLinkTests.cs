using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using Nft.Pipeline.Sweeps;
using Nft.Pipeline.Tests.Files;
using Nft.Pipeline.Tests.Hosting;
using static Nft.Pipeline.Tests.Links.LinkRuns;

namespace Nft.Pipeline.Tests.Links;

public sealed class CodedLinkTests : ScratchFiles
{
    private const string WhiteNoise = "modem.scheme=ofdm fiber.spans=0 fiber.gammaPerWKm=0 receiver.detection=matched ";

    /// <summary>Hamming's code of 7 bits, with the zeros that pad the format's lines.</summary>
    private const string Hamming = "7 3\n3 4\n2 2 2 3 1 1 1\n4 4 4\n1 2 0\n1 3 0\n2 3 0\n1 2 3\n1 0 0\n2 0 0\n3 0 0\n1 2 4 5\n1 3 4 6\n2 3 4 7\n";

    /// <summary>The GMI of 16-QAM is 3.2 bits at an SNR of 10.2 dB, which 10.67 Gbaud have at an OSNR that is 3.7 dB lower.</summary>
    [Theory]
    [InlineData(1.2, true)]
    [InlineData(-0.2, false)]
    public void TheCodeWorksJustAboveTheGmiThresholdAndSaysWhenItDoesNot(double marginDb, bool works)
    {
        LinkResult result = Run(FormattableString.Invariant($"{WhiteNoise}frames=200 fec.rate=0.8 receiver.osnrDb={6.5 + marginDb}"));
        Assert.InRange(result.Ber, 0.03, 0.07);
        Assert.Equal(3 * 13_107, result.PostFecBits);
        Assert.Equal(works, result.GmiRateGbps > result.NetBitRateGbps);
        Assert.Equal((works, works), (result.PostFecBer == 0, result.Warnings.IsEmpty));
        Assert.Equal(0.8 * 256 / 6, result.NetBitRateGbps!.Value, 1e-3);
    }

    [Fact]
    public void TheRatesLeaveOutThePilots()
    {
        LinkResult plain = Run(WhiteNoise + "receiver.osnrDb=8");
        Assert.Equal(plain.GmiBitsPerSymbol * 64 / 6, plain.GmiRateGbps, 1e-9);
        Assert.Equal((null, null), (plain.NetBitRateGbps, plain.PostFecBer));
        LinkResult tracked = Run(WhiteNoise + "frames=64 fec.rate=0.5 receiver.phaseTracking=true receiver.pilotSpacingFrames=12");
        Assert.Equal(256 / 6.0 * 12 / 16, tracked.GmiRateGbps, 1e-6);
        Assert.Equal(128 / 6.0 * 12 / 16, tracked.NetBitRateGbps!.Value, 1e-6);
    }

    [Fact]
    public async Task LostFramesAreMadeUpForAndAnyPayloadHasTheLaunchPower()
    {
        var (frames, result) = await HostedLink.RunAsync(
            Config(WhiteNoise + "frames=150 fec.rate=0.8 receiver.osnrDb=14"),
            link => link.UsePayload([1]).AddStage("loss", LinkStage.Decode, frame => frame.Symbols[..(frame.Index % 16 == 0 ? 64 : 0)].Fill(double.NaN)));
        Assert.Equal(10, result.FailedFrames);
        Assert.Equal(Enumerable.Repeat((byte)1, 2 * 13_107), frames.SelectMany(frame => frame.Data));
        Assert.Equal([(63, 0), (127, 13_107)], frames.Where(frame => frame.Data.Length > 0).Select(frame => (frame.Number, frame.DataOffset)));
        Assert.Equal(-10, result.LaunchPowerDbm, 0.1);
    }

    [Fact]
    public async Task AUsersMatrixIsFoundBesideItsConfig()
    {
        File.WriteAllText(PathOf("hamming.alist"), "# A comment\n" + Hamming.Replace("\n", " \r\n", StringComparison.Ordinal));
        File.WriteAllText(PathOf("link.json"), """{ "frames": 50, "fec": { "alist": "hamming.alist" }, "sweep": { "seed": [1] } }""");
        LinkResult result = await Link.RunAsync(LinkConfig.Load(PathOf("link.json"), (WhiteNoise + "receiver.osnrDb=10").Split(' ')));
        Assert.Equal(50 * 256 / 7 * 4, result.PostFecBits!.Value, 4.0);
        Assert.InRange(result.PostFecBer!.Value, 0, result.Ber / 5);
        Assert.Equal(256 / 6.0 * 4 / 7, result.NetBitRateGbps!.Value, 0.08);

        string id = SweepPlan.Load(PathOf("link.json"), []).Points[0].Id;
        File.WriteAllText(PathOf("hamming.alist"), Hamming);
        Assert.NotEqual(id, SweepPlan.Load(PathOf("link.json"), []).Points[0].Id);
    }

    [Theory]
    [InlineData("7 3\n3", "3 7\n3", "line 1: there are 3 bits and 7 checks")]
    [InlineData("7 3\n3", "7 3.0\n3", "line 1: the numbers of bits and of checks have '3.0'")]
    [InlineData("2 2 2 3 1 1 1", "2 2 2 3 1 1", "line 3: the weights of the columns are 6 numbers, not 7")]
    [InlineData("4 4 4", "4 4 3", "line 4: the weights of the rows do not add up")]
    [InlineData("1 3 0", "0 2 0", "line 6: the checks of bit 2 are 1, but their weight was given as 2")]
    [InlineData("1 3 0", "1 4 0", "line 6: the checks of bit 2 have '4'")]
    [InlineData("1 3 0", "3 3 0", "line 6: the checks of bit 2 have an entry twice")]
    [InlineData("1 3 4 6", "1 3 4 7", "line 13: check 2 lists bit 7")]
    [InlineData("2 3 4 7\n", "", "line 13: the file ends before the bits of check 3")]
    [InlineData("2 3 4 7\n", "2 3 4 7\n1\n", "line 15: there is more")]
    public void AMalformedMatrixIsRefusedWithItsLine(string right, string wrong, string expected)
    {
        File.WriteAllText(PathOf("bad.alist"), Hamming.Replace(right, wrong, StringComparison.Ordinal));
        Assert.Contains(expected, Assert.Throws<InvalidInputException>(() => AlistFile.Read(PathOf("bad.alist"))).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("4 3\n2 2\n0 1 2 1\n2 0 2\n\n1\n1 3\n3\n2 3\n\n3 4\n", 2)]
    [InlineData("4 3\n2 2\n0 1 2 1\n2 0 2\n0 0\n1 0\n1 3\n3 0\n2 3\n0 0\n3 4\n", 2)]
    [InlineData("3 3\n2 2\n2 2 2\n2 2 2\n1 3\n1 2\n2 3\n1 2\n2 3\n1 3\n", 1)]
    public async Task AMatrixMayBeSquareOrHaveEmptyLines(string matrix, int dataBits)
    {
        File.WriteAllText(PathOf("odd.alist"), matrix);
        LinkConfig config = Config(WhiteNoise + "frames=3") with { Fec = new() { Alist = PathOf("odd.alist") } };
        LinkResult result = await Link.RunAsync(config);
        Assert.Equal((3 * 256 / (matrix[0] - '0') * dataBits, 0), (result.PostFecBits, result.PostFecBitErrors));
    }

    [Theory]
    [InlineData("2 2\n1 1\n1 1\n1 1\n1\n2\n1\n2\n", "leaves none for data")]
    [InlineData("2 1\n1 1\n0 0\n0\n", "line 4: no check has a bit")]
    public async Task AMatrixWithoutDataOrWithoutChecksIsRefused(string matrix, string expected)
    {
        File.WriteAllText(PathOf("void.alist"), matrix);
        LinkConfig config = Config(WhiteNoise) with { Fec = new() { Alist = PathOf("void.alist") } };
        Assert.Contains(expected, (await Assert.ThrowsAsync<InvalidInputException>(() => Link.RunAsync(config))).Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task ErrorsThatTheDecoderCannotSeeAreWarnedOf()
    {
        // A code that repeats each bit always finds a codeword.
        File.WriteAllText(PathOf("twice.alist"), "2 1\n1 2\n1 1\n2\n1\n1\n1 2\n");
        LinkResult result = await Link.RunAsync(Config(WhiteNoise + "receiver.osnrDb=4") with { Fec = new() { Alist = PathOf("twice.alist") } });
        Assert.InRange(result.PostFecBer!.Value, 1e-3, result.Ber);
        Assert.Contains("took some codewords for others", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public async Task WithoutACodeAPayloadThatMissesTheLaunchPowerIsWarnedOf()
    {
        // Zeros are a corner of 16-QAM, with 1.8 times the mean energy.
        var (_, result) = await HostedLink.RunAsync(Config(WhiteNoise + "frames=4"), link => link.UsePayload([0]));
        Assert.Equal(-10 + 10 * Math.Log10(1.8), result.LaunchPowerDbm, 0.1);
        Assert.Contains("not at the -10.0 dBm of random bits", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("fec.rate=0.8 frames=63", "Set frames to 64")]
    [InlineData("fec.rate=0.8 fec.alist=a.alist", "Set one of them to null")]
    [InlineData("fec.alist=absent.alist", "absent.alist")]
    public void ACodeThatCannotRunIsRefused(string settings, string expected) =>
        Assert.Contains(expected, Assert.Throws<InvalidInputException>(() => Run(WhiteNoise + settings)).Message, StringComparison.Ordinal);
}
