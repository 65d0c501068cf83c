using System.Text.Json.Nodes;

namespace Nft.Cli.Tests.Links;

public sealed class SimulateCommandTests : IDisposable
{
    private static readonly string Configs = Path.Combine(Tool.Repository, "configs"), Ofdm = Path.Combine(Configs, "ofdm.jsonc");

    private readonly Tool tool = new();

    public static TheoryData<string> Examples => [.. Directory.GetFiles(Configs, "*.jsonc").Select(path => Path.GetFileNameWithoutExtension(path))];

    public void Dispose() => tool.Dispose();

    [Theory]
    [MemberData(nameof(Examples))]
    public void EveryExampleIsBuiltInAndRuns(string name)
    {
        Assert.Contains(name, Tool.Succeed("init"), StringComparison.Ordinal);
        Tool.Succeed("init", name, "-o", tool.PathOf("my link.jsonc"));
        Assert.Equal(File.ReadAllText(Path.Combine(Configs, name + ".jsonc")), File.ReadAllText(tool.PathOf("my link.jsonc")));
        Assert.True(File.Exists(tool.PathOf("config.schema.json")));
        JsonNode result = Simulate(tool.PathOf("my link.jsonc"), "--set", "frames=4");
        Assert.Equal((4, 0), ((int)result["frames"]!, (int)result["failedFrames"]!));
        Assert.InRange((double)result["ber"]!, 0, 0.2);
    }

    /// <summary>The EVMs are NFDMLab's for its recreations of the same links.</summary>
    [Theory]
    [InlineData("gui2018", 200, -7.5, 14.3, -21.6)]
    [InlineData("buelow2016", 100, 1.7, 7.0, -11.5)]
    public void TheReferenceLinksAreAsGoodAsThePeers(string name, int frames, double power, double rate, double evm)
    {
        JsonNode result = Simulate(Path.Combine(Configs, name + ".jsonc"), "--set", $"frames={frames}");
        Assert.Equal(power, (double)result["launchPowerDbm"]!, 0.15);
        Assert.Equal(rate, (double)result["bitRateGbps"]!, 0.05);
        Assert.InRange((double)result["evmDb"]!, evm - 2.5, evm + 0.5);
    }

    [Theory]
    [InlineData("reflection")]
    [InlineData("eigenvalues")]
    [InlineData("joint")]
    [InlineData("ofdm")]
    public void TheDefaultConfigRunsWithEveryOtherScheme(string scheme)
    {
        JsonNode result = Simulate(Path.Combine(Configs, "default.jsonc"), "--set", "frames=8", "--set", $"modem.scheme={scheme}");
        Assert.Equal(-10, (double)result["launchPowerDbm"]!, 0.3);
        Assert.InRange((double)result["ber"]!, 0, 0.12);
        Assert.Empty(result["warnings"]!.AsArray());
    }

    [Fact]
    public void TheResolvedConfigRepeatsTheRun()
    {
        JsonNode first = Simulate(Ofdm, "--set", "frames=10", "--set", "modem.launchPowerDbm=-20", "--threads", "2");
        Assert.Equal((double)first["bitErrors"]! / 2560, (double)first["ber"]!);
        Assert.InRange((double)first["ber"]!, (double)first["berInterval"]![0]!, (double)first["berInterval"]![1]!);
        File.WriteAllText(tool.PathOf("again.json"), first["config"]!.ToJsonString());
        Assert.Equal((double)first["evmDb"]!, (double)Simulate(tool.PathOf("again.json"), "--threads", "1")["evmDb"]!);
    }

    [Theory]
    [InlineData("ofdm.jsonc: modem.carrier is not a known key. Did you mean modem.carriers?", "--set", "modem.carrier=3")]
    [InlineData("modem.frameNs", "--set", "modem.frameNs=1")]
    [InlineData("--threads", "--threads", "-1")]
    public void BadInputIsExplainedAndLeavesNothingBehind(string expected, params string[] flags)
    {
        var (exitCode, _, error) = Tool.Run(["simulate", Ofdm, "-o", tool.PathOf("out"), .. flags]);
        Assert.Equal(2, exitCode);
        Assert.Contains(expected, error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(tool.PathOf("out")));
    }

    [Fact]
    public void NoFileOfTheUsersIsOverwritten()
    {
        string mine = tool.PathOf("result.json");
        File.WriteAllText(mine, "{}");
        Assert.Equal(2, Tool.Run("simulate", mine, "-o", tool.PathOf("")).ExitCode);
        Assert.Equal(2, Tool.Run("simulate", Ofdm, "-o", mine).ExitCode);
        Assert.Equal(2, Tool.Run("init", "ofdm", "-o", mine).ExitCode);
        Assert.Equal(2, Tool.Run("init", "nothing", "-o", mine, "--force").ExitCode);
        Assert.Equal("{}", File.ReadAllText(mine));
    }

    private JsonNode Simulate(string config, params string[] flags)
    {
        Assert.Contains("EVM", Tool.Succeed(["simulate", config, "-o", tool.PathOf("out"), .. flags]), StringComparison.Ordinal);
        return JsonNode.Parse(File.ReadAllText(tool.PathOf("out/result.json")))!;
    }
}
