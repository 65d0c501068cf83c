using System.Collections.Immutable;
using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Text;

namespace Nft.Pipeline.Spectra;

/// <summary>
/// A spectrum as one table, under comments with its settings. A row is a value of λ: real for the continuous part, and an eigenvalue,
/// whose b is its norming constant, for the discrete part.
/// </summary>
internal static class SpectrumCsv
{
    private const int Lambda = 0, A = 1, B = 2, Residue = 3;

    private static readonly string[] Headings = ["lambda_re", "lambda_im", "a_re", "a_im", "b_re", "b_im", "residue_re", "residue_im"];

    public static void Write(Stream stream, Spectrum spectrum, PhysicalScales? scales)
    {
        static string Pair(ImmutableArray<Complex> values, int i) => values.IsEmpty ? "," : $"{Number(values[i].Real)},{Number(values[i].Imaginary)}";

        using var writer = new StreamWriter(stream, leaveOpen: true);
        writer.Write($"# format: {SpectrumFile.Format}\n# version: {SpectrumFile.Version}\n# kappa: {Number((int)spectrum.Nonlinearity)}\n");
        writer.Write(spectrum.Continuous is null ? "" : $"# continuous: {spectrum.Continuous.Xi.Length}\n");
        writer.Write(spectrum.Discrete is null ? "" : $"# discrete: {spectrum.Discrete.Eigenvalues.Length}\n");
        writer.Write(scales is null ? "" : $"# timeSeconds: {Number(scales.TimeSeconds)}\n# powerWatts: {Number(scales.PowerWatts)}\n");
        writer.Write(spectrum.Diagnostics is null ? "" : Comments(spectrum.Diagnostics));
        writer.Write(string.Join(',', Headings) + '\n');
        for (int i = 0; spectrum.Continuous is { } part && i < part.Xi.Length; i++)
        {
            writer.Write($"{Number(part.Xi[i])},0,{Pair(part.A, i)},{Pair(part.B, i)},,\n");
        }

        for (int k = 0; spectrum.Discrete is { } part && k < part.Eigenvalues.Length; k++)
        {
            writer.Write($"{Pair(part.Eigenvalues, k)},,,{Pair(part.NormingConstants, k)},{Pair(part.Residues, k)}\n");
        }
    }

    public static StoredSpectrum Read(string path) => InputFile.Naming(path, () =>
    {
        using var lines = new LineReader(path, encoding: null);
        var settings = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        double? Setting(string key) => !settings.TryGetValue(key, out string? text) ? null
            : Cell.TryParse(text, out Cell cell) && double.IsFinite(cell.Real) ? cell.Real
            : throw new InvalidInputException($"{key} is '{InputFile.Excerpt(text)}', but it must be a finite number.");

        (char Delimiter, int[] Places)? table = null;
        while (table is null && lines.Number < 1000 && lines.Next(out ReadOnlySpan<char> line))
        {
            if (line.Trim(" \t,;\"").ToString().Split(':', 2, StringSplitOptions.TrimEntries) is [['#', .. var key], var value])
            {
                settings[key.Trim()] = value;
            }

            table = FindHeadings(line.ToString());
        }

        StoredSpectrum.CheckFormat(settings.GetValueOrDefault("format"), Setting("version"));
        var (delimiter, places) = table ?? throw new InvalidInputException($"This is not a spectrum: it has no header {string.Join(',', Headings)}.");
        var (continuous, discrete) = ReadRows(path, lines, delimiter, places);
        if (continuous[Lambda].Count < Setting("continuous") || discrete[Lambda].Count < Setting("discrete"))
        {
            throw new InvalidInputException(
                $"{path}, line {lines.Number}: the file has fewer rows than its comments announce. Correct them if rows were removed on purpose.");
        }

        return new StoredSpectrum
        {
            Kappa = Setting("kappa"),
            Xi = [.. continuous[Lambda].Select(xi => xi.Real)],
            A = [.. continuous[A]],
            B = [.. continuous[B]],
            Eigenvalues = discrete[Lambda].Count > 0 || Setting("discrete") is not null ? [.. discrete[Lambda]] : null,
            NormingConstants = [.. discrete[B]],
            Residues = [.. discrete[Residue]],
            Diagnostics = DiagnosticsOf(settings, Setting),
            Scales = Setting("timeSeconds") is { } time ? StoredSpectrum.ScalesOf(time, Setting("powerWatts")) : null,
        };
    });

    private static string Number(double value) => SpectrumJsonWriter.Number(value);

    // Text is percent-encoded, so that each comment stays one cell in a spreadsheet and none can hold a formula.
    private static string Comments(Diagnostics diagnostics)
    {
        static string Encode(string text) => Uri.EscapeDataString(text).Replace("%20", " ");
        return $"# method: {Encode(diagnostics.Method)}\n# estimatedError: {Number(diagnostics.EstimatedError)}\n"
            + $"# seconds: {Number(diagnostics.Seconds)}\n"
            + (diagnostics.Energy is var (total, continuous, discrete)
                ? $"# totalEnergy: {Number(total)}\n# continuousEnergy: {Number(continuous)}\n# discreteEnergy: {Number(discrete)}\n"
                : "")
            + string.Concat(diagnostics.Warnings.Select((warning, k) =>
                $"# warning {k + 1}: {DiagnosticsJson.NameOf(warning.Cause)} {Encode(warning.Message)}\n"));
    }

    private static Diagnostics? DiagnosticsOf(Dictionary<string, string> settings, Func<string, double?> number)
    {
        var warnings = new List<Warning>();
        while (settings.GetValueOrDefault($"warning {warnings.Count + 1}")?.Split(' ', 2) is { } parts)
        {
            warnings.Add(DiagnosticsJson.WarningOf(parts[0], Uri.UnescapeDataString(parts[^1])));
        }

        return !settings.TryGetValue("method", out string? method) ? null
            : new Diagnostics(Uri.UnescapeDataString(method), DiagnosticsJson.ErrorOf(number("estimatedError")))
            {
                Seconds = number("seconds") ?? 0,
                Warnings = [.. warnings],
                Energy = number("totalEnergy") is { } total ? new(total, number("continuousEnergy") ?? 0, number("discreteEnergy") ?? 0) : null,
            };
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

    private static (List<Complex>[] Continuous, List<Complex>[] Discrete) ReadRows(string path, LineReader lines, char delimiter, int[] places)
    {
        List<Complex>[] continuous = [[], [], [], []], discrete = [[], [], [], []];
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

            List<Complex>[] part = Value(1) == 0 ? continuous : discrete;
            Require.AtMost(part[Lambda].Count, Limits.Samples, "rows");
            for (int k = 0; k < part.Length; k++)
            {
                if (Field(2 * k).Length + Field(2 * k + 1).Length > 0)
                {
                    part[k].Add(new Complex(Value(2 * k), Value(2 * k + 1)));
                }
            }
        }

        return (continuous, discrete);
    }
}
