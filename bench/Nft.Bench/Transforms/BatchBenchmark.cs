using Nft.Pipeline.Recordings;

namespace Nft.Bench.Transforms;

/// <summary>Transforms batches of growing size, each in a process of its own so that its peak memory is its own.</summary>
internal sealed class BatchBenchmark : IBenchmark
{
    private static readonly Grid Times = new(-16, 16, 256);

    public string Name => "batch";

    public string Summary => "Time and peak memory of nft forward --batch, on one thread and on all";

    public void Run(string[] arguments)
    {
        if (ToolProcess.Serve(arguments))
        {
            return;
        }

        DirectoryInfo folder = Directory.CreateTempSubdirectory("nft-batch-");
        try
        {
            string input = Path.Combine(folder.FullName, "rows.npz"), output = Path.Combine(folder.FullName, "spectra.npz");
            Console.WriteLine("| Signals | Threads | ms a signal | Peak memory (MB) |\n| --- | --- | --- | --- |");
            foreach (var (count, threads) in new[] { (20_000, 1), (20_000, Environment.ProcessorCount), (80_000, Environment.ProcessorCount) })
            {
                WritePulses(input, count);
                var (seconds, peak) = ToolProcess.Measure(this, "forward", input, "--batch", "--tolerance", "1e-5", "--threads", $"{threads}", "-o", output);
                Console.WriteLine(FormattableString.Invariant($"| {count} | {threads} | {1e3 * seconds / count:F2} | {peak:F0} |"));
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static void WritePulses(string path, int count)
    {
        var random = new Random(1);
        using var file = new ArrayFile(path);
        file.AddVector<double>("t", [.. Times]);
        ArrayFile.Rows<Complex> rows = file.AddRows<Complex>("q", Times.Count);
        for (int k = 0; k < count; k++)
        {
            // Each has two solitons.
            Complex height = Complex.FromPolarCoordinates(1.6 + 0.8 * random.NextDouble(), Math.Tau * random.NextDouble());
            rows.Append([.. Times.Select(t => height / Math.Cosh(t))]);
        }

        file.Complete();
    }
}
