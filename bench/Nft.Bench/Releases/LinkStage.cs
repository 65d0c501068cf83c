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
        return () => 1e3 * Link.RunAsync(config, new LinkOptions { Threads = 1 }).GetAwaiter().GetResult()
            .StageSeconds.Single(entry => entry.Key == stage).Value / frames;
    });
}
