using System.CommandLine;
using System.Globalization;

namespace Nft.Cli.Captures;

/// <summary>An optional flag that takes a finite number.</summary>
internal sealed class NumberFlag
{
    private readonly Option<string> option;

    public NumberFlag(Command command, string name, string value, string description) =>
        command.Options.Add(option = new Option<string>(name) { HelpName = value, Description = description });

    public string Name => option.Name;

    public double? Read(ParseResult parsed) => parsed.GetValue(option) is not { } text ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value
        : throw new InvalidInputException($"{Name} is '{text}', but it must be a plain number, such as 64e9 or 0.25.");

    public double? ReadPositive(ParseResult parsed) => Read(parsed) is not (<= 0 and var value) ? Read(parsed)
        : throw new InvalidInputException(FormattableString.Invariant($"{Name} is {value}, but it must be above 0."));
}
