using System.Globalization;
using System.Runtime.InteropServices;

namespace Nft.Bench.Recordings;

/// <summary>Converts recordings of growing length, each in a process of its own so that its peak memory is its own.</summary>
internal sealed class StreamBenchmark : IBenchmark
{
    public string Name => "stream";

    public string Summary => "Peak memory and time of nft convert on binary recordings of up to 1 GB. Argument: another size in MB.";

    public void Run(string[] arguments)
    {
        if (ToolProcess.Serve(arguments))
        {
            return;
        }

        int largest = arguments is [var size] ? int.Parse(size, CultureInfo.InvariantCulture) : 1024;
        DirectoryInfo folder = Directory.CreateTempSubdirectory("nft-stream-");
        try
        {
            Console.WriteLine("| Conversion | Input (MB) | Time (s) | s per GB | Peak memory (MB) |\n| --- | --- | --- | --- | --- |");
            foreach (int megabytes in (int[])[largest / 4, largest / 2, largest])
            {
                // Each output is the next input, so every step reads and writes the same amount.
                string input = Path.Combine(folder.FullName, "capture.cf64");
                WriteNoise(input, megabytes);
                foreach (string extension in (string[])[".npy", ".mat", ".sigmf-data", ".npy"])
                {
                    string output = Path.ChangeExtension(input, extension);
                    Convert(input, output, megabytes);
                    File.Delete(input);
                    input = output;
                }

                File.Delete(input);
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static void WriteNoise(string path, int megabytes)
    {
        var random = new Random(1);
        double[] megabyte = [.. Enumerable.Range(0, 1 << 17).Select(_ => random.NextDouble() - 0.5)];
        using FileStream file = File.Create(path);
        for (int i = 0; i < megabytes; i++)
        {
            file.Write(MemoryMarshal.AsBytes(megabyte.AsSpan()));
        }

        file.Flush(flushToDisk: true);
    }

    private void Convert(string input, string output, int megabytes)
    {
        string[] rate = input.EndsWith(".cf64", StringComparison.Ordinal) ? ["--sample-rate", "80e9"] : [];
        var (seconds, peak) = ToolProcess.Measure(this, ["convert", input, "-o", output, .. rate]);
        Console.WriteLine(FormattableString.Invariant(
            $"| {Path.GetExtension(input)} to {Path.GetExtension(output)} | {megabytes} | {seconds:F2} | {seconds * 1024 / megabytes:F2} | {peak:F0} |"));
    }
}
