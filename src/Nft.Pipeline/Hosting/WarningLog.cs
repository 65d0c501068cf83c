using Microsoft.Extensions.Logging;

namespace Nft.Pipeline.Hosting;

/// <summary>Logs each kind of warning when it first comes up. Warnings that differ only in their numbers are of one kind.</summary>
internal sealed class WarningLog(ILogger logger)
{
    private readonly HashSet<string> kinds = [];

    public void Add(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings.Where(warning => kinds.Add(string.Concat(warning.Where(char.IsLetter)))))
        {
            logger.Warn(warning);
        }
    }
}
