using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Nft.Pipeline.Files;

namespace Nft.Cli.Reports;

/// <summary>A report's charts as SVG files for a paper, in a folder beside it.</summary>
internal static partial class FigureFiles
{
    public const string FolderName = "figures";

    private const int MaxNameLength = 100;

    /// <summary>Writes each chart under its name, and removes the figures that only an earlier report had.</summary>
    public static void Write(string reportFolder, IEnumerable<Chart> charts)
    {
        string folder = Path.Combine(reportFolder, FolderName);
        HashSet<string> written = [];
        foreach (Chart chart in charts)
        {
            string words = NotWord().Replace(chart.Name.ToLowerInvariant(), "-").Trim('-'), stem = words[..Math.Min(words.Length, MaxNameLength)];
            string name = Enumerable.Range(1, written.Count + 1).Select(copy => copy == 1 ? $"{stem}.svg" : $"{stem}-{copy}.svg").First(written.Add);
            AtomicFile.WriteText(Path.Combine(folder, name), $"{Heading(name)}{Svg.RenderForPrint(chart).ToString(SaveOptions.DisableFormatting)}\n");
        }

        string[] present = Directory.Exists(folder) ? Directory.GetFiles(folder, "*.svg") : [];
        Array.ForEach([.. present.Where(path => !written.Contains(Path.GetFileName(path)) && IsOurs(path))], File.Delete);
    }

    /// <summary>It holds the file's name, so that a copy which someone keeps under another is no longer ours.</summary>
    private static string Heading(string name) => $"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- nft figure {name} -->\n";

    private static bool IsOurs(string path)
    {
        byte[] heading = Encoding.UTF8.GetBytes(Heading(Path.GetFileName(path))), start = new byte[heading.Length];
        try
        {
            using FileStream file = File.OpenRead(path);
            file.ReadExactly(start);
            return start.SequenceEqual(heading);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    [GeneratedRegex("[^a-z0-9]+")]
    private static partial Regex NotWord();
}
