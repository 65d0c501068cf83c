using System.Globalization;

namespace Nft.Pipeline.Recordings.NumPy;

/// <summary>Parses the Python literal in a .npy header. Strings stay strings, integers become longs, and all brackets become lists.</summary>
internal sealed class PythonLiteral
{
    private const int MaxDepth = 8;

    private readonly string text;
    private int position;

    private PythonLiteral(string text) => this.text = text;

    /// <summary>A dictionary comes out as a list of keys and values in turn. Null if the text is no literal.</summary>
    public static object? Parse(string text) => new PythonLiteral(text).Value(0);

    private object? Value(int depth)
    {
        SkipSeparators();
        if (position == text.Length || depth > MaxDepth)
        {
            return null;
        }

        int start = position;
        if (text[position] is '\'' or '"')
        {
            int end = text.IndexOf(text[start], start + 1);
            position = end + 1;
            return end < 0 ? null : text[(start + 1)..end];
        }

        if (text[position] is '(' or '[' or '{')
        {
            position++;
            return Items(depth);
        }

        while (position < text.Length && char.IsAsciiLetterOrDigit(text[position]))
        {
            position++;
        }

        // Python 2 wrote 10L and u'name'.
        return text[start..position] switch
        {
            "True" => true,
            "False" => false,
            "u" => Value(depth + 1),
            var word => long.TryParse(word.TrimEnd('L'), NumberStyles.None, CultureInfo.InvariantCulture, out long number) ? number : null,
        };
    }

    private List<object>? Items(int depth)
    {
        var items = new List<object>();
        for (SkipSeparators(); position == text.Length || text[position] is not (')' or ']' or '}'); SkipSeparators())
        {
            if (Value(depth + 1) is not { } item)
            {
                return null;
            }

            items.Add(item);
        }

        position++;
        return items;
    }

    private void SkipSeparators()
    {
        while (position < text.Length && text[position] is ' ' or ',' or ':' or '\n' or '\t')
        {
            position++;
        }
    }
}
