using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Nft.Pipeline.Sweeps.Slurm;

/// <summary>Talks to Slurm through its commands on the PATH.</summary>
internal static partial class SlurmCluster
{
    /// <summary>Within Slurm's default MaxArraySize.</summary>
    private const int UsualArrayLimit = 1000;

    /// <summary>The most tasks in one job array; Slurm's usual limit if the cluster does not say.</summary>
    public static async Task<int> ArrayLimitAsync(CancellationToken cancellation)
    {
        try
        {
            return ArrayLimit(await RunAsync("scontrol", ["show", "config"], _ => { }, cancellation).ConfigureAwait(false));
        }
        catch (IOException)
        {
            return UsualArrayLimit;
        }
    }

    /// <summary>Reads the output of <c>scontrol show config</c>.</summary>
    public static int ArrayLimit(string config) =>
        Limit().Matches(config).Select(match => int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture)).DefaultIfEmpty(UsualArrayLimit).Min();

    /// <summary>Submits a script and returns the job's id. Whatever else sbatch prints, such as that it is retrying, is told at once.</summary>
    public static async Task<string> SubmitAsync(string script, IEnumerable<string> options, Action<string> tell, CancellationToken cancellation)
    {
        string output = await RunAsync("sbatch", ["--parsable", .. options, script], tell, cancellation).ConfigureAwait(false);
        return JobId().Matches(output) is [.., var last]
            ? last.Groups[1].Value
            : throw new IOException($"sbatch printed '{output.Trim()}' in place of a job id. See with squeue whether the job was submitted.");
    }

    /// <summary>Returns the standard output, and tells each line of either stream but a job's id.</summary>
    private static async Task<string> RunAsync(string command, IEnumerable<string> arguments, Action<string> tell, CancellationToken cancellation)
    {
        var start = new ProcessStartInfo(command, arguments) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true };

        // It would outrank the array's script, and make an array of the merge.
        start.Environment.Remove("SBATCH_ARRAY_INX");
        var gate = new Lock();
        try
        {
            using Process process = Process.Start(start)!;
            using CancellationTokenRegistration interruption = cancellation.Register(() => process.Kill(entireProcessTree: true));

            // An option that lacks its value swallows the script's name, and sbatch would then wait for a script to be typed.
            process.StandardInput.Close();
            string[] texts = await Task.WhenAll(RelayAsync(process.StandardOutput), RelayAsync(process.StandardError)).ConfigureAwait(false);
            await process.WaitForExitAsync(CancellationToken.None).ConfigureAwait(false);
            string ending = cancellation.IsCancellationRequested ? "was interrupted" : $"failed with exit code {process.ExitCode}";
            return process.ExitCode == 0 ? texts[0] : throw new IOException($"{command} {ending}.");
        }
        catch (Win32Exception failure)
        {
            throw new IOException($"{command} cannot be started. Use --slurm on a cluster's login node; elsewhere, --shard I/N splits a sweep.", failure);
        }

        async Task<string> RelayAsync(StreamReader stream)
        {
            var text = new StringBuilder();
            while (await stream.ReadLineAsync(CancellationToken.None).ConfigureAwait(false) is { } line)
            {
                text.Append(line).Append('\n');
                if (!JobId().IsMatch(line))
                {
                    lock (gate)
                    {
                        tell(line);
                    }
                }
            }

            return text.ToString();
        }
    }

    [GeneratedRegex(@"(?:MaxArraySize|max_array_tasks)\s*=\s*([0-9]{1,9})")]
    private static partial Regex Limit();

    [GeneratedRegex(@"^(?:Submitted batch job )?([0-9]+)(?:;.*)?\s*$", RegexOptions.Multiline)]
    private static partial Regex JobId();
}
