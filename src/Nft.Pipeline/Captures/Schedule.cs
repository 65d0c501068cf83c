using Nft.Modem.Synchronization;
using Nft.Pipeline.Links;

namespace Nft.Pipeline.Captures;

/// <summary>The frames that are decoded outward from one preamble in one direction, pilots first.</summary>
/// <param name="Alignment">The preamble's, with the best known clock.</param>
/// <param name="Direction">1 is forward in time and -1 is back.</param>
/// <param name="Frames">Their number, pilots included.</param>
/// <param name="StepError">The standard deviation of the clock, relative to it.</param>
internal sealed record FrameRun(Alignment Alignment, int Direction, int Frames, double StepError);

/// <summary>One preamble and the frames that are nearer to it than to any other.</summary>
internal sealed record Neighborhood(Anchor Anchor, FrameRun Before, FrameRun After);

/// <summary>Deals a recording's whole frames out to its preambles.</summary>
internal sealed class Schedule
{
    private readonly LinkPlan plan;
    private readonly Pattern pattern;
    private readonly long count;

    public Schedule(LinkPlan plan, Pattern pattern, IReadOnlyList<Anchor> anchors, long count)
    {
        (this.plan, this.pattern, this.count) = (plan, pattern, count);
        Gap[] gaps = [.. anchors.Zip(anchors.Skip(1), Measure)];
        double[] steps = [.. gaps.Select(gap => gap.Step).OfType<double>()];
        MeasuredStep = steps.Length > 0 ? steps.Average() : null;
        Breaks = gaps.Count(gap => !gap.IsOnePeriod);
        int frames = plan.Config.Frames;
        Neighborhoods = [.. anchors.Select((anchor, i) =>
        {
            Gap? before = i > 0 ? gaps[i - 1] : null, after = i < gaps.Length ? gaps[i] : null;
            return new Neighborhood(
                anchor,
                Run(anchor, -1, before?.Backward ?? frames, before?.Step ?? after?.Step ?? MeasuredStep),
                Run(anchor, 1, after?.Forward ?? frames, after?.Step ?? before?.Step ?? MeasuredStep));
        })];
    }

    public IReadOnlyList<Neighborhood> Neighborhoods { get; }

    /// <summary>The recording's samples per sample of the link, from the preambles' spacing; null if no two are whole periods apart.</summary>
    public double? MeasuredStep { get; }

    /// <summary>How often the next preamble is not one period on.</summary>
    public int Breaks { get; }

    private Gap Measure(Anchor first, Anchor second)
    {
        double step = (first.Alignment.Step + second.Alignment.Step) / 2;
        double periods = (second.Alignment.Position - first.Alignment.Position) / (pattern.Samples * step), whole = Math.Round(periods);
        bool locked = Math.Abs(periods / whole - 1) < 1e-5 + 5 * Math.Max(first.StepError, second.StepError);
        double? measured = locked ? step * periods / whole : null;
        int frames = plan.Config.Frames;

        // Where samples are missing there is no telling which frames they were. A pause after the frames does no harm.
        return locked && whole == 1 ? new Gap(measured, (frames + 1) / 2, frames / 2, true)
            : new Gap(measured, periods > 1 ? frames : 0, locked ? frames : 0, false);
    }

    private FrameRun Run(Anchor anchor, int direction, int dataFrames, double? step)
    {
        FrameLayout layout = plan.Layout;
        Alignment alignment = anchor.Alignment with { Step = step ?? anchor.Alignment.Step };

        // A frame may lose the very end of its guard. OFDM's dispersion reaches beyond the frame, and must be there too.
        double spare = (layout.Duration - layout.Burst - layout.Spread) / 2;
        double overhang = Math.Clamp(spare, plan.IsLinearScheme ? double.MinValue : 0, 0.02 * layout.Duration) * layout.SampleRate + 1;
        double room = (direction > 0 ? count - alignment.Position : alignment.Position) / alignment.Step - pattern.SyncSamples / 2.0 + overhang;
        int frames = (int)Math.Clamp(room / layout.Samples, 0, pattern.PilotFrames + dataFrames);
        return new FrameRun(alignment, direction, frames, step is null ? 1.5 * anchor.StepError + 1e-7 : anchor.StepError / 10);
    }

    /// <summary>Between two preambles: the clock if it can be told, and the data frames that go to the first and to the second.</summary>
    private sealed record Gap(double? Step, int Forward, int Backward, bool IsOnePeriod);
}
