using Nft.Modem.Synchronization;
using Nft.Pipeline.Recordings.Conditioning;

namespace Nft.Pipeline.Captures;

/// <summary>
/// The part of a feed that is still needed. It takes samples in as they are asked for and keeps them until they are released,
/// so nothing that reads it can tell how the feed was cut into pieces. After <paramref name="stop"/> the feed counts as ended.
/// </summary>
internal sealed class SampleWindow(SampleFeed feed, CancellationToken stop) : ISampleSource, IDisposable
{
    private const int PageLength = 1 << 14;

    private readonly IEnumerator<ReadOnlyMemory<Complex>> pieces = feed.Pieces(stop).GetEnumerator();
    private readonly List<Complex[]> pages = [];
    private readonly Stack<Complex[]> spare = [];
    private ReadOnlyMemory<Complex> pending;
    private bool hasEnded;

    /// <summary>The first sample that can still be read.</summary>
    public long Start { get; private set; }

    /// <summary>The samples taken in so far.</summary>
    public long Count { get; private set; }

    /// <summary>Whether the feed was cut short.</summary>
    public bool WasStopped { get; private set; }

    /// <summary>Has seen the samples taken in so far.</summary>
    public ClippingMeter Clipping { get; } = new();

    public long Available(long wanted)
    {
        while (Count < wanted && HasMore())
        {
            int filled = (int)(Count % PageLength);
            if (filled == 0)
            {
                pages.Add(spare.TryPop(out Complex[]? used) ? used : new Complex[PageLength]);
            }

            int count = (int)Math.Min(Math.Min(pending.Length, PageLength - filled), wanted - Count);
            pending.Span[..count].CopyTo(pages[^1].AsSpan(filled));
            Clipping.Add(pending.Span[..count]);
            pending = pending[count..];
            Count += count;
        }

        return Math.Min(wanted, Count);
    }

    public void Read(long start, Span<Complex> target)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(start, Start);
        while (!target.IsEmpty)
        {
            var (page, at) = Math.DivRem(start - Start, PageLength);
            int count = Math.Min(target.Length, PageLength - (int)at);
            pages[(int)page].AsSpan((int)at, count).CopyTo(target);
            target = target[count..];
            start += count;
        }
    }

    /// <summary>Says that no sample before a place will be read again.</summary>
    public void Release(double place)
    {
        while (Start + PageLength <= Math.Min(place, Count))
        {
            spare.Push(pages[0]);
            pages.RemoveAt(0);
            Start += PageLength;
        }
    }

    public void Dispose() => pieces.Dispose();

    private bool HasMore()
    {
        try
        {
            while (pending.IsEmpty && !hasEnded)
            {
                stop.ThrowIfCancellationRequested();
                hasEnded = !pieces.MoveNext();
                pending = hasEnded ? default : pieces.Current;
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            hasEnded = WasStopped = true;
        }

        return !hasEnded;
    }
}
