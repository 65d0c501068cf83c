using System.CommandLine;
using Nft.Cli.Terminal;

namespace Nft.Cli.Captures;

/// <summary>An optional flag that takes a finite number.</summary>
internal sealed class NumberFlag
{
    private readonly Option<string> option;

    public NumberFlag(Command command, string name, string value, string description) =>
        command.Options.Add(option = new Option<string>(name) { HelpName = value, Description = description });

    public string Name => option.Name;

    public double? Read(ParseResult parsed) => Flag.Number(parsed, option);

    public double? ReadPositive(ParseResult parsed) => Read(parsed) is not (<= 0 and var value) ? Read(parsed)
        : throw new InvalidInputException(FormattableString.Invariant($"{Name} is {value}, but it must be above 0."));
}
