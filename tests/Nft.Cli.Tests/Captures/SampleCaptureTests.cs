using System.Text.Json.Nodes;
using Nft.Pipeline.Captures;
using Nft.Pipeline.Configuration;

namespace Nft.Cli.Tests.Captures;

/// <summary>The capture in data/ also pins the pattern: users' old recordings must keep decoding. With NFT_UPDATE_CAPTURE=1 it is made anew.</summary>
public sealed class SampleCaptureTests
{
    [Fact]
    public void TheSampleCaptureDecodes()
    {
        string folder = Path.Combine(Tool.Repository, "data", "capture");
        string capture = Path.Combine(folder, "simulated.csv"), link = Path.Combine(folder, "link.jsonc");
        if (Environment.GetEnvironmentVariable("NFT_UPDATE_CAPTURE") == "1")
        {
            var config = LinkConfig.Load(link);
            Oscilloscope scope = Oscilloscope.Faulty with { SampleRate = 50e9, OffsetHz = 200e6, ClockPpm = 20 };
            File.WriteAllText(capture, scope.ToCsv(scope.Record(Oscilloscope.ThroughFiber(Capture.Transmit(config), config))));
        }

        using var tool = new Tool();
        Tool.Succeed("process", capture, "--config", link, "-o", tool.PathOf("out"));
        JsonNode result = JsonNode.Parse(File.ReadAllText(tool.PathOf("out/result.json")))!;
        Assert.Equal(-15, (double)result["evmDb"]!, 0.7);
        Assert.InRange((double)result["ber"]!, 5e-4, 6e-3);
        Assert.Empty(result["warnings"]!.AsArray());
    }
}
