namespace Nft.Pipeline.Batches;

/// <summary>Counts the warnings of many transforms by their cause, and keeps the first of each.</summary>
internal sealed class WarningTally
{
    private readonly SortedDictionary<WarningCause, (long Count, long First, string Message)> causes = [];

    public void Add(long number, Diagnostics diagnostics)
    {
        foreach (Warning warning in diagnostics.Warnings.DistinctBy(warning => warning.Cause))
        {
            causes[warning.Cause] = causes.TryGetValue(warning.Cause, out var seen) ? seen with { Count = seen.Count + 1 } : (1, number, warning.Message);
        }
    }

    /// <summary>A line for each cause. <paramref name="noun"/> is what each of the <paramref name="total"/> is called.</summary>
    public IEnumerable<string> Lines(long total, string noun) =>
        causes.Values.Select(cause => $"In {cause.Count} of {total} {noun}s, first in {noun} {cause.First}: {cause.Message}");
}
