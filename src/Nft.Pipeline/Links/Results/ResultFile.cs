using System.Text.Json.Nodes;

namespace Nft.Pipeline.Links;

/// <summary>The layout of result.json. A figure that is not a finite number is written as null.</summary>
internal static class ResultFile
{
    public const string Name = "result.json";

    /// <summary>The figures of the first release. Tables keep their columns in this order, so it never grows.</summary>
    public static IReadOnlyList<(string Name, Func<LinkResult, double?> Read)> FirstScalars { get; } =
    [
        ("frames", result => result.Frames),
        ("failedFrames", result => result.FailedFrames),
        ("bits", result => result.Bits),
        ("bitErrors", result => result.BitErrors),
        ("ber", result => result.Ber),
        ("symbols", result => result.Symbols),
        ("symbolErrors", result => result.SymbolErrors),
        ("ser", result => result.Ser),
        ("evmDb", result => result.EvmDb),
        ("qFactorDb", result => result.QFactorDb),
        ("gmiBitsPerSymbol", result => result.GmiBitsPerSymbol),
        ("launchPowerDbm", result => result.LaunchPowerDbm),
        ("paprDb", result => result.PaprDb),
        ("osnrDb", result => result.OsnrDb),
        ("bitRateGbps", result => result.BitRateGbps),
        ("bandwidthGHz", result => result.BandwidthGHz),
        ("spectralEfficiency", result => result.SpectralEfficiency),
        ("sampleRateGHz", result => result.SampleRateGHz),
        ("stepsPerSpan", result => result.StepsPerSpan),
        ("timeScalePs", result => result.Normalization?.TimeScaleSeconds * 1e12),
        ("seconds", result => result.Seconds),
    ];

    /// <summary>The figures added since, which tables put after all their other columns.</summary>
    public static IReadOnlyList<(string Name, Func<LinkResult, double?> Read)> LaterScalars { get; } =
    [
        ("phaseSlips", result => result.PhaseSlips),
        ("gmiRateGbps", result => result.GmiRateGbps),
        ("netBitRateGbps", result => result.NetBitRateGbps),
        ("postFecBits", result => result.PostFecBits),
        ("postFecBitErrors", result => result.PostFecBitErrors),
        ("postFecBer", result => result.PostFecBer),
    ];

    /// <summary>The figures that are one number each, by their names in the file.</summary>
    public static IReadOnlyList<(string Name, Func<LinkResult, double?> Read)> Scalars { get; } = [.. FirstScalars, .. LaterScalars];

    public static JsonObject ToTree(LinkResult result)
    {
        var tree = new JsonObject { ["format"] = "nft-result", ["version"] = 1, ["modelRevision"] = result.ModelRevision, ["canceled"] = result.Canceled };
        foreach (var (name, read) in Scalars)
        {
            tree[name] = Number(read(result));
        }

        tree.Insert(tree.IndexOf("ber") + 1, "berInterval", new JsonArray(result.BerInterval.Low, result.BerInterval.High));
        if (result.Polarization is { } polarization)
        {
            tree["polarization"] = new JsonObject
            {
                ["evmDb"] = Numbers(polarization.EvmDb),
                ["ber"] = Numbers(polarization.Ber),
                ["rotationDegrees"] = Number(polarization.RotationDegrees),
                ["differentialDelayPs"] = Number(polarization.DifferentialDelayPs),
            };
        }

        if (result.Capture is { } capture)
        {
            tree["capture"] = capture.ToTree();
        }

        tree["stageSeconds"] = new JsonObject(result.StageSeconds.Select(stage => KeyValuePair.Create(stage.Key, Number(stage.Value))));
        tree["warnings"] = new JsonArray([.. result.Warnings.Select(warning => (JsonNode)warning)]);
        tree["evmPerCarrierDb"] = Numbers(result.EvmPerCarrierDb);
        tree["config"] = result.Config.ToTree();
        return tree;
    }

    private static JsonArray Numbers(IEnumerable<double> values) => new([.. values.Select(value => Number(value))]);

    private static JsonNode? Number(double? value) => value is { } number && double.IsFinite(number) ? number : null;
}
