using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Diagnostics.Metrics;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Nft.Pipeline.Links;

namespace Nft.Pipeline.Hosting;

/// <summary>
/// A link as a hosted service, which <see cref="LinkServices.AddNftLink"/> registers. It runs once, from the host's start to the end of
/// its source or the host's stop, and no faster than its frames are read.
/// </summary>
[SuppressMessage("Naming", "CA1711", Justification = "It is a stream of frames, and no one takes it for one of bytes.")]
public sealed class LinkStream : IHostedService, IDisposable
{
    /// <summary>The name of the <see cref="Meter"/> that publishes the frames, the errors, and each stage's queue and time.</summary>
    public const string MeterName = "Nft.Link";

    private readonly LinkSetup setup;
    private readonly ILogger logger;
    private readonly LinkMetrics metrics;
    private readonly FrameOutlet outlet = new();
    private readonly TaskCompletionSource<LinkResult> outcome = new(TaskCreationOptions.RunContinuationsAsynchronously);

    // Neither has a timer or a wait handle, and the run may still use them after Dispose, so they are left to the collector.
    private readonly CancellationTokenSource stopping = new(), abort = new();
    private int starts;

    internal LinkStream(LinkSetup setup, ILogger? logger = null, IMeterFactory? meters = null, int number = 0) =>
        (this.setup, this.logger, metrics) = (setup, logger ?? NullLogger.Instance, new LinkMetrics(meters, number));

    /// <summary>Fires once the link takes no more samples: it has been stopped, has ended or has failed. A writer of live samples should heed it.</summary>
    public CancellationToken Stopping => stopping.Token;

    /// <summary>The frames of data in the order of time, each once. After a break, the next call goes on where this one left off.</summary>
    /// <param name="cancellation">Ends the reading, but not the link.</param>
    /// <exception cref="InvalidInputException">The link or its capture is not valid.</exception>
    /// <remarks>Whatever else a scheme, a stage or the source throws is thrown here too, after the frames that came before it.</remarks>
    public async IAsyncEnumerable<DecodedFrame> ReadFramesAsync([EnumeratorCancellation] CancellationToken cancellation = default)
    {
        await foreach (DecodedFrame frame in outlet.ReadAsync(cancellation).ConfigureAwait(false))
        {
            yield return frame;
        }

        await outcome.Task.ConfigureAwait(false);
    }

    /// <summary>Waits for the link to end, dropping the frames that no one reads, and gives the figures of all.</summary>
    /// <remarks>It throws what <see cref="ReadFramesAsync"/> does.</remarks>
    /// <param name="cancellation">Ends the waiting, but not the link.</param>
    public async Task<LinkResult> ReadResultAsync(CancellationToken cancellation = default)
    {
        await ReadFramesAsync(cancellation).LongCountAsync(cancellation).ConfigureAwait(false);
        return await outcome.Task.ConfigureAwait(false);
    }

    /// <summary>Starts the link and returns at once. The host calls it.</summary>
    Task IHostedService.StartAsync(CancellationToken cancellationToken)
    {
        Start();
        return Task.CompletedTask;
    }

    /// <summary>Stops the source and finishes the frames under way, which can still be read. Once the token fires, it drops them and returns.</summary>
    async Task IHostedService.StopAsync(CancellationToken cancellationToken)
    {
        await stopping.CancelAsync().ConfigureAwait(false);
        Start();
        await EndAsync(cancellationToken).ConfigureAwait(false);
        Abort();
    }

    /// <summary>Ends the link at once. A reader gets the frames that were finished.</summary>
    public void Dispose()
    {
        Abort();
        metrics.Dispose();
    }

    /// <summary>Runs a link without a host, and shows each frame to <paramref name="read"/>. Cancellation gives the result so far.</summary>
    internal static async Task<LinkResult> RunAsync(LinkSetup setup, Action<DecodedFrame> read, CancellationToken cancellation)
    {
        using var link = new LinkStream(setup);
        using CancellationTokenRegistration interruption = cancellation.Register(link.Abort);
        link.Start();
        try
        {
            await foreach (DecodedFrame frame in link.ReadFramesAsync(CancellationToken.None).ConfigureAwait(false))
            {
                read(frame);
                setup.Reader?.Invoke(frame);
            }

            return await link.outcome.Task.ConfigureAwait(false);
        }
        finally
        {
            link.Abort();
            await link.EndAsync(CancellationToken.None).ConfigureAwait(false);
        }
    }

    /// <summary>Stopping calls this too: a link that was never started then ends at once, so that no reader waits for it.</summary>
    private void Start()
    {
        if (Interlocked.Increment(ref starts) == 1)
        {
            _ = RunToEndAsync();
        }
    }

    /// <summary>Waits for the run's end, whatever that is, or for the token.</summary>
    private async Task EndAsync(CancellationToken impatience) =>
        await ((Task)outcome.Task).WaitAsync(impatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private void Abort()
    {
        stopping.Cancel();
        abort.Cancel();
        Start();
    }

    private async Task RunToEndAsync()
    {
        long started = Stopwatch.GetTimestamp();
        try
        {
            LinkResult result = await PlanAndRunAsync().ConfigureAwait(false);
            logger.Ended(result.Frames, result.BitErrors, result.EvmDb);
            outcome.SetResult(result with { Config = setup.Config, Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds });
        }
        catch (Exception fault)
        {
            outcome.SetException(fault);
            logger.Failed(fault);
        }
        finally
        {
            outlet.Complete();
            await stopping.CancelAsync().ConfigureAwait(false);
        }
    }

    private async Task<LinkResult> PlanAndRunAsync()
    {
        LinkRun run;
        try
        {
            // While the link is being planned no frame is under way, so stopping need not wait for that.
            using CancellationTokenRegistration early = stopping.Token.Register(abort.Cancel);
            run = await Task.Factory.StartNew(
                () => new LinkRun(setup, logger, abort.Token), abort.Token, TaskCreationOptions.LongRunning, TaskScheduler.Default).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (abort.IsCancellationRequested)
        {
            return new LinkResult(setup.Config) { Canceled = true };
        }

        using (run)
        {
            return await run.RunAsync(outlet, metrics, stopping.Token).ConfigureAwait(false);
        }
    }
}
