using Nft.Pipeline.Captures;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;

namespace Nft.Pipeline.Sweeps;

/// <summary>One run of a sweep.</summary>
/// <param name="Id">The hash of all that its result depends on. Points that would do the same have the same.</param>
/// <param name="Steps">Its step on each axis.</param>
/// <param name="Config">Its resolved config.</param>
/// <param name="Recording">The file to decode; null to simulate the link.</param>
/// <param name="Decoding">How to read that file, and its payload.</param>
internal sealed record SweepPoint(string Id, int[] Steps, LinkConfig Config, string? Recording, CaptureOptions? Decoding)
{
    /// <summary>Runs the point, and reports the share done, from 0 to 1.</summary>
    public Task<LinkResult> RunAsync(int threads, Action<double> report, CancellationToken cancellation) => Recording is null
        ? Link.RunAsync(Config, new LinkOptions { Threads = threads, Progress = new Share(Config, report) }, cancellation)
        : Capture.ProcessAsync(Recording, Config, Decoding! with { Threads = threads, Progress = new Share(Config, report) }, cancellation);

    private sealed class Share(LinkConfig config, Action<double> report) : IProgress<LinkProgress>, IProgress<double>
    {
        public void Report(double value) => report(value);

        public void Report(LinkProgress value) =>
            report(Math.Min(1, Math.Max((double)value.Frames / config.Frames, (double)value.BitErrors / config.StopAtBitErrors ?? 0)));
    }
}
