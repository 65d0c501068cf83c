using Nft.Bench.Transforms;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;

namespace Nft.Bench.Releases;

/// <summary>The forward transform, alone and as a link's receiver.</summary>
internal sealed class ForwardRows : IReleaseRows
{
    private const int LinkFrames = 12;

    public IEnumerable<ReleaseRow> Rows =>
    [
        Receiver("fast"),
        Receiver("spps"),
        Forward("b of a noisy frame of 65,536 samples", () => new NoisyFrame(65_536, samplesPerCarrier: 8).Signal,
            new() { Xi = Grid.FromStep(-1, 2.0 / 8192, 8192), Part = SpectrumPart.Continuous, Tolerance = 1e-4 }),
    ];

    private static ReleaseRow Receiver(string method) => ReleaseRow.SelfTimed($"the default link's receiver by `{method}`, a frame", () =>
    {
        LinkConfig config = LinkConfig.Parse($"{{ \"frames\": {LinkFrames} }}", [$"receiver.method={method}"]);
        return () => 1e3 * Link.RunAsync(config, new LinkOptions { Threads = 1 }).GetAwaiter().GetResult()
            .StageSeconds.Single(stage => stage.Key == "receiver").Value / LinkFrames;
    });

    private static ReleaseRow Forward(string name, Func<Signal> make, ForwardOptions options) => ReleaseRow.Timed(name, () => Unpack(make()), input =>
    {
        var signal = new Signal(new Grid(input.First, input.Last, input.Samples.Length), input.Samples);
        return () => NonlinearFourier.Forward(signal, options with { Threads = 1 });
    });

    private static (double First, double Last, Complex[] Samples) Unpack(Signal signal) => (signal.Grid.First, signal.Grid.Last, [.. signal.Samples]);
}
