using Microsoft.Extensions.Logging;

namespace Nft.Pipeline.Hosting;

/// <summary>What a link logs.</summary>
internal static partial class LinkLog
{
    [LoggerMessage(1, LogLevel.Information, "The link is ready after {Seconds:0.###} s. Its stages are {Stages}.")]
    public static partial void Ready(this ILogger logger, double seconds, string stages);

    [LoggerMessage(2, LogLevel.Warning, "{Warning}")]
    public static partial void Warn(this ILogger logger, string warning);

    [LoggerMessage(3, LogLevel.Information, "The link has ended after {Frames} frames, with {BitErrors} bit errors and an EVM of {EvmDb:0.00} dB.")]
    public static partial void Ended(this ILogger logger, long frames, long bitErrors, double evmDb);

    [LoggerMessage(4, LogLevel.Error, "The link has failed.")]
    public static partial void Failed(this ILogger logger, Exception fault);
}
