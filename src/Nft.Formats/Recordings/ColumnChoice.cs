using System.Globalization;
using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Timing;

namespace Nft.Pipeline.Recordings;

/// <summary>The columns that make up the signal, and the one with its times. The rules are the same for every format.</summary>
internal sealed record ColumnChoice(Column? Time, Column First, Column? Second)
{
    private const string ChannelCounts = "One polarization has I and Q, and two need four channels: XI,XQ,YI,YQ.";

    /// <summary>Whether neither the file nor the user named the time column.</summary>
    public bool IsTimeGuessed { get; private init; }

    /// <summary>The columns of a second polarization; null if there is none.</summary>
    public ColumnChoice? Y { get; private init; }

    /// <summary>The columns of the first polarization.</summary>
    public IReadOnlyList<Column> Channels => Second is null ? [First] : [First, Second];

    /// <summary>The columns of all polarizations.</summary>
    public IReadOnlyList<Column> Signals => Y is null ? Channels : [.. Channels, .. Y.Channels];

    /// <summary>Applies <see cref="ReadOptions.Columns"/>, or else takes the only reading that the file allows.</summary>
    /// <param name="path">The file, for messages.</param>
    /// <param name="columns">All of its columns.</param>
    /// <param name="options">The user's choice.</param>
    /// <param name="mayGuessTime">Whether an unnamed first column may be the time.</param>
    public static ColumnChoice Make(string path, List<Column> columns, ReadOptions options, bool mayGuessTime)
    {
        Column? named = columns.Find(column => column.Label.Role == Role.Time)
            ?? columns.Find(column => column.Label.Role == Role.MaybeTime && columns.Count > 1 && TimeGuess.IsRamp(column.Head()));
        Column? guessed = named is null && mayGuessTime ? GuessTime(columns, options) ?? FlawedTime(columns, options) : null, time = named ?? guessed;
        List<Column> signals = options.Columns is { } wanted ? Asked(path, columns, wanted) : Unasked(path, columns, time, options);
        bool isOdd = signals.Count is 3 or 5;
        bool startsWithTime = isOdd || (signals is [var first, _, ..] && (first == time || first.Label is { Role: Role.Index, Text: "" }));
        if (isOdd && signals[0] != time)
        {
            RequireTime(path, signals[0], signals.Count, hasOtherTime: named is not null);
        }

        if (startsWithTime)
        {
            (time, guessed) = (signals[0], isOdd ? null : guessed);
            signals.RemoveAt(0);
        }

        if (time is not null && signals.Contains(time))
        {
            throw new InvalidInputException($"{path}: {time.Description} is the time, not a signal. Give --columns others of: {List(columns)}.");
        }

        if (signals.Count == 3)
        {
            throw new InvalidInputException($"{path}: {List(signals)} are three channels. {ChannelCounts}");
        }

        bool isDual = signals.Count == 4 ? !signals.Exists(column => column.IsComplex) : signals is [{ IsComplex: true }, { IsComplex: true }];
        if (!isDual && signals.Count > 1 && signals.Find(column => column.IsComplex) is { } complex)
        {
            throw new InvalidInputException(
                $"{path} holds more than one signal, as a column is complex: {List(signals)}. Choose one, as in {Example(columns, complex)}.");
        }

        int each = isDual ? signals.Count / 2 : signals.Count;
        ColumnChoice Mode(int start) => new(time, signals[start], each == 2 ? signals[start + 1] : null);
        return Mode(0) with { IsTimeGuessed = time is not null && time == guessed, Y = isDual ? Mode(each) : null };
    }

    /// <summary>The first of three or five columns stands for the time. Beside a rate its values go unchecked, so a signal must not pass for it.</summary>
    public static void RequireTime(string path, Column first, int count, bool hasOtherTime)
    {
        if (first.Label.Role is Role.Time or Role.MaybeTime or Role.Index || TimeGuess.IsRamp(first.Head()))
        {
            return;
        }

        if (hasOtherTime || !TimeGuess.SeldomFalls(first.Head()) || first.Label.Role is Role.InPhase or Role.Quadrature)
        {
            throw new InvalidInputException(
                $"{path}: {first.Description} does not hold times, so {(count == 3 ? "three" : "five")} channels were chosen. {ChannelCounts}");
        }
    }

    private static Column? GuessTime(List<Column> columns, ReadOptions options)
    {
        List<Column> values = columns.FindAll(column => column.Label.Role != Role.Index);
        if (values is not [{ Label.Role: Role.Unknown or Role.MaybeTime } first, var second, ..] || !TimeGuess.Fits(options, first.Head()))
        {
            return null;
        }

        // A table saved without its header may still have its index before the times.
        if (values.Count > 2 && second.Label.Text.Length == 0 && TimeGuess.IsIndexBeforeTime(first.Head(), second.Head()))
        {
            first.Label = first.Label with { Role = Role.Index };
            return second;
        }

        return options.SampleRate is null || first.NeverFalls() ? first : null;
    }

    /// <summary>A rate is often given because the stamps are rough or repeated. A column such as elapsed_s is then the time if it never falls.</summary>
    private static Column? FlawedTime(List<Column> columns, ReadOptions options) => options.SampleRate is null || columns.Count < 2 ? null
        : columns.Find(column => column.Label.Role == Role.MaybeTime && TimeGuess.NeverFalls(column.Head()) && column.NeverFalls());

    private static List<Column> Unasked(string path, List<Column> columns, Column? time, ReadOptions options)
    {
        List<Column> signals = columns.FindAll(column => column != time && column.Label.Role is not (Role.Time or Role.Index));
        if (time is not null && signals.Count > 2)
        {
            // Tektronix repeats the times before each channel.
            List<Stamp> stamps = time.Head();
            signals.RemoveAll(column => stamps.Count > 2 && column.Label.Role is Role.Unknown or Role.MaybeTime && column.Head().SequenceEqual(stamps));
        }

        if (Pair(signals, column => column.Label, options) is { } pair)
        {
            return pair;
        }

        if (signals.Count == 0)
        {
            throw new InvalidInputException($"{path} has times but no signal. It needs one column of values, or two for I and Q.");
        }

        if (signals.Count > 2 || signals is [{ IsComplex: true }, { IsComplex: true }])
        {
            return TwoPolarizations(signals, options) ?? throw Several(path, columns, signals);
        }

        if (signals is [{ IsComplex: false } one, { IsComplex: false } other]
            && options is { Polar: null, NamesChannels: false } && !CouldBeIq(one.Label, other.Label))
        {
            throw new InvalidInputException(
                $"{path}: the names {one.Description} and {other.Description} are not those of I and Q. Choose one, as in {Example(columns, one)}; "
                + $"or give {Example(columns, one, other)} if they are I and Q, or --polar modulus or --polar power if the second is a phase.");
        }

        return signals;
    }

    /// <summary>The channels of two polarizations in their order, if the user, their names or their being one matrix says that they are.</summary>
    private static List<Column>? TwoPolarizations(List<Column> signals, ReadOptions options)
    {
        bool fits = signals is [{ IsComplex: true }, { IsComplex: true }] || (signals.Count == 4 && !signals.Exists(column => column.IsComplex));
        if (fits && options.Variable?.Contains(',') == true)
        {
            return signals;
        }

        bool isMatrix = signals is [{ Label.Text: "" }, { Label.Text: "" }];
        return PolarizationNames.Find(signals, column => column.Label, column => column.IsComplex)
            ?? (fits && (isMatrix || options.ExpectsTwoPolarizations) ? signals : null);
    }

    private static InvalidInputException Several(string path, List<Column> columns, List<Column> signals)
    {
        List<Column> complex = signals.FindAll(column => column.IsComplex);
        string example = complex.Count == 0 ? Example(columns, signals[0], signals[1]) : Example(columns, complex[0]);
        string ofTwo = complex.Count > 1 ? $"If two are the polarizations X and Y, give {Example(columns, complex[0], complex[1])}."
            : complex.Count == 0 && signals.Count > 3 ? $"If four are two polarizations, XI,XQ,YI,YQ, give {Example(columns, [.. signals.Take(4)])}."
            : "Two polarizations need four real channels or two complex ones.";
        return new InvalidInputException($"{path} has {signals.Count} channels: {List(signals)}. {ofTwo} Otherwise choose one, or I and Q, as in {example}.");
    }

    /// <summary>The two items whose names say that they belong together: I and Q, or a modulus or power and then a phase.</summary>
    public static List<T>? Pair<T>(List<T> items, Func<T, Label> label, ReadOptions options)
    {
        List<T> Having(Role role) => items.FindAll(item => label(item).Role == role);
        if (options.Polar is null && Having(Role.InPhase) is [var inPhase] && Having(Role.Quadrature) is [var quadrature])
        {
            return [inPhase, quadrature];
        }

        if (Having(Role.Phase) is not [var phase])
        {
            return null;
        }

        List<T> others = items.FindAll(item => label(item).Role != Role.Phase);
        List<T> sizes = others.Count == 1 ? others : Having(options.Polar == PolarForm.Power ? Role.Power : Role.Modulus);
        return sizes is [var size] && (items.Count == 2 || options.Polar is not null) ? [size, phase] : null;
    }

    /// <summary>Any two names can be, unless one is that of a size or a phase. Yet some instruments call the real part the amplitude.</summary>
    private static bool CouldBeIq(Label first, Label second) => first.Role == second.Role || !(first.IsPolar || second.IsPolar)
        || (first.Role == Role.Modulus && first.Name.Contains("amp", StringComparison.OrdinalIgnoreCase)
            && (second.Role == Role.Quadrature || (first.Unit.Length > 0 && second.Unit == first.Unit)))
        || first.Words.Select(word => word is "i" or "I" ? "q" : word).SequenceEqual(second.Words, StringComparer.OrdinalIgnoreCase);

    private static List<Column> Asked(string path, List<Column> columns, IReadOnlyList<string> wanted)
    {
        var chosen = new List<Column>();
        foreach (string name in wanted)
        {
            List<Column> found = Find(columns, name, wanted);
            if (found.Count != 1 || chosen.Contains(found[0]))
            {
                string problem = found.Count == 0 ? "has no column" : "would use more than once the column";
                throw new InvalidInputException($"{path} {problem} '{name}'. Give --columns names or numbers from: {List(columns)}.");
            }

            chosen.Add(found[0]);
        }

        return chosen;
    }

    private static List<Column> Find(List<Column> columns, string name, IReadOnlyList<string> wanted)
    {
        // Some instruments name their channels 1 and 2, so numbers count as positions only if they are not all names.
        bool allNames = wanted.All(other => columns.Exists(column => column.Label.Matches(other)));
        return !allNames && int.TryParse(name, out int position) ? columns.FindAll(column => column.Position == position)
            : columns.FindAll(column => column.Label.Text == name) is [var exact] ? [exact]
            : columns.FindAll(column => column.Label.Matches(name));
    }

    /// <summary>The flag that selects some columns: by their names if these do, and else by their positions.</summary>
    private static string Example(List<Column> columns, params Column[] meant)
    {
        string[] names = Array.ConvertAll(meant, column => column.Label.Name);
        bool namesWork = names.Zip(meant).All(pair =>
            pair.First is [not '-', ..] && !pair.First.Contains(',') && Find(columns, pair.First, names) is [var found] && found == pair.Second);
        return Hint.Flag("--columns", namesWork ? names : Array.ConvertAll(meant, column => column.Position.ToString(CultureInfo.InvariantCulture)));
    }

    // Where names are numbers, positions beside them would mislead.
    private static string List(List<Column> columns) => columns.Exists(column => int.TryParse(column.Label.Text, out _))
        ? Hint.List(columns, column => column.Description)
        : Hint.List(columns, column => column.Label.Text.Length == 0 ? $"{column.Position}" : $"{column.Position} ({InputFile.Excerpt(column.Label.Text)})");
}
