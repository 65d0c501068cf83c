using Nft.Pipeline.Files;

namespace Nft.Pipeline.Recordings.Arrays;

/// <summary>The named arrays and numbers of a MATLAB, NumPy or HDF5 file.</summary>
internal sealed class Workspace(string path)
{
    /// <summary>The most variables, fields and groups in a file.</summary>
    public const int MaxEntries = 20_000;

    /// <summary>The deepest nesting of structs and groups that is looked into.</summary>
    public const int MaxDepth = 8;

    private readonly List<(string Scope, string Name, Func<double> Value)> numbers = [];
    private int entries;

    public string Path => path;

    public List<NumericArray> Arrays { get; } = [];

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

    /// <summary>Adds a number that may describe the arrays within a scope.</summary>
    public void AddNumber(string scope, string name, Func<double> value)
    {
        // In this field T0 is the normalization's time scale, not a start time.
        if (name != "T0" && Settings.Knows(new Label(name).Name))
        {
            numbers.Add((scope, name, value));
        }
    }

    /// <summary>The settings nearest to an array that give a time axis; failing that, the only such settings in the file.</summary>
    public Settings? SettingsOf(NumericArray array)
    {
        var scopes = numbers.GroupBy(number => number.Scope).OrderByDescending(scope => scope.Key.Length).ToList();
        List<Settings> Timed(bool around) => [.. scopes.Where(scope => Encloses(scope.Key, array.Name) == around).Take(16).Select(scope =>
        {
            var settings = new Settings();
            foreach (var (_, name, value) in scope.DistinctBy(number => number.Name).Take(32))
            {
                var label = new Label(name);
                settings.Add(label.Name, value(), label.Unit);
            }

            return settings;
        }).Where(settings => settings.Axis(2) is not null)];

        return Timed(around: true) is [var nearest, ..] ? nearest : Timed(around: false) is [{ Gain: null } only] ? only : null;
    }

    /// <summary>The arrays that a name given by the user stands for: a whole name, a part of a path, or all that a struct or group holds.</summary>
    public List<NumericArray> Find(string name, List<NumericArray> among)
    {
        static string Path(string text) => $"/{text.Replace('.', '/').Trim('/')}/";
        List<NumericArray> found = among.FindAll(array => Path(array.Name) == Path(name));
        found = found.Count > 0 ? found : among.FindAll(array => Path(array.Name).Contains(Path(name), StringComparison.OrdinalIgnoreCase));
        return found.Count > 0 ? found : throw new InvalidInputException(
            $"{path} has no array of numbers named '{name}'. Give --variable one of: {List(among)}.");
    }

    public static string List(List<NumericArray> arrays) =>
        string.Join(", ", arrays.Take(12).Select(array => $"{InputFile.Excerpt(array.Name)} ({string.Join('x', array.Shape)})"))
        + (arrays.Count > 12 ? ", ..." : "");

    private static bool Encloses(string scope, string name) =>
        scope.Length == 0 || (name.StartsWith(scope, StringComparison.Ordinal) && (name.Length == scope.Length || name[scope.Length] is '.' or '/'));
}
