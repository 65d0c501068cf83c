namespace Nft.Pipeline.Recordings.Text;

/// <summary>Cuts a line into fields, without their quotes and padding. A space as the delimiter stands for any run of blanks.</summary>
internal ref struct Fields(ReadOnlySpan<char> line, char delimiter)
{
    /// <summary>The delimiter of a file with one column.</summary>
    public const char None = '\n';

    private ReadOnlySpan<char> rest = line;
    private bool done;

    public static string[] Split(string line, char delimiter)
    {
        var all = new List<string>();
        var fields = new Fields(line, delimiter);
        while (fields.Next(out ReadOnlySpan<char> field))
        {
            all.Add(field.ToString());
        }

        return all.ToArray();
    }

    public bool Next(out ReadOnlySpan<char> field)
    {
        int start = 0;
        while (start < rest.Length && IsBlank(rest[start]) && (delimiter == ' ' || rest[start] != delimiter))
        {
            start++;
        }

        field = rest = rest[start..];
        if (done || (delimiter == ' ' && rest.IsEmpty))
        {
            return false;
        }

        // A delimiter inside quotes or parentheses is part of the field.
        char opening = rest.IsEmpty ? ' ' : rest[0];
        int closing = opening is '"' or '(' ? rest[1..].IndexOf(opening == '(' ? ')' : '"') + 1 : 0;
        int length = delimiter == ' ' ? rest[closing..].IndexOfAny(' ', '\t') : rest[closing..].IndexOf(delimiter);
        done = length < 0;
        length = done ? rest.Length : closing + length;
        rest = done ? default : rest[(length + 1)..];
        while (length > 0 && IsBlank(field[length - 1]))
        {
            length--;
        }

        field = opening == '"' && closing > 0 && closing == length - 1 ? field[1..closing].Trim() : field[..length];
        return true;
    }

    // Control characters count too: old programs end a file with Ctrl-Z or zeros.
    private static bool IsBlank(char character) => character is <= ' ' or '\u00A0' or '\uFEFF';
}
