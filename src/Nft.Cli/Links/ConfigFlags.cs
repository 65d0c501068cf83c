using System.CommandLine;
using Nft.Cli.Terminal;
using Nft.Pipeline.Configuration;

namespace Nft.Cli.Links;

/// <summary>How a command takes its config: as an argument or as <c>--config</c>, with any number of <c>--set</c>.</summary>
internal sealed class ConfigFlags
{
    private readonly Func<ParseResult, string?> path;
    private readonly Option<string[]> set = new("--set")
    {
        HelpName = "KEY.PATH=VALUE",
        Description = "Replace a value of the config, such as modem.launchPowerDbm=-12. May be repeated.",
    };

    private ConfigFlags(Command command, Func<ParseResult, string?> path)
    {
        this.path = path;
        command.Options.Add(set);
    }

    /// <summary>Adds the argument CONFIG to a command.</summary>
    public static ConfigFlags AsArgument(Command command)
    {
        var argument = new Argument<string>("CONFIG") { Description = "The config file. 'nft init' writes examples." };
        command.Arguments.Add(argument);
        return new ConfigFlags(command, parsed => parsed.GetValue(argument));
    }

    /// <summary>Adds <c>--config</c> to a command.</summary>
    public static ConfigFlags AsOption(Command command, string description, bool required = false)
    {
        var option = new Option<string>("--config") { HelpName = "CONFIG", Description = description, Required = required };
        command.Options.Add(option);
        return new ConfigFlags(command, parsed => parsed.GetValue(option));
    }

    public string? Path(ParseResult parsed) => path(parsed);

    public string[] Overrides(ParseResult parsed) => parsed.GetValue(set) ?? [];

    /// <summary>The config with its overrides; null if an optional one was not given. It prints the config's reading warning.</summary>
    public LinkConfig? Load(ParseResult parsed)
    {
        if (Path(parsed) is not { } file)
        {
            return Overrides(parsed).Length == 0 ? null : throw new InvalidInputException("--set changes a config, but none was given. Add --config CONFIG.");
        }

        var config = LinkConfig.Load(file, Overrides(parsed));
        WarningLines.Print(parsed, [config.ReadingWarning]);
        return config;
    }
}
