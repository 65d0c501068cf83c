using MathNet.Numerics.Distributions;

namespace Nft.Modem.Metrics;

/// <summary>
/// The 95% interval of an error ratio whose errors come in bursts. Frames are gathered in groups, which grow with the run,
/// and the spread between the groups says how many independent trials the run is worth.
/// </summary>
/// <param name="groupFrames">The frames in a group at first: as many as are known to disturb each other.</param>
internal sealed class ErrorSpread(long groupFrames)
{
    /// <summary>At this many, groups are joined in pairs. Half as many still give the spread to about a tenth.</summary>
    private const int MaxGroups = 64;

    private readonly List<(long Errors, long Trials)> groups = [];
    private long framesInLast;

    public void Add(long errors, long trials)
    {
        if (groups.Count == 0 || framesInLast == groupFrames)
        {
            JoinIfFull();
            groups.Add(default);
            framesInLast = 0;
        }

        groups[^1] = (groups[^1].Errors + errors, groups[^1].Trials + trials);
        framesInLast++;
    }

    /// <summary>Wilson's interval for the independent trials that the run is worth, which are never more than it has.</summary>
    public (double Low, double High) Interval()
    {
        double errors = groups.Sum(group => group.Errors), trials = groups.Sum(group => group.Trials);
        if (groups.Count < 2)
        {
            return ErrorRatios.Interval(errors, trials);
        }

        double ratio = errors / trials;
        int freedom = groups.Count - 1;
        double variance = groups.Sum(group => Math.Pow(group.Errors - ratio * group.Trials, 2)) * groups.Count / freedom;
        double student = StudentT.InvCDF(0, 1, freedom, 0.975) / ErrorRatios.Z;
        return ErrorRatios.Interval(errors, trials, student * student * variance);
    }

    private void JoinIfFull()
    {
        if (groups.Count == MaxGroups)
        {
            (long, long)[] joined = [.. groups.Chunk(2).Select(pair => (pair[0].Errors + pair[1].Errors, pair[0].Trials + pair[1].Trials))];
            groups.Clear();
            groups.AddRange(joined);
            groupFrames *= 2;
        }
    }
}
