namespace Nft.Pipeline.Recordings;

/// <summary>Units as headers spell them, in any letter case. Each is given as how many of it make the SI unit, which is exact in binary.</summary>
internal static class UnitNames
{
    public static double? PerSecond(string unit) => Prefixed(Plain(unit), ["seconds", "second", "secs", "sec", "s"]);

    /// <summary>For volts, amperes and √W.</summary>
    public static double? PerAmplitude(string unit)
    {
        string plain = Plain(unit);
        string power = plain.Replace("sqrt", "").Replace("√", "").Replace("^0.5", "").Replace("^1/2", "");
        return power == plain ? Prefixed(plain, ["volts", "volt", "v", "a"]) : Prefixed(power, ["w"]) is { } perWatt ? Math.Sqrt(perWatt) : null;
    }

    public static double? PerWatt(string unit) => Prefixed(Plain(unit), ["watts", "watt", "w"]);

    /// <summary>The watts, or the plain ratio, that 0 stands for on a scale of decibels.</summary>
    public static double? DecibelReference(string unit) => Plain(unit) switch { "db" or "dbw" => 1, "dbm" => 1e-3, _ => null };

    public static double? PerRadian(string unit) => Plain(unit) switch
    {
        "deg" or "degree" or "degrees" or "°" => 180 / Math.PI,
        "pi" or "π" or "pirad" or "πrad" => 1 / Math.PI,
        var plain => Prefixed(plain, ["radians", "radian", "rad"]),
    };

    /// <summary>The hertz in one unit of a sample rate.</summary>
    public static double? Hertz(string unit)
    {
        string plain = Plain(unit);
        foreach (string name in (string[])["hz", "samples/s", "sa/s", "s/s", "sps", ""])
        {
            if (plain.EndsWith(name, StringComparison.Ordinal))
            {
                return plain[..^name.Length] switch { "" => 1, "k" => 1e3, "m" => 1e6, "g" => 1e9, "t" => 1e12, _ => null };
            }
        }

        return null;
    }

    public static bool IsKnown(string unit) =>
        (PerSecond(unit) ?? PerAmplitude(unit) ?? PerWatt(unit) ?? DecibelReference(unit) ?? PerRadian(unit)) is not null;

    /// <summary>Whether the last word of a name is a unit. In rx_pa and ch_w it is none, so there the letter case counts.</summary>
    public static bool IsSuffix(string word) => word.ToLowerInvariant() switch
    {
        "v" or ['m' or 'u' or '\u00B5' or '\u03BC', 'v' or 'a' or 'w'] or "nv" => true,
        "pi" or "db" => word == "dB",
        [.., 'a' or 'v' or 'w'] when word.Length <= 2 => char.IsUpper(word[^1]) && (word.Length == 1 || char.IsLower(word[0])) && IsKnown(word),
        _ => IsKnown(word),
    };

    private static string Plain(string unit) =>
        unit.ToLowerInvariant().Replace(" ", "").Replace("(", "").Replace(")", "").Replace("[", "").Replace("]", "");

    private static double? Prefixed(string unit, string[] names)
    {
        foreach (string name in names)
        {
            if (unit.EndsWith(name, StringComparison.Ordinal))
            {
                return unit[..^name.Length] switch
                {
                    "" => 1,
                    "m" or "milli" => 1e3,
                    "u" or "\u00B5" or "\u03BC" or "micro" => 1e6,
                    "n" or "nano" => 1e9,
                    "p" or "pico" => 1e12,
                    "f" or "femto" => 1e15,
                    _ => null,
                };
            }
        }

        return null;
    }
}
