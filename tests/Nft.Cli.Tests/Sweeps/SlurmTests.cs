using System.Diagnostics;
using System.Text.RegularExpressions;
using Nft.Cli.Sweeps;
using Nft.Pipeline.Sweeps.Slurm;
using static Nft.Cli.Tests.Sweeps.SweepFolder;

namespace Nft.Cli.Tests.Sweeps;

public sealed class SlurmTests : IDisposable
{
    private const string AwkwardName = "Bo's \"best\" $HOME 100%a `runs`";

    /// <summary>Set by .ci/with-slurm alone. SLURM_CONF would not do, since a real cluster may set that.</summary>
    private static readonly string? TestCluster = Environment.GetEnvironmentVariable("NFT_TEST_SLURM_CONF");

    private readonly Tool tool = new();

    public void Dispose() => tool.Dispose();

    [Theory]
    [InlineData("MaxArraySize            = 1001\nMaxJobCount = 5\n", 1001)]
    [InlineData("MaxArraySize = 40001\nSchedulerParameters = defer,max_array_tasks=200,bf_continue\n", 200)]
    [InlineData("", 1000)]
    public void TheArrayLimitIsTheLeastThatTheClusterStates(string config, int limit) => Assert.Equal(limit, SlurmCluster.ArrayLimit(config));

    [Fact]
    public void ADryRunShowsTheScriptsAndWritesNothing()
    {
        string output = Tool.Succeed(
            "sweep", tool.WriteConfig(SixPoints), "-o", tool.PathOf("it's out"), "--slurm", "--dry-run", "--max-tasks", "4", "--threads", "2",
            "--partition", "short", "--time", "1-2:00", "--account", "optics", "--sbatch=--mem=4G");
        string[] expected =
        [
            "#SBATCH --array=0-3\n", "#SBATCH --cpus-per-task=2\n", "#SBATCH --partition=short\n", "#SBATCH --time=1-2:00\n", "#SBATCH --account=optics\n",
            "--mem=4G", @"it'\''s out'", "$SLURM_ARRAY_TASK_ID/4", "--dependency=afterany", "--merge",
        ];
        Assert.All(expected, text => Assert.Contains(text, output, StringComparison.Ordinal));
        Assert.False(Directory.Exists(tool.PathOf("it's out")));
    }

    [SlurmFact]
    public void AfterATaskIsKilledASecondSubmissionCompletesTheSweep()
    {
        Assert.Matches("ClusterName += nfttest\n", OnCluster("scontrol", "show", "config"));
        string config = tool.WriteConfig(SixPoints, AwkwardName + ".jsonc"), folder = tool.PathOf(AwkwardName), whole = tool.PathOf("whole");
        Tool.Succeed("sweep", config, "-o", whole, "--set", "seed=7");
        string[] submit = [.. SlurmFlags.Tool(),
            "sweep", config, "-o", folder, "--set", "seed=7", "--slurm", "--partition", "main", "--time", "5", "--account", "optics"];

        Match jobs = Regex.Match(OnCluster([.. submit, "--sbatch=--hold"]), "6 points as job ([0-9]+), an array of 3 tasks. Job ([0-9]+)");
        var (array, merge) = (jobs.Groups[1].Value, jobs.Groups[2].Value);
        Assert.Equal("main 5:00 optics", OnCluster("squeue", "--noheader", "--jobs", array, "--format=%P %l %a"));

        // Waiting tasks must not notice an edit.
        string text = File.ReadAllText(config);
        File.WriteAllText(config, "{}");

        // A pipe in place of one point's file holds the first task up, so that it is certain to be running when it is killed.
        string pipe = Path.Combine(Directory.CreateDirectory(Path.Combine(folder, "points")).FullName, Rows(whole).Min(row => row["point"]) + ".json");
        Execute(Command("mkfifo", pipe));
        OnCluster("scontrol", "release", $"{array},{merge}");
        Task<FileStream> opening = Task.Run(() => new FileStream(pipe, FileMode.Open, FileAccess.Write, FileShare.ReadWrite));
        WaitUntil(() => opening.IsCompleted, 50);
        File.Delete(pipe);
        OnCluster("scancel", "--full", "--signal=KILL", $"{array}_0");
        WaitForAllJobs();
        opening.GetAwaiter().GetResult().Dispose();
        Assert.Equal(["done", "done", "done", "done", "pending", "pending"], Rows(folder).Select(row => row["status"]).Order());
        Assert.Equal(4, Directory.GetFiles(folder, "*.log", SearchOption.AllDirectories).Length);

        File.WriteAllText(config, text);
        Assert.Contains("Submitted 2 points", OnCluster(submit), StringComparison.Ordinal);
        WaitForAllJobs();
        Assert.Equal(Figures(whole), Figures(folder));
        Assert.Contains("6 of 6 points done; 0 ran now", OnCluster(submit), StringComparison.Ordinal);
    }

    private static void WaitForAllJobs() => WaitUntil(() => OnCluster("squeue", "--noheader").Length == 0, 200);

    private static string OnCluster(params string[] words)
    {
        ProcessStartInfo start = Command(words);
        start.Environment["SLURM_CONF"] = TestCluster;
        return Execute(start);
    }

    private sealed class SlurmFactAttribute : FactAttribute
    {
        public SlurmFactAttribute() => Skip = File.Exists(TestCluster) ? null : "No test cluster is running. Run the tests through .ci/with-slurm.";
    }
}
