using System.CommandLine;
using System.Globalization;

namespace Nft.Cli.Terminal;

/// <summary>Reads the values of flags, the same in every culture and with errors that name the flag.</summary>
internal static class Flag
{
    public static double? Number(ParseResult parsed, Option<string> option) => parsed.GetValue(option) is not { } text ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value
        : throw new InvalidInputException($"{option.Name} is '{text}', but it must be a finite number without a unit, such as 64e9 or 0.25.");

    /// <summary>The index of the value among the words that the flag's help name lists, as in <c>auto|spps|fast</c>; 0 if absent.</summary>
    public static int Choice(ParseResult parsed, Option<string> option)
    {
        string[] words = option.HelpName!.Split('|');
        int index = parsed.GetValue(option) is { } text ? Array.IndexOf(words, text.ToLowerInvariant()) : 0;
        return index >= 0 ? index
            : throw new InvalidInputException($"{option.Name} is '{parsed.GetValue(option)}', but it must be one of {string.Join(", ", words)}.");
    }

    public static Grid? Grid(ParseResult parsed, Option<string> option)
    {
        try
        {
            return parsed.GetValue(option) is { } text ? Nft.Grid.Parse(text) : null;
        }
        catch (InvalidInputException failure)
        {
            throw new InvalidInputException($"{option.Name}: {failure.Message}", failure);
        }
    }
}
