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
            string cause = warning.Cause.ToString(), separator = causes.Length == 0 ? "" : ", ";
            messages += separator + Quote(warning.Message);
            causes += separator + Quote(char.ToLowerInvariant(cause[0]) + cause[1..]);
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

    /// <summary>Null for an object that names no method and carries no warning.</summary>
    public static Diagnostics? Read(JsonElement element)
    {
        List<string> messages = Strings(element, "warnings"), causes = Strings(element, "warningCauses");
        string? method = element.Text("method");
        if (method is null && messages.Count == 0)
        {
            return null;
        }

        var warnings = new Warning[messages.Count];
        for (int i = 0; i < warnings.Length; i++)
        {
            // A cause that is missing, or comes from a later release, still marks the result as doubtful.
            bool known = Enum.TryParse(causes.ElementAtOrDefault(i), ignoreCase: true, out WarningCause cause) && Enum.IsDefined(cause);
            warnings[i] = new Warning(known ? cause : WarningCause.ToleranceNotReached, messages[i]);
        }

        double error = element.Number("estimatedError") ?? double.MaxValue;
        return new Diagnostics(method ?? "unknown", error == double.MaxValue ? double.PositiveInfinity : error)
        {
            Seconds = element.Number("seconds") ?? 0,
            Warnings = [.. warnings],
            Energy = element.Find("energy") is { } energy
                ? new EnergySplit(energy.Number("total") ?? 0, energy.Number("continuous") ?? 0, energy.Number("discrete") ?? 0)
                : null,
        };
    }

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

    // Escaping all but ASCII keeps the file readable whatever encoding a script assumes. Escaping a delimiter
    // that no word follows keeps a spreadsheet from finding a formula in a CSV file's comment.
    private static string Quote(string text)
    {
        var quoted = new StringBuilder("\"");
        for (int i = 0; i < text.Length; i++)
        {
            char character = text[i];
            if (character is < ' ' or > '~' or '"' or '\\' || (character is ',' or ';' && text.AsSpan(i + 1) is not [' ', >= 'A' and <= 'z', ..]))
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
