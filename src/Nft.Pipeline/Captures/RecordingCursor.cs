using Nft.Modem.Synchronization;
using Nft.Pipeline.Recordings;

namespace Nft.Pipeline.Captures;

/// <summary>Reads any range of a streamed recording. It remembers <paramref name="history"/> samples, and starts over to go further back.</summary>
internal sealed class RecordingCursor(Recording recording, int history, CancellationToken cancellation) : ISampleSource, IDisposable
{
    private readonly Complex[] ring = new Complex[Math.Min(history, recording.Count)];
    private IEnumerator<ReadOnlyMemory<Complex>>? blocks;
    private ReadOnlyMemory<Complex> pending;

    /// <summary>The samples taken so far. The ring holds the last of them.</summary>
    private long taken;

    public long Count => recording.Count;

    public long Available(long wanted) => Math.Min(wanted, Count);

    public void Read(long start, Span<Complex> target)
    {
        if (blocks is null || start < taken - ring.Length)
        {
            blocks?.Dispose();
            (blocks, pending, taken) = (recording.Blocks().GetEnumerator(), default, 0);
        }

        while (!target.IsEmpty)
        {
            while (taken <= start)
            {
                Take(blocks, start + target.Length - taken);
            }

            int at = (int)(start % ring.Length), count = (int)Math.Min(Math.Min(target.Length, ring.Length - at), taken - start);
            ring.AsSpan(at, count).CopyTo(target);
            target = target[count..];
            start += count;
        }
    }

    public void Dispose() => blocks?.Dispose();

    private void Take(IEnumerator<ReadOnlyMemory<Complex>> source, long wanted)
    {
        while (pending.IsEmpty)
        {
            cancellation.ThrowIfCancellationRequested();
            pending = source.MoveNext()
                ? source.Current
                : throw new IOException($"The recording ended after {taken} of its {Count} samples. It may have changed while being read.");
        }

        int at = (int)(taken % ring.Length), count = (int)Math.Min(Math.Min(pending.Length, ring.Length - at), wanted);
        pending.Span[..count].CopyTo(ring.AsSpan(at));
        (pending, taken) = (pending[count..], taken + count);
    }
}
