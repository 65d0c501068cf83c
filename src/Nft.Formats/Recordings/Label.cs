using Nft.Pipeline.Files;

namespace Nft.Pipeline.Recordings;

/// <summary>What a column's name says that it holds.</summary>
internal enum Role
{
    Unknown,
    Time,
    Index,
    InPhase,
    Quadrature,
    Phase,
}

/// <summary>The heading of a column or the name of an array, taken apart: <c>Time (ns)</c>, <c>t_ps</c>, <c>C1 in V</c>.</summary>
internal sealed class Label
{
    private static readonly char[] WordBreaks = [' ', '_', '-', '.', '(', ')', '[', ']', '{', '}', '/', ':'];

    public Label(string text, string unit = "")
    {
        Text = Name = text.Trim().Replace('（', '(').Replace('）', ')').Replace('［', '[').Replace('］', ']');
        Unit = "";
        int open = Text.AsSpan().IndexOfAny('(', '[');
        int last = Math.Max(Text.LastIndexOf('_'), Math.Max(Text.LastIndexOf('/'), Text.LastIndexOf(' ')));
        if (last > 0 && last < Text.Length - 1 && (open < 0 || open > last || Text.IndexOf(')') < last)
            && Text[last + 1] is not ('(' or '[') && IsUnit(Text[(last + 1)..]))
        {
            (Name, Unit) = (Text[..last].TrimEnd(' ', '/', ','), Text[(last + 1)..]);
            Name = Name.EndsWith(" in", StringComparison.OrdinalIgnoreCase) ? Name[..^3] : Name;
        }
        else if (open >= 0 && Text[^1] is ')' or ']')
        {
            // In "Re(q) [mV]" the unit is the last group.
            open = Text[^1] == ']' ? Math.Max(open, Text.LastIndexOf('[')) : Math.Max(open, Text.LastIndexOf(" (", StringComparison.Ordinal) + 1);
            (Name, Unit) = (Text[..open].TrimEnd(), Text[(open + 1)..^1].Trim());
        }

        // A row of units wins: "Channel A" is not in amperes.
        Unit = unit.Trim().Length > 0 ? unit.Trim() : Unit;
        Role = RoleOf(Name.ToLowerInvariant(), Unit);
    }

    /// <summary>The heading as the file has it.</summary>
    public string Text { get; }

    /// <summary>The heading without its unit.</summary>
    public string Name { get; }

    public string Unit { get; }

    public Role Role { get; }

    /// <summary>What to divide the values by, to have volts or √W.</summary>
    public double PerAmplitude => Unit.Length == 0 ? 1 : Units.PerAmplitude(Unit) ?? 1;

    /// <summary>Whether the unit is a power, a level, or volts with a garbled prefix, none of which is a field.</summary>
    public bool HasDoubtfulUnit => Unit.Length > 0 && Units.PerAmplitude(Unit) is null && Unit.ToLowerInvariant() is [.., 'w' or 'v'] or "db" or "dbm";

    public static bool IsUnit(string text) => Units.PerSecond(text) is not null || Units.PerAmplitude(text) is not null;

    public bool Matches(string name) => name.Equals(Text, StringComparison.OrdinalIgnoreCase) || name.Equals(Name, StringComparison.OrdinalIgnoreCase);

    /// <summary>What to divide the values of a time column by, to have seconds or normalized time.</summary>
    public double PerSecond(string path, ReadOptions options)
    {
        string unit = options.TimeUnit ?? Unit;
        return unit.Length == 0 ? 1 : Units.PerSecond(unit) ?? (IsDimensionless(unit) ? 1 : throw new InvalidInputException(
            $"{path}: the time column has the unknown unit '{InputFile.Excerpt(unit)}'. Give --time-unit, or --encoding if the unit is garbled."));
    }

    // Infiniium's "Time Tags (Channel 1)" has no unit in its brackets either.
    private static bool IsDimensionless(string unit) => unit.ToLowerInvariant().Replace(".", "").Replace(" ", "") is var plain
        && (plain is "-" or "1" or "au" or "nu" or "t0" or "dimensionless" or ['c', 'h', ..] or ['a', 'r', 'b', ..]
            || plain.Contains("norm", StringComparison.Ordinal));

    private static Role RoleOf(string name, string unit)
    {
        if (unit.ToLowerInvariant() is "sequence" or "samples" or "sample" or "index")
        {
            return Role.Index;
        }

        if (name is "index" or "idx" or "n" or "k" or "#" or "no" or "no." or "row" or "point" or "sample number" or "sample index" or "sequence")
        {
            return Role.Index;
        }

        if (name is "t" or "tau" or "τ" or "x-axis" or "second" or "seconds" || (unit.Length > 0 && Units.PerSecond(unit) is not null))
        {
            return Role.Time;
        }

        Role role = name is "in-phase" or "in phase" ? Role.InPhase : Role.Unknown;
        foreach (string word in name.Split(WordBreaks))
        {
            role = word switch
            {
                "time" or "times" or "timestamp" or "zeit" or "temps" or "tiempo" or "tempo" when role == Role.Unknown => Role.Time,
                "re" or "real" or "inphase" => Role.InPhase,
                "im" or "imag" or "imaginary" or "quadrature" => Role.Quadrature,
                "i" or "idata" when role == Role.Unknown => Role.InPhase,
                "q" or "qdata" when role == Role.Unknown => Role.Quadrature,
                "phase" or "arg" or "angle" when role != Role.InPhase => Role.Phase,
                _ => role,
            };
        }

        return role;
    }
}
