namespace Nft.Pipeline.Recordings.Text;

/// <summary>Finds the row of names, and the row of units that may follow it, at the end of a preamble.</summary>
internal static class Headings
{
    /// <summary>Either is empty where the file has none.</summary>
    public static (string[] Names, string[] Units) Find(List<string> preamble, char delimiter, int width)
    {
        string[] units = [], nearest = [];
        int tried = 0;
        for (int i = preamble.Count - 1; i >= 0 && tried < 4; i--)
        {
            string line = preamble[i].TrimStart('#', '%', '!', '/', ' ');
            if (line.AsSpan().Trim(" \t,;|-=\"").IsEmpty)
            {
                continue;
            }

            string[] row = Split(line, delimiter, width);
            if (tried++ == 0 && row.Length > 0 && AreUnits(row, width))
            {
                units = Array.ConvertAll(row, unit => unit.Trim('(', ')', '[', ']'));
            }
            else if (row.Length > 0 && !Settings.Knows(new Label(row[0]).Name))
            {
                // Of several comments, the one that names a known column is the header; else the last one may be.
                if (!TextLayout.IsComment(preamble[i]) || Array.Exists(row, IsKnownColumn))
                {
                    return (row, units);
                }

                nearest = nearest.Length == 0 ? row : nearest;
            }
            else if (!TextLayout.IsComment(preamble[i]))
            {
                break;
            }
        }

        // Alone, ",v" is not a row of units, but names a column beside an index.
        return nearest.Length == 0 && units is ["", ..] ? (units, []) : (nearest, units);
    }

    // "Power" and "amplitude" are common in other comments too.
    private static bool IsKnownColumn(string name) => new Label(name).Role is not (Role.Unknown or Role.Modulus or Role.Power);

    private static bool AreUnits(string[] row, int width)
    {
        int known = 0, blank = 0;
        for (int i = 0; i < width; i++)
        {
            known += UnitNames.IsKnown(row[i]) || row[i].Equals("sequence", StringComparison.OrdinalIgnoreCase) || row[i] is ['[' or '(', ..] ? 1 : 0;
            blank += row[i].ToLowerInvariant() is "" or "-" or "a.u." ? 1 : 0;
        }

        return known > 0 && known + blank == width;
    }

    // Headings written by hand or as a comment often have another delimiter than the data.
    private static string[] Split(string line, char delimiter, int width)
    {
        string[] row = delimiter == ' ' ? [] : Fields.Split(line, delimiter);
        if (row.Length >= width)
        {
            return row;
        }

        foreach (char other in "\t,; ")
        {
            row = other == ' ' ? Words(line) : Fields.Split(line, other);
            if (row.Length == width)
            {
                return row;
            }
        }

        return [];
    }

    private static string[] Words(string line)
    {
        var names = new List<string>();
        foreach (string word in Fields.Split(line, ' '))
        {
            bool continues = names.Count > 0 && names[^1] is not ['(' or '[', ..]
                && (word is ['(' or '[', ..] or "in" or "/" || names[^1].EndsWith(" in", StringComparison.Ordinal) || names[^1] is [.., '/']);
            if (continues)
            {
                names[^1] += " " + word;
            }
            else
            {
                names.Add(word);
            }
        }

        return names.ToArray();
    }
}
