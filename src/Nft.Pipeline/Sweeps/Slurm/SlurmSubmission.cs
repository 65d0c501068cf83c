using System.Globalization;
using System.Text.RegularExpressions;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Files;

namespace Nft.Pipeline.Sweeps.Slurm;

/// <summary>What a submission asks of the cluster.</summary>
/// <param name="Tool">The words that start nft on a node.</param>
/// <param name="Flags">Further flags for every call of <c>nft sweep</c>.</param>
/// <param name="Resources">Options of sbatch by their names, such as <c>partition</c>. They go into the scripts.</param>
/// <param name="Extra">Any other arguments for sbatch.</param>
/// <param name="Cores">The cores of each task.</param>
/// <param name="MaxTasks">The most tasks in the array.</param>
internal sealed record SlurmOptions(
    IReadOnlyList<string> Tool,
    IReadOnlyList<string> Flags,
    IReadOnlyList<(string Name, string Value)> Resources,
    IReadOnlyList<string> Extra,
    int Cores,
    int MaxTasks)
{
    /// <summary>The most tasks that run at once; null leaves that to the cluster.</summary>
    public int? MaxRunning { get; init; }

    /// <summary>Whether the tasks recompute outdated points.</summary>
    public bool Recompute { get; init; }
}

/// <summary>
/// A job array for a sweep's missing points, and a job that merges them once the array has ended in any way. It keeps its own copy of the
/// config and of the list of points, so that neither an edit nor a finished point changes what a waiting task will do.
/// </summary>
internal sealed partial class SlurmSubmission
{
    private const string FolderName = "slurm";
    private const string ConfigName = "sweep.json", PointsName = "points.txt", TaskLog = "task-%a.log", MergeLog = "merge.log";

    private readonly SweepPlan plan;
    private readonly IReadOnlyList<SweepPoint> missing;
    private readonly SlurmOptions options;

    public SlurmSubmission(SweepPlan plan, IReadOnlyList<SweepPoint> missing, string sweepFolder, SlurmOptions options)
    {
        ConfigRules.Refuse(options.MaxTasks < 1, $"This cluster allows no job arrays. Submit jobs of your own, each with --shard I/N.");
        foreach (var (name, value) in options.Resources)
        {
            ConfigRules.Refuse(!PlainWord().IsMatch(value), $"--{name} is '{value}', but it may hold only letters, digits and the signs _ . , : + @ / = -.");
        }

        foreach (string option in options.Extra)
        {
            ConfigRules.Refuse(
                ArrayOverride().IsMatch(option),
                $"--sbatch={option} would replace the job array, and leave points out. Use --max-tasks for its size, and --max-running to throttle it.");
        }

        (this.plan, this.missing, this.options) = (plan, missing, options);
        sweepFolder = Path.GetFullPath(sweepFolder);
        Folder = Path.Combine(
            sweepFolder, FolderName, string.Create(CultureInfo.InvariantCulture, $"{DateTime.UtcNow:yyyyMMdd-HHmmss}-{Path.GetRandomFileName()[..4]}"));
        Tasks = Math.Min(missing.Count, options.MaxTasks);

        string[] words = [.. options.Tool, "sweep", Path.Combine(Folder, ConfigName), "-o", sweepFolder, .. options.Flags];
        string command = string.Join(' ', words.Select(Quote));
        string throttle = options.MaxRunning is { } most ? $"%{most}" : "";
        ArrayScript = Script(
            ["job-name=nft-sweep", $"array=0-{Tasks - 1}{throttle}", $"cpus-per-task={options.Cores}"],
            $"{command}{(options.Recompute ? " --recompute" : "")} \\\n  --points {Quote(Path.Combine(Folder, PointsName))} \\\n"
                + $"  --shard \"$SLURM_ARRAY_TASK_ID/{Tasks}\" --threads \"${{SLURM_CPUS_PER_TASK:-{options.Cores}}}\"");
        MergeScript = Script(["job-name=nft-merge"], $"{command} --merge");
    }

    /// <summary>Holds the scripts and the logs.</summary>
    public string Folder { get; }

    public int Tasks { get; }

    public string ArrayScript { get; }

    public string MergeScript { get; }

    /// <summary>Whether a sweep was ever submitted into a folder.</summary>
    public static bool IsIn(string sweepFolder) => new DirectoryInfo(Path.Combine(sweepFolder, FolderName)) is { Exists: true } submissions
        && submissions.EnumerateDirectories().Any(submission => File.Exists(Path.Combine(submission.FullName, PointsName)));

    /// <summary>Makes text one word for a POSIX shell.</summary>
    public static string Quote(string word) => PlainWord().IsMatch(word) ? word : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <summary>Both scripts, each under the command that would submit it.</summary>
    public string Preview()
    {
        return $"# {Sbatch(TaskLog)} array.sh\n{ArrayScript}\n# {Sbatch(MergeLog)} --dependency=afterany:ARRAY merge.sh\n{MergeScript}";

        string Sbatch(string log) => string.Join(' ', Arguments(log).Select(Quote).Prepend("sbatch")).ReplaceLineEndings("\n# ");
    }

    /// <summary>Returns the ids of the two jobs, and tells sbatch's messages as they come.</summary>
    public async Task<(string Array, string Merge)> SubmitAsync(Action<string> tell, CancellationToken cancellation)
    {
        Write(ConfigName, plan.Text + "\n");
        Write(PointsName, string.Concat(missing.Select(point => point.Id + "\n")));
        string arrayScript = Write("array.sh", ArrayScript), mergeScript = Write("merge.sh", MergeScript);
        string array = await SlurmCluster.SubmitAsync(arrayScript, Arguments(TaskLog), tell, cancellation).ConfigureAwait(false);
        try
        {
            string[] arguments = [.. Arguments(MergeLog), $"--dependency=afterany:{array}"];
            return (array, await SlurmCluster.SubmitAsync(mergeScript, arguments, tell, cancellation).ConfigureAwait(false));
        }
        catch (IOException failure)
        {
            throw new IOException($"The points were submitted as job {array}, but not their merge: {failure.Message} When they end, run the sweep with --merge.", failure);
        }
    }

    [GeneratedRegex(@"\A[A-Za-z0-9_.,:+@/=-]+\z")]
    private static partial Regex PlainWord();

    /// <summary>--array and --wrap as sbatch lets them be shortened, and -a, also after other short flags.</summary>
    [GeneratedRegex(@"\A(?:--(?:arr?|arra|array|wra?|wrap)(?:[=\s]|\z)|-[HOQsvW]*a)")]
    private static partial Regex ArrayOverride();

    /// <summary>The resources come again, since the command line outranks SBATCH_ variables, which outrank a script.</summary>
    private string[] Arguments(string log)
    {
        // Slurm expands % all along a log's path, unless that has a backslash; then the tasks share one log.
        string[] output = Folder.Contains('\\', StringComparison.Ordinal)
            ? [$"--output={Folder.Replace(@"\", @"\\", StringComparison.Ordinal)}/all.log", "--open-mode=append"]
            : [$"--output={Folder.Replace("%", "%%", StringComparison.Ordinal)}/{log}"];
        return [.. output, .. options.Resources.Select(resource => $"--{resource.Name}={resource.Value}"), .. options.Extra];
    }

    private string Script(string[] directives, string command) =>
        $"#!/bin/sh\n{string.Concat(directives.Concat(options.Resources.Select(resource => $"{resource.Name}={resource.Value}")).Select(line => $"#SBATCH --{line}\n"))}"
        + $"exec {command}\n";

    private string Write(string name, string text)
    {
        string path = Path.Combine(Folder, name);
        AtomicFile.WriteText(path, text);
        return path;
    }
}
