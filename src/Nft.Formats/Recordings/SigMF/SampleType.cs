using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.SigMF;

/// <summary>The type of a raw sample: one number, or I and then Q.</summary>
internal sealed record SampleType(NumberType Number, bool IsComplex)
{
    public int Size => Number.Size * (IsComplex ? 2 : 1);

    /// <summary>Reads a SigMF name such as <c>ci16_le</c>, or a plain one such as <c>int16</c>, which does not say if it is complex.</summary>
    public static SampleType? Parse(string name, bool plainIsComplex = true)
    {
        string text = name.Trim().ToLowerInvariant();
        bool bigEndian = text.EndsWith("be", StringComparison.Ordinal);
        text = bigEndian || (text.EndsWith("le", StringComparison.Ordinal) && text is not ("single" or "double")) ? text[..^2].TrimEnd('_', '-') : text;
        text = text switch
        {
            "complex64" or "fc32" or "cfile" => "cf32",
            "complex128" or "fc64" => "cf64",
            "cs16" or "sc16" => "ci16",
            "cs8" or "sc8" => "ci8",
            "single" => "f32",
            "double" => "f64",
            _ => text.Replace("uint", "u").Replace("int", "i").Replace("float", "f"),
        };
        bool isComplex = text is ['c', ..] || (text is not ['r', ..] && plainIsComplex);
        return (text is ['c' or 'r', .. var rest] ? rest : text) is [var kind, .. var digits] && int.TryParse(digits, out int bits) && bits % 8 == 0
            && NumberType.Of(kind, bits / 8, bigEndian) is { } number ? new SampleType(number, isComplex) : null;
    }

    /// <summary>The type that a software radio's file extension names, if any.</summary>
    public static SampleType? OfExtension(string extension) =>
        extension is ['.', 'c' or 'f' or 's', ..] && Parse(extension[1..], false) is { IsComplex: true } type ? type : null;

    public static InvalidInputException Unknown(string place, string name) => new(
        $"{place}: '{InputFile.Excerpt(name)}' is not a sample type. Use int8, int16, float32 or the like, or a SigMF name such as ci16_le.");
}
