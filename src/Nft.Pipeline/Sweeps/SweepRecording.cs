using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Nft.Pipeline.Configuration;
using static Nft.Pipeline.Configuration.ConfigRules;

namespace Nft.Pipeline.Sweeps;

/// <summary>A recording that a sweep decodes.</summary>
/// <param name="Name">Its path as the config writes it.</param>
/// <param name="Files">The full path of its file, and of a second one if that holds Q.</param>
/// <param name="Fingerprint">Changes when a file does.</param>
internal sealed record SweepRecording(string Name, IReadOnlyList<string> Files, string Fingerprint)
{
    private const int SampledBytes = 1 << 16;

    /// <summary>Expands <c>sweep.recordings</c>: paths, patterns, and pairs of I and Q files.</summary>
    public static List<SweepRecording> Find(JsonNode? node, string folder)
    {
        List<SweepRecording> found = [];
        foreach (JsonNode? item in node is JsonArray list ? [.. list] : new[] { node })
        {
            JsonNode?[] parts = item is JsonArray { Count: 2 } pair ? [.. pair] : [item];
            Refuse(
                parts.Any(part => part?.GetValueKind() != JsonValueKind.String),
                $"sweep.recordings holds {AxisCell.Of(item).Text}, but each entry must be a path in quotes, or a pair of them for I and Q.");
            string[][] names = [.. parts.Select(part => Expand(part!.GetValue<string>(), folder))];
            Refuse(
                names[0].Length != names[^1].Length,
                $"sweep.recordings: {ConfigTree.Format(item!, false)} finds {names[0].Length} files for I, but {names[^1].Length} for Q.");
            found.AddRange(names[0].Select((name, i) => Create(name, [.. names.Select(channel => Path.GetFullPath(channel[i], folder))])));
        }

        Refuse(found.Count == 0, $"sweep.recordings is empty. List at least one file.");
        return found;
    }

    private static string[] Expand(string pattern, string folder)
    {
        if (File.Exists(Path.Combine(folder, pattern)))
        {
            return [pattern];
        }

        string file = Path.GetFileName(pattern), prefix = pattern[..^file.Length], parent = Path.Combine(folder, prefix);
        string[] names = file.AsSpan().ContainsAny('*', '?') && Directory.Exists(parent)
            ? [.. Directory.EnumerateFiles(parent, file, new EnumerationOptions()).Select(path => prefix + Path.GetFileName(path))]
            : [];
        Refuse(
            names.Length == 0,
            $"sweep.recordings: no file matches {pattern} in {folder}. Paths count from the config's folder, or from sweep.recordingFolder.");
        return [.. names.OrderBy(NumbersPadded, StringComparer.Ordinal).ThenBy(name => name, StringComparer.Ordinal)];
    }

    /// <summary>Sorts run2 before run10.</summary>
    private static string NumbersPadded(string name) => Regex.Replace(name, "[0-9]+", digits => digits.Value.PadLeft(20, '0'));

    private static SweepRecording Create(string name, string[] files) =>
        new(name, files, string.Join(' ', files.SelectMany(WithCompanion).Select(Stamp).Prepend(name)));

    /// <summary>A SigMF recording is two files, whichever of them is named.</summary>
    private static IEnumerable<string> WithCompanion(string path) => Path.GetExtension(path).StartsWith(".sigmf-", StringComparison.OrdinalIgnoreCase)
        ? new[] { path, Path.ChangeExtension(path, ".sigmf-meta"), Path.ChangeExtension(path, ".sigmf-data") }.Distinct().Where(File.Exists)
        : [path];

    /// <summary>Reading gigabytes whole would delay every task on a cluster, so the length, the time and the start stand for the content.</summary>
    private static string Stamp(string path)
    {
        try
        {
            using FileStream stream = File.OpenRead(path);
            var start = new byte[Math.Min(stream.Length, SampledBytes)];
            stream.ReadExactly(start);
            return $"{stream.Length} {File.GetLastWriteTimeUtc(stream.SafeFileHandle).Ticks} {Convert.ToHexString(SHA256.HashData(start))}";
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"sweep.recordings: {path} cannot be read. {failure.Message}", failure);
        }
    }
}
