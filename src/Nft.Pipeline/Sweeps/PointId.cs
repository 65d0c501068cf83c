using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Recordings;

namespace Nft.Pipeline.Sweeps;

/// <summary>
/// The name under which a point is stored. It hashes only the settings that differ from their defaults, in sorted order,
/// so that a release with new keys still finds the points of an older folder.
/// </summary>
/// <param name="defaults">The default settings, as <see cref="Tree"/> gives them.</param>
/// <param name="defaultItems">The same, but each list of sections holds one section with its defaults.</param>
internal sealed class PointId(JsonObject defaults, JsonObject defaultItems)
{
    private const int Bytes = 12;

    /// <summary>The first release hashed an eigenvalue whole, so these keys count even at their defaults, and in this order.</summary>
    private static readonly string[] FirstItemKeys = ["re", "im", "logAmplitude"];

    public static PointId Current { get; } = new(
        Tree(new LinkConfig(), new ReadOptions()),
        Tree(new LinkConfig { Modem = new() { Solitons = new() { Eigenvalues = [new()] } } }, new ReadOptions()));

    public static bool IsId(string text) => text.Length == 2 * Bytes && text.All(char.IsAsciiHexDigitLower);

    /// <summary>The settings of a point: its resolved config and the reader flags.</summary>
    public static JsonObject Tree(LinkConfig config, ReadOptions reading) =>
        new() { ["config"] = config.ToTree(), ["reading"] = JsonSerializer.SerializeToNode(reading, ReadingJson.Default.ReadOptions) };

    /// <param name="settings">From <see cref="Tree"/>.</param>
    /// <param name="files">What identifies the recording and the payload; empty for a simulation.</param>
    public string Of(JsonObject settings, string files)
    {
        List<string> changed = [];
        AddChanges(changed, "", settings, defaults, defaultItems);
        changed.Sort(StringComparer.Ordinal);
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', changed.Append(files)))), 0, Bytes);
    }

    private static void AddChanges(List<string> changed, string prefix, JsonObject section, JsonObject? usual, JsonObject? usualItems)
    {
        foreach (var (key, value) in section)
        {
            if (value is JsonObject inner)
            {
                AddChanges(changed, $"{prefix}{key}.", inner, usual?[key] as JsonObject, usualItems?[key] as JsonObject);
            }
            else if (!JsonNode.DeepEquals(value, usual?[key]))
            {
                JsonNode? hashed = value is JsonArray list && usualItems?[key] is JsonArray and [JsonObject usualItem]
                    ? new JsonArray([.. list.Select(item => Changes(item!.AsObject(), usualItem))])
                    : value;
                changed.Add($"{prefix}{key}={hashed?.ToJsonString()}");
            }
        }
    }

    private static JsonObject Changes(JsonObject item, JsonObject usual)
    {
        IEnumerable<string> changed = item.Select(entry => entry.Key).Where(key => !JsonNode.DeepEquals(item[key], usual[key]));
        IEnumerable<string> keys = FirstItemKeys.Where(item.ContainsKey).Union(changed.Order(StringComparer.Ordinal));
        return new JsonObject(keys.Select(key => KeyValuePair.Create(key, item[key]?.DeepClone())));
    }
}

/// <summary>The reader flags as JSON, without reflection.</summary>
[JsonSerializable(typeof(ReadOptions))]
internal sealed partial class ReadingJson : JsonSerializerContext;
