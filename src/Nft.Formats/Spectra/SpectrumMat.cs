using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Arrays;
using Nft.Pipeline.Recordings.Matlab;

namespace Nft.Pipeline.Spectra;

/// <summary>A spectrum as a MAT-file: a variable for each key of the JSON form, with complex column vectors.</summary>
internal sealed class SpectrumMat(List<NumericArray> arrays) : ISpectrumKeys
{
    public IEnumerable<string> Names => arrays.Select(array => array.Name);

    public static void Write(Stream stream, Spectrum spectrum, PhysicalScales? scales, IReadOnlyList<(string Key, string Text)> remarks)
    {
        var writer = new MatWriter(stream);
        writer.Write("format", SpectrumFile.Format);
        foreach (var (key, value) in StoredSpectrum.Numbers(spectrum))
        {
            writer.Write(key, [value]);
        }

        foreach (var (key, text) in remarks)
        {
            writer.Write(key, text);
        }

        if (scales is not null)
        {
            writer.Write("timeSeconds", [scales.TimeSeconds]);
            writer.Write("powerWatts", [scales.PowerWatts]);
        }

        if (spectrum.Continuous is { } continuous)
        {
            writer.Write("xi", continuous.Xi.AsSpan());
        }

        foreach (var (key, values) in StoredSpectrum.Arrays(spectrum))
        {
            writer.Write(key, values.Length, [values.AsMemory()]);
        }

        if (spectrum.Diagnostics is { } diagnostics)
        {
            writer.Write("diagnostics", DiagnosticsJson.Format(diagnostics));
        }
    }

    public static (Spectrum Spectrum, PhysicalScales? Scales) Read(string path) =>
        InputFile.Naming(path, () => StoredSpectrum.Read(new SpectrumMat(MatReader.Read(path).Arrays)));

    public string? Text(string key) => Reals(key) is { } codes ? new string([.. codes.Select(code => (char)code)]) : null;

    public double? Number(string key) => Reals(key) switch
    {
        null => null,
        [var value] => value,
        _ => throw new InvalidInputException($"{key} must be a single number."),
    };

    public double[]? Reals(string key) => Find(key)?.Real.ToArray();

    public Complex[]? Complexes(string key) => Find(key) is var (re, im)
        ? [.. re.ToArray().Zip(im?.ToArray() ?? new double[re.Count], (real, imaginary) => new Complex(real, imaginary))]
        : null;

    public Diagnostics? ReadDiagnostics() => Text("diagnostics") is { } json ? DiagnosticsJson.Parse(json) : null;

    public PhysicalScales? ReadScales() => StoredSpectrum.FlatScales(this);

    /// <summary>The exact name wins over one in another letter case.</summary>
    private (Series Real, Series? Imaginary)? Find(string key)
    {
        NumericArray? found = arrays.Find(array => array.Name == key) ?? arrays.Find(array => array.Name.Equals(key, StringComparison.OrdinalIgnoreCase));
        if (found is null)
        {
            return null;
        }

        bool isVector = found.Count == 0 || (found.Count == found.Length && found.Count <= Limits.Samples);
        return isVector ? found.Column() : throw new InvalidInputException($"{Workspace.List([found])} must be a vector of at most {Limits.Samples} values.");
    }
}
