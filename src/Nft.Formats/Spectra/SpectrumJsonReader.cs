using System.Text.Json;
using Nft.Pipeline.Files;

namespace Nft.Pipeline.Spectra;

/// <summary>Reads the JSON form of a spectrum.</summary>
internal sealed class SpectrumJsonReader(JsonElement root) : ISpectrumKeys
{
    public IEnumerable<string> Names
    {
        get
        {
            if (root.ValueKind == JsonValueKind.Object)
            {
                foreach (JsonProperty property in root.EnumerateObject())
                {
                    yield return property.Name;
                }
            }
        }
    }

    public static T Read<T>(string path, Func<ISpectrumKeys, T> read)
    {
        using JsonDocument document = JsonFile.Parse(path);
        return InputFile.Naming(path, () => read(new SpectrumJsonReader(document.RootElement)));
    }

    public string? Text(string key) => root.Text(key);

    public double? Number(string key) => root.Number(key);

    public double[]? Reals(string key) => Reals(Find(key), key);

    public Diagnostics? ReadDiagnostics() => Find("diagnostics") is { } diagnostics ? DiagnosticsJson.Read(diagnostics) : null;

    public PhysicalScales? ReadScales() =>
        Find("normalization") is { } scales ? StoredSpectrum.ScalesOf(scales.Number("timeSeconds"), scales.Number("powerWatts")) : null;

    public Complex[]? Complexes(string key)
    {
        if (Find(key) is not { } pair)
        {
            return null;
        }

        if (pair.ValueKind == JsonValueKind.Array && pair.GetArrayLength() == 0)
        {
            return [];
        }

        if (Reals(pair.Find("re"), $"{key}.re") is not { } re || Reals(pair.Find("im"), $"{key}.im") is not { } im)
        {
            throw new InvalidInputException($"\"{key}\" must have the form {{\"re\": [...], \"im\": [...]}}.");
        }

        Require.SameLength(im.Length, $"values in {key}.im", re.Length, $"in {key}.re");
        var values = new Complex[re.Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = new Complex(re[i], im[i]);
        }

        return values;
    }

    private static double[]? Reals(JsonElement? element, string name)
    {
        if (element is not { } array)
        {
            return null;
        }

        if (array.ValueKind != JsonValueKind.Array)
        {
            // MATLAB's jsonencode writes an array of one as a bare number.
            return array.IsFinite(out double only) ? [only] : throw new InvalidInputException($"{name} must be an array of numbers.");
        }

        var values = new double[array.GetArrayLength()];
        int index = 0;
        foreach (JsonElement item in array.EnumerateArray())
        {
            if (!item.IsFinite(out values[index++]))
            {
                throw new InvalidInputException($"{name}[{index - 1}] is {InputFile.Excerpt(item.GetRawText())}, but it must be a finite number.");
            }
        }

        return values;
    }

    /// <summary>The exact name wins over one in another letter case.</summary>
    private JsonElement? Find(string key) => root.TryGetProperty(key, out JsonElement exact) && exact.ValueKind != JsonValueKind.Null ? exact : root.Find(key);
}
