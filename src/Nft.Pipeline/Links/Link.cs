using System.Diagnostics;
using Nft.Modem;
using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Links;

/// <summary>Simulates fiber links.</summary>
public static class Link
{
    /// <summary>Sends the config's frames through its link. All figures but the times are the same for any number of threads.</summary>
    /// <param name="config">The link.</param>
    /// <param name="options">How to run it.</param>
    /// <param name="cancellation">Ends the run early. The result then holds the tally so far, and nothing is thrown.</param>
    /// <exception cref="InvalidInputException">The config is not valid.</exception>
    public static async Task<LinkResult> RunAsync(LinkConfig config, LinkOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(config);
        options ??= new LinkOptions();
        ConfigRules.Refuse(
            options.Threads is < 0 or > LinkOptions.MaxThreads,
            $"The number of threads is {options.Threads}, but it must be from 0 (one per core) to {LinkOptions.MaxThreads}.");
        long started = Stopwatch.GetTimestamp();
        Simulation simulation;
        try
        {
            simulation = await Task.Run(() => new Simulation(new LinkPlan(config, options.Scheme, cancellation), options), cancellation).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            return new LinkResult(config) { Canceled = true, Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds };
        }

        double setup = Stopwatch.GetElapsedTime(started).TotalSeconds;
        LinkResult result = await simulation.RunAsync().ConfigureAwait(false);
        return result with { Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds, StageSeconds = [new("setup", setup), .. result.StageSeconds] };
    }
}

/// <summary>Options of <see cref="Link.RunAsync"/>.</summary>
public sealed record LinkOptions
{
    internal const int MaxThreads = 1024;

    /// <summary>The number of worker threads; 0 means one per core.</summary>
    public int Threads { get; init; }

    /// <summary>Told the counts so far after every few frames.</summary>
    public IProgress<LinkProgress>? Progress { get; init; }

    /// <summary>
    /// Builds a scheme to use in place of the config's. It is called a few times, while the launch power is calibrated.
    /// The config's frame, launch power and sample rate still apply.
    /// </summary>
    public Func<SchemeContext, IScheme>? Scheme { get; init; }
}

/// <summary>How far a run has come.</summary>
/// <param name="Frames">The frames counted.</param>
/// <param name="BitErrors">The bit errors in them.</param>
public readonly record struct LinkProgress(long Frames, long BitErrors);
