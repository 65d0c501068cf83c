using System.Text.Json;

namespace Nft.Pipeline.Files;

/// <summary>Reads JSON as people save it: in any encoding, with comments, trailing commas and keys in any letter case.</summary>
internal static class JsonFile
{
    public static JsonDocument Parse(string path) => Parse(path, TextFile.ReadAllText(path));

    /// <summary>Parses text that came from a file.</summary>
    public static JsonDocument Parse(string path, string text)
    {
        try
        {
            return JsonDocument.Parse(text, new JsonDocumentOptions
            {
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
                AllowDuplicateProperties = false,
            });
        }
        catch (Exception failure) when (failure is JsonException or ArgumentException or InvalidOperationException)
        {
            throw new InvalidInputException(Explain(path, text, failure), failure);
        }
    }

    /// <summary>The value of a key, or null where it is absent or JSON's null, or the parent is not an object.</summary>
    public static JsonElement? Find(this JsonElement parent, string key)
    {
        if (parent.ValueKind == JsonValueKind.Object)
        {
            foreach (JsonProperty property in parent.EnumerateObject())
            {
                if (property.Value.ValueKind != JsonValueKind.Null && property.Name.Equals(key, StringComparison.OrdinalIgnoreCase))
                {
                    return property.Value;
                }
            }
        }

        return null;
    }

    /// <summary>The finite number at a key, or null where the key is absent.</summary>
    public static double? Number(this JsonElement parent, string key) => parent.Find(key) is not { } value ? null
        : value.IsFinite(out double number) ? number
        : throw new InvalidInputException($"\"{key}\" is {InputFile.Excerpt(value.GetRawText())}, but it must be a finite number.");

    /// <summary>The count or index at a key, or null where the key is absent.</summary>
    public static long? Whole(this JsonElement parent, string key) => parent.Number(key) is not { } value ? null
        : value is >= 0 and < 1e15 && double.IsInteger(value) ? (long)value
        : throw new InvalidInputException(FormattableString.Invariant($"\"{key}\" is {value}, but it must be a whole number from 0 to 10^15."));

    /// <summary>The string at a key, or null where the key is absent.</summary>
    public static string? Text(this JsonElement parent, string key) => parent.Find(key)?.AsText();

    /// <summary>A string's content, or the JSON of any other value.</summary>
    public static string AsText(this JsonElement value)
    {
        try
        {
            return value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText();
        }
        catch (InvalidOperationException)
        {
            // An escape names half of a surrogate pair.
            return value.GetRawText();
        }
    }

    public static bool IsFinite(this JsonElement value, out double number)
    {
        number = 0;
        return value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out number) && double.IsFinite(number);
    }

    private static string Explain(string path, string text, Exception failure)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            return $"{path} is empty.";
        }

        if (failure is not JsonException { LineNumber: { } line, BytePositionInLine: { } column })
        {
            return $"{path} is not valid JSON: {failure.Message}";
        }

        string row = text.Split('\n').ElementAtOrDefault((int)line) ?? "";
        string rest = row[(int)Math.Min(column, row.Length)..].Trim();
        string problem = rest.Length == 0 ? "the JSON ends too early. The file may be cut short."
            : rest.StartsWith("NaN", StringComparison.OrdinalIgnoreCase) || rest.StartsWith("Inf", StringComparison.OrdinalIgnoreCase)
            ? "a value is NaN or infinite. Every value must be a finite number."
            : $"this is not valid JSON at '{InputFile.Excerpt(rest)}'. Check the commas, quotes and brackets.";
        return $"{path}, line {line + 1}, column {column + 1}: {problem}";
    }
}
