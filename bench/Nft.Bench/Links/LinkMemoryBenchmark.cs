using System.Diagnostics;
using System.Globalization;
using System.Threading.Channels;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Nft.Pipeline.Captures;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Hosting;
using Nft.Pipeline.Links;
using static System.FormattableString;

namespace Nft.Bench.Links;

/// <summary>The peak memory of a hosted link against its length, each run in a process of its own.</summary>
internal sealed class LinkMemoryBenchmark : IBenchmark
{
    private const string ChildFlag = "--child", Plain = "simulated", Slow = "slow reader", Saving = "saving waveforms", Live = "live samples";

    /// <summary>The frames in a period of the live pattern.</summary>
    private const int PatternFrames = 100;

    public string Name => "link-memory";

    public string Summary => "Peak memory of the hosted link at 1,000 and 10,000 frames. Takes key.path=value settings.";

    public void Run(string[] arguments)
    {
        if (arguments is [ChildFlag, var use, var frames, .. var settings])
        {
            RunAsync(use, int.Parse(frames, CultureInfo.InvariantCulture), settings).GetAwaiter().GetResult();
            Console.WriteLine(Process.GetCurrentProcess().PeakWorkingSet64);
            return;
        }

        Console.WriteLine("| Use | MiB at 1,000 frames | at 10,000 |\n| --- | --- | --- |");
        foreach (string each in (string[])[Plain, Slow, Saving, Live])
        {
            Console.WriteLine(Invariant($"| {each} | {PeakMebibytes(each, 1_000, arguments):0} | {PeakMebibytes(each, 10_000, arguments):0} |"));
        }
    }

    private static async Task RunAsync(string use, int frames, string[] settings)
    {
        var config = LinkConfig.Parse("""{ "receiver": { "detection": "matched" } }""", [.. settings, $"frames={(use == Live ? PatternFrames : frames)}"]);
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new());
        LinkBuilder link = builder.Services.AddNftLink(config);
        if (use == Saving)
        {
            link.SaveTo(Path.Combine(folder.FullName, "frames.npz"), SavedParts.Waveforms);
        }

        Task writing = use == Live ? WriteAsync(link, config, frames / PatternFrames) : Task.CompletedTask;
        using IHost host = builder.Build();
        await host.StartAsync();
        await foreach (DecodedFrame _ in host.Services.GetRequiredService<LinkStream>().ReadFramesAsync())
        {
            // Twice what the link takes for a frame.
            await Task.Delay(use == Slow ? 4 : 0);
        }

        await writing;
        folder.Delete(recursive: true);
    }

    private static async Task WriteAsync(LinkBuilder link, LinkConfig config, int periods)
    {
        Signal period = Link.Propagate(Capture.Transmit(config), config, options: new() { Periodic = true, Tolerance = 1e-2 });
        var samples = Channel.CreateBounded<ReadOnlyMemory<Complex>>(1);
        link.FromLiveSamples(samples.Reader, 1 / period.Grid.Step);
        for (int i = 0; i < periods; i++)
        {
            await samples.Writer.WriteAsync(period.Samples.AsMemory());
        }

        samples.Writer.Complete();
    }

    private double PeakMebibytes(string use, int frames, string[] settings)
    {
        string program = Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "Nft.Bench.exe" : "Nft.Bench");
        using Process child = Process.Start(new ProcessStartInfo(program, [Name, ChildFlag, use, $"{frames}", .. settings]) { RedirectStandardOutput = true })!;
        return double.Parse(child.StandardOutput.ReadToEnd(), CultureInfo.InvariantCulture) / (1 << 20);
    }
}
