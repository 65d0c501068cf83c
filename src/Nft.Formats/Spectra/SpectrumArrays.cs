using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Arrays;
using Nft.Pipeline.Recordings.Matlab;
using Nft.Pipeline.Recordings.NumPy;

namespace Nft.Pipeline.Spectra;

/// <summary>A spectrum as a .mat or .npz file: a variable for each key of the JSON form, with complex vectors.</summary>
internal sealed class SpectrumArrays(List<NumericArray> arrays) : ISpectrumKeys
{
    public IEnumerable<string> Names => arrays.Select(array => array.Name);

    public static void WriteMat(Stream stream, StoredValues stored, PhysicalScales? scales, IReadOnlyList<(string Key, string Text)> remarks) =>
        Write(new MatWriter(stream), stored, scales, remarks);

    public static void WriteNpz(Stream stream, StoredValues stored, PhysicalScales? scales, IReadOnlyList<(string Key, string Text)> remarks)
    {
        using var archive = new NpzWriter(stream);
        Write(archive, stored, scales, remarks);
    }

    public static T ReadMat<T>(string path, Func<ISpectrumKeys, T> read) => Read(path, MatReader.Read, read);

    public static T ReadNpz<T>(string path, Func<ISpectrumKeys, T> read) => Read(path, NpzReader.Read, read);

    // A MAT-file has the codes of UTF-16, and NumPy those of whole characters, padded with zeros.
    public string? Text(string key) => Reals(key) is { } codes
        ? string.Concat(codes.Select(code => code is > char.MaxValue and <= 0x10FFFF ? char.ConvertFromUtf32((int)code) : $"{(char)code}")).TrimEnd('\0')
        : null;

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

    private static T Read<T>(string path, Func<string, Workspace> open, Func<ISpectrumKeys, T> read) =>
        InputFile.Naming(path, () => read(new SpectrumArrays(open(path).Arrays)));

    private static void Write(IArrayWriter writer, StoredValues stored, PhysicalScales? scales, IReadOnlyList<(string Key, string Text)> remarks)
    {
        writer.Write("format", stored.Format);
        foreach (var (key, value) in stored.Numbers)
        {
            WriteNumber(key, value);
        }

        foreach (var (key, text) in remarks)
        {
            writer.Write(key, text);
        }

        if (scales is not null)
        {
            WriteNumber("timeSeconds", scales.TimeSeconds);
            WriteNumber("powerWatts", scales.PowerWatts);
        }

        foreach (var (key, values) in stored.Reals)
        {
            writer.Write(key, [values.Length], [values.AsMemory()]);
        }

        foreach (var (key, values) in stored.Complexes)
        {
            writer.Write(key, [values.Length], [values.AsMemory()]);
        }

        if (stored.Diagnostics is { } diagnostics)
        {
            writer.Write("diagnostics", DiagnosticsJson.Format(diagnostics));
        }

        void WriteNumber(string key, double value) => writer.Write<double>(key, [], [new[] { value }]);
    }

    /// <summary>The exact name wins over one in another letter case.</summary>
    private (Series Real, Series? Imaginary)? Find(string key)
    {
        NumericArray? found = arrays.Find(array => array.Name == key) ?? arrays.Find(array => array.Name.Equals(key, StringComparison.OrdinalIgnoreCase));
        if (found is null)
        {
            return null;
        }

        bool isVector = found.Count == 0 || (found.Count == found.Length && found.Count <= Limits.Samples);
        string advice = found.Shape.Contains(2) ? " A second polarization has keys of its own, such as b2 and normingConstants2." : "";
        return isVector ? found.Column()
            : throw new InvalidInputException($"{Workspace.List([found])} must be a vector of at most {Limits.Samples} values.{advice}");
    }
}
