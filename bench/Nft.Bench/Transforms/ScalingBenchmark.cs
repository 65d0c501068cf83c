using System.Globalization;
using Nft.Vectors;

namespace Nft.Bench.Transforms;

/// <summary>How time and memory grow with the length of a noisy frame.</summary>
internal sealed class ScalingBenchmark : IBenchmark
{
    public string Name => "scaling";

    public string Summary => "time and memory of both transforms, from 4,096 to 409,600 samples";

    public void Run(string[] arguments)
    {
        Console.WriteLine(
            "| Samples | Carriers | Forward ms | MB | Inverse ms | MB | Round-trip error |\n| --- | --- | --- | --- | --- | --- | --- |");
        double[] previous = [];
        foreach (int samples in (int[])[4096, 40_960, 409_600])
        {
            var frame = new NoisyFrame(samples, samplesPerCarrier: 64);
            var forward = new ForwardOptions { Xi = new Grid(-4, 4, samples), Part = SpectrumPart.Continuous, Tolerance = 1e-6, Threads = 1 };
            var inverse = new InverseOptions { Tolerance = 1e-6, Threads = 1 };

            // Noise breeds a few solitons, and the signal does not come back without them.
            Spectrum spectrum = NonlinearFourier.Forward(frame.Signal, new ForwardOptions { Xi = forward.Xi, Tolerance = 1e-8 });
            Signal back = NonlinearFourier.Inverse(spectrum, frame.Signal.Grid, inverse);
            var radiation = new Spectrum(spectrum.Continuous);
            double[] costs =
            [
                .. Measure(() => NonlinearFourier.Forward(frame.Signal, forward)),
                .. Measure(() => NonlinearFourier.Inverse(radiation, frame.Signal.Grid, inverse)),
            ];
            IEnumerable<string> cells = costs.Select((cost, i) => cost.ToString(cost < 100 ? "G3" : "F0", CultureInfo.InvariantCulture) + (previous.Length > 0 ? $" (×{cost / previous[i]:F1})" : ""));
            double error = back.Samples.Zip(frame.Signal.Samples, (x, y) => (x - y).Magnitude).Max();
            Console.WriteLine($"| {samples:N0} | {frame.Carriers.Count:N0} | {string.Join(" | ", cells)} | {error:0.0e0} |");
            previous = costs;
        }
    }

    /// <summary>The time in ms, and the working memory plus all managed allocation in MB.</summary>
    private static double[] Measure(Action transform)
    {
        double milliseconds = Timing.Best(transform, 2);
        Scratch.ResetPeak();
        long before = GC.GetAllocatedBytesForCurrentThread();
        transform();
        return [milliseconds, (Scratch.PeakBytes + GC.GetAllocatedBytesForCurrentThread() - before) / 1e6];
    }
}
