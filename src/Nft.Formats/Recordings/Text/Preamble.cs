using Nft.Pipeline.Files;

namespace Nft.Pipeline.Recordings.Text;

/// <summary>The settings that instruments and people write above their data: <c>XInc: 1e-9</c>, <c>Sample Rate,80 GS/s</c>, <c>t0 = 0</c>.</summary>
internal static class Preamble
{
    public static Settings Read(string path, TextLayout layout, string? encoding)
    {
        var settings = new Settings();

        // Rohde & Schwarz keeps the settings of NAME.Wfm.csv in NAME.csv.
        if (Instruments.RohdeSchwarzBinary.HeaderOf(path) is { } companion && File.Exists(companion))
        {
            using var reader = new LineReader(companion, encoding);
            while (reader.Number < 5000 && reader.Next(out ReadOnlySpan<char> line))
            {
                AddPairs(settings, line.ToString(), ':');
            }
        }

        string[] above = [];
        foreach (string line in layout.Preamble)
        {
            // Rigol writes Start and Increment as headings, with their values below.
            string[] row = Fields.Split(line, layout.Delimiter);
            for (int i = 1; i < Math.Min(row.Length, above.Length); i++)
            {
                if (above[i].ToLowerInvariant() is "start" or "increment")
                {
                    Add(settings, above[i], row[i]);
                }
            }

            AddPairs(settings, line, layout.Delimiter);
            above = row;
        }

        // Tektronix writes its settings beside the data.
        foreach (string[] row in layout.Columns[0].Position > 2 ? layout.Rows : [])
        {
            Add(settings, row[0], row[1]);
        }

        return settings;
    }

    private static void AddPairs(Settings settings, string line, char delimiter)
    {
        char[] breaks = delimiter is ';' or '\t' ? [delimiter, ':', '='] : [',', ';', '\t', ':', '='];
        string[] parts = line.Split(breaks, StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        for (int i = 0; i < parts.Length; i++)
        {
            Add(settings, parts[i], i + 1 < parts.Length ? parts[i + 1] : "");
        }
    }

    private static void Add(Settings settings, string key, string value)
    {
        value = value.Trim('"');
        int length = Cell.Scan(value, out Cell cell);
        if (length > 0)
        {
            var label = new Label(key.Trim('#', '%', '"', ' '));
            string unit = value[length..].Trim();
            settings.Add(InputFile.Excerpt(label.Name), cell.Real, unit.Length > 0 ? unit : label.Unit);
        }
    }
}
