using System.CommandLine;
using System.Globalization;
using System.Runtime.InteropServices;
using Nft.Pipeline.Sweeps.Slurm;

namespace Nft.Cli.Sweeps;

/// <summary><c>--slurm</c> and the flags that go with it.</summary>
internal sealed class SlurmFlags
{
    private readonly Option<bool> slurm = new("--slurm") { Description = "Submit the missing points to Slurm as a job array, with a job that merges them." };
    private readonly Option<string>[] resources =
    [
        new("--partition") { HelpName = "NAME", Description = "With --slurm: the partition." },
        new("--time") { HelpName = "LIMIT", Description = "With --slurm: each task's time limit, such as 30 (minutes) or 2:00:00." },
        new("--account") { HelpName = "NAME", Description = "With --slurm: the account to charge." },
    ];

    private readonly Option<string> maxTasks = new("--max-tasks")
    {
        HelpName = "N",
        Description = "With --slurm: the most tasks. Default: the cluster's array limit.",
    };

    private readonly Option<string> maxRunning = new("--max-running")
    {
        HelpName = "N",
        Description = "With --slurm: throttle the array, so that at most N tasks run at once.",
    };

    private readonly Option<string[]> extra = new("--sbatch")
    {
        HelpName = "OPTION",
        Description = "With --slurm: any other option, as in --sbatch=--mem=4G. May be repeated.",
    };

    public SlurmFlags(Command command)
    {
        foreach (Option option in Dependents.Prepend(slurm))
        {
            command.Options.Add(option);
        }
    }

    private IEnumerable<Option> Dependents => [.. resources, maxTasks, maxRunning, extra];

    /// <summary>The words that start the tool where another program hosts it, such as <c>python -m nft</c>.</summary>
    public static string[]? HostCommand { get; set; }

    /// <summary>The words that start this installation of the tool.</summary>
    public static string[] Tool()
    {
        if (HostCommand is not null)
        {
            return HostCommand;
        }

        string assembly = Path.Combine(AppContext.BaseDirectory, "nft.dll");
        string suffix = OperatingSystem.IsWindows() ? ".exe" : "";
        return Environment.ProcessPath is { } path && Path.GetFileName(path) == "nft" + suffix ? [path]
            : [Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", "..", "dotnet" + suffix)), assembly];
    }

    public bool IsSet(ParseResult parsed) => parsed.GetValue(slurm)
        || (Dependents.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } stray
            ? throw new InvalidInputException($"{stray.Name} applies only to a cluster. Add --slurm.")
            : false);

    /// <summary>Asks the cluster for its array limit, unless <c>--max-tasks</c> gives one.</summary>
    public async Task<SlurmOptions> ReadAsync(ParseResult parsed, IReadOnlyList<string> taskFlags, int threads, bool recompute, CancellationToken cancellation)
    {
        int limit = Count(parsed, maxTasks) ?? await SlurmCluster.ArrayLimitAsync(cancellation).ConfigureAwait(false);
        string[] others = parsed.GetValue(extra) ?? [];
        if (others.FirstOrDefault(option => !option.StartsWith('-') || option is "-" or "--") is { } word)
        {
            throw new InvalidInputException($"--sbatch is '{word}', but it must be one option with its value, as in --sbatch=--mem=4G.");
        }

        var given = resources.Where(option => parsed.GetValue(option) is not null).Select(option => (option.Name[2..], parsed.GetValue(option)!));
        return new SlurmOptions(Tool(), taskFlags, [.. given], others, Math.Max(threads, 1), limit)
        {
            MaxRunning = Count(parsed, maxRunning),
            Recompute = recompute,
        };
    }

    private static int? Count(ParseResult parsed, Option<string> option) => parsed.GetValue(option) is not { } text ? null
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int count) && count > 0 ? count
        : throw new InvalidInputException($"{option.Name} is '{text}', but it must be a whole number above 0.");
}
