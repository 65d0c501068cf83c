using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Hosting;

/// <summary>Registers links in a Generic Host.</summary>
public static class LinkServices
{
    /// <summary>Adds a <see cref="LinkStream"/> that starts and stops with the host. Each call adds one more.</summary>
    /// <param name="services">The host's services. Its logging and its meter factory are used if it has them.</param>
    /// <param name="config">The link.</param>
    /// <returns>What sets the link's scheme, payload and source, and adds stages to it.</returns>
    /// <exception cref="InvalidInputException">A key's value is not valid.</exception>
    public static LinkBuilder AddNftLink(this IServiceCollection services, LinkConfig config)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(config);
        var builder = new LinkBuilder(new LinkSetup(config.Checked()));
        int number = services.Count(service => service.ServiceKey is LinkBuilder);
        services.AddKeyedSingleton(builder, (provider, _) =>
            new LinkStream(builder.Setup, provider.GetService<ILogger<LinkStream>>(), provider.GetService<IMeterFactory>(), number));
        services.AddSingleton(provider => provider.GetRequiredKeyedService<LinkStream>(builder));
        services.AddSingleton<IHostedService>(provider => provider.GetRequiredKeyedService<LinkStream>(builder));
        return builder;
    }
}
