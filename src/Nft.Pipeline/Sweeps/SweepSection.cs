using System.Text.Json;
using System.Text.Json.Nodes;
using Nft.Pipeline.Configuration;
using static Nft.Pipeline.Configuration.ConfigRules;

namespace Nft.Pipeline.Sweeps;

/// <summary>Reads the axes in a config's <c>sweep</c> section.</summary>
internal static class SweepSection
{
    public const string Name = "sweep", Zip = "zip", Variants = "variants", Repeats = "repeats";
    public const string Recordings = "recordings", Folder = "recordingFolder", Bits = "bits";

    private static readonly string[] Words = [Zip, Variants, Repeats, Recordings, Folder, Bits];
    private static readonly HashSet<string> KnownPaths = [.. ConfigKey.Paths(typeof(LinkConfig))];

    /// <summary>Applies <c>--set</c>. <c>sweep.KEY=VALUES</c> replaces or adds an axis, and setting a swept key pins its axis to that value.</summary>
    public static JsonObject Prepare(JsonObject tree, IEnumerable<string> overrides)
    {
        foreach (string assignment in overrides)
        {
            JsonObject section = Flattened(tree);
            string path = assignment.Split('=')[0].Trim(), inner = path.StartsWith(Name + ".", StringComparison.Ordinal) ? path[(Name.Length + 1)..] : "";
            if (inner.Length > 0 && !(inner.Contains('.') && Words.Contains(inner.Split('.')[0])))
            {
                if (ValueOf(assignment) is { } axis)
                {
                    section[inner] = axis;
                }
                else
                {
                    Refuse(!section.Remove(inner), $"{path} cannot be removed, because the sweep has no such axis.");
                }
            }
            else if (section.ContainsKey(path))
            {
                section[path] = new JsonArray(ValueOf(assignment));
            }
            else
            {
                Refuse(
                    Groups(section[Zip]).Any(group => group is JsonObject keys && keys.ContainsKey(path)),
                    $"{path} is swept in sweep.zip, so setting it would have no effect. Change its values there.");
                ConfigTree.Override(tree, assignment);
            }
        }

        return Flattened(tree);
    }

    /// <summary>The axes in the order in which they are written, and last the seeds of any repeats.</summary>
    /// <param name="section">From <see cref="Prepare"/>.</param>
    /// <param name="seed">The first repeat's seed.</param>
    /// <param name="folder">What the paths of recordings are relative to.</param>
    public static List<SweepAxis> Read(JsonObject section, long seed, string folder)
    {
        List<SweepAxis> axes = [];
        foreach (var (key, node) in section.Where(entry => entry.Key is not (Repeats or Folder or Bits)))
        {
            axes.AddRange(key switch
            {
                Zip => Groups(node).Select(group => ReadZip(group, folder)),
                Variants => [ReadVariants(node)],
                _ => [ReadKey(key, node, $"{Name}.{key}", folder)],
            });
        }

        if (section.TryGetPropertyValue(Repeats, out JsonNode? repeats))
        {
            double count = AxisCell.Of(repeats).Number ?? 0;
            Refuse(
                !double.IsInteger(count) || count is < 1 or > SweepPlan.MaxPoints,
                $"sweep.repeats must be a whole number from 1 to {SweepPlan.MaxPoints}.");
            Refuse(
                count > 1 && axes.Any(axis => axis.Steps[0].Recording is not null),
                $"sweep.repeats changes the seed, which a recording's pattern fixes. Remove it.");
            axes.Add(ReadKey(SweepAxis.SeedColumn, new JsonArray([.. Enumerable.Range(0, (int)count).Select(i => (JsonNode)(seed + i))]), Repeats, folder));
        }

        Refuse(axes.Count == 0, $"There is nothing to sweep. Add axes, such as \"sweep\": {{ \"modem.launchPowerDbm\": [-14, -12, -10] }}.");
        string? twice = axes.SelectMany(axis => axis.Steps.SelectMany(step => step.Settings.Select(setting => setting.Path)).Union(axis.Columns))
            .CountBy(path => path).FirstOrDefault(entry => entry.Value > 1).Key;
        Refuse(twice is not null, $"The sweep sets {twice} in two places, so that one would have no effect. Keep one.");
        return axes;
    }

    /// <summary>The full path that a key gives; null if it is absent.</summary>
    public static string? ReadPath(JsonObject section, string key, string folder) => section[key] is not { } node ? null
        : node.GetValueKind() == JsonValueKind.String ? Path.GetFullPath(Path.Combine(folder, node.GetValue<string>()))
        : throw new InvalidInputException($"{Name}.{key} must be a path in quotes.");

    private static JsonNode?[] Groups(JsonNode? zip) => zip is JsonArray groups ? [.. groups] : [zip];

    private static JsonNode? ValueOf(string assignment)
    {
        var holder = new JsonObject();
        ConfigTree.Override(holder, assignment.Split('=', 2) is [_, var text] && !string.IsNullOrWhiteSpace(text) ? "value=" + text : assignment);
        return holder["value"]?.DeepClone();
    }

    /// <summary>Rewrites axes that are nested in sections, as the rest of a config is, to dotted paths.</summary>
    private static JsonObject Flattened(JsonObject tree)
    {
        JsonObject given = (tree[Name] ?? new JsonObject()) as JsonObject ?? throw new InvalidInputException("sweep must be a section in braces.");
        JsonObject flat = [];
        foreach (var (path, node) in given.SelectMany(entry => Flatten(entry.Key, entry.Value, IsNesting)))
        {
            Refuse(!flat.TryAdd(path, node?.DeepClone()), $"The sweep lists {path} twice. Keep one.");
        }

        return (JsonObject)(tree[Name] = flat);

        static bool IsNesting(string path, JsonObject node) =>
            !AxisValues.IsRange(node) && KnownPaths.Any(known => known.StartsWith(path + ".", StringComparison.Ordinal));
    }

    private static IEnumerable<(string Path, JsonNode? Value)> Flatten(string path, JsonNode? node, Func<string, JsonObject, bool> opens) =>
        node is JsonObject section && opens(path, section)
            ? section.SelectMany(entry => Flatten($"{path}.{entry.Key}", entry.Value, opens))
            : [(path, node)];

    /// <summary>A section as a value changes only the keys that it lists.</summary>
    private static IEnumerable<(string Path, JsonNode? Value)> Settings(string path, JsonNode? value)
    {
        Refuse(path.Split('.')[0] is Name or "$schema", $"{path} cannot be swept. Name a key of the link.");
        return Flatten(path, value, (inner, section) => section.Count > 0 || KnownPaths.Contains(inner));
    }

    private static SweepAxis ReadKey(string key, JsonNode? node, string place, string folder)
    {
        if (key == Recordings)
        {
            var steps = SweepRecording.Find(node, folder).Select(recording => new AxisStep([new(recording.Name)], [], recording));
            return new([SweepAxis.RecordingColumn], [.. steps]);
        }

        string? meant = key.Contains('.') || KnownPaths.Contains(key) ? null
            : Words.FirstOrDefault(word => key.StartsWith(word[..Math.Min(4, word.Length)], StringComparison.OrdinalIgnoreCase));
        Refuse(meant is not null, $"{place} is not a known key. Did you mean sweep.{meant}?");
        var (values, logarithmic) = AxisValues.Read(node, place);
        return new([key], [.. values.Select(value => new AxisStep([AxisCell.Of(value)], [.. Settings(key, value)]))], logarithmic);
    }

    private static SweepAxis ReadZip(JsonNode? node, string folder)
    {
        if (node is not JsonObject { Count: > 0 } group)
        {
            throw new InvalidInputException(
                """sweep.zip must hold keys that move together, such as { "fiber.spans": [10, 20], "fiber.spanKm": [100, 50] }.""");
        }

        SweepAxis[] parts = [.. group.Select(entry => ReadKey(entry.Key, entry.Value, $"sweep.zip.{entry.Key}", folder))];
        Refuse(
            parts.Any(part => part.Steps.Count != parts[0].Steps.Count),
            $"The keys in sweep.zip need equally many values, but {string.Join(" and ", parts.Select(part => $"{part.Columns[0]} has {part.Steps.Count}"))}.");
        var steps = Enumerable.Range(0, parts[0].Steps.Count).Select(i => new AxisStep(
            [.. parts.Select(part => part.Steps[i].Cells[0])],
            [.. parts.SelectMany(part => part.Steps[i].Settings)],
            parts.Select(part => part.Steps[i].Recording).FirstOrDefault(recording => recording is not null)));
        return new([.. parts.Select(part => part.Columns[0])], [.. steps], parts[0].Logarithmic);
    }

    private static SweepAxis ReadVariants(JsonNode? node) =>
        node is JsonObject { Count: > 0 } variants && variants.All(variant => variant.Value?.GetValueKind() == JsonValueKind.Object)
            ? new([SweepAxis.VariantColumn], [.. variants.Select(variant =>
                new AxisStep([new(variant.Key)], [.. variant.Value!.AsObject().SelectMany(entry => Settings(entry.Key, entry.Value))]))])
            : throw new InvalidInputException("""sweep.variants must give names to settings, such as { "NFT": {}, "OFDM": { "modem.scheme": "ofdm" } }.""");
}
