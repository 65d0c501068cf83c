namespace Nft.Pipeline.Recordings.Timing;

/// <summary>A value, and that of its last digit.</summary>
internal sealed record Stamp(double Value, double Resolution);

/// <summary>Tells from its first values whether a column holds times.</summary>
internal static class TimeGuess
{
    /// <summary>Fewer values than this may lie on a line by chance, or because someone typed them.</summary>
    private const int Convincing = 8;

    /// <summary>Whether an unnamed first column is the time.</summary>
    public static bool Fits(ReadOptions options, List<Stamp> head)
    {
        if (head.Count < 2)
        {
            return options.SampleRate is null;
        }

        // Without a rate the file is useless unless this is the time, and the check of all rows will then name any flaw.
        int rises = Steps(head).Count(step => step > 0);
        return options.SampleRate is null ? IsEven(head) || rises >= 0.9 * (head.Count - 1) : IsEven(head) && rises == head.Count - 1;
    }

    /// <summary>Whether the values rise evenly, but for a few flaws. The slope of a pulse rises too, but not so.</summary>
    public static bool IsRamp(List<Stamp> head)
    {
        if (IsEven(head))
        {
            return true;
        }

        double[] steps = [.. Steps(head).Order()];
        return steps.Length > 2 && steps[steps.Length / 2] is > 0 and var usual
            && steps.Count(step => Math.Abs(step - usual) < 0.01 * usual) >= 0.7 * steps.Length;
    }

    public static bool NeverFalls(List<Stamp> head) => Steps(head).All(step => step >= 0);

    /// <summary>Whether the values could be time stamps with some flaws.</summary>
    public static bool SeldomFalls(List<Stamp> head) => Steps(head).Count(step => !(step >= 0)) <= 0.1 * head.Count;

    /// <summary>Whether the values are whole numbers as they are spelled, from 0 or above, as the index of a table is.</summary>
    public static bool IsIndex(List<Stamp> head) => head.TrueForAll(stamp => stamp is { Resolution: 1, Value: >= 0 });

    /// <summary>Whether the first column numbers the rows and the second holds their times.</summary>
    public static bool IsIndexBeforeTime(List<Stamp> first, List<Stamp> second) =>
        first.Count >= Convincing && Steps(first).All(step => step == 1) && first[0].Value is 0 or 1
        && !second.TrueForAll(stamp => double.IsInteger(stamp.Value)) && Steps(second).All(step => step > 0) && IsEven(second);

    /// <summary>Whether the values are an even grid, up to their rounding, or such a grid with each time twice.</summary>
    public static bool IsEven(List<Stamp> head)
    {
        var stamps = new TimeStamps();
        return head.Count >= 2 && head.TrueForAll(stamp => double.IsFinite(stamp.Value) && stamps.Add(stamp.Value, stamp.Resolution, 0))
            && (stamps.ArePairs || stamps.Finish(1) is not null);
    }

    private static IEnumerable<double> Steps(List<Stamp> head) => head.Zip(head.Skip(1), (before, after) => after.Value - before.Value);
}
