using System.CommandLine;
using Nft.Cli.Reports;
using Nft.Cli.Reports.Sweeps;
using Nft.Cli.Terminal;
using Nft.Pipeline.Sweeps;
using Nft.Pipeline.Sweeps.Slurm;

namespace Nft.Cli.Sweeps;

/// <summary>What a sweep prints and leaves in its folder.</summary>
internal sealed class SweepOutput(ParseResult parsed, SweepPlan plan, PointStore store, string folder, string configName, bool recomputes)
{
    private const int MaxRows = 60, MaxMessages = 10;

    private readonly TextWriter output = parsed.InvocationConfiguration.Output, error = parsed.InvocationConfiguration.Error;

    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Checks, before any point runs, that the results can go to the folder without destroying an input.</summary>
    public void CheckFolder(string config, bool storesPoints)
    {
        var inputs = plan.Points.SelectMany(point => new[] { point.Recording, point.Decoding?.Read.QuadraturePath, point.Decoding?.BitsPath });
        OutputFolder.Open(folder, storesPoints ? RunKind.Sweep : RunKind.Sweep with { Folders = [] }, [.. inputs.Append(config).Distinct()]);
    }

    public async Task<int> SubmitAsync(SlurmSubmission submission, int points, CancellationToken cancellation)
    {
        var (array, merge) = await submission.SubmitAsync(error.WriteLine, cancellation).ConfigureAwait(false);
        output.WriteLine($"Submitted {Count(points, "point")} as job {array}, an array of {Count(submission.Tasks, "task")}. Job {merge} will merge them into {folder}");
        output.WriteLine($"The scripts and logs are in {submission.Folder}");
        return App.Done;
    }

    /// <summary>Merges whatever is there, and returns the exit code.</summary>
    public int Finish(int ran) => Merge(new SweepResults(plan, store), ran);

    /// <summary>Returns the exit code of a shard's own points. The shard that finds no point waiting merges.</summary>
    public int FinishShard(int ran, IReadOnlyList<SweepPoint> mine, bool mayMerge)
    {
        PointOutcome[] outcomes = [.. mine.Select(store.Read)];
        if (mayMerge && new SweepResults(plan, store) is var results && !results.Rows.Any(row => IsWaiting(row.Outcome)))
        {
            Merge(results, ran);
        }
        else
        {
            var failed = mine.Zip(outcomes).Where(row => row.Second.Error is not null);
            Print("warning", SweepReport.RevisionWarnings(outcomes));
            Print("error", failed.Select(row => $"At {plan.Describe(row.First.Steps)}: {row.Second.Error}"));
            output.Write(mayMerge ? $"Points are still pending. The last shard to end writes {SweepResults.FileName}, as does --merge at any time.\n" : "");
        }

        int done = outcomes.Count(outcome => !outcome.IsMissing(recomputes));
        output.WriteLine($"This shard has {done} of its {Count(mine.Count, "point")} done; {ran} ran now.");
        return done == mine.Count ? App.Done : App.Failed;
    }

    private bool IsWaiting(PointOutcome outcome) => outcome.IsMissing(recomputes) && outcome.Error is null;

    private int Merge(SweepResults results, int ran)
    {
        // The files come first, so that output that cannot be printed loses nothing.
        var grid = new SweepGrid(results);
        results.WriteCsv(Path.Combine(folder, SweepResults.FileName));
        SweepReport.Write(folder, configName, grid);
        if (results.Rows.Count <= MaxRows)
        {
            TextTable.Write(output, SweepReport.Table(results));
        }

        output.WriteLine($"{results.Done} of {Count(results.Rows.Count, "point")} done; {ran} ran now. The results are in {folder}");
        if (grid.Best is { } best)
        {
            output.WriteLine($"Best: {grid.Describe(best)}: {SweepReport.Summary(best)}");
        }

        foreach (var (file, choice) in results.Rows.Select(row => row.Outcome.Reading).OfType<(string, string)>().Distinct().Take(MaxMessages))
        {
            error.WriteLine($"read {file}: {choice}");
        }

        Print("warning", SweepReport.Warnings(results));
        Print("error", results.Errors);
        if (results.Done < results.Rows.Count)
        {
            error.WriteLine($"The sweep is not complete: {results.Failed} failed, {results.Pending} pending. Run it again to continue with those.");
        }

        return results.Rows.Any(row => row.Outcome.IsMissing(recomputes)) ? App.Failed : App.Done;
    }

    private void Print(string kind, IEnumerable<string> messages)
    {
        foreach (var (index, message) in messages.Take(MaxMessages + 1).Index())
        {
            error.WriteLine($"{kind}: {(index < MaxMessages ? message : $"There are more; {SweepResults.FileName} lists them all.")}");
        }
    }
}
