using System.Globalization;
using System.Runtime.CompilerServices;

namespace Nft.Pipeline.Recordings.Text;

/// <summary>A real or complex number read from text, with what its spelling says about its rounding.</summary>
internal struct Cell
{
    public double Real;
    public double Imaginary;
    public bool IsComplex;

    /// <summary>The power of ten of the real part's last digit.</summary>
    public int Place;

    /// <summary>The real part's significant digits.</summary>
    public int Digits;

    public bool HasExponent;

    /// <summary>The decimal mark, or 0 if there was none.</summary>
    public char Mark;

    /// <summary>Reads <c>-1.5e3</c>, <c>1,5</c>, <c>1+2i</c> or <c>(1+2j)</c>. NaN and infinity count as numbers here.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out Cell cell) =>
        (Scan(text, out cell) == text.Length && !text.IsEmpty) || TryParseUnusual(text, out cell);

    /// <summary>Reads the real number at the start of the text, and returns its length; 0 if there is none.</summary>
    public static int Scan(ReadOnlySpan<char> text, out Cell cell)
    {
        cell = default;
        int i = !text.IsEmpty && text[0] is '-' or '+' ? 1 : 0, digits = 0, mark = -1, begin = i;
        ulong mantissa = 0;
        for (; i < text.Length; i++)
        {
            uint digit = (uint)(text[i] - '0');
            if (digit <= 9)
            {
                mantissa = mantissa * 10 + digit;
                digits += (mantissa | (uint)digits) != 0 ? 1 : 0;
                for (; digits > 0 && i + 4 < text.Length && FourDigits(text[(i + 1)..]) is < 10_000 and var group; i += 4, digits += 4)
                {
                    mantissa = mantissa * 10_000 + group;
                }
            }
            else if (mark < 0 && text[i] is '.' or ',')
            {
                (mark, cell.Mark) = (i, text[i]);
            }
            else
            {
                break;
            }
        }

        if (i - begin == (mark < 0 ? 0 : 1))
        {
            return 0;
        }

        int place = mark < 0 ? 0 : mark + 1 - i;
        if (i + 1 < text.Length && (text[i] | 0x20) is 'e' or 'd')
        {
            int firstDigit = text[i + 1] is '-' or '+' ? i + 2 : i + 1, j = firstDigit, exponent = 0;
            for (; j < text.Length && char.IsAsciiDigit(text[j]); j++)
            {
                exponent = Math.Min(exponent * 10 + (text[j] - '0'), 99_999_999);
            }

            if (j > firstDigit)
            {
                (place, i, cell.HasExponent) = (place + (text[i + 1] == '-' ? -exponent : exponent), j, true);
            }
        }

        (cell.Place, cell.Digits) = (place, digits);
        cell.Real = digits <= 19 && PowersOfTen.TryScale(mantissa, place, out double value) ? (text[0] == '-' ? -value : value) : ParseSlowly(text[..i]);
        return i;
    }

    /// <summary>The value of the next four characters if all are digits, and otherwise more than 9999.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong FourDigits(ReadOnlySpan<char> text)
    {
        ulong lanes = (text[0] | (ulong)text[1] << 16 | (ulong)text[2] << 32 | (ulong)text[3] << 48) ^ 0x0030_0030_0030_0030;
        return ((lanes | (lanes + 0x0006_0006_0006_0006)) & 0xFFF0_FFF0_FFF0_FFF0) == 0 ? lanes * 0x03E8_0064_000A_0001 >> 48 : ulong.MaxValue;
    }

    private static double ParseSlowly(ReadOnlySpan<char> text) => text.IndexOfAny(',', 'd', 'D') < 0
        ? double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture)
        : double.Parse(text.ToString().Replace(',', '.').Replace('d', 'e').Replace('D', 'e'), NumberStyles.Float, CultureInfo.InvariantCulture);

    private static bool TryParseUnusual(ReadOnlySpan<char> original, out Cell cell)
    {
        cell = default;
        if (original.Length is 0 or > 200)
        {
            return false;
        }

        string text = original.Trim().TrimStart('\'').ToString().ToLowerInvariant().Replace('\u2212', '-').Replace('\u2013', '-');

        // Python brackets complex numbers; a bracketed real one is an accountant's negative, and is refused.
        text = text is ['(', .. var inner, ')'] && inner.AsSpan().ContainsAny('i', 'j') ? inner.Trim() : text;
        text = text.Replace(" + ", "+").Replace(" - ", "-").Replace(" +", "+").Replace(" -", "-").Replace("+-", "-").Replace("*", "");
        if (text.Contains("nan", StringComparison.Ordinal) || text.Contains("inf", StringComparison.Ordinal) || text.Contains('∞'))
        {
            cell.Real = double.NaN;
            return text.Replace("infinity", "").Replace("nan", "").Replace("inf", "").All("∞+-.0123456789eij".Contains);
        }

        int length = Scan(text, out cell);
        string rest = text[length..];
        if (length == 0 || rest.Length == 0)
        {
            return length > 0;
        }

        cell.IsComplex = true;
        if (rest is "i" or "j" or "im")
        {
            (cell.Real, cell.Imaginary) = (0, cell.Real);
            return true;
        }

        length = Scan(rest, out Cell second);
        cell.Imaginary = length > 0 ? second.Real : rest[0] == '-' ? -1 : 1;
        return rest[0] is '+' or '-' && rest[Math.Max(length, 1)..] is "i" or "j" or "im";
    }
}
