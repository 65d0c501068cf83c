using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Nft.Pipeline.Captures;
using Nft.Pipeline.Configuration;

namespace Nft.Bench.Recordings;

/// <summary>Decodes recordings of growing length. The scheme is OFDM, so that the time is the streaming's and not the transform's.</summary>
internal sealed class CaptureBenchmark : IBenchmark
{
    private const string Config = """{ "frames": 200, "fiber": { "spans": 0 }, "modem": { "scheme": "ofdm", "constellation": "qpsk" } }""";
    private const double SampleRate = 80e9, StatedRate = SampleRate * (1 - 30e-6), OffsetHz = 200e6;

    public string Name => "capture";

    public string Summary => "Peak memory and time of nft process on float32 I/Q recordings of up to 1 GB. Argument: another size in MB.";

    public void Run(string[] arguments)
    {
        if (ToolProcess.Serve(arguments))
        {
            return;
        }

        int largest = arguments is [var size] ? int.Parse(size, CultureInfo.InvariantCulture) : 1024;
        DirectoryInfo folder = Directory.CreateTempSubdirectory("nft-capture-");
        try
        {
            string config = Path.Combine(folder.FullName, "link.json"), input = Path.Combine(folder.FullName, "capture.cf32");
            File.WriteAllText(config, Config);
            Signal pattern = Capture.Generate(LinkConfig.Parse(Config), new CaptureOptions(), CancellationToken.None).Resample(SampleRate).Field[0];
            Console.WriteLine("| Recording (MB) | Frames | Bit errors | Time (s) | s per GB | Peak memory (MB) |\n| --- | --- | --- | --- | --- | --- |");
            foreach (int megabytes in (int[])[largest / 4, largest / 2, largest])
            {
                Extend(input, pattern, megabytes);
                var (seconds, peak) = ToolProcess.Measure(
                    this, "process", input, "--sample-rate", StatedRate.ToString(CultureInfo.InvariantCulture), "--config", config, "-o", folder.FullName);
                JsonNode result = JsonNode.Parse(File.ReadAllText(Path.Combine(folder.FullName, "result.json")))!;
                Console.WriteLine(FormattableString.Invariant(
                    $"| {megabytes} | {result["frames"]} | {result["bitErrors"]} | {seconds:F2} | {seconds * 1024 / megabytes:F2} | {peak:F0} |"));
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Continues the repeating pattern, with a frequency offset and some noise, until the file has its size.</summary>
    private static void Extend(string path, Signal pattern, int megabytes)
    {
        var random = new Random(megabytes);
        var megabyte = new float[1 << 18];
        Complex turn = Complex.FromPolarCoordinates(1, Math.Tau * OffsetHz / SampleRate);
        using var file = new FileStream(path, FileMode.Append);
        for (long sample = file.Position / 8; file.Position < (long)megabytes << 20;)
        {
            Complex carrier = Complex.FromPolarCoordinates(30, Math.Tau * OffsetHz / SampleRate * sample);
            for (int i = 0; i < megabyte.Length; i += 2, carrier *= turn)
            {
                Complex value = pattern.Samples[(int)((sample++ + 54321) % pattern.Samples.Length)] * carrier;
                (megabyte[i], megabyte[i + 1]) = ((float)value.Real + random.NextSingle() / 4, (float)value.Imaginary + random.NextSingle() / 4);
            }

            file.Write(MemoryMarshal.AsBytes(megabyte.AsSpan()));
        }

        file.Flush(flushToDisk: true);
    }
}
