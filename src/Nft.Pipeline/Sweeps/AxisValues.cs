using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using static Nft.Pipeline.Configuration.ConfigRules;

namespace Nft.Pipeline.Sweeps;

/// <summary>Expands a list or a range. Ranges use decimal arithmetic, so that a value stays the same when its range is extended.</summary>
internal static class AxisValues
{
    private const string Forms =
        """Write a list such as [1, 2], or a range such as {"from": 1, "to": 9, "step": 2} or {"from": 1, "to": 100, "count": 3, "log": true}.""";

    private static readonly string[] RangeKeys = ["from", "to", "step", "count", "log"];

    public static bool IsRange(JsonObject node) => node.Count == 0 || RangeKeys.Any(node.ContainsKey);

    /// <summary>The values at <paramref name="place"/>, which errors name.</summary>
    public static (IReadOnlyList<JsonNode?> Values, bool Logarithmic) Read(JsonNode? node, string place)
    {
        if (node is JsonArray list)
        {
            Refuse(list.Count == 0, $"{place} has no values. List at least one, or remove the axis.");
            return ([.. list], false);
        }

        if (node?.GetValueKind() == JsonValueKind.String && node.GetValue<string>().Split(':') is [var first, var last, var points])
        {
            decimal start = Number(first, $"{place}'s first value"), end = Number(last, $"{place}'s last value");
            return (Spaced(start, end, Number(points, $"{place}'s count"), false, place), false);
        }

        JsonObject range = node as JsonObject ?? throw new InvalidInputException($"{place} is {AxisCell.Of(node).Text}, which is not an axis. {Forms}");
        string? unknown = range.Select(entry => entry.Key).Except(RangeKeys).FirstOrDefault();
        Refuse(unknown is not null, $"{place}.{unknown} is not a known key. {Forms}");
        Refuse(range.ContainsKey("step") == range.ContainsKey("count"), $"{place} needs either step or count. {Forms}");
        JsonValueKind log = range.ContainsKey("log") ? range["log"]?.GetValueKind() ?? JsonValueKind.Null : JsonValueKind.False;
        Refuse(log is not (JsonValueKind.True or JsonValueKind.False), $"{place}.log must be true or false.");
        bool logarithmic = log == JsonValueKind.True;
        Refuse(logarithmic && range.ContainsKey("step"), $"{place} is a log range, which takes a count in place of a step.");
        decimal from = Part("from"), to = Part("to");
        return (range.ContainsKey("step") ? Stepped(from, to, Part("step"), place) : Spaced(from, to, Part("count"), logarithmic, place), logarithmic);

        decimal Part(string key) => Number(range[key]?.ToJsonString() ?? "missing", $"{place}.{key}");
    }

    private static JsonNode?[] Stepped(decimal from, decimal to, decimal step, string place)
    {
        Refuse(
            step == 0 || Math.Sign(to - from) == -Math.Sign(step),
            $"{place} never gets from {from} to {to} in steps of {step}. Check the step and its sign.");
        Refuse(
            Math.Abs(to - from) >= Math.Abs(step) * SweepPlan.MaxPoints,
            $"{place} has more than {SweepPlan.MaxPoints} values, the limit. Use a larger step.");
        return [.. Enumerable.Range(0, (int)((to - from) / step + 1e-9m) + 1).Select(i => ToNode(from + i * step))];
    }

    private static JsonNode?[] Spaced(decimal from, decimal to, decimal count, bool logarithmic, string place)
    {
        Refuse(
            !decimal.IsInteger(count) || count < (from == to ? 1 : 2) || count > SweepPlan.MaxPoints,
            $"{place} has the count {count}, but it must be a whole number from 2 to {SweepPlan.MaxPoints}.");
        Refuse(logarithmic && Math.Sign(from) * Math.Sign(to) <= 0, $"{place} is a log range, so its ends must have the same sign, and neither may be 0.");
        decimal steps = Math.Max(count - 1, 1);
        return [.. Enumerable.Range(0, (int)count).Select(i => ToNode(logarithmic ? Geometric(i) : from + (to - from) * i / steps))];

        decimal Geometric(int i) => decimal.Parse(
            ((double)from * Math.Pow((double)to / (double)from, i / (double)steps)).ToString("G12", CultureInfo.InvariantCulture),
            NumberStyles.Float,
            CultureInfo.InvariantCulture);
    }

    private static decimal Number(string text, string place) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value) && Math.Abs(value) <= 1e18m
            ? value
            : throw new InvalidInputException($"{place} is {text}, but it must be a number within ±1e18.");

    private static JsonValue ToNode(decimal value) => decimal.IsInteger(value)
        ? JsonValue.Create((long)value)
        : JsonValue.Create(double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));
}
