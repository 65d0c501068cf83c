using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Nft.Pipeline.Sweeps.Slurm;

/// <summary>Talks to Slurm through its commands on the PATH.</summary>
internal static partial class SlurmCluster
{
    /// <summary>Within Slurm's default MaxArraySize.</summary>
    private const int UsualArrayLimit = 1000;

    /// <summary>The most tasks in one job array; Slurm's usual limit if the cluster does not say.</summary>
    public static async Task<int> ArrayLimitAsync()
    {
        try
        {
            return ArrayLimit(await RunAsync("scontrol", ["show", "config"]).ConfigureAwait(false));
        }
        catch (IOException)
        {
            return UsualArrayLimit;
        }
    }

    /// <summary>Reads the output of <c>scontrol show config</c>.</summary>
    public static int ArrayLimit(string config) =>
        Limit().Matches(config).Select(match => int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture)).DefaultIfEmpty(UsualArrayLimit).Min();

    /// <summary>Submits a script and returns the job's id.</summary>
    public static async Task<string> SubmitAsync(string script, IEnumerable<string> options)
    {
        string output = await RunAsync("sbatch", ["--parsable", .. options, script]).ConfigureAwait(false);
        return JobId().Matches(output) is [.., var last]
            ? last.Groups[1].Value
            : throw new IOException($"sbatch printed '{output.Trim()}' in place of a job id. See with squeue whether the job was submitted.");
    }

    private static async Task<string> RunAsync(string command, IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(command, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        try
        {
            using Process process = Process.Start(start)!;
            string[] texts = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync()).ConfigureAwait(false);
            await process.WaitForExitAsync().ConfigureAwait(false);
            return process.ExitCode == 0 ? texts[0] : throw new IOException($"{command} failed: {texts[1].Trim().ReplaceLineEndings(" ").TrimEnd('.')}.");
        }
        catch (Win32Exception failure)
        {
            throw new IOException($"{command} cannot be started. Use --slurm on a cluster's login node; elsewhere, --shard I/N splits a sweep.", failure);
        }
    }

    [GeneratedRegex(@"(?:MaxArraySize|max_array_tasks)\s*=\s*([0-9]{1,9})")]
    private static partial Regex Limit();

    [GeneratedRegex(@"^(?:Submitted batch job )?([0-9]+)(?:;.*)?\s*$", RegexOptions.Multiline)]
    private static partial Regex JobId();
}
