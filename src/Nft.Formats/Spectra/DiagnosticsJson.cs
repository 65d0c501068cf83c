using System.Globalization;
using System.Text;
using System.Text.Json;
using Nft.Pipeline.Files;

namespace Nft.Pipeline.Spectra;

/// <summary>The <c>diagnostics</c> object of a spectrum file, which the commands also print alone.</summary>
internal static class DiagnosticsJson
{
    /// <summary>The object on one line.</summary>
    public static string Format(Diagnostics diagnostics)
    {
        string messages = "", causes = "";
        foreach (Warning warning in diagnostics.Warnings)
        {
            string separator = causes.Length == 0 ? "" : ", ";
            messages += separator + Quote(warning.Message);
            causes += separator + Quote(NameOf(warning.Cause));
        }

        string energy = diagnostics.Energy is not { } split ? "" : $", \"energy\": {{\"total\": {SpectrumJsonWriter.Number(split.Total)}, "
            + $"\"continuous\": {SpectrumJsonWriter.Number(split.Continuous)}, \"discrete\": {SpectrumJsonWriter.Number(split.Discrete)}}}";
        return $"{{\"method\": {Quote(diagnostics.Method)}, \"estimatedError\": {SpectrumJsonWriter.Number(diagnostics.EstimatedError)}, "
            + $"\"seconds\": {SpectrumJsonWriter.Number(diagnostics.Seconds)}, \"warnings\": [{messages}], \"warningCauses\": [{causes}]{energy}}}";
    }

    /// <summary>Reads what <see cref="Format"/> wrote, where another format keeps it as text.</summary>
    public static Diagnostics? Parse(string json)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(json);
            return Read(document.RootElement);
        }
        catch (Exception failure) when (failure is JsonException or ArgumentException or InvalidOperationException)
        {
            throw new InvalidInputException("The diagnostics are not valid JSON. Remove them.", failure);
        }
    }

    /// <summary>Null for an object that has no method, error or warning.</summary>
    public static Diagnostics? Read(JsonElement element)
    {
        List<string> messages = Strings(element, "warnings"), causes = Strings(element, "warningCauses");
        string? method = element.Text("method");
        if (method is null && element.Find("estimatedError") is null && messages.Count == 0)
        {
            return null;
        }

        Warning[] warnings = [.. messages.Select((message, i) => WarningOf(causes.ElementAtOrDefault(i), message))];
        return new Diagnostics(method ?? "unknown", ErrorOf(element.Number("estimatedError")))
        {
            Seconds = element.Number("seconds") ?? 0,
            Warnings = [.. warnings],
            Energy = element.Find("energy") is { } energy
                ? new EnergySplit(energy.Number("total") ?? 0, energy.Number("continuous") ?? 0, energy.Number("discrete") ?? 0)
                : null,
        };
    }

    /// <summary>A cause that is missing, or comes from a later release, still marks the result as doubtful.</summary>
    public static Warning WarningOf(string? cause, string message) =>
        new(Enum.TryParse(cause, ignoreCase: true, out WarningCause known) && Enum.IsDefined(known) ? known : WarningCause.ToleranceNotReached, message);

    /// <summary>An error that is missing, or was stored as the largest number, is infinite.</summary>
    public static double ErrorOf(double? stored) => stored is { } error and < double.MaxValue ? error : double.PositiveInfinity;

    public static string NameOf(WarningCause cause) => char.ToLowerInvariant(cause.ToString()[0]) + cause.ToString()[1..];

    private static List<string> Strings(JsonElement parent, string key)
    {
        var strings = new List<string>();
        if (parent.Find(key) is { ValueKind: JsonValueKind.Array } array)
        {
            foreach (JsonElement item in array.EnumerateArray())
            {
                strings.Add(item.AsText());
            }
        }

        return strings;
    }

    // Escaping all but ASCII keeps the file readable whatever encoding a script assumes.
    public static string Quote(string text)
    {
        var quoted = new StringBuilder("\"");
        foreach (char character in text)
        {
            if (character is < ' ' or > '~' or '"' or '\\')
            {
                quoted.Append("\\u").Append(((int)character).ToString("x4", CultureInfo.InvariantCulture));
            }
            else
            {
                quoted.Append(character);
            }
        }

        return quoted.Append('"').ToString();
    }
}
