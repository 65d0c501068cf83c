using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Recordings;
using static Nft.Pipeline.Configuration.ConfigRules;

namespace Nft.Pipeline.Sweeps;

/// <summary>A recording that a sweep decodes.</summary>
/// <param name="Name">Its path as the config writes it.</param>
/// <param name="Files">The full path of its file, or those of I and Q, or of XI, XQ, YI and YQ.</param>
/// <param name="Fingerprint">Changes when a file does.</param>
internal sealed record SweepRecording(string Name, IReadOnlyList<string> Files, string Fingerprint)
{
    private const int SampledBytes = 1 << 16;

    /// <summary>Options that also name the files after the first.</summary>
    public ReadOptions Complete(ReadOptions options) =>
        options with { QuadraturePath = Files.ElementAtOrDefault(1), YPath = Files.ElementAtOrDefault(2), YQuadraturePath = Files.ElementAtOrDefault(3) };

    /// <summary>Expands <c>sweep.recordings</c>: paths, patterns, and lists of a file for each channel.</summary>
    public static List<SweepRecording> Find(JsonNode? node, string folder)
    {
        List<SweepRecording> found = [];
        foreach (JsonNode? item in node is JsonArray list ? [.. list] : new[] { node })
        {
            JsonNode?[] parts = item is JsonArray { Count: 2 or 4 } channels ? [.. channels] : [item];
            Refuse(
                parts.Any(part => part?.GetValueKind() != JsonValueKind.String),
                $"sweep.recordings holds {AxisCell.Of(item).Text}, but each entry must be a path in quotes, a pair of them for I and Q, or four.");
            string[][] names = [.. parts.Select(part => Expand(part!.GetValue<string>(), folder))];
            int odd = Array.FindIndex(names, channel => channel.Length != names[0].Length);
            string[] roles = names.Length == 2 ? ["I", "Q"] : ["XI", "XQ", "YI", "YQ"];
            if (odd >= 0)
            {
                throw new InvalidInputException($"sweep.recordings: {ConfigTree.Format(item!, false)} finds {names[0].Length} files for {roles[0]}, "
                    + $"but {names[odd].Length} for {roles[odd]}.");
            }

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
