using System.Globalization;

namespace Nft.Pipeline.Sweeps;

/// <summary>One of several shares of a sweep, counted from 0.</summary>
internal readonly record struct Shard(int Index, int Count)
{
    /// <summary>Reads <c>I/N</c>.</summary>
    public static Shard Parse(string text) => text.Split('/') is [var first, var second]
        && int.TryParse(first, NumberStyles.None, CultureInfo.InvariantCulture, out int index)
        && int.TryParse(second, NumberStyles.None, CultureInfo.InvariantCulture, out int count) && index < count
        ? new Shard(index, count)
        : throw new InvalidInputException($"--shard is '{text}', but it must be I/N with I from 0 to N - 1, such as 0/3.");

    /// <summary>This share of distinct points, in their order. Dealing them by hash spreads an axis's costly end over all shards.</summary>
    public IEnumerable<SweepPoint> Of(IReadOnlyList<SweepPoint> points)
    {
        var (index, count) = this;
        HashSet<string> mine = [.. points.Select(point => point.Id).Order(StringComparer.Ordinal).Where((_, rank) => rank % count == index)];
        return points.Where(point => mine.Contains(point.Id));
    }
}
