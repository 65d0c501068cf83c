using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Hosting;
using Nft.Pipeline.Links;

namespace Nft.Pipeline.Tests.Hosting;

/// <summary>A link in a host of its own, as a program would register it. Every wait ends within a minute.</summary>
internal sealed class HostedLink : IDisposable
{
    private readonly CancellationTokenSource patience = new(TimeSpan.FromMinutes(1));

    public HostedLink(LinkConfig config, Action<LinkBuilder>? adjust = null, Action<IServiceCollection>? addServices = null)
    {
        HostApplicationBuilder builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(new());
        LinkBuilder link = builder.Services.AddNftLink(config).UseThreads(2);
        adjust?.Invoke(link);
        addServices?.Invoke(builder.Services);
        Host = builder.Build();
        Link = Host.Services.GetRequiredService<LinkStream>();
    }

    public IHost Host { get; }

    public LinkStream Link { get; }

    public CancellationToken Token => patience.Token;

    public IAsyncEnumerable<DecodedFrame> Frames => Link.ReadFramesAsync(Token);

    /// <summary>Runs a link to its end.</summary>
    public static async Task<(List<DecodedFrame> Frames, LinkResult Result)> RunAsync(LinkConfig config, Action<LinkBuilder>? adjust = null)
    {
        using var hosted = new HostedLink(config, adjust);
        await hosted.StartAsync();
        return (await hosted.Frames.ToListAsync(), await hosted.Link.ReadResultAsync(hosted.Token));
    }

    public Task StartAsync() => Host.StartAsync(Token);

    public Task StopAsync() => Host.StopAsync(CancellationToken.None).WaitAsync(Token);

    public void Dispose()
    {
        Host.Dispose();
        patience.Dispose();
    }
}
