using System.Diagnostics;

namespace Nft.Bench.Sweeps;

/// <summary>Times sweeps as whole processes, reports included, on one core and on two.</summary>
internal sealed class SweepBenchmark : IBenchmark
{
    private const int Runs = 3;

    private static readonly (string Name, string Axes)[] Cases =
    [
        ("2 unequal points", """ "frames": [1500, 4500] """),
        ("12 points of 500 frames", """ "frames": [500], "modem.launchPowerDbm": "-16:-10:4", "fiber.spans": [4, 8, 12] """),
        ("300 points of 4 frames", """ "frames": [4], "repeats": 300 """),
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

    private static double Seconds(string config, int cores, string[] flags)
    {
        string output = Path.Combine(Path.GetDirectoryName(config)!, Path.GetRandomFileName());
        if (!OperatingSystem.IsLinux() && !OperatingSystem.IsWindows())
        {
            return ToolProcess.Time(["sweep", config, "-o", output, "--threads", $"{cores}", .. flags]);
        }

        // The child inherits this. With --threads 1 alone, its compiler and collector would still have a second core.
        using var self = Process.GetCurrentProcess();
        nint allowed = self.ProcessorAffinity, lowest = allowed & -allowed, rest = allowed ^ lowest;
        self.ProcessorAffinity = cores == 1 ? lowest : lowest | (rest & -rest);
        try
        {
            return ToolProcess.Time(["sweep", config, "-o", output, .. flags]);
        }
        finally
        {
            self.ProcessorAffinity = allowed;
        }
    }
}
