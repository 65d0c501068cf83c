namespace Nft.Pipeline.Recordings.Timing;

/// <summary>A value, and that of its last digit.</summary>
internal sealed record Stamp(double Value, double Resolution);

/// <summary>Tells from its first values whether an unnamed first column is the time.</summary>
internal static class TimeGuess
{
    public static bool Fits(ReadOptions options, List<Stamp> head)
    {
        if (head.Count < 2)
        {
            return options.SampleRate is null;
        }

        var stamps = new TimeStamps();
        bool even = head.TrueForAll(stamp => double.IsFinite(stamp.Value) && stamps.Add(stamp.Value, stamp.Resolution, 0))
            && stamps.Finish(1) is not null;
        int rises = Enumerable.Range(1, head.Count - 1).Count(i => head[i].Value > head[i - 1].Value);

        // Without a rate the file is useless unless this is the time, and the check of all rows will then name any flaw.
        return options.SampleRate is null ? even || rises >= 0.9 * (head.Count - 1) : even && rises == head.Count - 1;
    }
}
