using System.Diagnostics;
using System.Globalization;
using Nft.Cli;

namespace Nft.Bench;

/// <summary>Runs a command of the tool in a process of its own, so that its start-up and its peak memory are its own.</summary>
internal static class ToolProcess
{
    private const string Child = "--child";

    /// <summary>Does the child's part if the arguments ask for it. A benchmark that calls <see cref="Measure"/> calls this first.</summary>
    public static bool Serve(string[] arguments)
    {
        if (arguments is not [Child, .. var command])
        {
            return false;
        }

        var clock = Stopwatch.StartNew();
        int exitCode = App.Run(command, TextWriter.Null, Console.Error);
        Console.Write(exitCode == 0 ? $"{clock.ElapsedMilliseconds} {Process.GetCurrentProcess().PeakWorkingSet64}" : "");
        return true;
    }

    /// <summary>The seconds from the start of the tool's process to its exit.</summary>
    /// <param name="command">Its arguments.</param>
    /// <param name="folder">Where it runs.</param>
    /// <param name="build">The folder of another build of the tool; null for this one.</param>
    public static double Time(string[] command, string folder = "", string? build = null)
    {
        string assembly = build is null ? typeof(App).Assembly.Location : Path.GetFullPath(Path.Combine(build, "nft.dll"));
        var clock = Stopwatch.StartNew();
        var start = new ProcessStartInfo("dotnet", [assembly, .. command]) { WorkingDirectory = folder, RedirectStandardOutput = true };
        using Process tool = Process.Start(start)!;
        tool.StandardOutput.ReadToEnd();
        tool.WaitForExit();
        return tool.ExitCode == 0 ? clock.Elapsed.TotalSeconds : throw new InvalidOperationException($"'nft {string.Join(' ', command)}' failed.");
    }

    public static (double Seconds, double PeakMegabytes) Measure(IBenchmark benchmark, params string[] command)
    {
        string[] arguments = [Path.Combine(AppContext.BaseDirectory, "Nft.Bench.dll"), benchmark.Name, Child, .. command];
        using Process child = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })!;
        string[] report = child.StandardOutput.ReadToEnd().Split(' ');
        child.WaitForExit();
        return report is [var milliseconds, var peakBytes]
            ? (double.Parse(milliseconds, CultureInfo.InvariantCulture) / 1000, double.Parse(peakBytes, CultureInfo.InvariantCulture) / (1 << 20))
            : throw new InvalidOperationException($"'nft {string.Join(' ', command)}' failed.");
    }
}
