using Nft.Modem;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Files;
using Nft.Pipeline.Hosting;
using Nft.Pipeline.Links;
using Nft.Pipeline.Recordings;

namespace Nft.Pipeline.Captures;

/// <summary>The two ends of a laboratory link: the pattern for a waveform generator, and the decoding of its recording.</summary>
public static class Capture
{
    /// <summary>One period of the pattern, a preamble and the config's frames, in s and √W at the link's sample rate.</summary>
    /// <exception cref="InvalidInputException">The config or the payload is not valid, or the link has two polarizations.</exception>
    public static Signal Transmit(LinkConfig config, CaptureOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(config);
        ConfigRules.Refuse(config.Modem?.Polarizations == 2, $"modem.polarizations is 2, so the pattern is no single Signal. Use TransmitDual.");
        return Generate(config, options ?? new CaptureOptions(), cancellation).Field[0];
    }

    /// <summary>As <see cref="Transmit"/>, for a link of two polarizations.</summary>
    /// <exception cref="InvalidInputException">The config or the payload is not valid, or the link has one polarization.</exception>
    public static DualSignal TransmitDual(LinkConfig config, CaptureOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(config);
        ConfigRules.Refuse(config.Modem?.Polarizations == 1, $"modem.polarizations is 1. Set it to 2, or use Transmit.");
        Signal[] field = Generate(config, options ?? new CaptureOptions(), cancellation).Field;
        return new DualSignal(field[0], field[1]);
    }

    /// <summary>Synchronizes to a recording of <see cref="Transmit"/>'s pattern and decodes every whole frame in it, in flat memory.</summary>
    /// <param name="path">The recording, in any format that <see cref="WaveformFile"/> reads. Four channels may be in any state of polarization.</param>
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
            Array.ForEach([path, options.BitsPath, .. options.Read.OtherPaths], input => OutputFile.RequireDistinct(output, input));
        }

        LinkSetup setup = options.ToSetup(config, path, SampleFeed.Open(path, options.Read, config.Checked()));
        return await DecodeAsync(setup, options.DecodedBitsPath, cancellation).ConfigureAwait(false);
    }

    internal static GeneratorSignal Generate(LinkConfig config, CaptureOptions options, CancellationToken cancellation, Action<double, string>? status = null)
    {
        var payload = PayloadBits.Repeating(options.ReadPayload());
        var plan = new LinkPlan(new LinkDesign(config.Checked(), options.Scheme), new RunContext(options.Threads, status, cancellation));
        return GeneratorSignal.Create(plan, payload);
    }

    /// <summary>Runs a capture's link, and writes each frame's bits as a line of text. A run without frames writes no file.</summary>
    internal static async Task<LinkResult> DecodeAsync(LinkSetup setup, string? bitsPath, CancellationToken cancellation)
    {
        using FileStream? lines = bitsPath is null ? null : AtomicFile.CreateSpool(bitsPath);
        LinkResult result = await LinkStream.RunAsync(setup, frame => lines?.Write([.. frame.Bits.Select(bit => (byte)('0' + bit)), (byte)'\n']), cancellation)
            .ConfigureAwait(false);
        if (lines is { Length: > 0 })
        {
            lines.Position = 0;
            AtomicFile.Write(bitsPath!, lines.CopyTo);
        }

        return result;
    }
}

/// <summary>Options of <see cref="Capture"/>.</summary>
public sealed record CaptureOptions
{
    /// <summary>The number of worker threads; 0 means one per core. Results do not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>A file with the payload, in place of the seed's: text of 0 and 1, or raw bytes if it is named .bin. A short one is repeated.</summary>
    public string? BitsPath { get; init; }

    /// <summary>The payload itself, one bit to a byte, in place of <see cref="BitsPath"/>.</summary>
    public IReadOnlyList<byte>? Bits { get; init; }

    /// <summary>Builds a scheme to use in place of the config's, as <see cref="LinkOptions.Scheme"/> does. Give both ends the same.</summary>
    public Func<SchemeContext, IScheme>? Scheme { get; init; }

    /// <summary>What the recording's file does not say about itself.</summary>
    public ReadOptions Read { get; init; } = new();

    /// <summary>Where to write the decoded bits, as a line of 0 and 1 for each frame; null writes none.</summary>
    public string? DecodedBitsPath { get; init; }

    /// <summary>Told the share of the processing that is done, from 0 to 1.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>Checks the options, and reads the payload if there is one.</summary>
    internal byte[]? ReadPayload()
    {
        RunContext.Check(Threads);
        ConfigRules.Refuse(BitsPath is not null && Bits is not null, $"CaptureOptions has both Bits and BitsPath. Give the payload once.");
        return BitsPath is null ? Bits?.ToArray() : BitFile.Read(BitsPath);
    }

    /// <summary>The link that decodes a recording that is already open. <paramref name="name"/> stands in messages.</summary>
    internal LinkSetup ToSetup(LinkConfig config, string name, Recording recording) => new(config)
    {
        Payload = PayloadBits.Repeating(ReadPayload()),
        Threads = Threads,
        Scheme = Scheme,
        Capture = valid => SampleFeed.Of(name, recording, valid),
        Progress = Progress is null ? null : Progress.Report,
    };
}
