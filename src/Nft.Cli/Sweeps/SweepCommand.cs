using System.CommandLine;
using Nft.Cli.Links;
using Nft.Cli.Recordings;
using Nft.Cli.Terminal;
using Nft.Pipeline.Files;
using Nft.Pipeline.Sweeps;
using Nft.Pipeline.Sweeps.Slurm;

namespace Nft.Cli.Sweeps;

/// <summary><c>nft sweep</c>: runs the points that its folder lacks, here or on Slurm, and merges them.</summary>
internal sealed class SweepCommand
{
    private readonly Option<string> output = new("--output", "-o")
    {
        HelpName = "DIR",
        Description = "The folder for the results. Points that it holds are not run again.",
    };

    private readonly Option<bool> dryRun = new("--dry-run") { Description = "List the points and estimate the time, but write and submit nothing." };
    private readonly Option<bool> merge = new("--merge") { Description = "Run nothing: write the table and the report from the points that are done." };
    private readonly Option<string> shard = new("--shard")
    {
        HelpName = "I/N",
        Description = "Run only share I of N, counted from 0. Shards may use one folder at once.",
    };

    /// <summary>For a Slurm task: the file that lists the points to share out.</summary>
    private readonly Option<string> listed = new("--points") { Hidden = true };

    private readonly ConfigFlags config;
    private readonly ThreadsFlag threads;
    private readonly SlurmFlags slurm;
    private readonly ReaderFlags reader;
    private readonly Option[] readerOptions;

    private SweepCommand(Command command)
    {
        Array.ForEach<Option>([output, dryRun, merge, shard, listed], command.Options.Add);
        (config, threads, slurm) = (ConfigFlags.AsArgument(command), new ThreadsFlag(command), new SlurmFlags(command));
        int others = command.Options.Count;
        reader = new ReaderFlags(command);
        readerOptions = [.. command.Options.Skip(others)];
    }

    public static Command Create()
    {
        var command = new Command("sweep", "Run a link, or decode recordings, at every point of a config's sweep.");
        var sweep = new SweepCommand(command);
        command.SetAction((parsed, _) => sweep.RunAsync(parsed));
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed)
    {
        bool dry = parsed.GetValue(dryRun), submits = slurm.IsSet(parsed), merges = parsed.GetValue(merge);
        Shard? share = parsed.GetValue(shard) is { } text ? Shard.Parse(text) : null;
        if (new[] { submits, merges, share is not null }.Count(chosen => chosen) > 1)
        {
            throw new InvalidInputException("--slurm, --shard and --merge exclude each other. Keep one.");
        }

        int cores = threads.Read(parsed);
        string path = config.Path(parsed)!;
        string folder = parsed.GetValue(output) ?? (dry && !submits ? "" : throw new InvalidInputException("Name a folder for the results with -o DIR."));
        var plan = SweepPlan.Load(path, config.Overrides(parsed), reader.ToOptions(parsed));
        var store = new PointStore(folder);
        var report = new SweepOutput(parsed, plan, store, folder, Path.GetFileName(path));
        IReadOnlyList<SweepPoint> wanted = Wanted(parsed, plan, share), missing = merges ? [] : [.. wanted.Where(point => !store.Read(point).IsDone)];
        SlurmSubmission? submission = submits && missing.Count > 0
            ? new SlurmSubmission(plan, missing, folder, await slurm.ReadAsync(parsed, ReaderWords(parsed), cores).ConfigureAwait(false))
            : null;
        if (dry)
        {
            await report.PreviewAsync(wanted, missing, SweepRunner.Cores(cores), submission).ConfigureAwait(false);
            return App.Done;
        }

        report.CheckFolder(path);
        if (submission is not null)
        {
            return await report.SubmitAsync(submission, missing.Count).ConfigureAwait(false);
        }

        using var interrupt = new Interrupt();
        int ran = await ProgressBar.RunAsync(parsed.InvocationConfiguration.Error, $"0 of {missing.Count} points", progress =>
            new SweepRunner(missing, store, cores) { Progress = (done, ended) => progress(done, $"{ended} of {missing.Count} points") }
                .RunAsync(interrupt.Token)).ConfigureAwait(false);
        return share is null ? report.Finish(ran) : report.FinishShard(ran, wanted, mayMerge: parsed.GetValue(listed) is null);
    }

    /// <summary>The distinct points that this process answers for.</summary>
    private IReadOnlyList<SweepPoint> Wanted(ParseResult parsed, SweepPlan plan, Shard? share)
    {
        IReadOnlyList<SweepPoint> points = [.. plan.Points.DistinctBy(point => point.Id)];
        if (parsed.GetValue(listed) is { } file)
        {
            HashSet<string> ids = [.. TextFile.ReadAllText(file).Split('\n', StringSplitOptions.RemoveEmptyEntries)];
            points = [.. points.Where(point => ids.Contains(point.Id))];
            if (points.Count < ids.Count)
            {
                throw new InvalidInputException(
                    $"{file} lists points that the sweep no longer has, because nft or a recording has changed. Submit it again.");
            }
        }

        return share is { } mine ? [.. mine.Of(points)] : points;
    }

    private string[] ReaderWords(ParseResult parsed) =>
    [
        .. readerOptions.Select(option => parsed.GetResult(option)).Where(result => result is { Implicit: false })
            .SelectMany(result => result!.Tokens.Select(token => token.Value).Prepend(result.Option.Name)),
    ];
}
