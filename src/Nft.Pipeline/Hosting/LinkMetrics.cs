using System.Diagnostics.Metrics;
using Nft.Modem;

namespace Nft.Pipeline.Hosting;

/// <summary>Publishes a link's counts, and the queue and the time of each of its stages.</summary>
internal sealed class LinkMetrics : IDisposable
{
    private readonly Meter meter;
    private readonly Counter<long> frames, failedFrames, bits, bitErrors;
    private readonly KeyValuePair<string, object?> link;

    /// <summary><paramref name="number"/> tells the links of one host apart.</summary>
    public LinkMetrics(IMeterFactory? factory, int number)
    {
        link = new("link", number);
        meter = factory?.Create(LinkStream.MeterName) ?? new Meter(LinkStream.MeterName);
        frames = meter.CreateCounter<long>("nft.link.frames", "{frame}", "The frames of data decoded.");
        failedFrames = meter.CreateCounter<long>("nft.link.failed_frames", "{frame}", "The frames with a symbol that could not be estimated.");
        bits = meter.CreateCounter<long>("nft.link.bits", "{bit}", "The bits decided.");
        bitErrors = meter.CreateCounter<long>("nft.link.bit_errors", "{bit}", "The bits that differ from the payload.");
        meter.CreateObservableGauge("nft.link.queue_depth", () => ByStage(QueueDepths?.Invoke()), "{batch}", "What waits for each stage.");
        meter.CreateObservableCounter("nft.link.stage_time", () => ByStage(StageSeconds?.Invoke()), "s", "The time spent in each stage, over all threads.");
    }

    /// <summary>Set once the stages are known.</summary>
    public Func<IEnumerable<KeyValuePair<string, int>>>? QueueDepths { get; set; }

    /// <summary>Set once the stages are known.</summary>
    public Func<IEnumerable<KeyValuePair<string, double>>>? StageSeconds { get; set; }

    public void Count(DecodedFrame frame)
    {
        frames.Add(1, link);
        failedFrames.Add(frame.Reception == Reception.Failed ? 1 : 0, link);
        bits.Add(frame.Bits.Length, link);
        bitErrors.Add(frame.BitErrors, link);
    }

    /// <summary>A factory's meter ignores this, and lasts as long as the factory.</summary>
    public void Dispose() => meter.Dispose();

    private IEnumerable<Measurement<T>> ByStage<T>(IEnumerable<KeyValuePair<string, T>>? values)
        where T : struct => (values ?? []).Select(stage => new Measurement<T>(stage.Value, link, new KeyValuePair<string, object?>("stage", stage.Key)));
}
