using Nft.Core.Tests.References;

namespace Nft.Bench.Transforms;

/// <summary>What a second polarization costs the forward transform. Each signal is also spread over both, which keeps its spectrum.</summary>
internal sealed class DualForwardBenchmark : IBenchmark
{
    public string Name => "forward-dual";

    public string Summary => "the forward transform of two polarizations beside that of one";

    public void Run(string[] arguments)
    {
        var pulse = new SechPulse(5.4, Shift: 3);
        Signal sech = pulse.Sample(new Grid(-32, 32, 1024));
        var continuous = new ForwardOptions { Xi = new Grid(-10, 10, 1024), Part = SpectrumPart.Continuous, Threads = 1 };
        ForwardOptions discrete = continuous with { Part = SpectrumPart.Discrete };
        Console.WriteLine("| Job | One polarization, ms | Two | Ratio |\n| --- | --- | --- | --- |");
        Row("a and b of 5.4 sech(t) exp(-6it)", sech, continuous);
        Row("the same by `spps`", sech, continuous with { Method = TransformMethod.Spps });
        Row("its eigenvalues", sech, discrete);
        Row("the same from guesses, to 1e-4", sech, discrete with { EigenvalueGuesses = pulse.Eigenvalues, Tolerance = 1e-4 });
        foreach (int samples in (int[])[512, 4096, 65_536])
        {
            var frame = new NoisyFrame(samples, samplesPerCarrier: 8);
            Row($"b of a noisy frame of {samples:N0} samples, to 1e-4", frame.Signal,
                continuous with { Xi = frame.Carriers, Tolerance = 1e-4, BoundsSamplingError = true });
        }
    }

    private static void Row(string name, Signal signal, ForwardOptions options)
    {
        // Long enough for the runtime to have recompiled the hot code.
        const double BudgetSeconds = 3;
        Signal Times(Complex share) => new(signal.Grid, [.. signal.Samples.Select(sample => share * sample)]);
        var spread = new DualSignal(Times(0.6), Times(new Complex(0, 0.8)));
        double one = Timing.BestOnOneThread(() => NonlinearFourier.Forward(signal, options), BudgetSeconds);
        double two = Timing.BestOnOneThread(() => NonlinearFourier.ForwardDual(spread, options), BudgetSeconds);
        Console.WriteLine($"| {name} | {one:G3} | {two:G3} | {two / one:F1} |");
    }
}
