using System.Diagnostics;
using System.Globalization;

namespace Nft.Bench.Transforms;

/// <summary>The Python package beside the .NET library. The jobs are those of bench/python/timings.py, and the two take turns.</summary>
internal sealed class PythonBenchmark : IBenchmark
{
    private const int Rounds = 5;

    public string Name => "python";

    public string Summary => "[PYTHON] calls from a Python that has the package installed, beside the same in .NET";

    public void Run(string[] arguments)
    {
        string python = arguments is [var given] ? given : "python3";
        var pulse = Signal.FromFunction(new Grid(-32, 32, 1024), t => 5.4 / Math.Cosh(t));
        var options = new ForwardOptions { Xi = new Grid(-8, 8, 1024), Threads = 1 };
        Spectrum whole = NonlinearFourier.Forward(pulse);
        (string Job, string Title, Action Work)[] calls =
        [
            ("continuous", "a and b", () => NonlinearFourier.Forward(pulse, options with { Part = SpectrumPart.Continuous })),
            ("both", "a, b and five solitons", () => NonlinearFourier.Forward(pulse, options)),
            ("inverse", "the inverse", () => NonlinearFourier.Inverse(whole, pulse.Grid, new InverseOptions { Threads = 1 })),
        ];

        Console.WriteLine("| Warm call, one thread | .NET, ms | Python, ms | Ratio |\n| --- | --- | --- | --- |");
        foreach (var (job, title, work) in calls)
        {
            double[] best = BestInTurns(() => Timing.Best(work), () => Time(python, job));
            Console.WriteLine($"| {title} | {best[0]:F3} | {best[1]:F3} | {best[1] / best[0]:F2} |");
        }

        double[] batch = BestInTurns(() => Time(python, "loop"), () => Time(python, "many-1"), () => Time(python, "many-2"));
        Console.WriteLine($"\n500 pulses: {batch[0]:F0} ms in a loop; `forward_many` {batch[1]:F0} ms on one thread and {batch[2]:F0} ms on two, "
            + $"which gains {batch[0] / batch[2]:F2} times on the loop and {batch[1] / batch[2]:F2} times on one thread.");
        Console.WriteLine($"From `import nft` to the first spectrum: {BestInTurns(() => Time(python, "first"))[0]:F0} ms.");
    }

    private static double[] BestInTurns(params Func<double>[] timings)
    {
        double[][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => Array.ConvertAll(timings, timing => timing()))];
        return [.. Enumerable.Range(0, timings.Length).Select(index => rounds.Min(round => round[index]))];
    }

    private static double Time(string python, string job)
    {
        string script = Path.Combine(AppContext.BaseDirectory, "timings.py");
        using Process child = Process.Start(new ProcessStartInfo(python, [script, job]) { RedirectStandardOutput = true })!;
        string milliseconds = child.StandardOutput.ReadToEnd();
        child.WaitForExit();
        return child.ExitCode == 0 ? double.Parse(milliseconds, CultureInfo.InvariantCulture) : throw new InvalidOperationException($"{python} failed.");
    }
}
