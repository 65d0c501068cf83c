using System.CommandLine;
using Nft.Cli.Reports;
using Nft.Cli.Reports.Sweeps;
using Nft.Cli.Terminal;
using Nft.Pipeline.Sweeps;
using Nft.Pipeline.Sweeps.Slurm;
using static System.FormattableString;

namespace Nft.Cli.Sweeps;

/// <summary>What a sweep prints and leaves in its folder.</summary>
internal sealed class SweepOutput(ParseResult parsed, SweepPlan plan, PointStore store, string folder, string configName)
{
    private const int MaxRows = 60, MaxMessages = 10;

    private readonly TextWriter output = parsed.InvocationConfiguration.Output, error = parsed.InvocationConfiguration.Error;

    /// <summary>Checks, before any point runs, that the results can go to the folder without destroying an input.</summary>
    public void CheckFolder(string config)
    {
        var inputs = plan.Points.SelectMany(point => new[] { point.Recording, point.Decoding?.Read.QuadraturePath, point.Decoding?.BitsPath });
        OutputFolder.Open(folder, RunKind.Sweep, [.. inputs.Append(config).Distinct()]);
    }

    /// <summary>Lists points, estimates the time of the missing ones, and shows what would be submitted.</summary>
    public async Task PreviewAsync(IReadOnlyList<SweepPoint> points, IReadOnlyList<SweepPoint> missing, int cores, SlurmSubmission? submission)
    {
        foreach (SweepPoint point in points)
        {
            output.WriteLine($"{store.Read(point).Status,-8}{plan.Describe(point.Steps)}");
        }

        output.WriteLine($"{Count(points.Count, "point")}, {missing.Count} to run.");
        if (missing.Count > 0)
        {
            double? seconds = await TimeEstimate.CoreSecondsAsync(missing).ConfigureAwait(false);
            output.WriteLine(
                seconds is not { } total ? "The time cannot be estimated, because no trial got as far as a frame."
                : submission is null ? $"Estimated time: {Duration(total / cores)} on {Count(cores, "core")}."
                : $"Estimated time: {Duration(total / submission.Tasks)} of one core for each of {Count(submission.Tasks, "task")}.");
        }

        output.Write(submission is null ? "" : "\n" + submission.Preview());
    }

    public async Task<int> SubmitAsync(SlurmSubmission submission, int points)
    {
        var (array, merge) = await submission.SubmitAsync().ConfigureAwait(false);
        output.WriteLine($"Submitted {Count(points, "point")} as job {array}, an array of {Count(submission.Tasks, "task")}. Job {merge} will merge them into {folder}");
        output.WriteLine($"The scripts and logs are in {submission.Folder}");
        return App.Done;
    }

    /// <summary>Merges whatever is there, and returns the exit code.</summary>
    public int Finish(int ran) => Merge(new SweepResults(plan, store), ran);

    /// <summary>Returns the exit code of a shard's own points. The shard that finds no point pending merges.</summary>
    public int FinishShard(int ran, IReadOnlyList<SweepPoint> mine, bool mayMerge)
    {
        PointOutcome[] outcomes = [.. mine.Select(store.Read)];
        int done = outcomes.Count(outcome => outcome.IsDone);
        output.WriteLine($"This shard has {done} of its {Count(mine.Count, "point")} done; {ran} ran now.");
        if (mayMerge && new SweepResults(plan, store) is { Pending: 0 } results)
        {
            Merge(results, ran);
        }
        else
        {
            var failed = mine.Zip(outcomes).Where(row => row.Second.Error is not null);
            Print("error", failed.Select(row => $"At {plan.Describe(row.First.Steps)}: {row.Second.Error}"));
            output.Write(mayMerge ? $"Points are still pending. The last shard to end writes {SweepResults.FileName}, as does --merge at any time.\n" : "");
        }

        return done == mine.Count ? App.Done : App.Failed;
    }

    private static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    private static string Duration(double seconds) =>
        seconds < 120 ? Invariant($"{Math.Max(seconds, 1):0} s")
        : seconds < 7200 ? Invariant($"{seconds / 60:0} min")
        : Invariant($"{seconds / 3600:0.#} h");

    private int Merge(SweepResults results, int ran)
    {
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
            output.WriteLine($"Best: {grid.Describe(best)}: {best.Summary}");
        }

        Print("warning", results.Warnings);
        Print("error", results.Errors);
        if (results.Done < results.Rows.Count)
        {
            error.WriteLine($"The sweep is not complete: {results.Failed} failed, {results.Pending} pending. Run it again to continue with those.");
        }

        return results.Done == results.Rows.Count ? App.Done : App.Failed;
    }

    private void Print(string kind, IEnumerable<string> messages)
    {
        foreach (var (index, message) in messages.Take(MaxMessages + 1).Index())
        {
            error.WriteLine($"{kind}: {(index < MaxMessages ? message : $"There are more; {SweepResults.FileName} lists them all.")}");
        }
    }
}
