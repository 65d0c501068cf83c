using System.Runtime.InteropServices;

namespace Nft.Vectors;

/// <summary>
/// The memory behind one thread's <see cref="Scratch"/>. Touching fresh pages is slow, so it is kept for the next transform; but what a
/// large transform took goes back to the system once no other has followed for a while.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "It lives as long as its thread, and the timer fires once.")]
internal sealed unsafe class Arena
{
    // Blocks are roomy, since pages cost nothing until they are touched.
    private const nint LeastBlock = 1 << 20, Roominess = 32;

    // In doubles: 16 MB are kept for good, and up to 1 GB while they are in demand.
    private const nint AlwaysKept = 1 << 21, MostKept = 1 << 27;

    private const int IdleMilliseconds = 1000;

    private List<Chunk> blocks = [];

    // Between transforms, large blocks wait here for the thread or the timer, whichever takes them first.
    private List<Chunk>? parked;
    private Timer? timer;
    private volatile bool hasExpired;
    private bool isLarge;
    private long recentPeak;

    ~Arena()
    {
        FreeFrom(blocks, 0);
        FreeParked();
    }

    public int Block { get; private set; } = -1;

    public nint Used { get; private set; }

    public long Peak { get; set; }

    /// <summary>Whether the memory of a large transform is waiting for the next.</summary>
    public bool IsParked => Volatile.Read(ref parked) is not null;

    public double* Take(nint count)
    {
        if (Block < 0 || Used + count > blocks[Block].Size)
        {
            NextBlock(count);
        }

        double* start = (double*)blocks[Block].Start + Used;
        Used += count;
        recentPeak = Math.Max(recentPeak, blocks[Block].UsedBefore + Used);
        return start;
    }

    public void Rewind(int block, nint used)
    {
        (Block, Used) = (block, used);
        if (block < 0 && recentPeak > 0)
        {
            Rest();
        }
    }

    private static void FreeFrom(List<Chunk> chunks, int first)
    {
        for (int i = first; i < chunks.Count; i++)
        {
            NativeMemory.AlignedFree((void*)chunks[i].Start);
        }

        chunks.RemoveRange(first, chunks.Count - first);
    }

    private void NextBlock(nint count)
    {
        if (Block < 0 && isLarge)
        {
            List<Chunk>? kept = Interlocked.Exchange(ref parked, null);
            (blocks, isLarge) = (kept ?? blocks, kept is not null);
        }

        long usedBefore = Block < 0 ? 0 : blocks[Block].UsedBefore + Used;
        int next = Block + 1;
        if (next == blocks.Count || blocks[next].Size < count)
        {
            FreeFrom(blocks, next);
            nint size = Math.Max(count, (nint)Math.Clamp((long)Roominess * Math.Max(count, usedBefore), LeastBlock, MostKept));
            blocks.Add(new((nint)NativeMemory.AlignedAlloc((nuint)size * sizeof(double), 64), size));
        }

        blocks[next].UsedBefore = usedBefore;
        (Block, Used) = (next, 0);
    }

    /// <summary>Nothing is in use any more.</summary>
    private void Rest()
    {
        (long used, recentPeak, Peak) = (recentPeak, 0, Math.Max(Peak, recentPeak));
        if (used > AlwaysKept)
        {
            (isLarge, hasExpired) = (true, used > MostKept);
            timer ??= new Timer(_ => Expire());
            timer.Change(IdleMilliseconds, Timeout.Infinite);
        }

        if (isLarge)
        {
            List<Chunk> resting = blocks;
            blocks = [];
            Interlocked.Exchange(ref parked, resting);
            if (hasExpired)
            {
                FreeParked();
            }
        }
    }

    private void Expire()
    {
        // If the thread is at work just now, it sees this when it rests.
        hasExpired = true;
        FreeParked();
    }

    private void FreeParked()
    {
        if (Interlocked.Exchange(ref parked, null) is { } chunks)
        {
            FreeFrom(chunks, 0);
        }
    }

    // A class, since a list of a struct would have to be compiled at every start.
    private sealed class Chunk(nint start, nint size)
    {
        public readonly nint Start = start, Size = size;
        public long UsedBefore;
    }
}
