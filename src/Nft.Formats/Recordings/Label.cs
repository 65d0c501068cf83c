using Nft.Pipeline.Files;

namespace Nft.Pipeline.Recordings;

/// <summary>What a column's name says that it holds.</summary>
internal enum Role
{
    Unknown,
    Time,

    /// <summary>A name such as delay_ps, tx_ps or rx_time, which is a time only if its values are those of one.</summary>
    MaybeTime,
    Index,
    InPhase,
    Quadrature,
    Modulus,
    Power,
    Phase,
}

/// <summary>The heading of a column or the name of an array, taken apart: <c>Time (ns)</c>, <c>t_ps</c>, <c>C1 in V</c>.</summary>
internal sealed record Label
{
    private static readonly char[] WordBreaks = [' ', '_', '-', '.', '(', ')', '[', ']', '{', '}', '/', ':'];

    public Label(string text, string unit = "")
    {
        Text = text.Trim();
        (Name, Unit) = Split(Text.Replace('（', '(').Replace('）', ')').Replace('［', '[').Replace('］', ']'));

        // A row of units wins: "Channel A" is not in amperes.
        bool isIdentifier = unit.Trim().Length == 0 && Text.Contains('_') && !Text.AsSpan().ContainsAny(" ([/");
        Unit = unit.Trim().Length > 0 ? unit.Trim() : Unit;
        Role = RoleOf(Name.ToLowerInvariant(), Unit, isIdentifier);
    }

    /// <summary>The heading as the file has it.</summary>
    public string Text { get; }

    /// <summary>The heading without its unit.</summary>
    public string Name { get; }

    public string Unit { get; }

    public Role Role { get; init; }

    /// <summary>What to divide the values by, to have volts or √W.</summary>
    public double PerAmplitude => Unit.Length == 0 ? 1 : UnitNames.PerAmplitude(Unit) ?? 1;

    /// <summary>Whether the unit is a power, a level, or volts with a garbled prefix, none of which is a field.</summary>
    public bool HasDoubtfulUnit =>
        Unit.Length > 0 && UnitNames.PerAmplitude(Unit) is null && Unit.ToLowerInvariant() is [.., 'w' or 'v'] or "db" or "dbm";

    public bool IsPolar => Role is Role.Modulus or Role.Power or Role.Phase;

    /// <summary>The parts of a name such as time_rx.</summary>
    public string[] Words => WordsOf(Text);

    public static string[] WordsOf(string name) => name.Split(WordBreaks);

    public bool Matches(string name) => name.Equals(Text, StringComparison.OrdinalIgnoreCase) || name.Equals(Name, StringComparison.OrdinalIgnoreCase);

    /// <summary>What to divide the values of a time column by, to have seconds; null if it has no unit.</summary>
    public double? PerSecond(string path, ReadOptions options)
    {
        string unit = options.TimeUnit ?? Unit;
        return unit.Length == 0 || IsDimensionless(unit) ? null : UnitNames.PerSecond(unit) ?? throw new InvalidInputException(
            $"{path}: the time column has the unknown unit '{InputFile.Excerpt(unit)}'. Give --time-unit, or --encoding if the unit is garbled.");
    }

    private static (string Name, string Unit) Split(string text)
    {
        int open = text.AsSpan().IndexOfAny('(', '['), last = text.AsSpan().LastIndexOfAny('_', '/', ' ');
        if (last > 0 && last < text.Length - 1 && (open < 0 || open > last || text.IndexOf(')') < last) && text[last + 1] is not ('(' or '['))
        {
            string name = text[..last].TrimEnd(' ', '/', ','), word = text[(last + 1)..];
            bool saysIn = name.EndsWith(" in", StringComparison.OrdinalIgnoreCase);
            if (saysIn || text[..(last + 1)].TrimEnd().EndsWith('/') ? UnitNames.IsKnown(word) : UnitNames.IsSuffix(word))
            {
                return (saysIn ? name[..^3] : name, word);
            }
        }

        if (open >= 0 && text[^1] is ')' or ']')
        {
            // In "Re(q) [mV]" the unit is the last group.
            open = Math.Max(open, text[^1] == ']' ? text.LastIndexOf('[') : text.LastIndexOf(" (", StringComparison.Ordinal) + 1);
            return (text[..open].TrimEnd(), text[(open + 1)..^1].Trim());
        }

        return (text, "");
    }

    // Infiniium's "Time Tags (Channel 1)" has no unit in its brackets either.
    private static bool IsDimensionless(string unit) => unit.ToLowerInvariant().Replace(".", "").Replace(" ", "") is var plain
        && (plain is "-" or "1" or "au" or "nu" or "t0" or "dimensionless" or ['c', 'h', ..] or ['a', 'r', 'b', ..]
            || plain.Contains("norm", StringComparison.Ordinal));

    private static Role RoleOf(string name, string unit, bool isIdentifier)
    {
        bool isIndex = unit.ToLowerInvariant() is "sequence" or "samples" or "sample" or "index"
            || name is "index" or "idx" or "n" or "k" or "#" or "no" or "no." or "row" or "point" or "sample number" or "sample index" or "sequence";
        if (isIndex)
        {
            return Role.Index;
        }

        if (name is "t" or "time" or "tau" or "τ" or "x-axis" or "second" or "seconds")
        {
            return Role.Time;
        }

        Role time = isIdentifier ? Role.MaybeTime : Role.Time, role = Role.Unknown;
        if (unit.Length > 0 && UnitNames.PerSecond(unit) is not null)
        {
            return time;
        }

        string[] words = name.Replace("in-phase", "inphase").Replace("in phase", "inphase").Split(WordBreaks);

        // A lone q may be Q or the field, whose modulus is q_abs.
        bool isImaginary = Array.Exists(words, word => word is "im" or "imag" or "imaginary" or "quadrature");
        foreach (string word in words)
        {
            bool isOpen = role is Role.Unknown or Role.Modulus or Role.Power, mayBeField = role == Role.Quadrature && !isImaginary;
            role = word switch
            {
                "time" or "times" or "timestamp" or "zeit" or "temps" or "tiempo" or "tempo" when isOpen => time,
                "t" when role == Role.Unknown && isIdentifier => Role.MaybeTime,
                "tspan" or "trange" or "tvec" or "taxis" or "tgrid" or "timevec" or "timeaxis" when role == Role.Unknown => Role.MaybeTime,
                "re" or "real" or "inphase" => Role.InPhase,
                "im" or "imag" or "imaginary" or "quadrature" => Role.Quadrature,
                "i" or "idata" when role == Role.Unknown => Role.InPhase,
                "q" or "qdata" when role == Role.Unknown => Role.Quadrature,
                "phase" or "arg" or "angle" or "phi" or "theta" or "φ" or "ϕ" or "θ" when role != Role.InPhase && !isImaginary => Role.Phase,
                "abs" or "mag" or "magnitude" or "modulus" or "|q|" or "|e|" when isOpen || mayBeField => Role.Modulus,
                "amp" or "ampl" or "amplitude" when role == Role.Unknown && !Array.Exists(words, part => part is "i" or "q") => Role.Modulus,
                "power" or "pwr" or "intensity" or "|q|^2" or "|e|^2" when isOpen || mayBeField => Role.Power,
                _ => role,
            };
        }

        return role is Role.Unknown or Role.Modulus && unit.Length > 0 ? RoleOfUnit(unit) ?? role : role;
    }

    private static Role? RoleOfUnit(string unit) =>
        UnitNames.PerRadian(unit) is not null ? Role.Phase
        : (UnitNames.PerWatt(unit) ?? UnitNames.DecibelReference(unit)) is not null ? Role.Power
        : null;
}
