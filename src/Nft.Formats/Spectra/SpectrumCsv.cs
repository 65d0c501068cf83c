using System.Collections.Immutable;
using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Text;

namespace Nft.Pipeline.Spectra;

/// <summary>
/// A spectrum as one table, under comments with its settings. A row is a value of λ: real for the continuous part, and an eigenvalue,
/// whose b is its norming constant, for the discrete part.
/// </summary>
internal sealed class SpectrumCsv : ISpectrumKeys
{
    private const int Lambda = 0, B = 2, Reflection = 4, Reflection2 = 9;

    // The pairs of columns before this one are always written.
    private const int FirstOptional = 4;

    /// <summary>Each pair of columns, and the key that it holds in the rows of either part.</summary>
    private static readonly (string Name, string? Continuous, string? Discrete)[] Pairs =
    [
        ("lambda", "xi", "eigenvalues"), ("a", "a", null), ("b", "b", "normingConstants"), ("residue", null, "residues"),
        ("reflection", "reflection", null), ("log_b", null, "logNormingConstants"), ("log_residue", null, "logResidues"),
        ("b2", "b2", "normingConstants2"), ("residue2", null, "residues2"),
        ("reflection2", "reflection2", null), ("log_b2", null, "logNormingConstants2"), ("log_residue2", null, "logResidues2"),
    ];

    private static readonly string[] Headings = [.. Pairs.SelectMany(pair => new[] { pair.Name + "_re", pair.Name + "_im" })];

    private readonly Dictionary<string, string> settings = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, List<Complex>> columns = [];

    // The header has shown this to be a spectrum, and the comments are free text.
    public IEnumerable<string> Names => ["format"];

    public static void Write(Stream stream, Spectrum spectrum, PhysicalScales? scales, IReadOnlyList<(string Key, string Text)> remarks)
    {
        using var writer = new StreamWriter(stream, leaveOpen: true);
        writer.Write($"# format: {SpectrumFile.Format}\n");
        foreach (var (key, value) in StoredSpectrum.Numbers(spectrum))
        {
            writer.Write($"# {key}: {Number(value)}\n");
        }

        foreach (var (key, text) in remarks)
        {
            writer.Write($"# {key}: {Encode(text)}\n");
        }

        writer.Write(spectrum.Continuous is null ? "" : $"# continuous: {spectrum.Continuous.Xi.Length}\n");
        writer.Write(spectrum.Discrete is null ? "" : $"# discrete: {spectrum.Discrete.Eigenvalues.Length}\n");
        writer.Write(scales is null ? "" : $"# timeSeconds: {Number(scales.TimeSeconds)}\n# powerWatts: {Number(scales.PowerWatts)}\n");
        writer.Write(spectrum.Diagnostics is null ? "" : Comments(spectrum.Diagnostics));

        var arrays = StoredSpectrum.Arrays(spectrum).ToDictionary(array => array.Key, array => array.Values);
        arrays["xi"] = [.. (spectrum.Continuous?.Xi ?? []).Select(xi => (Complex)xi)];
        ImmutableArray<Complex> Values(string? key) => arrays.GetValueOrDefault(key ?? "", []);
        var written = Pairs.Where((pair, k) => k < FirstOptional || Values(pair.Continuous).Length + Values(pair.Discrete).Length > 0).ToList();
        writer.Write(string.Join(',', written.Select(pair => $"{pair.Name}_re,{pair.Name}_im")) + '\n');
        WriteRows(writer, written.ConvertAll(pair => Values(pair.Continuous)));
        WriteRows(writer, written.ConvertAll(pair => Values(pair.Discrete)));
    }

    public static (Spectrum Spectrum, PhysicalScales? Scales) Read(string path) => InputFile.Naming(path, () =>
    {
        using var lines = new LineReader(path, encoding: null);
        var file = new SpectrumCsv();
        var (delimiter, places) = file.ReadHeader(lines);
        file.ReadRows(path, lines, delimiter, places);
        if (file.Column("xi").Count < file.Number("continuous") || file.Column("eigenvalues").Count < file.Number("discrete"))
        {
            throw new InvalidInputException(
                $"{path}, line {lines.Number}: the file has fewer rows than its comments announce. Correct them if rows were removed on purpose.");
        }

        return StoredSpectrum.Read(file);
    });

    public string? Text(string key) => settings.GetValueOrDefault(key);

    public double? Number(string key) => Text(key) is not { } text ? null
        : Cell.TryParse(text, out Cell cell) && double.IsFinite(cell.Real) ? cell.Real
        : throw new InvalidInputException($"{key} is '{InputFile.Excerpt(text)}', but it must be a finite number.");

    public double[]? Reals(string key) => [.. Column(key).Select(value => value.Real)];

    // A search that found no eigenvalues shows only in the comments.
    public Complex[]? Complexes(string key) => Column(key).Count > 0 || Text("discrete") is not null ? [.. Column(key)] : null;

    public PhysicalScales? ReadScales() => StoredSpectrum.FlatScales(this);

    public Diagnostics? ReadDiagnostics()
    {
        var warnings = new List<Warning>();
        while (Text($"warning {warnings.Count + 1}")?.Split(' ', 2) is { } parts)
        {
            warnings.Add(DiagnosticsJson.WarningOf(parts[0], Uri.UnescapeDataString(parts[^1])));
        }

        return Text("method") is not { } method ? null
            : new Diagnostics(Uri.UnescapeDataString(method), DiagnosticsJson.ErrorOf(Number("estimatedError")))
            {
                Seconds = Number("seconds") ?? 0,
                Warnings = [.. warnings],
                Energy = Number("totalEnergy") is { } total ? new(total, Number("continuousEnergy") ?? 0, Number("discreteEnergy") ?? 0) : null,
            };
    }

    private static string Number(double value) => SpectrumJsonWriter.Number(value);

    private static void WriteRows(StreamWriter writer, List<ImmutableArray<Complex>> pairs)
    {
        for (int row = 0; row < pairs[Lambda].Length; row++)
        {
            for (int k = 0; k < pairs.Count; k++)
            {
                writer.Write(pairs[k].IsEmpty ? "," : $"{Number(pairs[k][row].Real)},{Number(pairs[k][row].Imaginary)}");
                writer.Write(k + 1 < pairs.Count ? ',' : '\n');
            }
        }
    }

    // Text is percent-encoded, so that each comment stays one cell in a spreadsheet and none can hold a formula.
    private static string Encode(string text) => Uri.EscapeDataString(text).Replace("%20", " ");

    private static string Comments(Diagnostics diagnostics)
    {
        return $"# method: {Encode(diagnostics.Method)}\n# estimatedError: {Number(diagnostics.EstimatedError)}\n"
            + $"# seconds: {Number(diagnostics.Seconds)}\n"
            + (diagnostics.Energy is var (total, continuous, discrete)
                ? $"# totalEnergy: {Number(total)}\n# continuousEnergy: {Number(continuous)}\n# discreteEnergy: {Number(discrete)}\n"
                : "")
            + string.Concat(diagnostics.Warnings.Select((warning, k) =>
                $"# warning {k + 1}: {DiagnosticsJson.NameOf(warning.Cause)} {Encode(warning.Message)}\n"));
    }

    private static (char Delimiter, int[] Places)? FindHeadings(string line)
    {
        foreach (char delimiter in ",;\t|")
        {
            string[] names = Fields.Split(line.ToLowerInvariant().Replace(' ', '_').Replace('-', '_'), delimiter);
            int[] places = Array.ConvertAll(Headings, heading => Array.FindIndex(names, name => name.Trim('_', '"') == heading));
            if (places[0] >= 0 && places[1] >= 0)
            {
                return (delimiter, places);
            }
        }

        return null;
    }

    private List<Complex> Column(string key) => columns.TryGetValue(key, out List<Complex>? column) ? column : columns[key] = [];

    private (char Delimiter, int[] Places) ReadHeader(LineReader lines)
    {
        (char Delimiter, int[] Places)? table = null;
        while (table is null && lines.Number < 1000 && lines.Next(out ReadOnlySpan<char> line))
        {
            if (line.Trim(" \t,;\"").ToString().Split(':', 2, StringSplitOptions.TrimEntries) is [['#', .. var key], var value])
            {
                settings[key.Trim()] = value;
            }

            table = FindHeadings(line.ToString());
        }

        StoredSpectrum.CheckFormat(this);
        return table ?? throw new InvalidInputException($"This is not a spectrum: it has no header {string.Join(',', Headings[..(2 * FirstOptional)])}.");
    }

    private void ReadRows(string path, LineReader lines, char delimiter, int[] places)
    {
        while (lines.Next(out ReadOnlySpan<char> line))
        {
            string[] row = Fields.Split(line.ToString(), delimiter);
            if (TextLayout.IsComment(line) || Array.TrueForAll(row, field => field.Length == 0))
            {
                continue;
            }

            string Field(int heading) => row.ElementAtOrDefault(places[heading]) ?? "";
            double Value(int heading) => Cell.TryParse(Field(heading), out Cell cell) && double.IsFinite(cell.Real) && !cell.IsComplex ? cell.Real
                : throw new InvalidInputException(
                    $"{path}, line {lines.Number}: {Headings[heading]} is '{InputFile.Excerpt(Field(heading))}', but it must be a finite number.");

            bool IsFilled(int pair) => Field(2 * pair).Length + Field(2 * pair + 1).Length > 0;
            bool isContinuous = Value(1) == 0;
            for (int k = 0; k < Pairs.Length; k++)
            {
                // Beside b, a column of b/a is the user's own, and may hold anything.
                if ((isContinuous ? Pairs[k].Continuous : Pairs[k].Discrete) is { } key && IsFilled(k) && !(k is Reflection or Reflection2 && IsFilled(B)))
                {
                    Require.AtMost(Column(key).Count, Limits.Samples, "rows");
                    Column(key).Add(new Complex(Value(2 * k), Value(2 * k + 1)));
                }
            }
        }
    }
}
