using System.Globalization;
using Nft.Modem.Coding;
using Nft.Pipeline.Files;

namespace Nft.Pipeline.Links;

/// <summary>
/// Reads MacKay's alist format. Its lines are: the numbers of bits and of checks; the most checks on a bit and bits in a check; each
/// bit's number of checks; each check's number of bits; each bit's checks; and each check's bits. Those count from 1, and zeros pad them.
/// </summary>
internal sealed class AlistFile(string path, TextReader reader)
{
    /// <summary>Twice the longest standard code's. The encoder's dense part grows with its square.</summary>
    private const int MaxBits = 1 << 17;

    private int lineNumber;

    /// <summary>A line that was looked at, but not yet taken.</summary>
    private string[]? ahead;

    /// <exception cref="InvalidInputException">The file cannot be read or contradicts itself; the message names the line.</exception>
    public static ParityCheck Read(string path)
    {
        using StreamReader reader = TextFile.Open(path);
        return new AlistFile(path, reader).ReadMatrix();
    }

    private ParityCheck ReadMatrix()
    {
        int[] size = Numbers("the numbers of bits and of checks", 2, 1, MaxBits);
        var (bits, checks) = (size[0], size[1]);
        if (checks > bits)
        {
            throw Problem($"there are {bits} bits and {checks} checks, but the checks may not be more. If the matrix is transposed, transpose it back");
        }

        int[] most = Numbers("the largest weights of a column and of a row", 2, 1, bits);
        int[] columnWeights = Numbers("the weights of the columns", bits, 0, most[0]);
        int[] rowWeights = Numbers("the weights of the rows", checks, 0, most[1]);
        if (columnWeights.Sum(weight => (long)weight) != rowWeights.Sum(weight => (long)weight))
        {
            throw Problem("the weights of the rows do not add up to those of the columns");
        }

        if (rowWeights.Max() == 0)
        {
            throw Problem("no check has a bit");
        }

        HashSet<int>[] columns = [.. columnWeights.Select((weight, bit) => Entries($"the checks of bit {bit + 1}", weight, checks).ToHashSet())];
        var rows = new int[checks][];
        for (int check = 0; check < checks; check++)
        {
            rows[check] = Entries($"the bits of check {check + 1}", rowWeights[check], bits);
            if (Array.FindIndex(rows[check], bit => !columns[bit].Contains(check)) is >= 0 and var place)
            {
                throw Problem($"check {check + 1} lists bit {rows[check][place] + 1}, but that bit's line does not list the check");
            }
        }

        return NextCells() is null ? new ParityCheck(bits, rows) : throw Problem("there is more after the last check");
    }

    /// <summary>One column's or row's entries, counted from 0.</summary>
    private int[] Entries(string what, int weight, int largest)
    {
        // Without padding, the line of a weight of 0 is empty.
        if (weight == 0 && (ahead = NextCells())?.All(cell => cell == "0") != true)
        {
            return [];
        }

        int[] entries = [.. Numbers(what, null, 0, largest).Where(entry => entry > 0).Select(entry => entry - 1)];
        return entries.Length != weight ? throw Problem($"{what} are {entries.Length}, but their weight was given as {weight}. They count from 1")
            : entries.Distinct().Count() < weight ? throw Problem($"{what} have an entry twice")
            : entries;
    }

    private int[] Numbers(string what, int? count, int least, int largest)
    {
        string[] cells = NextCells() ?? throw Problem($"the file ends before {what}");
        return count is null || cells.Length == count ? [.. cells.Select(Parse)] : throw Problem($"{what} are {cells.Length} numbers, not {count}");

        int Parse(string cell) => int.TryParse(cell, NumberStyles.None, CultureInfo.InvariantCulture, out int value) && value >= least && value <= largest
            ? value
            : throw Problem($"{what} have '{InputFile.Excerpt(cell)}', but must be whole numbers from {least} to {largest}");
    }

    /// <summary>The next line that is neither empty nor a comment; null at the end.</summary>
    private string[]? NextCells()
    {
        if (ahead is { } waiting)
        {
            ahead = null;
            return waiting;
        }

        while (reader.ReadLine() is { } line)
        {
            lineNumber++;
            if (line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) is [[not ('#' or '%'), ..], ..] cells)
            {
                return cells;
            }
        }

        return null;
    }

    private InvalidInputException Problem(string text) => new($"{path}, line {Math.Max(lineNumber, 1)}: {text}.");
}
