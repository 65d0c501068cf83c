using System.Collections.Immutable;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;
using Nft.Modem;
using Nft.Pipeline.Captures;
using Nft.Pipeline.Links;
using Nft.Pipeline.Streaming;

namespace Nft.Pipeline.Hosting;

/// <summary>One run of a link: it joins a source, the receiver, the counter and the caller's stages, and takes the frames through them.</summary>
internal sealed class LinkRun : IDisposable
{
    private const string SetupName = "setup", CountName = "count", ReaderName = "reader";

    private readonly LinkSetup setup;
    private readonly WarningLog log;
    private readonly LinkPlan plan;
    private readonly IFrameSource source;
    private readonly FrameCounter counter;
    private readonly BlockCode? code;
    private readonly FrameArchive? archive;
    private readonly BatchStage[] stages;
    private readonly string[] setupWarnings;
    private readonly double setupSeconds;
    private readonly Stopwatch counting = new();

    /// <summary>Plans the link, which may take seconds.</summary>
    /// <param name="setup">The link.</param>
    /// <param name="logger">Hears each warning as soon as it is known.</param>
    /// <param name="abort">Abandons this call, and later the frames under way.</param>
    public LinkRun(LinkSetup setup, ILogger logger, CancellationToken abort)
    {
        long started = Stopwatch.GetTimestamp();
        (this.setup, log) = (setup, new WarningLog(logger));
        var design = new LinkDesign(setup.Config.Checked(), setup.Scheme);
        log.Add(design.Warnings());
        SampleFeed? feed = setup.Capture?.Invoke(design.Config);
        plan = new LinkPlan(design, new RunContext(setup.Threads, setup.Status, abort));
        setupWarnings = [.. design.Warnings(), .. LinkWarnings.OfModem(plan)];
        log.Add(setupWarnings);

        var payload = new Payload(plan.Scheme, design.Config, setup.Payload, abort);
        code = payload.Code;
        var receiver = new ReceiveChain(plan, isSimulated: feed is null, keepsWaveforms: setup.SavedParts != SavedParts.None);
        bool isWaveformChanged = setup.Stages.Any(added => added.After is LinkStage.InverseNft or LinkStage.Launch);
        source = feed is null ? new SimulatedSource(plan, payload, receiver.LeadingPilots, isWaveformChanged) : new CaptureSource(plan, payload, feed, logger);
        counter = new FrameCounter(design, plan.Scheme);
        log.Add(source.Warnings(counter));
        var correction = code is null ? [] : new CodeReceiver(code, plan.Scheme, abort).Stages;
        stages = WithAddedStages([.. source.Stages, .. receiver.Stages, .. counter.Stages, .. correction]);

        archive = setup.SavePath is null ? null : new FrameArchive(setup.SavePath, setup.SavedParts, design, plan.Scheme, source.ExpectedFrames, feed is null);
        stages = [.. stages, .. archive?.Stages ?? []];
        setupSeconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        string names = string.Join(", ", stages.Select(stage => stage.Name));
        logger.Ready(setupSeconds, names);
        setup.Status?.Invoke(0, feed is null ? "Sending the first frames" : "Looking for the preamble");
    }

    /// <summary>Takes the source's frames to the outlet. After <paramref name="stopping"/> it only finishes those under way.</summary>
    public async Task<LinkResult> RunAsync(FrameOutlet outlet, LinkMetrics metrics, CancellationToken stopping)
    {
        using var pipeline = new StagedPipeline<FrameBatch>(stages, setup.Threads);
        metrics.StageSeconds = () => Times(pipeline).Select(time => KeyValuePair.Create(time.Name, time.Seconds));
        metrics.QueueDepths = () => stages.Select(stage => stage.Name).Append(CountName)
            .Select((name, index) => KeyValuePair.Create(name, pipeline.WaitingFor(index))).Append(new(ReaderName, outlet.Count));
        bool finished;
        List<string> ofArchive;
        try
        {
            finished = await pipeline.RunAsync(Batches, CountAsync, plan.Run.Cancellation).ConfigureAwait(false);
        }
        finally
        {
            // Also after a fault, since live samples cannot be had again.
            ofArchive = archive?.Complete() ?? [];
        }

        LinkResult result = WithRates(source.Describe(counter));
        string[] warnings = [.. setupWarnings, .. result.Warnings, .. ofArchive];
        log.Add(warnings);
        return result with { Canceled = result.Canceled || !finished, Warnings = [.. warnings], StageSeconds = [.. WithTotals(Times(pipeline))] };

        IEnumerable<FrameBatch> Batches(CancellationToken ended)
        {
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(ended, stopping);
            foreach (FrameBatch batch in source.Batches(stop.Token))
            {
                yield return batch;
            }
        }

        async ValueTask<bool> CountAsync(FrameBatch batch)
        {
            source.Observe(batch);
            counter.Recovery = batch.Recovery ?? counter.Recovery;
            counter.Polarization = batch.Polarization ?? counter.Polarization;
            foreach (LinkFrame frame in batch.Frames.TakeWhile(_ => !counter.HasEnoughErrors))
            {
                DecodedFrame decoded = Count(frame);
                metrics.Count(decoded);
                await outlet.WriteAsync(decoded, stopping).ConfigureAwait(false);
            }

            log.Add(batch.Settles ? source.Warnings(counter).Concat(counter.Warnings()) : []);
            if (batch.Share is { } share)
            {
                setup.Progress?.Invoke(share);
            }

            return !counter.HasEnoughErrors;
        }
    }

    public void Dispose() => archive?.Dispose();

    /// <summary>Each total under its own name, followed by its parts as total.part.</summary>
    private static IEnumerable<KeyValuePair<string, double>> WithTotals(IEnumerable<(string Total, string Name, double Seconds)> times) =>
        times.GroupBy(time => time.Total).SelectMany(parts => parts
            .Where(part => part.Name != parts.Key).Select(part => KeyValuePair.Create($"{parts.Key}.{part.Name}", part.Seconds))
            .Prepend(new(parts.Key, parts.Sum(part => part.Seconds))));

    /// <summary>Adds the rates that are left once pilots and parity are taken off.</summary>
    private LinkResult WithRates(LinkResult result) => result with
    {
        GmiRateGbps = result.GmiBitsPerSymbol * plan.Scheme.Carriers.Count / setup.Config.Modem.FrameNs * source.DataShare,
        NetBitRateGbps = result.BitRateGbps * code?.Rate * source.DataShare,
    };

    private IEnumerable<(string Total, string Name, double Seconds)> Times(StagedPipeline<FrameBatch> pipeline) =>
    [
        (SetupName, SetupName, setupSeconds),
        .. source.Name is { } name ? [(name, name, pipeline.SourceSeconds)] : Array.Empty<(string, string, double)>(),
        .. stages.Select((stage, index) => (stage.Total, stage.Name, pipeline.SecondsIn(index))),
        (FrameCounter.Total, CountName, counting.Elapsed.TotalSeconds),
    ];

    private BatchStage[] WithAddedStages(BatchStage[] builtIn)
    {
        HashSet<string?> taken = [SetupName, CountName, ReaderName, source.Name, .. builtIn.SelectMany(stage => new[] { stage.Total, stage.Name })];
        foreach (var (after, stage) in setup.Stages)
        {
            if (!taken.Add(stage.Name))
            {
                throw new InvalidInputException($"The link already has a stage named '{stage.Name}'. Give yours another name.");
            }

            if (!builtIn.Any(known => known.Place == after))
            {
                throw new InvalidInputException(
                    $"The stage '{stage.Name}' is to follow {after}, which this link lacks. A capture begins at {LinkStage.Channel}.");
            }
        }

        return [.. builtIn.SelectMany(known => setup.Stages.Where(added => added.After == known.Place).Select(added => added.Stage).Prepend(known))];
    }

    private DecodedFrame Count(LinkFrame frame)
    {
        counting.Start();
        long number = counter.Frames;
        counter.Add(frame);
        archive?.Add(frame);
        var bits = new byte[plan.Scheme.BitsPerFrame];
        LabelBits.Unpack(plan.Scheme.Carriers, frame.DecidedLabels, bits);
        counting.Stop();
        byte[] data = code is null ? bits : frame.Data?.Bits ?? [];
        return new DecodedFrame
        {
            Number = number,
            Index = frame.Index,
            Symbols = frame.SymbolArray.ToImmutableArray(),
            Bits = ImmutableCollectionsMarshal.AsImmutableArray(bits),
            BitErrors = frame.Score!.BitErrors,
            Data = ImmutableCollectionsMarshal.AsImmutableArray(data),
            DataOffset = code is null ? frame.Index * bits.Length : frame.Data?.Offset ?? 0,
            Reception = frame.Reception,
        };
    }
}
