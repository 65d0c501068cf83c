using System.Text.RegularExpressions;

namespace Nft.Pipeline.Recordings;

/// <summary>Knows two polarizations by their names: x_re, XI, Ix, Re(Ex) or HI and their three companions; or the complex Ex and Ey.</summary>
internal static partial class PolarizationNames
{
    private const string Field = "(?:e|q|a|u|rx|sig|field)?(?:pol)?", Axis = "(?<axis>[xyhv])(?:pol)?";
    private const string Part = "(?:(?<i>re|real|i)|im|imag|q)";
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    /// <summary>The items named as XI, XQ, YI and YQ, or else as a complex X and Y, in that order; null unless there is one of each.</summary>
    public static List<T>? Find<T>(List<T> items, Func<T, Label> label, Func<T, bool> isComplex)
    {
        return InOrder(items.FindAll(item => !isComplex(item)), ChannelName(), 2) ?? InOrder(items.FindAll(item => isComplex(item)), FieldName(), 1);

        List<T>? InOrder(List<T> candidates, Regex pattern, int channelsEach)
        {
            ILookup<int?, T> placed = candidates.ToLookup(item => PlaceOf(label(item), pattern, channelsEach));
            int?[] places = [.. Enumerable.Range(0, 2 * channelsEach)];
            return Array.TrueForAll(places, place => placed[place].Count() == 1) ? [.. places.Select(place => placed[place].Single())] : null;
        }
    }

    private static int? PlaceOf(Label label, Regex pattern, int channelsEach)
    {
        // In Re(x) and I_v, what looks like a unit is part of the name.
        Match? match = new[] { label.Name, label.Text }
            .Select(name => pattern.Match(string.Concat(Label.WordsOf(name))))
            .FirstOrDefault(candidate => candidate.Success);
        if (match is null)
        {
            return null;
        }

        int mode = match.Groups["axis"].Value.ToLowerInvariant() is "x" or "h" ? 0 : 1;
        bool isQuadrature = channelsEach == 2 && !match.Groups["i"].Success;
        return mode * channelsEach + (isQuadrature ? 1 : 0);
    }

    [GeneratedRegex($"^(?:{Field}{Axis}{Part}|{Part}{Field}{Axis})$", Options)]
    private static partial Regex ChannelName();

    [GeneratedRegex($"^{Field}{Axis}$", Options)]
    private static partial Regex FieldName();
}
