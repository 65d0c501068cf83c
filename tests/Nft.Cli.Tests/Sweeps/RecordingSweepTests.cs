using System.Text.Json.Nodes;
using static Nft.Cli.Tests.Sweeps.SweepFolder;

namespace Nft.Cli.Tests.Sweeps;

public sealed class RecordingSweepTests : IDisposable
{
    private readonly Tool tool = new();

    private string Folder => tool.PathOf("out");

    public void Dispose() => tool.Dispose();

    [Fact]
    public void ABrokenRecordingFailsAloneAndRunsAgainOnceItIsReplaced()
    {
        string config = tool.WriteConfig(""" "recordings": "lab/run*.csv", "bits": "payload.txt", "fiber.spans": [0] """);
        string payload = tool.PathOf("payload.txt");
        File.WriteAllText(payload, "0110100010111");
        Tool.Succeed("transmit", config, "-o", tool.PathOf("lab/run10.csv"), "--bits", payload, "--set", "fiber.spans=0");
        File.WriteAllText(tool.PathOf("lab/run2.csv"), "not a recording");

        var (exitCode, _, error) = Tool.Run("sweep", config, "-o", Folder);
        Assert.Equal(1, exitCode);
        Assert.Contains("error: At recording = lab/run2.csv", error, StringComparison.Ordinal);
        Assert.Contains("run10.csv: 're' and 'im' as I and Q", error, StringComparison.Ordinal);
        var rows = Rows(Folder);
        Assert.Equal(
            [("lab/run2.csv", "failed", ""), ("lab/run10.csv", "done", "0")],
            rows.Select(row => (row["recording"], row["status"], row["bitErrors"])));
        Assert.Contains("run2.csv", rows[0]["error"], StringComparison.Ordinal);

        Tool.Succeed("process", tool.PathOf("lab/run10.csv"), "--config", config, "-o", tool.PathOf("one"), "--bits", payload, "--set", "fiber.spans=0");
        Assert.Equal(JsonNode.Parse(File.ReadAllText(tool.PathOf("one/result.json")))!["evmDb"]!.ToJsonString(), rows[1]["evmDb"]);

        File.Copy(tool.PathOf("lab/run10.csv"), tool.PathOf("lab/run2.csv"), overwrite: true);
        Assert.Contains("2 of 2 points done; 1 ran now", Tool.Succeed("sweep", config, "-o", Folder), StringComparison.Ordinal);
        File.AppendAllText(tool.PathOf("lab/run10.csv"), "\n");
        Assert.Contains("2 points, 1 to run", Tool.Succeed("sweep", config, "-o", Folder, "--dry-run"), StringComparison.Ordinal);
        File.WriteAllText(payload, "01");
        Assert.Contains("0 of 2 points done", Tool.Run("sweep", config, "-o", Folder, "--merge").Output, StringComparison.Ordinal);
    }

    [Fact]
    public void ClusterTasksReadRecordingsAsTheSubmissionDoes()
    {
        File.WriteAllText(tool.PathOf("a.csv"), "1,2\n");
        string config = tool.WriteConfig(""" "zip": { "recordings": ["a.csv"], "modem.launchPowerDbm": [-3] } """);
        string output = Tool.Succeed(
            "sweep", config, "-o", Folder, "--slurm", "--dry-run", "--max-tasks", "9", "--sample-rate=8e10", "--columns", "I a,Q a");
        Assert.Equal(2, output.Split("--sample-rate 8e10 --columns 'I a,Q a'").Length - 1);
        Assert.Contains("recording = a.csv, modem.launchPowerDbm = -3", output, StringComparison.Ordinal);
    }
}
