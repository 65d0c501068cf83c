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
    private readonly Option<bool> recompute = new("--recompute") { Description = "Also run the points that an older model revision computed, and replace them." };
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
        Array.ForEach<Option>([output, dryRun, merge, recompute, shard, listed], command.Options.Add);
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
        using var interrupt = new Interrupt();
        try
        {
            return await SweepAsync(parsed, interrupt.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (interrupt.Token.IsCancellationRequested)
        {
            parsed.InvocationConfiguration.Error.WriteLine("Interrupted before any point ran.");
            return App.Failed;
        }
    }

    private async Task<int> SweepAsync(ParseResult parsed, CancellationToken cancellation)
    {
        bool dry = parsed.GetValue(dryRun), submits = slurm.IsSet(parsed), merges = parsed.GetValue(merge);
        Shard? share = parsed.GetValue(shard) is { } text ? Shard.Parse(text) : null;
        if (new[] { submits, merges, share is not null }.Count(chosen => chosen) > 1)
        {
            throw new InvalidInputException("--slurm, --shard and --merge exclude each other. Keep one.");
        }

        bool recomputes = parsed.GetValue(recompute);
        if (merges && recomputes)
        {
            throw new InvalidInputException("--merge runs nothing, so it cannot recompute. Keep one of --merge and --recompute.");
        }

        int cores = threads.Read(parsed);
        string path = config.Path(parsed)!;
        string folder = parsed.GetValue(output) ?? (dry && !submits ? "" : throw new InvalidInputException("Name a folder for the results with -o DIR."));
        var plan = SweepPlan.Load(path, config.Overrides(parsed), reader.ToOptions(parsed));
        var store = new PointStore(folder);
        SlurmOptions? cluster = submits ? await slurm.ReadAsync(parsed, ReaderWords(parsed), cores, recomputes, cancellation).ConfigureAwait(false) : null;
        var report = new SweepOutput(parsed, plan, store, folder, Path.GetFileName(path), recomputes);
        var preview = new SweepPreview(parsed, plan, SweepRunner.Cores(cores), cancellation);
        if (dry)
        {
            await preview.AnnounceAsync().ConfigureAwait(false);
        }

        var rows = await SurveyAsync(parsed, plan, store, share, cancellation).ConfigureAwait(false);
        SweepPoint[] missing = [.. rows.Where(row => !merges && row.Outcome.IsMissing(recomputes)).Select(row => row.Point)];
        SlurmSubmission? submission = cluster is not null && missing.Length > 0 ? new SlurmSubmission(plan, missing, folder, cluster) : null;
        if (dry)
        {
            await preview.ShowAsync(rows, missing, submission).ConfigureAwait(false);
            return App.Done;
        }

        report.CheckFolder(path, storesPoints: missing.Length > 0);
        if (submission is not null)
        {
            return await report.SubmitAsync(submission, missing.Length, cancellation).ConfigureAwait(false);
        }

        int ran = await ProgressBar.RunAsync(parsed.InvocationConfiguration.Error, $"0 of {missing.Length} points", progress =>
            new SweepRunner(missing, store, cores) { Progress = (done, ended) => progress(done, $"{ended} of {missing.Length} points") }
                .RunAsync(cancellation)).ConfigureAwait(false);
        return share is null ? report.Finish(ran) : report.FinishShard(ran, [.. rows.Select(row => row.Point)], mayMerge: parsed.GetValue(listed) is null);
    }

    /// <summary>Makes and checks all points, and reads what the folder holds for those that are wanted.</summary>
    private Task<(SweepPoint Point, PointOutcome Outcome)[]> SurveyAsync(
        ParseResult parsed, SweepPlan plan, PointStore store, Shard? share, CancellationToken cancellation)
    {
        string checking = $"Checking {plan.Count} points";
        int cores = SweepRunner.Cores(threads.Read(parsed));
        return ProgressBar.RunAsync(parsed.InvocationConfiguration.Error, checking, report => Task.Run(() =>
        {
            plan.CheckPoints(cores, done => report(done, checking), cancellation);
            IReadOnlyList<SweepPoint> wanted = Wanted(parsed, plan, share);
            return wanted.Select((point, index) =>
            {
                cancellation.ThrowIfCancellationRequested();
                report((double)index / wanted.Count, "Reading the finished points");
                return (point, store.Read(point));
            }).ToArray();
        }));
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
