using System.Globalization;
using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Text;

namespace Nft.Pipeline.Captures;

/// <summary>A payload: text of 0 and 1, or in a .bin file raw bytes with the highest bit first.</summary>
internal static class BitFile
{
    private const int MaxBits = 1 << 28;

    /// <summary>Random bytes are all 0 or 1, or all digits, this many times in a row less often than once in 10¹⁶.</summary>
    private const int FewestSuspectBytes = 8;

    /// <summary>The bits, one to a byte.</summary>
    public static byte[] Read(string path)
    {
        byte[] bits = IsBinary(path) ? Unpack(ReadBytes(path)) : ReadText(path);
        return bits.Length > 0 ? bits : throw new InvalidInputException($"{path} holds no bits. Write them as 0 and 1.");
    }

    /// <summary>A reason to think that a .bin file does not hold eight bits in each byte; null if there is none.</summary>
    public static string? Warning(string? path)
    {
        if (path is null || !IsBinary(path) || ReadBytes(path) is not { Length: >= FewestSuspectBytes } bytes || !bytes.AsSpan().ContainsAnyExcept((byte)0))
        {
            return null;
        }

        return !bytes.AsSpan().ContainsAnyExcept((byte)0, (byte)1)
            ? $"Every byte of {path} is 0 or 1, but each is taken for 8 bits. If it is one bit, pack them, as numpy.packbits does, or save them as text."
            : Array.TrueForAll(bytes, value => "01 ,\t\r\n"u8.Contains(value))
            ? $"{path} looks like text of 0 and 1, but each character is taken for 8 bits. If it is text, name it .txt."
            : null;
    }

    private static bool IsBinary(string path) => Path.GetExtension(path).Equals(".bin", StringComparison.OrdinalIgnoreCase);

    private static byte[] ReadBytes(string path)
    {
        using Stream file = InputFile.Open(path);
        byte[] bytes = file.Length <= MaxBits / 8
            ? new byte[file.Length]
            : throw new InvalidInputException($"{path} has more than {MaxBits} bits. Use a shorter piece.");
        file.ReadExactly(bytes);
        return bytes;
    }

    private static byte[] Unpack(byte[] bytes)
    {
        var bits = new byte[8 * bytes.Length];
        for (int i = 0; i < bits.Length; i++)
        {
            bits[i] = (byte)(bytes[i / 8] >> (7 - i % 8) & 1);
        }

        return bits;
    }

    private static byte[] ReadText(string path)
    {
        List<byte> bits = [];
        int line = 0;
        int? usualTrailing = null;
        InvalidInputException? unlessLast = null;
        foreach (ReadOnlySpan<char> text in TextFile.ReadAllText(path).AsSpan().EnumerateLines())
        {
            line++;
            ReadOnlySpan<char> row = text.Trim(" \t\u00A0");
            if (row.Trim(",; \t\"").IsEmpty || (row is ['#', ..] && TextLayout.IsComment(row)))
            {
                continue;
            }

            InvalidInputException Empty() => new($"{path}, line {line}: a cell is empty, which would shift all later bits. Fill it with 0 or 1.");
            string place = $"{path}, line {line}";
            ReadOnlySpan<char> cells = row.TrimEnd(",; \t");
            foreach (Range cell in cells.SplitAny(cells.ContainsAny(',', ';') ? ",;" : "\t"))
            {
                if (AddBits(cells[cell], bits, place) == 0)
                {
                    throw Empty();
                }
            }

            if (unlessLast is not null)
            {
                throw unlessLast;
            }

            // Every row may end in one separator, and a short last row may be filled up with them. Any other empty cell is a lost bit.
            int trailing = row[cells.Length..].Count(',') + row[cells.Length..].Count(';');
            usualTrailing ??= Math.Min(trailing, 1);
            unlessLast = trailing > usualTrailing ? Empty() : null;
        }

        return [.. bits];
    }

    /// <summary>Adds the bits of a cell, which blanks may part, and returns their number.</summary>
    private static int AddBits(ReadOnlySpan<char> cell, List<byte> bits, string place)
    {
        int before = bits.Count;
        foreach (Range range in cell.SplitAny(" \t\u00A0\""))
        {
            ReadOnlySpan<char> word = cell[range];
            if (!word.ContainsAnyExcept('0', '1'))
            {
                foreach (char digit in word)
                {
                    bits.Add((byte)(digit - '0'));
                }
            }
            else
            {
                // NumPy and MATLAB save a bit as 1.000e+00 unless told otherwise.
                bits.Add(double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value is 0 or 1
                    ? (byte)value
                    : throw new InvalidInputException(
                        $"{place}: '{InputFile.Excerpt(word)}' is not a bit. Write only 0 and 1, or name a file of raw bytes .bin."));
            }
        }

        return bits.Count - before;
    }
}
