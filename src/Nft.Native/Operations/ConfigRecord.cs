using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Nft.Native.Values;
using Nft.Pipeline.Configuration;

namespace Nft.Native.Operations;

/// <summary>Configs and results between JSON and records. No key is named here, so new ones need no change.</summary>
internal static class ConfigRecord
{
    /// <summary>Far deeper than any config, and shallow enough that a record that holds itself is refused before the stack runs out.</summary>
    private const int DeepestNesting = 32;

    /// <summary>Reads a record, the text of a config, or the path of one.</summary>
    public static LinkConfig Read(Argument config, string[] overrides) => config.Kind switch
    {
        ValueKind.Record => LinkConfig.Parse(ToJson(config, typeof(LinkConfig), 0)!.ToJsonString(), overrides),
        ValueKind.Text => PathOf(config) is { } path ? LinkConfig.Load(path, overrides) : LinkConfig.Parse(config.AsText(), overrides),
        _ => throw config.Mismatch("a config: a record, JSON text that starts with {, or the path of a file"),
    };

    /// <summary>Null for a config that is not a file.</summary>
    public static string? PathOf(Argument config) => config.Kind == ValueKind.Text && !config.AsText().TrimStart().StartsWith('{') ? config.AsPath() : null;

    public static Record FromJson(JsonObject tree) => [.. tree.Select(entry => (entry.Key, FromNode(entry.Value)))];

    private static object? FromNode(JsonNode? node) => node?.GetValueKind() switch
    {
        JsonValueKind.Object => FromJson(node.AsObject()),
        JsonValueKind.Array => FromArray([.. node.AsArray().Select(FromNode)]),
        JsonValueKind.String => node.GetValue<string>(),
        JsonValueKind.Number => double.Parse(node.ToJsonString(), CultureInfo.InvariantCulture),
        JsonValueKind.True => 1.0,
        JsonValueKind.False => 0.0,
        _ => null,
    };

    private static object FromArray(object?[] items) =>
        items.Length > 0 && Array.TrueForAll(items, item => item is double or null) ? Array.ConvertAll(items, item => item as double? ?? double.NaN) : items;

    // C has no type for true and false, and MATLAB none for a list of one, so the key says what is meant. The binder refuses what does not fit.
    private static JsonNode? ToJson(Argument value, Type? expected, int depth)
    {
        if (depth > DeepestNesting)
        {
            throw new InvalidInputException($"The config is nested more than {DeepestNesting} deep.");
        }

        Type? itemType = expected is null ? null : ConfigKey.ItemType(expected);
        return value.Kind switch
        {
            ValueKind.None => itemType is null ? null : new JsonArray(),
            _ when itemType is not null || value.Kind is ValueKind.List or ValueKind.Reals =>
                new JsonArray([.. value.AsItems().Select(item => ToJson(item, itemType, depth + 1))]),
            ValueKind.Record => ToSection(value.AsFields(), expected is not null && ConfigKey.IsSection(expected) ? expected : null, depth),
            ValueKind.Text => value.AsText(),
            ValueKind.Number when expected == typeof(bool) => value.AsFlag(),
            _ => double.IsFinite(value.AsNumber()) ? value.AsNumber() : throw value.Mismatch("a finite number"),
        };
    }

    private static JsonObject ToSection(Fields fields, Type? section, int depth)
    {
        var tree = new JsonObject();
        foreach (Argument field in fields.Members)
        {
            Type? expected = section is null ? null : ConfigKey.Of(section).FirstOrDefault(key => key.Name == field.Name)?.Type;
            tree[field.Name] = ToJson(fields[field.Name] ?? field, expected, depth + 1);
        }

        return tree;
    }
}
