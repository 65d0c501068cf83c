using System.Collections.Immutable;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Nft.Pipeline.Configuration;

/// <summary>Fills config records from JSON. Nothing is converted or skipped: whatever does not fit is an error that names its key.</summary>
internal static class ConfigBinder
{
    /// <summary>Binds the section at a key path ("" for the top), leaving the keys in <paramref name="unread"/> to others.</summary>
    public static T Bind<T>(JsonObject tree, string path, params string[] unread) => (T)BindSection(typeof(T), tree, path, unread);

    private static object BindSection(Type type, JsonObject tree, string path, string[] unread)
    {
        object section = ConfigKey.CreateSection(type);
        string prefix = path.Length == 0 ? "" : path + ".";
        foreach (var (name, node) in tree.Where(entry => !unread.Contains(entry.Key)))
        {
            ConfigKey key = ConfigKey.Of(type).FirstOrDefault(key => key.Name == name) ?? throw UnknownKey(type, prefix, name, unread);
            key.Property.SetValue(section, node is null && key.AllowsNull ? null : BindValue(key.Type, key, node, prefix + name));
        }

        return section;
    }

    private static object BindValue(Type type, ConfigKey key, JsonNode? node, string path)
    {
        JsonValueKind kind = node?.GetValueKind() ?? JsonValueKind.Null;
        if (ConfigKey.IsSection(type))
        {
            return node is JsonObject tree ? BindSection(type, tree, path, []) : throw Mismatch("a section in braces");
        }

        if (ConfigKey.ItemType(type) is { } itemType)
        {
            JsonArray list = node as JsonArray ?? throw Mismatch("a list in square brackets");
            return ListOf(itemType, list.Select((item, i) => BindValue(itemType, key, item, $"{path}.{i}")));
        }

        if (type.IsEnum)
        {
            string? text = kind == JsonValueKind.String ? node!.GetValue<string>().Trim() : null;
            return ConfigKey.Choices(type).FirstOrDefault(choice => ConfigKey.Spell(choice).Equals(text, StringComparison.OrdinalIgnoreCase))
                ?? throw Mismatch($"one of {string.Join(", ", ConfigKey.Choices(type).Select(ConfigKey.Spell))}");
        }

        if (type == typeof(bool))
        {
            return kind is JsonValueKind.True or JsonValueKind.False ? kind == JsonValueKind.True : throw Mismatch("true or false");
        }

        if (type == typeof(string))
        {
            return kind == JsonValueKind.String ? node!.GetValue<string>() : throw Mismatch("text in quotes");
        }

        return (kind == JsonValueKind.Number ? BindNumber(type, key, node!.ToJsonString()) : null)
            ?? throw Mismatch(DescribeNumber(type, key) + (kind == JsonValueKind.String ? ", without quotes or units" : ""));

        InvalidInputException Mismatch(string expected)
        {
            string given = node is null ? "null" : ConfigTree.Format(node, indented: false);
            return new($"{path} is {(given.Length > 60 ? given[..57] + "..." : given)}, but it must be {expected}.");
        }
    }

    // Native code cannot make a generic type while it runs, so each kind of list is named here.
    private static object ListOf(Type itemType, IEnumerable<object> items) =>
        itemType == typeof(double) ? items.Cast<double>().ToImmutableArray()
        : itemType == typeof(EigenvalueConfig) ? items.Cast<EigenvalueConfig>().ToImmutableArray()
        : throw new NotSupportedException($"A config cannot hold a list of {itemType.Name}.");

    private static object? BindNumber(Type type, ConfigKey key, string text)
    {
        double value = double.Parse(text, CultureInfo.InvariantCulture);
        if (!double.IsFinite(value) || (key.Range is var (minimum, maximum, above) && (value < minimum || value > maximum || (above && value == minimum))))
        {
            return null;
        }

        if (type == typeof(double))
        {
            // Adding zero turns -0 into 0, so that equal configs have equal text.
            return value + 0.0;
        }

        bool fits = long.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out long whole) && (type == typeof(long) || whole == (int)whole);
        return fits ? Convert.ChangeType(whole, type, CultureInfo.InvariantCulture) : null;
    }

    private static string DescribeNumber(Type type, ConfigKey key)
    {
        string noun = type == typeof(double) ? "a number" : "a whole number";
        return key.Range is var (minimum, maximum, above)
            ? FormattableString.Invariant($"{noun} {(above ? "above" : "from")} {minimum} {(above ? "and up to" : "to")} {maximum}")
            : noun;
    }

    private static InvalidInputException UnknownKey(Type section, string prefix, string name, string[] unread)
    {
        string[] here = [.. ConfigKey.Of(section).Select(key => key.Name), .. unread];
        string nearest = here.MinBy(known => Distance(name, known))!;
        string? elsewhere = ConfigKey.Paths(typeof(LinkConfig)).FirstOrDefault(path => $".{path}".EndsWith($".{name}", StringComparison.OrdinalIgnoreCase));
        int distance = Distance(name, nearest);
        string advice = elsewhere is not null && distance > 0 ? $"Did you mean {elsewhere}{(name.Contains('.') ? ", written as nested sections" : "")}?"
            : distance <= Math.Max(2, name.Length / 2) ? $"Did you mean {prefix}{nearest}?"
            : $"The nearest is {prefix}{nearest}; the keys here are {string.Join(", ", here)}.";
        return new InvalidInputException($"{prefix}{name} is not a known key. {advice}");
    }

    /// <summary>The edits between two names, ignoring case. Leaving off the end of a key, which is its unit, counts as one.</summary>
    private static int Distance(string given, string known)
    {
        (given, known) = (given[..Math.Min(given.Length, 100)].ToUpperInvariant(), known.ToUpperInvariant());
        int[] row = [.. Enumerable.Range(0, known.Length + 1)];
        foreach (char letter in given)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= known.Length; j++)
            {
                (diagonal, row[j]) = (row[j], Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (letter == known[j - 1] ? 0 : 1)));
            }
        }

        return given.Length >= 4 ? Math.Min(row[^1], row.Min() * 2 + 1) : row[^1];
    }
}
