using System.Text.Json.Nodes;
using static Nft.Cli.Tests.Sweeps.SweepFolder;

namespace Nft.Cli.Tests.Sweeps;

/// <summary>A folder that the first release left, with two points, is continued by this one.</summary>
public sealed class ModelRevisionTests : IDisposable
{
    private const string ThirdPoint = "--set=sweep.modem.launchPowerDbm=[-24,-22,-20]";

    private static readonly string Stored = Path.Combine(Tool.Repository, "tests", "Nft.Cli.Tests", "Compatibility", "Version1");

    private readonly Tool tool = new();

    public ModelRevisionTests()
    {
        string points = Directory.CreateDirectory(Path.Combine(Folder, "points")).FullName;
        Array.ForEach(PointFiles(Path.Combine(Stored, "sweep")), point => File.Copy(point, Path.Combine(points, Path.GetFileName(point))));
    }

    private string Folder => tool.PathOf("out");

    private IEnumerable<string> Revisions => Rows(Folder).Select(row => row["modelRevision"]);

    public void Dispose() => tool.Dispose();

    [Fact]
    public void OlderPointsAreKeptAndMarkedUntilTheyAreRecomputed()
    {
        var (exitCode, output, error) = Sweep(ThirdPoint);
        Assert.Equal(0, exitCode);
        Assert.Equal(["1", "2", "1"], Revisions);
        Assert.Contains("1 ran now", output, StringComparison.Ordinal);
        Assert.Matches("warning: Model revision 1 computed 2 of the points.*--recompute", error);
        string html = File.ReadAllText(Path.Combine(Folder, "report.html"));
        Assert.All(["Model revision 1 computed", "1 (older)", ">other model revision<"], text => Assert.Contains(text, html, StringComparison.Ordinal));

        (exitCode, output, error) = Sweep(ThirdPoint, "--recompute");
        Assert.Equal(0, exitCode);
        Assert.Equal(["2", "2", "2"], Revisions);
        Assert.Contains("2 ran now", output, StringComparison.Ordinal);
        Assert.DoesNotContain("revision", error + File.ReadAllText(Path.Combine(Folder, "report.html")), StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public void ShardsRecomputeTheirOwnPointsAndTheLastMerges()
    {
        Assert.Equal(0, Sweep("--recompute", "--shard", "1/2").ExitCode);
        Assert.False(File.Exists(Path.Combine(Folder, "results.csv")));
        Assert.Equal(0, Sweep("--recompute", "--shard", "0/2").ExitCode);
        Assert.Equal(["2", "2"], Revisions);
    }

    [Fact]
    public void SlurmTasksRecomputeAndTheirMergeDoesNot()
    {
        string output = Sweep("--recompute", "--slurm", "--max-tasks", "9", "--dry-run").Output;
        Assert.Contains("(model revision 1)\n2 points, 2 to run.", output.ReplaceLineEndings("\n"), StringComparison.Ordinal);
        Assert.Contains("--recompute \\\n  --points", output, StringComparison.Ordinal);
        Assert.Equal(2, output.Split("--recompute").Length);
    }

    [Fact]
    public void AFigureThatAPointLacksIsEmpty()
    {
        Edit(point => point.Remove("gmiBitsPerSymbol"));
        Assert.Equal(0, Sweep("--merge").ExitCode);
        Assert.All(Rows(Folder), row => Assert.Equal(("done", "128", ""), (row["status"], row["bits"], row["gmiBitsPerSymbol"])));
    }

    [Fact]
    public void PointsOfALaterRevisionAreNeverReplaced()
    {
        Edit(point => point["modelRevision"] = 99);
        var (_, output, error) = Sweep("--recompute");
        Assert.Contains("0 ran now", output, StringComparison.Ordinal);
        Assert.Matches("Model revision 99 .* Update nft", error);
    }

    [Fact]
    public void AFailureToRecomputeKeepsTheFiguresAndIsTold()
    {
        string path = PointFiles(Folder)[0], id = Path.GetFileNameWithoutExtension(path);
        File.WriteAllText(Path.ChangeExtension(path, ".failed.json"), $$"""{ "modelRevision": 2, "error": "No luck.", "point": "{{id}}" }""");
        Assert.Contains("No luck.", Sweep("--merge").Error, StringComparison.Ordinal);
        Assert.Equal(["1", "1"], Revisions);
    }

    private (int ExitCode, string Output, string Error) Sweep(params string[] flags) =>
        Tool.Run(["sweep", Path.Combine(Stored, "sweep.jsonc"), "-o", Folder, .. flags]);

    private void Edit(Action<JsonObject> change)
    {
        foreach (string path in PointFiles(Folder))
        {
            JsonObject point = JsonNode.Parse(File.ReadAllText(path))!.AsObject();
            change(point);
            File.WriteAllText(path, point.ToJsonString());
        }
    }
}
