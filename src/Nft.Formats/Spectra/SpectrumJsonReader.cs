using System.Text.Json;
using Nft.Pipeline.Files;

namespace Nft.Pipeline.Spectra;

/// <summary>Reads the JSON form of a spectrum.</summary>
internal static class SpectrumJsonReader
{
    public static StoredSpectrum Read(string path)
    {
        using JsonDocument document = JsonFile.Parse(path);
        return InputFile.Naming(path, () => Read(document.RootElement));
    }

    private static StoredSpectrum Read(JsonElement root)
    {
        if (root.Find("format") is null && root.Find("xi") is null && root.Find("eigenvalues") is null)
        {
            throw StoredSpectrum.NotASpectrum();
        }

        StoredSpectrum.CheckFormat(root.Text("format"), root.Number("version"));
        foreach (JsonProperty property in root.EnumerateObject())
        {
            RefuseMisspelling(property.Name, "eig", "eigenvalues");
            RefuseMisspelling(property.Name, "normi", "normingConstants");
            RefuseMisspelling(property.Name, "resid", "residues");
            RefuseMisspelling(property.Name, "kap", "kappa");
        }

        return new StoredSpectrum
        {
            Kappa = root.Number("kappa"),
            Xi = Reals(root.Find("xi"), "xi"),
            A = Complexes(root, "a"),
            B = Complexes(root, "b"),
            Eigenvalues = Complexes(root, "eigenvalues"),
            NormingConstants = Complexes(root, "normingConstants"),
            Residues = Complexes(root, "residues"),
            Diagnostics = root.Find("diagnostics") is { } diagnostics ? DiagnosticsJson.Read(diagnostics) : null,
            Scales = root.Find("normalization") is { } scales
                ? StoredSpectrum.ScalesOf(scales.Number("timeSeconds"), scales.Number("powerWatts"))
                : null,
        };
    }

    // Other keys are the user's own, but a slip in one of these would silently change the spectrum.
    private static void RefuseMisspelling(string key, string stem, string meant)
    {
        if (key.StartsWith(stem, StringComparison.OrdinalIgnoreCase) && !key.Equals(meant, StringComparison.OrdinalIgnoreCase))
        {
            throw new InvalidInputException($"The key \"{InputFile.Excerpt(key)}\" is unknown. Did you mean \"{meant}\"?");
        }
    }

    private static Complex[]? Complexes(JsonElement root, string key)
    {
        if (root.Find(key) is not { } pair)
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
}
