using System.Text.Json.Nodes;
using Nft.Cli.Tests.Captures;

namespace Nft.Cli.Tests.Links;

public sealed class PayloadTests
{
    /// <summary>109 frames and the preamble make a period whose FFT is quick. They hold one codeword, and 45 frames that are left over.</summary>
    private const string Noisy = "modem.scheme=ofdm modem.launchPowerDbm=-19 frames=109 fec.rate=0.7";

    private static readonly byte[] Bytes = [.. Enumerable.Range(0, 1401).Select(i => (byte)(i * i / 7))];

    [Fact]
    public void APayloadComesBackFromASimulationAsTheSameBytes()
    {
        using var tool = new Tool();
        string[] command = ["simulate", Lab.ConfigPath, "-o", tool.PathOf("out"), .. Noisy.Split(' ').SelectMany(setting => new[] { "--set", setting })];
        File.WriteAllBytes(tool.PathOf("payload.bin"), Bytes);
        Tool.Succeed([.. command, "--bits", tool.PathOf("payload.bin")]);
        Assert.Equal(Bytes, File.ReadAllBytes(tool.PathOf("out/decoded.bin")));
        Assert.InRange((double)JsonNode.Parse(File.ReadAllText(tool.PathOf("out/result.json")))!["ber"]!, 0.01, 0.07);

        Tool.Succeed(command);
        Assert.False(File.Exists(tool.PathOf("out/decoded.bin")));

        File.WriteAllBytes(tool.PathOf("payload.bin"), [.. Bytes, .. Bytes]);
        Assert.Contains("Set frames to 128", Tool.Run([.. command, "--bits", tool.PathOf("payload.bin")]).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void ACaptureThatBeginsWithinACodewordGivesItWithoutKnowingIt()
    {
        using var lab = new Lab(Noisy);
        File.WriteAllBytes(lab.Tool.PathOf("payload.bin"), Bytes);
        Signal field = lab.Arrive("--bits", lab.Tool.PathOf("payload.bin"));
        lab.Decode(new Oscilloscope(), field);
        Assert.Equal(Bytes, File.ReadAllBytes(Path.Combine(lab.Folder, "decoded.bin"))[..Bytes.Length]);

        JsonNode result = lab.Decode(new Oscilloscope(), field, "--bits", lab.Tool.PathOf("payload.bin"));
        Assert.Equal(Bytes, File.ReadAllBytes(Path.Combine(lab.Folder, "decoded.bin")));
        Assert.Equal((11_469, 0), ((int)result["postFecBits"]!, (int)result["postFecBitErrors"]!));
        Assert.Equal(0.7 * 256 / 6 * 109 / 128, (double)result["netBitRateGbps"]!, 1e-3);
    }
}
