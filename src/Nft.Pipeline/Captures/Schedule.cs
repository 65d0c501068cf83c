using Nft.Modem.Synchronization;

namespace Nft.Pipeline.Captures;

/// <summary>The frames that are decoded outward from one preamble in one direction, pilots first.</summary>
/// <param name="Alignment">The preamble's, with the best known clock.</param>
/// <param name="Direction">1 is forward in time and -1 is back.</param>
/// <param name="Frames">Their number, pilots included.</param>
/// <param name="StepError">The standard deviation of the clock, relative to it.</param>
internal sealed record Side(Alignment Alignment, int Direction, int Frames, double StepError);

/// <summary>One preamble and the frames that are nearer to it than to any other.</summary>
/// <param name="Anchor">The preamble.</param>
/// <param name="Before">The frames before it.</param>
/// <param name="After">The frames after it.</param>
/// <param name="IsClocked">Whether the clock comes from the spacing of two preambles, and not from this one alone.</param>
internal sealed record Neighborhood(Anchor Anchor, Side Before, Side After, bool IsClocked);

/// <summary>Deals a capture's whole frames out to its preambles, as those are found. A preamble's share is known once the next has come, or is overdue.</summary>
/// <param name="pattern">What the generator repeats.</param>
/// <param name="samples">The capture.</param>
/// <param name="overhang">How many of the link's samples of a frame may lie beyond the capture's ends; negative if more than the frame must be there.</param>
internal sealed class Schedule(Pattern pattern, ISampleSource samples, double overhang)
{
    /// <summary>The next preamble is overdue after this many periods. No clock is that far off.</summary>
    private const double Overdue = 1.25;

    private Anchor? last;
    private Gap? gapBeforeLast;
    private bool isLastDealt = true;
    private double measuredSteps;
    private int measurements;

    /// <summary>The capture's samples per sample of the link, from the preambles' spacing; null if no two are whole periods apart.</summary>
    public double? MeasuredStep => measurements > 0 ? measuredSteps / measurements : null;

    /// <summary>How often the next preamble is not one period on.</summary>
    public int Breaks { get; private set; }

    /// <summary>The place in the capture of the preamble whose frames are yet to be dealt, if there is one.</summary>
    public double? Pending => isLastDealt ? null : last!.Alignment.Position;

    /// <summary>Takes the next preamble, and gives the neighborhood of the one before if that was still open.</summary>
    public Neighborhood? Add(Anchor anchor)
    {
        Gap? gap = last is null ? null : Measure(last, anchor);
        Breaks += gap is { IsOnePeriod: false } ? 1 : 0;
        if (gap?.Step is { } step)
        {
            measuredSteps += step;
            measurements++;
        }

        Neighborhood? dealt = Deal(gap);
        (last, gapBeforeLast, isLastDealt) = (anchor, gap, false);
        return dealt;
    }

    /// <summary>Says that there is no further preamble before a place. Gives the last one's neighborhood if that need not wait any longer.</summary>
    public Neighborhood? PassTo(double place) => place > Pending + Overdue * pattern.Samples * last?.Alignment.Step ? Deal(null) : null;

    private Neighborhood? Deal(Gap? after)
    {
        if (isLastDealt)
        {
            return null;
        }

        isLastDealt = true;
        Gap? before = gapBeforeLast;
        return new Neighborhood(
            last!,
            SideOf(last!, -1, before?.Backward ?? pattern.Frames, before?.Step ?? after?.Step ?? MeasuredStep),
            SideOf(last!, 1, after?.Forward ?? pattern.Frames, after?.Step ?? before?.Step ?? MeasuredStep),
            IsClocked: MeasuredStep is not null);
    }

    private Gap Measure(Anchor first, Anchor second)
    {
        double step = (first.Alignment.Step + second.Alignment.Step) / 2;
        double periods = (second.Alignment.Position - first.Alignment.Position) / (pattern.Samples * step), whole = Math.Round(periods);
        bool locked = Math.Abs(periods / whole - 1) < 1e-5 + 5 * Math.Max(first.StepError, second.StepError);
        double? measured = locked ? step * periods / whole : null;
        int frames = pattern.Frames;

        // Where samples are missing there is no telling which frames they were. A pause after the frames does no harm.
        return locked && whole == 1 ? new Gap(measured, (frames + 1) / 2, frames / 2, true)
            : new Gap(measured, periods > 1 ? frames : 0, locked ? frames : 0, false);
    }

    private Side SideOf(Anchor anchor, int direction, int dataFrames, double? step)
    {
        Alignment alignment = anchor.Alignment with { Step = step ?? anchor.Alignment.Step };
        int most = pattern.PilotFrames + dataFrames;
        double reach = direction > 0
            ? samples.Available((long)alignment.Locate(pattern.StartOf(1, most + 1) + Math.Abs(overhang))) - alignment.Position
            : alignment.Position;
        double room = reach / alignment.Step - pattern.SyncSamples / 2.0 + overhang;
        int frames = (int)Math.Clamp(room / pattern.FrameSamples, 0, most);
        return new Side(alignment, direction, frames, step is null ? 1.5 * anchor.StepError + 1e-7 : anchor.StepError / 10);
    }

    /// <summary>Between two preambles: the clock if it can be told, and the data frames that go to the first and to the second.</summary>
    private sealed record Gap(double? Step, int Forward, int Backward, bool IsOnePeriod);
}
