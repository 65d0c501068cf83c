using System.Globalization;
using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Arrays;
using Nft.Pipeline.Recordings.Text;

namespace Nft.Pipeline.Recordings.Matlab;

/// <summary>Lists the variables of the text that Octave's <c>save</c> writes by default: comments with a name, a type and a shape, then the values.</summary>
internal sealed class OctaveText(Workspace workspace, LineReader lines, string? encoding)
{
    /// <summary>The structs and cells around the present variable, with the number of their members, in all and so far.</summary>
    private readonly Stack<(string Name, long Members, long Begun)> around = [];
    private string name = "", type = "";
    private long rows;

    public static bool HasHeader(ReadOnlySpan<byte> head) => head.StartsWith("# Created by Octave"u8);

    public static Workspace Read(string path, string? encoding)
    {
        var workspace = new Workspace(path) { PrefersColumns = true };
        using var lines = new LineReader(path, encoding);
        var reader = new OctaveText(workspace, lines, encoding);
        while (lines.Next(out ReadOnlySpan<char> line))
        {
            if (line is ['#', ' ', .. var comment] && comment.IndexOf(": ") is > 0 and var colon)
            {
                reader.Take(comment[..colon].ToString(), comment[(colon + 2)..].Trim().ToString());
            }
        }

        return workspace;
    }

    private bool IsNumeric => type.Split(' ') is [.. var kinds, "matrix" or "scalar"]
        && Array.TrueForAll(kinds, kind => kind is "float" or "complex" || kind.Contains("int", StringComparison.Ordinal));

    private void Take(string key, string value)
    {
        switch (key)
        {
            case "name":
                Begin(value);
                break;
            case "type":
                type = value.Replace("global ", "");
                if (IsNumeric && type.EndsWith("scalar", StringComparison.Ordinal))
                {
                    Add([1, 1], columnMajor: false);
                }
                else if (type is "range" or "double_range")
                {
                    AddRange();
                }

                break;
            case "rows":
                rows = Count(value);
                break;
            case "columns":
                Shaped([rows, Count(value)], columnMajor: false);
                break;
            case "ndims" when lines.Next(out ReadOnlySpan<char> sizes):
                Shaped([.. Fields.Split(sizes.ToString(), ' ').Take(NumericArray.MaxRank).Select(Count)], columnMajor: true);
                break;
            case "length" when type is "scalar struct" or "struct":
                around.Push((name, Count(value), 0));
                break;
        }
    }

    private void Begin(string member)
    {
        workspace.CountEntry();
        while (around.TryPeek(out var innermost) && innermost.Begun == innermost.Members)
        {
            around.Pop();
        }

        (name, type) = (InputFile.Excerpt(member), "");
        if (around.TryPop(out var parent))
        {
            name = around.Count >= Workspace.MaxDepth ? name : member == "<cell-element>" ? $"{parent.Name}{{{parent.Begun + 1}}}" : $"{parent.Name}.{name}";
            around.Push(parent with { Begun = parent.Begun + 1 });
        }
    }

    private void Shaped(long[] shape, bool columnMajor)
    {
        if (type == "cell")
        {
            around.Push((name, (long)NumericArray.Product(shape), 0));
        }
        else if (IsNumeric)
        {
            Add(shape, columnMajor);
        }
    }

    private void Add(long[] shape, bool columnMajor)
    {
        bool isComplex = type.Contains("complex", StringComparison.Ordinal);
        if (NumericArray.Product(shape) > new FileInfo(workspace.Path).Length)
        {
            throw Error(lines, $"an array of shape {string.Join('x', shape)} cannot fit into the file. The file is cut short or damaged.");
        }

        workspace.Add(NumericArray.Computed(workspace.Path, name, shape, isComplex, columnMajor, Values(lines.Number)));
    }

    private void AddRange()
    {
        double[] parts = [.. Values(lines.Number + 1).Take(3).Select(value => value.Real)];
        if (parts is [var first, var limit, var step] && NumericArray.Range(workspace.Path, name, first, limit, step) is { } range)
        {
            workspace.Add(range);
        }
    }

    /// <summary>The numbers after a line, up to the next comment. A complex one is spelled (re,im).</summary>
    private IEnumerable<Complex> Values(long after)
    {
        using var reader = new LineReader(workspace.Path, encoding);
        while (reader.Next(out ReadOnlySpan<char> line) && (reader.Number <= after || line is not ['#', ..]))
        {
            foreach (string field in reader.Number > after ? Fields.Split(line.ToString(), ' ') : [])
            {
                string[] parts = field is ['(', .. var pair, ')'] ? pair.Split(',', 2) : [field];
                double Part(int k) => k >= parts.Length ? 0 : Cell.TryParse(parts[k], out Cell cell) ? cell.Real
                    : throw Error(reader, $"'{InputFile.Excerpt(field)}' is not a number.");
                yield return new Complex(Part(0), Part(1));
            }
        }
    }

    private long Count(string text) => long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long count)
        ? count
        : throw Error(lines, $"'{InputFile.Excerpt(text)}' is not a size.");

    private InvalidInputException Error(LineReader reader, string problem) => new($"{workspace.Path}, line {reader.Number}: {problem}");
}
