using Nft.Pipeline.Captures;
using Nft.Vectors;

namespace Nft.Cli.Tests.Captures;

public sealed class TransmitTests
{
    private const string BackToBack = "modem.scheme=ofdm fiber.spans=0";

    [Fact]
    public void APeriodHasItsPreambleItsFramesAndTheLaunchPower()
    {
        using var lab = new Lab();
        Signal pattern = lab.Transmit();
        Assert.Equal((19 + 45) * 6, pattern.Grid.Count * pattern.Grid.Step * 1e9, 1e-6);
        Assert.Equal(-40, 10 * Math.Log10(pattern.Samples.Average(sample => sample.Norm())), 0.15);
    }

    [Fact]
    public void AGeneratorsRateAndScaleKeepThePattern()
    {
        using var lab = new Lab(BackToBack);
        Signal pattern = lab.Transmit("--sample-rate", "63.9e9", "--full-scale", "127");
        Assert.Equal(63.9, 1e-9 / pattern.Grid.Step, 1e-9);
        Assert.Equal(127, pattern.Samples.Max(sample => Math.Max(Math.Abs(sample.Real), Math.Abs(sample.Imaginary))));
        Assert.InRange((double)lab.Decode(new Oscilloscope { VoltsPerRootWatt = 1e-3 }, pattern)["evmDb"]!, -60, -30);
    }

    [Fact]
    public void TheReceiversSettingsDoNotChangeThePattern()
    {
        using var lab = new Lab(BackToBack);
        Assert.InRange((double)lab.Decode(new Oscilloscope(), lab.Transmit(), "--set", "channel.sampleRateGHz=120")["evmDb"]!, -60, -30);
    }

    [Fact]
    public void BitsSavedAsNumbersAreRead()
    {
        using var tool = new Tool();
        File.WriteAllText(tool.PathOf("bits.csv"), "\uFEFF# payload 1\r\n1.000e+00,0.0\r\n\r\n011;1\r\n");
        Assert.Equal([1, 0, 0, 1, 1, 1], BitFile.Read(tool.PathOf("bits.csv")));
    }

    [Fact]
    public void RawBytesAreSentHighestBitFirstAndRepeated()
    {
        using var lab = new Lab(BackToBack);
        string bits = lab.Tool.PathOf("payload.bin");
        File.WriteAllBytes(bits, [0x81, 0x2F, 0x60]);
        Assert.Equal(0, (int)lab.Decode(new Oscilloscope { Start = 0 }, lab.Transmit("--bits", bits), "--bits", bits)["bitErrors"]!);
        Assert.StartsWith("10000001001011110110000010000001", lab.DecodedBits[0], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("0 1\n1 2", "", "line 2: '2' is not a bit")]
    [InlineData(" \n", "", "holds no bits")]
    [InlineData("01011", "--set modem.carriers=1 --set frames=1", "Set frames to 2")]
    [InlineData("01", "--sample-rate 64", "cannot hold")]
    [InlineData("01", "--granularity 2.5", "whole number")]
    [InlineData("01", "--codes 8 --full-scale 1", "from 3 to 127")]
    [InlineData("01", "--full-scale 0", "above 0")]
    [InlineData("01", "--set frames=100000", "Lower frames")]
    [InlineData("01", "--set capture.syncFrames=1", "too short")]
    public void BadInputIsRefused(string payload, string flags, string message)
    {
        using var tool = new Tool();
        File.WriteAllText(tool.PathOf("bits.txt"), payload);
        string[] command = ["transmit", Lab.ConfigPath, "--set", "modem.scheme=ofdm", "-o", tool.PathOf("x.csv"), "--bits", tool.PathOf("bits.txt")];
        var (exitCode, _, error) = Tool.Run([.. command, .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        Assert.Equal(2, exitCode);
        Assert.Contains(message, error, StringComparison.Ordinal);
        Assert.False(File.Exists(tool.PathOf("x.csv")));
    }

    [Fact]
    public void DecodedBitsNeverReplaceThePayload()
    {
        using var lab = new Lab(BackToBack);
        string bits = Path.Combine(Directory.CreateDirectory(lab.Folder).FullName, "bits.txt");
        File.WriteAllText(bits, "0110");
        Assert.Equal(2, lab.Process(new Oscilloscope(), new Oscilloscope().Record(lab.Transmit("--bits", bits)), "--bits", bits).ExitCode);
        Assert.Equal("0110", File.ReadAllText(bits));
    }
}
