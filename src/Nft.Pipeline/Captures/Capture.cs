using System.Diagnostics;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Files;
using Nft.Pipeline.Links;
using Nft.Pipeline.Recordings;

namespace Nft.Pipeline.Captures;

/// <summary>The two ends of a laboratory link: the pattern for a waveform generator, and the decoding of its recording.</summary>
public static class Capture
{
    /// <summary>One period of the pattern, a preamble and the config's frames, in s and √W at the link's sample rate.</summary>
    /// <exception cref="InvalidInputException">The config or the bit file is not valid.</exception>
    public static Signal Transmit(LinkConfig config, CaptureOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(config);
        return Transmission.Create(config, options ?? new CaptureOptions(), cancellation).Signal;
    }

    /// <summary>Synchronizes to a recording of <see cref="Transmit"/>'s pattern and decodes every whole frame in it, in flat memory.</summary>
    /// <param name="path">The recording, in any format that <see cref="WaveformFile"/> reads.</param>
    /// <param name="config">The link that was transmitted. Its receiver may differ.</param>
    /// <param name="options">How to read and run it.</param>
    /// <param name="cancellation">Ends the run early. The result then holds the tally so far, and nothing is thrown.</param>
    /// <exception cref="InvalidInputException">The config or the recording is not valid, or synchronization failed.</exception>
    public static async Task<LinkResult> ProcessAsync(string path, LinkConfig config, CaptureOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(config);
        options ??= new CaptureOptions();
        if (options.DecodedBitsPath is { } output)
        {
            Array.ForEach([path, options.BitsPath, options.Read.QuadraturePath], input => OutputFile.RequireDistinct(output, input));
        }

        return await ProcessAsync(path, WaveformFile.Open(path, options.Read), config, options, cancellation).ConfigureAwait(false);
    }

    /// <summary>Processes a recording that is already open. <paramref name="name"/> stands in messages.</summary>
    internal static async Task<LinkResult> ProcessAsync(
        string name, Recording recording, LinkConfig config, CaptureOptions options, CancellationToken cancellation)
    {
        long started = Stopwatch.GetTimestamp();
        LinkResult result;
        try
        {
            result = await Task.Factory.StartNew(
                () => new CaptureRun(name, recording, config, options, cancellation).Run(), cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default)
                .ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            result = new LinkResult(config) { Canceled = true };
        }

        return result with { Config = config, Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds };
    }
}

/// <summary>Options of <see cref="Capture"/>.</summary>
public sealed record CaptureOptions
{
    /// <summary>The number of worker threads; 0 means one per core. Results do not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>A file with the payload, in place of the seed's: text of 0 and 1, or raw bytes if it is named .bin. A short one is repeated.</summary>
    public string? BitsPath { get; init; }

    /// <summary>What the recording's file does not say about itself.</summary>
    public ReadOptions Read { get; init; } = new();

    /// <summary>Where to write the decoded bits, as a line of 0 and 1 for each frame; null writes none.</summary>
    public string? DecodedBitsPath { get; init; }

    /// <summary>Told the share of the processing that is done, from 0 to 1.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>Checks the options, and reads the payload if there is one.</summary>
    internal byte[]? ReadPayload()
    {
        ConfigRules.Refuse(
            Threads is < 0 or > LinkOptions.MaxThreads,
            $"The number of threads is {Threads}, but it must be from 0 (one per core) to {LinkOptions.MaxThreads}.");
        return BitsPath is null ? null : BitFile.Read(BitsPath);
    }
}
