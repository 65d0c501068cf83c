using Nft.Pipeline.Recordings.Timing;

namespace Nft.Pipeline.Recordings.Arrays;

/// <summary>
/// Sorts a workspace's arrays into signals and times, and tells which times and settings are a signal's own: those in its struct or
/// group, in one around that, or in one that holds no signal. Those beside another signal are that signal's.
/// </summary>
internal sealed class ArrayOwners
{
    private const int MostScopes = 16, MostSettings = 32, MostFalls = 3;

    private readonly Workspace workspace;

    /// <summary>The signals that each struct, group or array is or holds.</summary>
    private readonly ILookup<string, NumericArray> occupants;
    private readonly Dictionary<string, bool> occupied = [];

    /// <summary>The signals by each word of their names, and the numbers by their scopes and by the word for their owner.</summary>
    private readonly ILookup<string, NumericArray> named;
    private readonly ILookup<string, NamedNumber> scoped, owned;

    /// <summary>The scopes with numbers and no signal.</summary>
    private List<string>? free;

    public ArrayOwners(Workspace workspace, List<NumericArray> arrays)
    {
        this.workspace = workspace;
        Times = arrays.Count > 1 ? arrays.FindAll(IsTime) : [];
        HashSet<string> storedTimes = [.. Times.Select(time => time.LinkedTo ?? time.Name)];
        Signals = arrays.FindAll(array => array.LinkedTo is null && !storedTimes.Contains(array.Name));

        // Beside longer arrays, two values are a range, such as FNFT's XI.
        Signals = Prefer(Prefer(Signals, array => array.Length > 2 || array.Leaf == "q"), array => array.Label.Role != Role.Index);
        occupants = By(signal => Outward(signal.Name), StringComparer.Ordinal);
        named = By(WordsOf, StringComparer.OrdinalIgnoreCase);
        scoped = workspace.Numbers.Where(number => number.Owner is null).ToLookup(number => number.Scope);
        owned = workspace.Numbers.Where(number => number.Owner is not null).ToLookup(number => number.Owner!, StringComparer.OrdinalIgnoreCase);

        ILookup<string, NumericArray> By(Func<NumericArray, IEnumerable<string>> keys, StringComparer comparer) =>
            Signals.SelectMany(keys, (signal, key) => (signal, key)).ToLookup(pair => pair.key, pair => pair.signal, comparer);
    }

    public List<NumericArray> Times { get; }

    public List<NumericArray> Signals { get; }

    /// <summary>Those that meet a condition, or all if none does.</summary>
    public static List<NumericArray> Prefer(List<NumericArray> arrays, Predicate<NumericArray> condition) =>
        arrays.FindAll(condition) is [_, ..] some ? some : arrays;

    /// <summary>The array with a signal's times, or with its first and last; null if it has none, or settings that are more its own.</summary>
    public NumericArray? TimeOf(NumericArray signal, ReadOptions options)
    {
        List<NumericArray> fitting = TimesOf(signal);
        if (fitting.Count == 0)
        {
            // Times that fit no signal at all are kept, to be reported.
            return options.SampleRate is null && WithinReach(signal) is [{ Leaf: "t" or "time" } only] && !Signals.Exists(other => other.Length == only.Length)
                ? only
                : null;
        }

        if (fitting.Count > 1)
        {
            return options.SampleRate is not null ? null : throw new InvalidInputException(
                $"{workspace.Path} has several time arrays: {Workspace.List(fitting)}. "
                + $"Choose one, as in {Hint.Flag("--variable", fitting[0].Name, signal.Name)}.");
        }

        NumericArray found = fitting[0];
        bool isShared = !IsNamedFor(found, signal) && Signals.Exists(other => other != signal && other.Scope == found.Scope);
        return isShared && SettingsWithin(signal, Distance(found.Scope, signal)!.Value - 1).HasStep ? null : found;
    }

    /// <summary>The nearest time arrays that fit a signal.</summary>
    public List<NumericArray> TimesOf(NumericArray signal)
    {
        List<NumericArray> own = WithinReach(signal), fitting = own.FindAll(time => signal.Shape.Contains(time.Length) && time.Length > 2);
        fitting = fitting.Count > 0 ? Prefer(fitting, time => time.Length == signal.Length) : own.FindAll(time => time.Length == 2);
        int? nearest = fitting.Min(time => Distance(time.Scope, signal));
        return Prefer(fitting.FindAll(time => Distance(time.Scope, signal) == nearest), time => IsNamedFor(time, signal));
    }

    /// <summary>A signal's settings. What the nearest leave open may come from farther out.</summary>
    public Settings SettingsOf(NumericArray signal) => SettingsWithin(signal, int.MaxValue);

    /// <summary>The name of a rate such as fs_scope that is within a signal's reach but named after none, where there are several.</summary>
    public string? StrayRate(NumericArray signal) => Signals.Count < 2 ? null
        : owned.Where(owner => !named.Contains(owner.Key)).SelectMany(owner => owner).FirstOrDefault(number => Distance(number.Scope, signal) >= 0)?.Name;

    /// <summary>Whether an array rises evenly, as times, frequencies and distances do.</summary>
    public static bool IsAxis(NumericArray array)
    {
        try
        {
            // A finely sampled pulse starts as a ramp too, but later falls. Frequencies in the order of an FFT fall once.
            double previous = double.NegativeInfinity;
            return IsRealVector(array) && TimeGuess.IsRamp(array.ToTrace().Head())
                && !array.Column().Real.Blocks().SelectMany(block => block).Where(value => previous > (previous = value)).Skip(MostFalls).Any();
        }
        catch (InvalidInputException)
        {
            // An array that cannot be read matters only once it is chosen.
            return false;
        }
    }

    private static bool IsRealVector(NumericArray array) => array.Imaginary is null && array.Count == array.Length;

    private static bool IsTime(NumericArray array) =>
        IsRealVector(array) && (array.Label.Role == Role.Time || (array.Label.Role == Role.MaybeTime && IsAxis(array)));

    private static string[] WordsOf(NumericArray signal) => Label.WordsOf(signal.Name);

    private static bool IsNamedFor(NumericArray time, NumericArray signal) =>
        time.Label.Words is { Length: > 1 } words && words.Intersect(WordsOf(signal), StringComparer.OrdinalIgnoreCase).Any();

    /// <summary>A name, and then each struct or group around it, out to the file itself.</summary>
    private static List<string> Outward(string name)
    {
        List<string> scopes = [name];
        while (name.Length > 0)
        {
            scopes.Add(name = NumericArray.ScopeOf(name));
        }

        return scopes;
    }

    private List<NumericArray> WithinReach(NumericArray signal) =>
        Times.FindAll(time => time != signal && Distance(time.Scope, signal) is not null && !IsNamedForAnother(time, signal));

    private bool IsNamedForAnother(NumericArray time, NumericArray signal) => time.Label.Words is { Length: > 1 } words
        && !IsNamedFor(time, signal) && words.SelectMany(word => named[word]).Any(other => other.Length == time.Length);

    /// <summary>Two for each step out from the signal, and one more for turning aside; null if that leads to another signal.</summary>
    private int? Distance(string scope, NumericArray signal)
    {
        List<string> around = Outward(signal.Name);
        foreach (string step in Outward(scope))
        {
            if (around.IndexOf(step) is >= 0 and var outward)
            {
                return 2 * outward + (step == scope ? 0 : 1);
            }

            if (IsOccupied(step))
            {
                break;
            }
        }

        return null;
    }

    /// <summary>Whether a struct or group holds a signal. Other axes are none, and neither are the taps among parameters.</summary>
    private bool IsOccupied(string scope)
    {
        if (!occupied.TryGetValue(scope, out bool isOccupied))
        {
            bool holdsSettings = scope.Split('.', '/')[^1].ToLowerInvariant() is "par" or "param" or "params" or "parameters" or "settings"
                or "config" or "cfg" or "opts" or "options" or "meta" or "metadata" or "info" or "header";
            occupied[scope] = isOccupied = !holdsSettings && !occupants[scope].All(IsAxis);
        }

        return isOccupied;
    }

    private bool HoldsSignal(string scope) => occupants[scope].Any(signal => signal.Scope == scope);

    private Settings SettingsWithin(NumericArray signal, int reach)
    {
        // A number that is named after the signal is as near as an attribute.
        IEnumerable<NamedNumber> own = WordsOf(signal).SelectMany(word => owned[word]).Where(number => Distance(number.Scope, signal) is not null);
        free ??= [.. scoped.Select(scope => scope.Key).Where(scope => !IsOccupied(scope))];
        var rings = Outward(signal.Name).Union(free)
            .Select(scope => (Scope: scope, Distance: Distance(scope, signal), Numbers: scope == signal.Name ? scoped[scope].Concat(own) : scoped[scope]))
            .Where(scope => scope.Distance <= reach && scope.Numbers.Any())
            .GroupBy(scope => scope.Distance!.Value)
            .OrderBy(ring => ring.Key);
        var settings = new Settings();
        foreach (var ring in rings)
        {
            List<Settings> found = [.. ring.Take(MostScopes).Select(scope => Read(scope.Numbers))];
            bool isAside = ring.Key % 2 == 1;
            found = isAside ? found.FindAll(other => other.HasStep && other.Gain is null) : found;

            // A start that comes with a step of its own, beside signals, is theirs.
            bool isAnothers = settings.HasStep && found is [{ HasStep: true }] && (isAside || HoldsSignal(ring.First().Scope));
            if (found is [var outer] && !isAnothers)
            {
                settings.Inherit(outer);
            }
        }

        return settings;
    }

    private static Settings Read(IEnumerable<NamedNumber> numbers)
    {
        var settings = new Settings();
        foreach (NamedNumber number in numbers.DistinctBy(number => number.Name).Take(MostSettings))
        {
            settings.Add(number.Label.Name, number.Value(), number.Label.Unit, number.Owner is null ? null : number.Name);
        }

        return settings;
    }
}
