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

    public static JsonObject Load(string path) => Parse(TextFile.ReadAllText(path), path);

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
        JsonNode? defaults = new LinkConfig().ToTree();
        for (int depth = 0; depth < names.Length; depth++)
        {
            string name = names[depth];
            bool last = depth == names.Length - 1;
            defaults = (defaults as JsonObject)?[name];
            if (node is JsonObject section && name.Length > 0)
            {
                node = last ? (section[name] = value?.DeepClone())! : section[name] ??= (defaults as JsonArray)?.DeepClone() ?? new JsonObject();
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
