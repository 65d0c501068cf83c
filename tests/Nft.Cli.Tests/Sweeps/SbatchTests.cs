using System.Diagnostics;
using System.Runtime.Versioning;
using Nft.Cli.Sweeps;
using static Nft.Cli.Tests.Sweeps.SweepFolder;

namespace Nft.Cli.Tests.Sweeps;

/// <summary>What is asked of sbatch and what is heard from it, with a script in its place.</summary>
public sealed class SbatchTests : IDisposable
{
    private readonly Tool tool = new();

    private string[] Submit => ["sweep", tool.WriteConfig(SixPoints), "-o", tool.PathOf("out"), "--slurm", "--max-tasks", "4"];

    public void Dispose() => tool.Dispose();

    [Theory]
    [InlineData("--array=%2")]
    [InlineData("--array")]
    [InlineData("--arr=0-1")]
    [InlineData("-a0-1")]
    [InlineData("-a 0-1")]
    [InlineData("-Ha0")]
    [InlineData("--wrap=true")]
    public void AnOptionThatWouldReplaceTheArrayIsRefused(string option)
    {
        var (exitCode, _, error) = Tool.Run([.. Submit, "--dry-run", $"--sbatch={option}"]);
        Assert.Equal(2, exitCode);
        Assert.Contains("--max-running", error, StringComparison.Ordinal);
    }

    [Fact]
    public void TheThrottleKeepsEveryTask() => Assert.Contains(
        "#SBATCH --array=0-3%2\n",
        Tool.Succeed([.. Submit, "--dry-run", "--max-running", "2", "--sbatch=--account=a", "--sbatch=-Aalpha", "--sbatch=--wait"]),
        StringComparison.Ordinal);

    [UnixFact]
    [UnsupportedOSPlatform("windows")]
    public async Task MessagesArePassedOnWhileSbatchStillRuns()
    {
        string script = tool.PathOf("sbatch"), room = tool.PathOf("room");
        File.WriteAllText(script, $"""
            #!/bin/sh
            echo "sbatch: queue full, retrying$SBATCH_ARRAY_INX" >&2
            until [ -e '{room}' ]; do sleep 0.05; done
            echo 77

            """);
        File.SetUnixFileMode(script, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        ProcessStartInfo start = Command([.. SlurmFlags.Tool(), .. Submit]);
        start.Environment["PATH"] = $"{Path.GetDirectoryName(script)}:{start.Environment["PATH"]}";
        start.Environment["SBATCH_ARRAY_INX"] = "0";
        using Process process = Process.Start(start)!;
        try
        {
            using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
            string? line;
            do
            {
                line = await process.StandardError.ReadLineAsync(patience.Token);
            }
            while (line?.StartsWith("Checking", StringComparison.Ordinal) == true);
            Assert.Equal("sbatch: queue full, retrying", line);
            File.WriteAllText(room, "");
            Assert.Contains("6 points as job 77", await process.StandardOutput.ReadToEndAsync(patience.Token), StringComparison.Ordinal);
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }
    }
}
