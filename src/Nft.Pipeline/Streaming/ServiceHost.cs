using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Nft.Pipeline.Streaming;

/// <summary>Hosts one service until it ends.</summary>
internal static class ServiceHost
{
    /// <summary>Returns false if <paramref name="cancellation"/> stopped the service, and throws what the service threw.</summary>
    public static async Task<bool> RunAsync(BackgroundService service, CancellationToken cancellation)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings());
        builder.Services.AddSingleton<IHostedService>(service).AddSingleton<IHostLifetime, CallerLifetime>();
        builder.Services.Configure<HostOptions>(options =>
        {
            options.BackgroundServiceExceptionBehavior = BackgroundServiceExceptionBehavior.Ignore;
            options.ShutdownTimeout = Timeout.InfiniteTimeSpan;
        });

        using IHost host = builder.Build();
        await host.StartAsync(CancellationToken.None).ConfigureAwait(false);
        Task work = service.ExecuteTask!;
        await work.WaitAsync(cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await host.StopAsync(CancellationToken.None).ConfigureAwait(false);
        try
        {
            await work.ConfigureAwait(false);
            return true;
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            return false;
        }
    }

    /// <summary>Leaves Ctrl-C to the calling program, where the default lifetime would take it over.</summary>
    private sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
