using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace Nft.Pipeline.Hosting;

/// <summary>
/// Hands frames from a link to its reader, and makes the link wait for a slow one. Once the link is told to stop it no longer waits,
/// since the reader may be gone, and the frames that were still under way are kept for it.
/// </summary>
internal sealed class FrameOutlet
{
    /// <summary>Enough to bridge a reader's pauses, and little memory.</summary>
    private const int Capacity = 64;

    private readonly Channel<DecodedFrame> channel = Channel.CreateBounded<DecodedFrame>(Capacity);
    private readonly System.Collections.Concurrent.ConcurrentQueue<DecodedFrame> overflow = [];

    public int Count => channel.Reader.Count + overflow.Count;

    public async ValueTask WriteAsync(DecodedFrame frame, CancellationToken stopping)
    {
        try
        {
            if (!overflow.IsEmpty || !channel.Writer.TryWrite(frame))
            {
                await channel.Writer.WriteAsync(frame, stopping).ConfigureAwait(false);
            }
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            overflow.Enqueue(frame);
        }
    }

    public void Complete() => channel.Writer.TryComplete();

    /// <summary>The frames that no one has read yet.</summary>
    public async IAsyncEnumerable<DecodedFrame> ReadAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        await foreach (DecodedFrame frame in channel.Reader.ReadAllAsync(cancellation).ConfigureAwait(false))
        {
            yield return frame;
            cancellation.ThrowIfCancellationRequested();
        }

        while (overflow.TryDequeue(out DecodedFrame? frame))
        {
            yield return frame;
        }
    }
}
