using System.Text.Json;
using System.Text.Json.Nodes;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Files;
using Nft.Pipeline.Links;

namespace Nft.Pipeline.Sweeps;

/// <summary>
/// The finished points in a sweep's folder, one file each, named by its hash. Files appear whole or not at all, and two processes
/// that run the same point write the same counts, so any number of them share the folder without locks.
/// </summary>
internal sealed class PointStore(string sweepFolder)
{
    public const string FolderName = "points";

    private const int Version = 1;

    public string Folder { get; } = Path.Combine(sweepFolder, FolderName);

    /// <summary>Whether any point was stored. Others' files in a folder of the same name do not count.</summary>
    public bool HoldsPoints =>
        Directory.Exists(Folder) && Directory.EnumerateFiles(Folder, "*.json").Any(path => PointId.IsId(Path.GetFileName(path).Split('.')[0]));

    /// <summary>A file that is damaged counts as absent, so that its point runs again.</summary>
    public PointOutcome Read(SweepPoint point)
    {
        PointOutcome? result = Read(ResultPath(point), point);
        if (result is { IsOutdated: false })
        {
            return result;
        }

        // Outdated figures stand until better ones replace them, but a failure to recompute them is told.
        PointOutcome? failure = Read(FailurePath(point), point);
        return failure?.ModelRevision > result?.ModelRevision ? result! with { Error = failure.Error } : result ?? failure ?? PointOutcome.Pending;
    }

    public void Save(SweepPoint point, LinkResult result)
    {
        Write(ResultPath(point), point, ResultFile.ToTree(result));
        File.Delete(FailurePath(point));
    }

    /// <summary>A failure has a file of its own, so that it never replaces another process's success.</summary>
    public void SaveFailure(SweepPoint point, string reason) => Write(
        FailurePath(point),
        point,
        new JsonObject
        {
            ["format"] = "nft-failure",
            ["version"] = Version,
            [PointOutcome.RevisionKey] = LinkResult.CurrentModelRevision,
            ["error"] = reason,
            ["config"] = point.Config.ToTree(),
        });

    private static PointOutcome? Read(string path, SweepPoint point)
    {
        try
        {
            if (!File.Exists(path) || JsonNode.Parse(File.ReadAllBytes(path)) is not JsonObject tree)
            {
                return null;
            }

            ConfigRules.Refuse(
                (int?)tree["version"] > Version,
                $"{path} has version {tree["version"]}, but this release reads only version {Version}. Update nft.");
            return (string?)tree["point"] == point.Id ? PointOutcome.Of(tree) : null;
        }
        catch (Exception damage) when (damage is JsonException or InvalidOperationException or FormatException or ArgumentException or FileNotFoundException)
        {
            return null;
        }
    }

    private string ResultPath(SweepPoint point) => Path.Combine(Folder, point.Id + ".json");

    private string FailurePath(SweepPoint point) => Path.Combine(Folder, point.Id + ".failed.json");

    private void Write(string path, SweepPoint point, JsonObject tree)
    {
        tree["point"] = point.Id;
        if (point.Recording is not null)
        {
            tree["recording"] = point.Recording;
        }

        try
        {
            AtomicFile.WriteText(path, ConfigTree.Format(tree) + "\n");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or InvalidInputException)
        {
            throw new IOException(
                $"A point cannot be stored in {Folder}: {failure.Message.TrimEnd('.')}. The finished points are kept, and the same command continues.", failure);
        }
    }
}
