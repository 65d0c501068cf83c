using System.Diagnostics;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;

namespace Nft.Bench.Releases;

/// <summary>Times one stage of a simulated link.</summary>
internal static class LinkStage
{
    /// <summary>The stage's time a frame, in the default link with some settings of the form key.path=value.</summary>
    public static ReleaseRow Row(string name, string stage, int frames, params string[] settings) => ReleaseRow.SelfTimed(name, () =>
    {
        LinkConfig config = LinkConfig.Parse($"{{ \"frames\": {frames} }}", settings);
        return () =>
        {
            TimeSpan used = Environment.CpuUsage.TotalTime;
            long start = Stopwatch.GetTimestamp();
            LinkResult result = Link.RunAsync(config, new LinkOptions { Threads = 1 }).GetAwaiter().GetResult();

            // Stages are timed by the clock, so the share of it that went to other processes is taken off.
            double share = Math.Min(1, (Environment.CpuUsage.TotalTime - used) / Stopwatch.GetElapsedTime(start));
            return 1e3 * share * result.StageSeconds.Single(entry => entry.Key == stage).Value / frames;
        };
    });
}
