using System.Text.Json.Nodes;
using Nft.Pipeline.Links;

namespace Nft.Pipeline.Sweeps;

/// <summary>What is known of a point. It is pending if it has neither figures nor an error.</summary>
internal sealed record PointOutcome
{
    public const string RevisionKey = "modelRevision";

    private static readonly Dictionary<string, int> Places = ResultFile.Scalars.Index().ToDictionary(scalar => scalar.Item.Name, scalar => scalar.Index);

    /// <summary>The values of <see cref="ResultFile.Scalars"/>, once it is done.</summary>
    private double?[]? figures;

    public static PointOutcome Pending { get; } = new();

    /// <summary>The 95% interval of its BER.</summary>
    public (double Low, double High) Interval { get; private init; } = (double.NaN, double.NaN);

    /// <summary>The revision of the models that gave its figures, or without those its error; null while it is pending.</summary>
    public int? ModelRevision { get; private init; }

    /// <summary>Reasons to doubt the figures.</summary>
    public string[] Warnings { get; private init; } = [];

    /// <summary>The file that it decoded, and what was read from that; null for a simulation.</summary>
    public (string File, string Choice)? Reading { get; private init; }

    /// <summary>Why its last run failed. A point that is done has one if it could not be recomputed.</summary>
    public string? Error { get; init; }

    public bool IsDone => figures is not null;

    /// <summary>Whether its figures come from models older than this release's.</summary>
    public bool IsOutdated => IsDone && ModelRevision < LinkResult.CurrentModelRevision;

    /// <summary>Whether its figures come from older or from newer models.</summary>
    public bool IsOfOtherRevision => IsDone && ModelRevision != LinkResult.CurrentModelRevision;

    public string Status => IsDone ? "done" : Error is null ? "pending" : "failed";

    /// <summary>A figure by its name in result.json; NaN where there is none.</summary>
    public double this[string name] => figures?[Places[name]] ?? double.NaN;

    /// <summary>Reads a stored result or failure; null if it is neither. Only the counts must be there, since releases add figures.</summary>
    public static PointOutcome? Of(JsonObject tree)
    {
        // The first release named no revision.
        int revision = (int?)tree[RevisionKey] ?? 1;
        if ((string?)tree["error"] is { } error)
        {
            return new PointOutcome { ModelRevision = revision, Error = error };
        }

        return tree["bits"] is null || tree["bitErrors"] is null || tree["warnings"] is not JsonArray warnings ? null : new PointOutcome
        {
            figures = [.. ResultFile.Scalars.Select(scalar => (double?)tree[scalar.Name])],
            Interval = tree["berInterval"] is JsonArray and [{ } low, { } high] ? ((double)low, (double)high) : Pending.Interval,
            ModelRevision = revision,
            Reading = tree["capture"] is JsonObject capture && ((string?)capture["recording"], (string?)capture["reading"]) is ({ } file, { } choice)
                ? (file, choice)
                : null,
            Warnings = [.. warnings.Select(warning => (string?)warning ?? "")],
        };
    }

    /// <summary>Whether a sweep has to run it, given whether outdated points are to be recomputed.</summary>
    public bool IsMissing(bool recompute) => !IsDone || (recompute && IsOutdated);
}
