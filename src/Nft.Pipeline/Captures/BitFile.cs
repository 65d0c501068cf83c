using System.Globalization;
using Nft.Pipeline.Files;

namespace Nft.Pipeline.Captures;

/// <summary>A payload: text of 0 and 1, or in a .bin file raw bytes with the highest bit first.</summary>
internal static class BitFile
{
    private const int MaxBits = 1 << 28;

    /// <summary>The bits, one to a byte.</summary>
    public static byte[] Read(string path)
    {
        byte[] bits = Path.GetExtension(path).Equals(".bin", StringComparison.OrdinalIgnoreCase) ? ReadBytes(path) : ReadText(path);
        return bits.Length > 0 ? bits : throw new InvalidInputException($"{path} holds no bits. Write them as 0 and 1.");
    }

    private static byte[] ReadBytes(string path)
    {
        using Stream file = InputFile.Open(path);
        byte[] bytes = file.Length <= MaxBits / 8
            ? new byte[file.Length]
            : throw new InvalidInputException($"{path} has more than {MaxBits} bits. Use a shorter piece.");
        file.ReadExactly(bytes);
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
        foreach (ReadOnlySpan<char> text in TextFile.ReadAllText(path).AsSpan().EnumerateLines())
        {
            line++;
            ReadOnlySpan<char> cells = text.TrimStart() is ['#', ..] ? [] : text;
            foreach (Range range in cells.SplitAny(" \t\u00A0,;\""))
            {
                ReadOnlySpan<char> cell = cells[range];
                if (!cell.ContainsAnyExcept('0', '1'))
                {
                    foreach (char digit in cell)
                    {
                        bits.Add((byte)(digit - '0'));
                    }
                }
                else
                {
                    // NumPy and MATLAB save a bit as 1.000e+00 unless told otherwise.
                    bits.Add(double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value is 0 or 1
                        ? (byte)value
                        : throw new InvalidInputException(
                            $"{path}, line {line}: '{InputFile.Excerpt(cell.ToString())}' is not a bit. Write only 0 and 1, or name a file of raw bytes .bin."));
                }
            }
        }

        return [.. bits];
    }
}
