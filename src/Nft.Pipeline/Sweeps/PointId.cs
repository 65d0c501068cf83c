using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Recordings;

namespace Nft.Pipeline.Sweeps;

/// <summary>
/// The name under which a point is stored. It hashes only the settings that differ from their defaults, in sorted order,
/// so that a release with new keys still finds the points of an older folder.
/// </summary>
internal static class PointId
{
    private const int Bytes = 12;

    private static readonly HashSet<string> Defaults = [.. Settings(new LinkConfig(), new ReadOptions())];

    /// <param name="config">The resolved config.</param>
    /// <param name="reading">The reader flags.</param>
    /// <param name="files">What identifies the recording and the payload; empty for a simulation.</param>
    public static string Of(LinkConfig config, ReadOptions reading, string files)
    {
        IEnumerable<string> changed = Settings(config, reading).Where(setting => !Defaults.Contains(setting)).Order(StringComparer.Ordinal);
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', changed.Append(files)))), 0, Bytes);
    }

    public static bool IsId(string text) => text.Length == 2 * Bytes && text.All(char.IsAsciiHexDigitLower);

    private static IEnumerable<string> Settings(LinkConfig config, ReadOptions reading) =>
        [.. Flatten("config", config.ToTree()), .. Flatten("reading", JsonSerializer.SerializeToNode(reading))];

    private static IEnumerable<string> Flatten(string path, JsonNode? node) => node is JsonObject section
        ? section.SelectMany(entry => Flatten($"{path}.{entry.Key}", entry.Value))
        : [$"{path}={node?.ToJsonString()}"];
}
