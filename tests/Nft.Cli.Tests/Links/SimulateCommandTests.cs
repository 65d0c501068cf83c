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
