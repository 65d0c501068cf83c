using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using Nft.Pipeline.Recordings;

namespace Nft.Pipeline.Sweeps;

/// <summary>One run of a sweep.</summary>
/// <param name="Id">The hash of all that its result depends on. Points that would do the same have the same.</param>
/// <param name="Steps">Its step on each axis.</param>
/// <param name="Config">Its resolved config.</param>
/// <param name="Recording">The file to decode; null to simulate the link.</param>
/// <param name="Reading">How to read that file.</param>
internal sealed record SweepPoint(string Id, int[] Steps, LinkConfig Config, string? Recording, ReadOptions? Reading)
{
    /// <summary>Runs the point, and reports the share done, from 0 to 1.</summary>
    public Task<LinkResult> RunAsync(int threads, Action<double> report, CancellationToken cancellation) =>
        Link.RunAsync(Config, new LinkOptions { Threads = threads, Progress = new Share(Config, report) }, cancellation);

    private sealed class Share(LinkConfig config, Action<double> report) : IProgress<LinkProgress>
    {
        public void Report(LinkProgress value) =>
            report(Math.Min(1, Math.Max((double)value.Frames / config.Frames, (double)value.BitErrors / config.StopAtBitErrors ?? 0)));
    }
}
