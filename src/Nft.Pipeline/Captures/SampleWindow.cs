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

    /// <summary>The values taken in so far, of all branches together. A page holds them in turn.</summary>
    private long values;

    /// <summary>The first sample that can still be read.</summary>
    public long Start { get; private set; }

    /// <summary>The samples taken in so far.</summary>
    public long Count => values / feed.Branches;

    /// <summary>The samples of each branch. The window itself gives those of the first.</summary>
    public ISampleSource[] Branches => field ??= feed.Branches == 1 ? [this] : [this, new SecondBranch(this)];

    /// <summary>Whether the feed was cut short.</summary>
    public bool WasStopped { get; private set; }

    /// <summary>Has seen the samples taken in so far.</summary>
    public ClippingMeter Clipping { get; } = new(feed.Branches);

    public long Available(long wanted)
    {
        int pageValues = PageLength * feed.Branches;
        while (Count < wanted && HasMore())
        {
            int filled = (int)(values % pageValues);
            if (filled == 0)
            {
                pages.Add(spare.TryPop(out Complex[]? used) ? used : new Complex[pageValues]);
            }

            long missing = Math.Min(wanted - Count, PageLength) * feed.Branches - values % feed.Branches;
            int count = (int)Math.Min(Math.Min(pending.Length, pageValues - filled), missing);
            pending.Span[..count].CopyTo(pages[^1].AsSpan(filled));
            Clipping.Add(pending.Span[..count]);
            pending = pending[count..];
            values += count;
        }

        return Math.Min(wanted, Count);
    }

    public void Read(long start, Span<Complex> target) => Read(0, start, target);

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

    private void Read(int branch, long start, Span<Complex> target)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(start, Start);
        while (!target.IsEmpty)
        {
            var (page, at) = Math.DivRem(start - Start, PageLength);
            int count = Math.Min(target.Length, PageLength - (int)at);
            ReadOnlySpan<Complex> source = pages[(int)page].AsSpan((int)at * feed.Branches, count * feed.Branches);
            if (feed.Branches == 1)
            {
                source.CopyTo(target);
            }
            else
            {
                for (int i = 0; i < count; i++)
                {
                    target[i] = source[2 * i + branch];
                }
            }

            target = target[count..];
            start += count;
        }
    }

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

    private sealed class SecondBranch(SampleWindow window) : ISampleSource
    {
        public long Available(long wanted) => window.Available(wanted);

        public void Read(long start, Span<Complex> target) => window.Read(1, start, target);
    }
}
