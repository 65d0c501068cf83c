using System.Diagnostics;
using System.Text.Json.Nodes;
using Nft.Cli.Reports;
using Nft.Cli.Reports.Sweeps;
using Nft.Cli.Sweeps;
using Nft.Pipeline.Sweeps;
using OxyPlot.Series;
using static Nft.Cli.Tests.Sweeps.SweepFolder;

namespace Nft.Cli.Tests.Sweeps;

public sealed class SweepCommandTests : IDisposable
{
    private readonly Tool tool = new();

    private string Folder => tool.PathOf("out");

    public void Dispose() => tool.Dispose();

    [Fact]
    public void EachRowIsWhatSimulateGives()
    {
        string config = tool.WriteConfig(SixPoints);
        Tool.Succeed("sweep", config, "-o", Folder);
        var rows = Rows(Folder);
        Assert.Equal(["-24 6", "-24 12", "-22 6", "-22 12", "-20 6", "-20 12"], rows.Select(row => $"{row["modem.launchPowerDbm"]} {row["fiber.spans"]}"));

        Tool.Succeed("simulate", config, "-o", tool.PathOf("one"), "--set", "modem.launchPowerDbm=-22", "--set", "fiber.spans=6");
        JsonNode single = JsonNode.Parse(File.ReadAllText(tool.PathOf("one/result.json")))!;
        Assert.All(["bits", "bitErrors", "ber", "evmDb"], name => Assert.Equal(single[name]!.ToJsonString(), rows[2][name]));
        Assert.Equal(single["berInterval"]![1]!.ToJsonString(), rows[2]["berHigh"]);
    }

    [Fact]
    public void AWholeRunThreeShardsAndAKilledRunAgree()
    {
        string config = tool.WriteConfig(SixPoints + """, "repeats": 3, "stopAtBitErrors": [1000] """, frames: 40);
        Tool.Succeed("sweep", config, "-o", Folder);
        Assert.Contains(Rows(Folder), row => row["frames"] != "40");

        string shards = tool.PathOf("shards");
        Tool.Succeed("sweep", config, "-o", shards, "--shard", "2/3", "--threads", "1");
        Assert.Equal(6, PointFiles(shards).Length);
        Assert.False(File.Exists(Path.Combine(shards, "results.csv")));
        Parallel.ForEach(["1/3", "0/3"], shard => Tool.Succeed("sweep", config, "-o", shards, "--shard", shard));
        Assert.Equal(Figures(Folder), Figures(shards));

        string killed = tool.PathOf("killed");
        using (Process process = Process.Start(Command([.. SlurmFlags.Tool(), "sweep", config, "-o", killed, "--threads", "1"]))!)
        {
            WaitUntil(() => PointFiles(killed).Length > 0, 1);
            process.Kill();
            process.WaitForExit();
        }

        int kept = PointFiles(killed).Length;
        Assert.InRange(kept, 1, 17);
        Assert.Contains($"{18 - kept} ran now", Tool.Succeed("sweep", config, "-o", killed), StringComparison.Ordinal);
        Assert.Equal(Figures(Folder), Figures(killed));
    }

    [Fact]
    public void OnlyNewChangedAndDamagedPointsRun()
    {
        string config = tool.WriteConfig(""" "modem.launchPowerDbm": { "from": -20.3, "to": -20.1, "step": 0.1 } """);
        Expect(3);
        string[] before = Figures(Folder);
        Expect(0);
        File.WriteAllText(PointFiles(Folder)[0], File.ReadAllText(PointFiles(Folder)[0])[..100]);
        File.Copy(PointFiles(Folder)[2], PointFiles(Folder)[1], overwrite: true);
        Expect(2);
        Assert.Equal(before, Figures(Folder));
        Expect(2, "--set", "sweep.modem.launchPowerDbm=-20.4:-20:5");
        Assert.Equal(before, Figures(Folder)[1..4]);
        Expect(0, "--set", "fiber.spans=12", "--set", "modem.launchPowerDbm=-20.20");
        Expect(3, "--set", "amplifier.noiseFigureDb=5");
        Assert.Empty(before.Intersect(Figures(Folder)));

        void Expect(int ran, params string[] flags) =>
            Assert.Contains($"; {ran} ran now", Tool.Succeed(["sweep", config, "-o", Folder, .. flags]), StringComparison.Ordinal);
    }

    [Fact]
    public void APointThatCannotBeStoredStopsTheSweepAndLosesNothingElse()
    {
        string config = tool.WriteConfig(SixPoints);
        Assert.Equal(1, Tool.Run("sweep", config, "-o", Folder, "--merge").ExitCode);
        Assert.All(Rows(Folder), row => Assert.Equal("pending", row["status"]));
        DirectoryInfo obstacle = Directory.CreateDirectory(Path.Combine(Folder, "points", Rows(Folder)[2]["point"] + ".json"));

        var (exitCode, _, error) = Tool.Run("sweep", config, "-o", Folder, "--threads", "1");
        Assert.Equal((1, 2), (exitCode, PointFiles(Folder).Length));
        Assert.Contains("the same command continues", error, StringComparison.Ordinal);
        obstacle.Delete();
        Assert.Contains("4 ran now", Tool.Succeed("sweep", config, "-o", Folder), StringComparison.Ordinal);
    }

    [Fact]
    public void ADryRunListsThePointsAndWritesNothing()
    {
        string output = Tool.Succeed("sweep", tool.WriteConfig(SixPoints), "-o", Folder, "--dry-run");
        Assert.Equal(6, output.Split("pending modem.launchPowerDbm = ").Length - 1);
        Assert.Matches("Estimated time: [0-9]+ s", output);
        Assert.False(Directory.Exists(Folder));
    }

    [Theory]
    [InlineData(""" "fiber.spans": [6, 12, -1] """, "At fiber.spans = -1")]
    [InlineData(SixPoints, "I from 0 to N - 1", "--shard", "3/3")]
    [InlineData(SixPoints, "exclude each other", "--shard", "0/3", "--merge")]
    [InlineData(SixPoints, "Add --slurm", "--partition", "main")]
    [InlineData(SixPoints, "--time is 'a b'", "--slurm", "--dry-run", "--max-tasks", "2", "--time", "a b")]
    [InlineData(SixPoints, "Add sweep.recordings", "--sample-rate", "1e9")]
    public void BadInputIsRefusedBeforeAnyPointRuns(string axes, string expected, params string[] flags)
    {
        var (exitCode, _, error) = Tool.Run(["sweep", tool.WriteConfig(axes), "-o", Folder, .. flags]);
        Assert.Equal(2, exitCode);
        Assert.Contains(expected, error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(Folder));
    }

    [Fact]
    public void NamesStayTextInTheTableAndTheReport()
    {
        string config = tool.WriteConfig("""
            "variants": { "=1+1, \"x\"": {}, "<script>{0}": { "amplifier.noise": false } },
                "frames": [4, 8], "modem.launchPowerDbm": [-20, -16], "repeats": 2
            """);
        Tool.Succeed("sweep", config, "-o", Folder);
        Assert.Equal(["'=1+1, \"x\"", "<script>{0}"], Rows(Folder).Select(row => row["variant"]).Distinct());
        Assert.All(Rows(Folder), row => Assert.Equal(row["frames"], row["result.frames"]));

        string html = File.ReadAllText(Path.Combine(Folder, "report.html"));
        string[] expected =
            ["&lt;script&gt;{0}", "Launch power (dBm)", "HD-FEC", "no errors: upper bound", "Q (dB)", "GMI (bits a symbol)", "log10 BER", ">best<"];
        Assert.All(expected, text => Assert.Contains(text, html, StringComparison.Ordinal));
        Assert.DoesNotMatch("(?i)<script|src=|href=|exception", html);
    }

    [Fact]
    public void ThePlotsPoolTheSeedsOfAPoint()
    {
        string config = tool.WriteConfig(""" "modem.launchPowerDbm": [-24, -20], "repeats": 2 """);
        string output = Tool.Succeed("sweep", config, "-o", Folder);
        double Mean(string name, Func<double, double> map) => Rows(Folder)[2..].Average(row => map(double.Parse(row[name], provider: null)));
        double evm = 10 * Math.Log10(Mean("evmDb", decibels => Math.Pow(10, decibels / 10)));
        Assert.Contains($"Best: modem.launchPowerDbm = -20: BER {Mean("ber", ber => ber):0.0e0}, EVM {evm:0.0} dB", output, StringComparison.Ordinal);
    }

    [Fact]
    public void TheBestOfRepeatsIsAllOfThemAndNotTheLuckiest()
    {
        string output = Tool.Succeed("sweep", tool.WriteConfig(""" "repeats": 5 """), "-o", Folder, "--set", "modem.launchPowerDbm=-22");
        double[] Column(string name) => [.. Rows(Folder).Select(row => double.Parse(row[name], provider: null))];
        double pooled = Column("bitErrors").Sum() / Column("bits").Sum();
        Assert.Matches($"Best: all seeds together: BER {pooled:0.0e0}, .*over 5 seeds", output);
        Assert.All(Column("pooledBer"), ber => Assert.Equal(pooled, ber, 1e-15));
        Assert.InRange(pooled, Column("pooledBerLow")[0], Column("pooledBerHigh")[0]);
    }

    [Fact]
    public void NoLineJoinsAnUpperBound()
    {
        string config = tool.WriteConfig(""" "modem.launchPowerDbm": [-24, -22, -10, -8], "fiber.spans": [12], "fiber.gammaPerWKm": [0] """, frames: 2);
        Tool.Succeed("sweep", config, "-o", Folder);
        Assert.Equal([false, false, true, true], Rows(Folder).Select(row => row["bitErrors"] == "0"));

        var grid = new SweepGrid(new SweepResults(SweepPlan.Load(config, []), new PointStore(Folder)));
        var lines = new CurveCharts(grid, 0).Ber().Model.Series.OfType<LineSeries>().Where(line => line.Color == Chart.Color(0));
        Assert.Equal([-24, -22], lines.SelectMany(line => line.Points).Where(point => point.IsDefined()).Select(point => point.X).Distinct());
    }

    [UnixFact]
    public async Task AHugeDryRunEstimatesBeforeItChecksAndAnswersATerminationRequest()
    {
        string config = tool.WriteConfig(""" "modem.launchPowerDbm": "-20:-10:100", "fiber.spanKm": "50:100:1000" """, frames: 1);
        using Process process = Process.Start(Command([.. SlurmFlags.Tool(), "sweep", config, "--dry-run", "--threads", "1"]))!;
        string? line;
        do
        {
            line = await process.StandardError.ReadLineAsync();
        }
        while (line?.StartsWith("Estimated time", StringComparison.Ordinal) == false);
        Execute(Command("sh", "-c", $"kill -TERM {process.Id}"));
        Assert.Equal("", await process.StandardOutput.ReadToEndAsync());
        Assert.Contains("Interrupted", await process.StandardError.ReadToEndAsync(), StringComparison.Ordinal);
        await process.WaitForExitAsync();
        Assert.Equal(1, process.ExitCode);
    }
}
