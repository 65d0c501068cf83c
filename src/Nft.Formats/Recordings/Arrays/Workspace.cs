using Nft.Pipeline.Files;

namespace Nft.Pipeline.Recordings.Arrays;

/// <summary>A number that may describe the arrays within a struct or group, or the one array whose attribute it is.</summary>
internal sealed record NamedNumber(string Scope, string Name, Func<double> Value)
{
    /// <summary>The word in a name such as fs_rx that tells whose rate or step it is.</summary>
    public string? Owner { get; init; }

    /// <summary>Its name without that word.</summary>
    public Label Label { get; init; } = new(Name);
}

/// <summary>The named arrays and numbers of a MATLAB, Octave, NumPy or HDF5 file.</summary>
internal sealed class Workspace(string path)
{
    /// <summary>The most variables, fields and groups in a file.</summary>
    public const int MaxEntries = 20_000;

    /// <summary>The deepest nesting of structs and groups that is looked into.</summary>
    public const int MaxDepth = 8;

    private int entries;

    public string Path => path;

    public List<NumericArray> Arrays { get; } = [];

    /// <summary>The numbers whose names are those of settings.</summary>
    public List<NamedNumber> Numbers { get; } = [];

    /// <summary>What the user should be told about how the file was read.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Whether the program that wrote it keeps signals in columns, as MATLAB does, and not in rows, as NumPy does.</summary>
    public bool PrefersColumns { get; set; }

    /// <summary>Whether that program shows the axes in the opposite order to the file's.</summary>
    public bool HasReversedAxes { get; set; }

    /// <summary>Counts a variable, field or group against the limit.</summary>
    public void CountEntry()
    {
        if (++entries > MaxEntries)
        {
            throw new InvalidInputException($"{path} has more than {MaxEntries} variables and fields. Save the waveform in a file of its own.");
        }
    }

    public void Add(NumericArray array)
    {
        Arrays.Add(array);
        if (array is { Count: 1, IsText: false })
        {
            AddNumber(array.Scope, array.Leaf, () => array.Column().Real.ToArray()[0]);
        }
    }

    public void AddNumber(string scope, string name, Func<double> value)
    {
        // In this field T0 is the normalization's time scale, not a start time.
        var number = new NamedNumber(scope, name, value);
        string bare = number.Label.Name;
        if (bare != "T0" && Settings.Knows(bare))
        {
            Numbers.Add(number);
        }
        else if (bare.Split('_') is [var first, .., var last] words)
        {
            string head = string.Concat(words[..^1]), tail = string.Concat(words[1..]);
            if (Settings.IsStep(head) || Settings.IsStep(tail))
            {
                var (owner, key) = Settings.IsStep(head) ? (last, head) : (first, tail);
                Numbers.Add(number with { Owner = owner, Label = new Label(key, number.Label.Unit) });
            }
        }
    }

    /// <summary>The arrays that a name given by the user stands for: a whole name, a part of a path, or all that a struct or group holds.</summary>
    public List<NumericArray> Find(string name, List<NumericArray> among)
    {
        // Other tools show an Octave variable in HDF5 as NAME/value.
        static string Path(string text) => $"/{text.Replace('.', '/').Trim('/')}/";
        List<NumericArray> found = among.FindAll(array => Path(array.Name) == Path(name));
        found = found.Count > 0 ? found : among.FindAll(array => Path(array.Name).Contains(Path(name), StringComparison.OrdinalIgnoreCase));
        found = found.Count > 0 ? found : among.FindAll(array => Path(array.Name) == Path(name).Replace("/value/", "/"));
        return found.Count > 0 ? found : throw new InvalidInputException(
            $"{path} has no array of numbers named '{name}'. Give --variable one of: {List(among)}.");
    }

    public static string List(List<NumericArray> arrays) =>
        Hint.List(arrays, array => $"{InputFile.Excerpt(array.Name)} ({string.Join('x', array.Shape)})");
}
