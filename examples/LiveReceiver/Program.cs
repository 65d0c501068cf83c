// Decodes samples as they arrive. A simulated fiber stands in for the laboratory and its digitizer.
using System.Numerics;
using System.Threading.Channels;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Nft;
using Nft.Pipeline.Captures;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Hosting;
using Nft.Pipeline.Links;

var config = LinkConfig.Parse("""{ "frames": 45, "receiver": { "detection": "matched" } }""");
Signal period = Link.Propagate(Capture.Transmit(config), config, options: new SplitStepOptions { Periodic = true, Tolerance = 1e-3 });

// The channel is bounded, so a link that falls behind makes the writer wait.
var samples = Channel.CreateBounded<ReadOnlyMemory<Complex>>(16);
HostApplicationBuilder builder = Host.CreateApplicationBuilder(args);
builder.Services.AddNftLink(config).FromLiveSamples(samples.Reader, sampleRate: 1 / period.Grid.Step);
using IHost host = builder.Build();
LinkStream link = host.Services.GetRequiredService<LinkStream>();
await host.StartAsync();

_ = Task.Run(async () =>
{
    // Three periods, begun in the middle of one, in pieces of any size.
    foreach (Complex[] piece in Enumerable.Repeat(period.Samples, 3).SelectMany(all => all).Skip(20_000).Chunk(1000))
    {
        await samples.Writer.WriteAsync(piece, link.Stopping);
    }

    samples.Writer.Complete();
});

await foreach (DecodedFrame frame in link.ReadFramesAsync())
{
    if (frame.Number % 20 == 0)
    {
        Console.WriteLine($"Frame {frame.Number} is number {frame.Index} of the pattern, and begins {string.Concat(frame.Bits[..16])}");
    }
}

LinkResult result = await link.ReadResultAsync();
Console.WriteLine($"{result.Frames} frames, {result.BitErrors} bit errors, EVM {result.EvmDb:0.0} dB");
await host.StopAsync();
return result is { Frames: > 100, EvmDb: < -18 } ? 0 : 1;
