using System.Diagnostics;
using Microsoft.VisualBasic.FileIO;

namespace Nft.Cli.Tests.Sweeps;

/// <summary>What the tests of sweeps share: a quick link, and ways to look into a sweep's folder and to run programs.</summary>
internal static class SweepFolder
{
    /// <summary>Six points that all have bit errors.</summary>
    public const string SixPoints = """ "modem.launchPowerDbm": [-24, -22, -20], "fiber.spans": [6, 12] """;

    public static string WriteConfig(this Tool tool, string axes, string name = "sweep.jsonc", int frames = 8)
    {
        File.WriteAllText(tool.PathOf(name), $$"""{ "frames": {{frames}}, "modem": { "scheme": "ofdm" }, "sweep": { {{axes}} } }""");
        return tool.PathOf(name);
    }

    /// <summary>The rows of results.csv by column, read by a parser that is not ours.</summary>
    public static List<Dictionary<string, string>> Rows(string folder)
    {
        using var parser = new TextFieldParser(Path.Combine(folder, "results.csv")) { Delimiters = [","] };
        string[] header = parser.ReadFields()!;
        List<Dictionary<string, string>> rows = [];
        while (parser.ReadFields() is { } fields)
        {
            Assert.Equal(header.Length, fields.Length);
            rows.Add(header.Zip(fields).ToDictionary());
        }

        return rows;
    }

    /// <summary>Everything in results.csv but the times.</summary>
    public static string[] Figures(string folder) => [.. Rows(folder).Select(row => string.Join(',', row.Where(cell => cell.Key != "seconds")))];

    public static string[] PointFiles(string folder) =>
        Directory.Exists(Path.Combine(folder, "points")) ? Directory.GetFiles(Path.Combine(folder, "points"), "*.json") : [];

    public static ProcessStartInfo Command(params string[] words) =>
        new(words[0], words[1..]) { RedirectStandardOutput = true, RedirectStandardError = true };

    /// <summary>Runs a program that must succeed, and returns its standard output.</summary>
    public static string Execute(ProcessStartInfo start)
    {
        using Process process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd(), error = process.StandardError.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, $"{start.FileName} ended with {process.ExitCode}: {error}");
        return output.Trim();
    }

    public static void WaitUntil(Func<bool> condition, int pollMilliseconds)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(pollMilliseconds))
        {
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(2), "The wait timed out.");
        }
    }
}
