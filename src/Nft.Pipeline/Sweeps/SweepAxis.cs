using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Sweeps;

/// <summary>One dimension of a sweep: a key, keys that move together, the variants or the recordings.</summary>
/// <param name="Columns">Its columns in results.csv.</param>
/// <param name="Steps">Its values, in order.</param>
/// <param name="Logarithmic">Whether the first column came from a log range.</param>
internal sealed record SweepAxis(IReadOnlyList<string> Columns, IReadOnlyList<AxisStep> Steps, bool Logarithmic = false)
{
    public const string VariantColumn = "variant", RecordingColumn = "recording", SeedColumn = "seed";

    public bool IsVariants => Columns is [VariantColumn];

    public bool IsSeeds => Columns is [SeedColumn];

    /// <summary>A step in words, such as <c>fiber.spans = 6</c>.</summary>
    public string Describe(int step) => string.Join(", ", Columns.Zip(Steps[step].Cells, (column, cell) => $"{column} = {cell.Text}"));
}

/// <summary>One value of an axis: how it is shown, what it sets in the config, and the recording that it decodes, if any.</summary>
internal sealed record AxisStep(IReadOnlyList<AxisCell> Cells, IReadOnlyList<(string Path, JsonNode? Value)> Settings, SweepRecording? Recording = null);

/// <summary>A value as tables show it, and as a number if it is one.</summary>
internal sealed record AxisCell(string Text, double? Number = null)
{
    public static AxisCell Of(JsonNode? value) => value?.GetValueKind() switch
    {
        null => new("null"),
        JsonValueKind.String => new(value.GetValue<string>()),
        JsonValueKind.Number => OfNumber(value.ToJsonString()),
        _ => new(ConfigTree.Format(value, indented: false)),
    };

    /// <summary>Spells a number one way however it was written, and keeps every digit of a long seed.</summary>
    private static AxisCell OfNumber(string text)
    {
        double number = double.Parse(text, CultureInfo.InvariantCulture);
        bool isWhole = long.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out long whole);
        return new(isWhole ? whole.ToString(CultureInfo.InvariantCulture) : number.ToString(CultureInfo.InvariantCulture), number);
    }
}
