using Nft.Pipeline.Files;

namespace Nft.Pipeline.Recordings;

/// <summary>The parts of messages that users paste into a command line.</summary>
internal static class Hint
{
    private const int MostListed = 12, LongestName = 200;

    /// <summary>A flag with its values, quoted where a shell would otherwise take them apart.</summary>
    public static string Flag(string flag, params string[] values)
    {
        string text = string.Join(',', values);
        text = text.Length > LongestName || text.Any(char.IsControl) ? InputFile.Excerpt(text) : text;
        return text.All(letter => char.IsLetterOrDigit(letter) || "_,./:+=".Contains(letter)) ? $"{flag} {text}"
            : text.AsSpan().ContainsAny("\"$`\\!") ? $"{flag} '{text.Replace("'", @"'\''")}'"
            : $"{flag} \"{text}\"";
    }

    public static string List<T>(IReadOnlyCollection<T> items, Func<T, string> name) =>
        string.Join(", ", items.Take(MostListed).Select(name)) + (items.Count > MostListed ? ", ..." : "");
}
