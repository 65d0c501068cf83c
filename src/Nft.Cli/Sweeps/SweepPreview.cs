using System.CommandLine;
using System.Text;
using Nft.Cli.Terminal;
using Nft.Pipeline.Sweeps;
using Nft.Pipeline.Sweeps.Slurm;
using static Nft.Cli.Sweeps.SweepOutput;

namespace Nft.Cli.Sweeps;

/// <summary>What <c>--dry-run</c> prints.</summary>
internal sealed class SweepPreview(ParseResult parsed, SweepPlan plan, int cores, CancellationToken cancellation)
{
    /// <summary>More points take seconds to check and to list.</summary>
    private const int QuickPoints = 5000;

    private readonly TextWriter output = parsed.InvocationConfiguration.Output, error = parsed.InvocationConfiguration.Error;
    private readonly TimeEstimate estimate = new(cancellation);

    /// <summary>Gives a large sweep's time ahead of the check of its points, and so without regard to those that are done.</summary>
    public async Task AnnounceAsync()
    {
        if (plan.Count > QuickPoints)
        {
            error.WriteLine($"The sweep has {plan.Count} points. Timing a few of them.");
            string time = await EstimateAsync(plan.Count, plan.CreatePoint, null).ConfigureAwait(false);
            error.WriteLine($"{time} That is for all points; now checking each, and which are done.");
        }
    }

    /// <summary>Lists points, estimates the time of the missing ones, and shows what would be submitted.</summary>
    public async Task ShowAsync(IReadOnlyList<(SweepPoint Point, PointOutcome Outcome)> rows, IReadOnlyList<SweepPoint> missing, SlurmSubmission? submission)
    {
        var list = new StringBuilder();
        foreach (var (point, outcome) in rows)
        {
            list.Append(outcome.Status.PadRight(8)).Append(plan.Describe(point.Steps));
            list.AppendLine(outcome.IsOfOtherRevision ? $" (model revision {outcome.ModelRevision})" : "");
        }

        output.Write(list);
        output.WriteLine($"{Count(rows.Count, "point")}, {missing.Count} to run.");
        if (missing.Count > 0)
        {
            output.WriteLine(await EstimateAsync(missing.Count, index => missing[index], submission).ConfigureAwait(false));
        }

        output.Write(submission is null ? "" : "\n" + submission.Preview());
    }

    private async Task<string> EstimateAsync(int count, Func<int, SweepPoint> pointAt, SlurmSubmission? submission)
    {
        const string Phase = "Timing a few points";
        double? seconds = await ProgressBar.RunAsync(error, Phase, report => estimate.CoreSecondsAsync(count, pointAt, share => report(share, Phase)))
            .ConfigureAwait(false);
        return seconds is not { } total ? "The time cannot be estimated, because no trial got as far as a frame."
            : submission is null ? $"Estimated time: {ProgressLines.Duration(total / cores)} on {Count(cores, "core")}."
            : $"Estimated time: {ProgressLines.Duration(total / submission.Tasks)} of one core for each of {Count(submission.Tasks, "task")}.";
    }
}
