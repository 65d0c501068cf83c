using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using static System.FormattableString;

namespace Nft.Bench.Links;

/// <summary>Speed and accuracy of the default link. Arguments are settings of the form key.path=value.</summary>
internal sealed class LinkBenchmark : IBenchmark
{
    private const int Frames = 400, Repeats = 3;

    private static readonly string[] Tight = ["channel.tolerance=1e-8", "transmitter.tolerance=1e-8", "receiver.tolerance=1e-8"];

    public string Name => "link";

    public string Summary => "The default link: time a frame and a stage, allocation and accuracy. Takes key.path=value settings.";

    public void Run(string[] arguments)
    {
        Simulate(0, arguments);
        PrintSpeed(arguments);
        PrintAccuracy(arguments);
    }

    private static LinkResult Simulate(int threads, string[] settings) =>
        Link.RunAsync(LinkConfig.Parse($"{{ \"frames\": {Frames} }}", settings), new LinkOptions { Threads = threads }).GetAwaiter().GetResult();

    private static void PrintSpeed(string[] settings)
    {
        Console.WriteLine($"Best of {Repeats} runs of {Frames} frames, setup included. Stages are in ms a frame, added up over the threads.\n");
        Console.WriteLine("| Threads | ms a frame | Stages | Bit errors |\n| --- | --- | --- | --- |");
        foreach (int threads in (int[])[1, 2])
        {
            LinkResult best = Enumerable.Range(0, Repeats).Select(_ => Simulate(threads, settings)).MinBy(result => result.Seconds)!;
            string stages = string.Join(", ", best.StageSeconds.Where(stage => !stage.Key.Contains('.', StringComparison.Ordinal))
                .Select(stage => Invariant($"{stage.Key} {1e3 * stage.Value / best.Frames:0.00}")));
            Console.WriteLine(Invariant($"| {threads} | {1e3 * best.Seconds / best.Frames:0.00} | {stages} | {best.BitErrors} |"));
        }

        // The difference between two lengths of run leaves out the setup.
        double perFrame = (Allocated(2 * Frames) - Allocated(Frames)) / (1024.0 * Frames);
        Console.WriteLine(Invariant($"\nManaged allocation: {perFrame:0.0} KiB a frame.\n"));

        long Allocated(int frames)
        {
            long before = GC.GetTotalAllocatedBytes(precise: true);
            Simulate(1, [.. settings, $"frames={frames}"]);
            return GC.GetTotalAllocatedBytes(precise: true) - before;
        }
    }

    private static void PrintAccuracy(string[] settings)
    {
        Console.WriteLine("| Noise | EVM in dB | With all tolerances at 1e-8 | Change |\n| --- | --- | --- | --- |");
        foreach (string noise in (string[])["true", "false"])
        {
            string[] usual = [.. settings, "frames=64", $"amplifier.noise={noise}"];
            double evm = Simulate(0, usual).EvmDb, exact = Simulate(0, [.. usual, .. Tight]).EvmDb;
            Console.WriteLine(Invariant($"| {noise} | {evm:0.000} | {exact:0.000} | {evm - exact:0.0000} |"));
        }
    }
}
