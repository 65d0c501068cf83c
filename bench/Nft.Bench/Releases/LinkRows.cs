using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;

namespace Nft.Bench.Releases;

/// <summary>Whole links by the clock, setup included, with the receiver that every release has.</summary>
internal sealed class LinkRows : IReleaseRows
{
    public IEnumerable<ReleaseRow> Rows =>
    [
        Row("the default link with `centers` and `fast`, a frame", 200),
        Row("a linear OFDM link, a frame", 1000, "modem.scheme=ofdm", "fiber.gammaPerWKm=0"),
        Row("the same with 1024-QAM and a laser", 200, "modem.scheme=ofdm", "fiber.gammaPerWKm=0", "modem.constellation=1024qam", "receiver.linewidthKHz=10"),
    ];

    private static ReleaseRow Row(string name, int frames, params string[] settings) => ReleaseRow.SelfTimed(name, () =>
    {
        LinkConfig config = LinkConfig.Parse($$"""{ "frames": {{frames}}, "receiver": { "bandwidthGHz": 34 } }""", settings);
        return () => 1e3 * Link.RunAsync(config, new LinkOptions { Threads = 1 }).GetAwaiter().GetResult().Seconds / frames;
    });
}
