using System.Diagnostics;
using Nft.Cli;

namespace Nft.Bench.Sweeps;

/// <summary>Times whole sweeps, storing and reports included, on one core and on two.</summary>
internal sealed class SweepBenchmark : IBenchmark
{
    private const int Runs = 3;

    private static readonly (string Name, string Axes)[] Cases =
    [
        ("2 unequal points", """ "frames": [200, 1000] """),
        ("12 points of 100 frames", """ "frames": [100], "modem.launchPowerDbm": "-16:-10:4", "fiber.spans": [4, 8, 12] """),
        ("100 points of 4 frames", """ "frames": [4], "repeats": 100 """),
    ];

    public string Name => "sweep";

    public string Summary => "Throughput of nft sweep on 2 cores against 1, best of 3. Arguments: flags for it, such as --set modem.scheme=ofdm.";

    public void Run(string[] arguments)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("nft-sweep-");
        try
        {
            Console.WriteLine("| Sweep | 1 core (s) | 2 cores (s) | Ratio |\n| --- | --- | --- | --- |");
            string config = Path.Combine(folder.FullName, "sweep.json");
            foreach (var (name, axes) in Cases)
            {
                File.WriteAllText(config, $$"""{ "sweep": { {{axes}} } }""");
                var times = Enumerable.Range(0, Runs).Select(_ => (One: Seconds(config, 1, arguments), Two: Seconds(config, 2, arguments))).ToList();
                double one = times.Min(time => time.One), two = times.Min(time => time.Two);
                Console.WriteLine($"| {name} | {one:0.00} | {two:0.00} | {one / two:0.00} |");
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static double Seconds(string config, int threads, string[] flags)
    {
        string output = Path.Combine(Path.GetDirectoryName(config)!, Path.GetRandomFileName());
        using var error = new StringWriter();
        var clock = Stopwatch.StartNew();
        int exitCode = App.RunAsync(["sweep", config, "-o", output, "--threads", $"{threads}", .. flags], TextWriter.Null, error).GetAwaiter().GetResult();
        return exitCode == 0 ? clock.Elapsed.TotalSeconds : throw new InvalidOperationException(error.ToString());
    }
}
