using Spectre.Console;

namespace Nft.Cli.Terminal;

/// <summary>Tables for people to read. Cells are shown as they are, never as markup.</summary>
internal static class TextTable
{
    /// <summary>Writes rows of equal length, of which the first is the heading.</summary>
    public static void Write(TextWriter output, IEnumerable<string[]> rows)
    {
        bool terminal = output == Console.Out && !Console.IsOutputRedirected;
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(output), Ansi = AnsiSupport.No, ColorSystem = ColorSystemSupport.NoColors });
        if (!terminal || console.Profile.Width < 20)
        {
            console.Profile.Width = 200;
        }

        var table = new Table().Border(terminal ? TableBorder.Rounded : TableBorder.Ascii2);
        foreach (string[] row in rows)
        {
            string[] cells = [.. row.Select(Markup.Escape)];
            _ = table.Columns.Count == 0 ? table.AddColumns(cells) : table.AddRow(cells);
        }

        console.Write(table);
    }
}
