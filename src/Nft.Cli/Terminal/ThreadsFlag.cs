using System.CommandLine;
using System.Globalization;
using Nft.Pipeline.Links;

namespace Nft.Cli.Terminal;

/// <summary><c>--threads</c>, for every command that computes.</summary>
internal sealed class ThreadsFlag
{
    private readonly Option<string> option = new("--threads") { HelpName = "N", Description = "The most threads to use. Default: one per core." };

    public ThreadsFlag(Command command) => command.Options.Add(option);

    /// <summary>The number given, or 0 for one per core.</summary>
    public int Read(ParseResult parsed) => parsed.GetValue(option) is not { } text ? 0
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int threads) && threads <= RunContext.MaxThreads ? threads
        : throw new InvalidInputException(
            $"--threads is '{text}', but it must be a whole number from 1 to {RunContext.MaxThreads}, or 0 for one per core.");
}
