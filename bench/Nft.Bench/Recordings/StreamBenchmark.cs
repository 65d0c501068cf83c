using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using Nft.Cli;

namespace Nft.Bench.Recordings;

/// <summary>Converts recordings of growing length, each in a process of its own so that its peak memory is its own.</summary>
internal sealed class StreamBenchmark : IBenchmark
{
    private const string Child = "--child";

    public string Name => "stream";

    public string Summary => "Peak memory and time of nft convert on binary recordings of up to 1 GB. Argument: another size in MB.";

    public void Run(string[] arguments)
    {
        if (arguments is [Child, .. var command])
        {
            var clock = Stopwatch.StartNew();
            int exitCode = App.RunAsync(command, TextWriter.Null, Console.Error).GetAwaiter().GetResult();
            Console.Write(exitCode == 0 ? $"{clock.ElapsedMilliseconds} {Process.GetCurrentProcess().PeakWorkingSet64}" : "");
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
        string program = Path.Combine(AppContext.BaseDirectory, "Nft.Bench.dll");
        string[] rate = input.EndsWith(".cf64", StringComparison.Ordinal) ? ["--sample-rate", "80e9"] : [];
        string[] arguments = [program, Name, Child, "convert", input, "-o", output, .. rate];
        using Process child = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })!;
        string[] report = child.StandardOutput.ReadToEnd().Split(' ');
        child.WaitForExit();
        if (report is not [var milliseconds, var peakBytes])
        {
            throw new InvalidOperationException($"Converting {input} failed.");
        }

        double seconds = double.Parse(milliseconds, CultureInfo.InvariantCulture) / 1000;
        double peak = double.Parse(peakBytes, CultureInfo.InvariantCulture) / (1 << 20);
        Console.WriteLine(FormattableString.Invariant(
            $"| {Path.GetExtension(input)} to {Path.GetExtension(output)} | {megabytes} | {seconds:F2} | {seconds * 1024 / megabytes:F2} | {peak:F0} |"));
    }
}
