using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;

namespace Nft.Pipeline.Tests.Links;

/// <summary>Short runs of the default link with some keys changed.</summary>
internal static class LinkRuns
{
    /// <summary>The noise of the default link's twelve amplifiers in W/Hz.</summary>
    public static readonly double AmplifierNoise = 12 * (Math.Pow(10, 1.626 + 0.3) - 1) * 6.62607015e-34 * 193.1e12 / 2;

    /// <summary>Settings are separated by spaces.</summary>
    public static LinkConfig Config(string settings) => LinkConfig.Parse("""{ "frames": 16 }""", settings.Split(' ', StringSplitOptions.RemoveEmptyEntries));

    public static LinkResult Run(string settings, LinkOptions? options = null, CancellationToken cancellation = default) =>
        Link.RunAsync(Config(settings), options ?? new LinkOptions { Threads = 1 }, cancellation).GetAwaiter().GetResult();

    /// <summary>The EVM of 64 carriers in 6 ns frames, read through a window that lets in <paramref name="window"/> bursts' worth of noise.</summary>
    public static double LinearEvmDb(double launchPowerDbm, double noise, double window) =>
        10 * Math.Log10(noise * window * 64 / 6e-9) + 30 - launchPowerDbm;
}
