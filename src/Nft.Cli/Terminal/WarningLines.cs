using System.CommandLine;

namespace Nft.Cli.Terminal;

/// <summary>How every command tells of a warning.</summary>
internal static class WarningLines
{
    /// <summary>A line on standard error for each that is not null.</summary>
    public static void Print(ParseResult parsed, IEnumerable<string?> warnings)
    {
        foreach (string warning in warnings.OfType<string>())
        {
            parsed.InvocationConfiguration.Error.WriteLine($"warning: {warning}");
        }
    }
}
