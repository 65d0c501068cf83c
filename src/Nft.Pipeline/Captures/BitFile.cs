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
        byte[] bytes = file.Length <= MaxBits / 8 ? new byte[file.Length] : throw new InvalidInputException($"{path} has more than {MaxBits} bits. Use a shorter piece.");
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
            foreach (char mark in text.IndexOf('#') is >= 0 and var comment ? text[..comment] : text)
            {
                if (mark is '0' or '1')
                {
                    bits.Add((byte)(mark - '0'));
                }
                else if (!char.IsWhiteSpace(mark) && mark is not (',' or ';' or '"'))
                {
                    throw new InvalidInputException(
                        $"{path}, line {line}: '{InputFile.Excerpt(mark.ToString())}' is not a bit. Write only 0 and 1, or name a file of raw bytes .bin.");
                }
            }
        }

        return [.. bits];
    }
}
