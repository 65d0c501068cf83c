using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Nft.Pipeline.Files;

namespace Nft.Pipeline.Configuration;

/// <summary>A config as a JSON tree, before it is bound: reading, overriding and printing.</summary>
internal static class ConfigTree
{
    private static readonly JsonSerializerOptions Compact = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
    private static readonly JsonSerializerOptions Indented = new(Compact) { WriteIndented = true, NewLine = "\n" };

    /// <summary>Every key's default as JSON text, by its dotted path.</summary>
    private static readonly Dictionary<string, string> Defaults =
        Leaves(new LinkConfig().ToTree()).ToDictionary(leaf => leaf.Key, leaf => leaf.Value?.ToJsonString() ?? "null");

    /// <summary>Reads a file. The path in it is made absolute, so that the tree means the same from any folder.</summary>
    public static JsonObject Load(string path)
    {
        JsonObject tree = Parse(TextFile.ReadAllText(path), path);
        if (tree["fec"] is JsonObject fec && fec["alist"] is JsonValue value && value.TryGetValue(out string? matrix) && matrix.Trim() != "")
        {
            fec["alist"] = Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!, matrix);
        }

        return tree;
    }

    public static JsonObject Parse(string json, string source)
    {
        ArgumentNullException.ThrowIfNull(json);
        try
        {
            return ParseValue(json) as JsonObject ?? throw new InvalidInputException($"{source} is not a config. Its keys must stand between {{ and }}.");
        }
        catch (JsonException problem)
        {
            string reason = problem.Message.Split([" LineNumber:", " Expected the input", " Change the reader"], StringSplitOptions.None)[0];
            throw new InvalidInputException(
                $"{source}, line {problem.LineNumber + 1}: {reason} A config is JSON, with comments and trailing commas allowed.", problem);
        }
    }

    /// <summary>The keys of a tree that differ from their defaults, by their dotted paths.</summary>
    public static Dictionary<string, JsonNode?> Changes(JsonObject tree) =>
        Leaves(tree).Where(leaf => Defaults.TryGetValue(leaf.Key, out string? usual) && !JsonNode.DeepEquals(JsonNode.Parse(usual), leaf.Value))
            .ToDictionary();

    /// <summary>Applies settings in turn. Returns the keys that lost their values because a setting replaced their section.</summary>
    public static string[] Override(JsonObject tree, IEnumerable<string> assignments)
    {
        List<string> hadValues = [];
        foreach (string assignment in assignments)
        {
            if (assignment.Contains('{', StringComparison.Ordinal))
            {
                hadValues.AddRange(Changes(tree).Keys);
            }

            Override(tree, assignment);
        }

        return hadValues.Count == 0 ? [] : [.. hadValues.Except(Leaves(tree).Select(leaf => leaf.Key))];
    }

    /// <summary>Applies <c>key.path=value</c>. A value that is not JSON counts as text, so that names need no quotes.</summary>
    public static void Override(JsonObject tree, string assignment)
    {
        if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } path, { Length: > 0 } text])
        {
            throw new InvalidInputException($"'{assignment}' is not a setting. Write key.path=value, such as modem.launchPowerDbm=-12.");
        }

        JsonNode? value;
        try
        {
            value = ParseValue(text.StartsWith('+') ? text[1..] : text);
        }
        catch (JsonException)
        {
            value = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number) ? number : text;
        }

        Set(tree, path, value);
    }

    /// <summary>Sets the value at a dotted path, in which a number picks an item of a list. Missing sections are created.</summary>
    public static void Set(JsonObject tree, string path, JsonNode? value)
    {
        string[] names = path.Split('.');
        JsonNode node = tree;
        for (int depth = 0; depth < names.Length; depth++)
        {
            string name = names[depth];
            bool last = depth == names.Length - 1;
            if (node is JsonObject section && name.Length > 0)
            {
                node = last ? (section[name] = value?.DeepClone())! : section[name] ??= Missing(string.Join('.', names[..(depth + 1)]));
            }
            else if (node is JsonArray list && int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int index) && index < list.Count)
            {
                node = last ? (list[index] = value?.DeepClone())! : list[index] ??= new JsonObject();
            }
            else
            {
                string parent = depth == 0 ? "the config" : string.Join('.', names[..depth]);
                throw new InvalidInputException($"{path} cannot be set, because {parent} has no part '{name}'. Check the path; items of a list count from 0.");
            }
        }
    }

    public static string Format(JsonNode node, bool indented = true) => node.ToJsonString(indented ? Indented : Compact);

    /// <summary>What stands for a part that a config leaves out: its default list, or an empty section.</summary>
    private static JsonNode Missing(string path) => Defaults.GetValueOrDefault(path) is ['[', ..] list ? JsonNode.Parse(list)! : new JsonObject();

    private static IEnumerable<KeyValuePair<string, JsonNode?>> Leaves(JsonObject tree, string prefix = "") => tree.SelectMany(entry =>
        entry.Value is JsonObject section ? Leaves(section, $"{prefix}{entry.Key}.") : [new(prefix + entry.Key, entry.Value)]);

    private static JsonNode? ParseValue(string json)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(json);
        var reader = new Utf8JsonReader(bytes, new JsonReaderOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true });
        try
        {
            JsonNode? value = reader.Read() ? ReadValue(ref reader, bytes) : null;
            reader.Read();
            return value;
        }
        catch (InvalidOperationException problem)
        {
            throw Problem(problem.Message, reader, bytes);
        }
    }

    private static JsonNode? ReadValue(ref Utf8JsonReader reader, byte[] bytes)
    {
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject:
                var section = new JsonObject();
                while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
                {
                    string name = reader.GetString()!;
                    if (section.ContainsKey(name))
                    {
                        throw Problem($"The key '{name}' appears twice; keep one.", reader, bytes);
                    }

                    reader.Read();
                    section[name] = ReadValue(ref reader, bytes);
                }

                return section;
            case JsonTokenType.StartArray:
                var list = new JsonArray();
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                {
                    list.Add(ReadValue(ref reader, bytes));
                }

                return list;
            case JsonTokenType.String:
                return reader.GetString();
            default:
                return JsonNode.Parse(reader.ValueSpan);
        }
    }

    private static JsonException Problem(string message, in Utf8JsonReader reader, byte[] bytes) =>
        new(message, null, bytes.AsSpan(0, (int)reader.TokenStartIndex).Count((byte)'\n'), null);
}
