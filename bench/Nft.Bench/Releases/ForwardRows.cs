using Nft.Bench.Transforms;
using Nft.Core.Tests.References;

namespace Nft.Bench.Releases;

/// <summary>The forward transform, alone and as a link's receiver.</summary>
internal sealed class ForwardRows : IReleaseRows
{
    private const int LinkFrames = 12;

    private static readonly ForwardOptions Continuous = new() { Xi = new Grid(-10, 10, 1024), Part = SpectrumPart.Continuous };

    public IEnumerable<ReleaseRow> Rows =>
    [
        Receiver("fast"),
        Receiver("spps"),
        Forward("b of a noisy frame of 65,536 samples", () => new NoisyFrame(65_536, samplesPerCarrier: 8).Signal,
            new() { Xi = Grid.FromStep(-1, 2.0 / 8192, 8192), Part = SpectrumPart.Continuous, Tolerance = 1e-4 }),
        Forward("forward transform of a gas of 128 solitons",
            () => NonlinearFourier.Inverse(new Spectrum(null, Crowds.Gas(128)), new Grid(-384, 384, 16_384)), new()),
        Forward("forward transform of a train of 512 symbols", () => Crowds.NyquistTrain(512, 2.4), new()),
        Forward("a and b of 5.4 sech(t) exp(-6it) to 1e-6", Sech, Continuous with { Tolerance = 1e-6 }),
        Forward("a and b of 5.4 sech(t) exp(-6it) to 1e-9", Sech, Continuous),
        Forward("a and b of 5.4 sech(t) exp(-6it) to 1e-12", Sech, Continuous with { Tolerance = 1e-12 }),
        Forward("a and b of 5.4 sech(t) exp(-6it) by `spps`", Sech, Continuous with { Method = TransformMethod.Spps }),
        Forward("eigenvalues of 5.4 sech(t) exp(-6it)", Sech, new() { Part = SpectrumPart.Discrete }),
        Forward("a and b of a noisy frame of 40,960 samples to 1e-6", () => new NoisyFrame(40_960, samplesPerCarrier: 64).Signal,
            Continuous with { Xi = new Grid(-4, 4, 40_960), Tolerance = 1e-6 }),
        Forward("eigenvalues of a noisy frame of 8,192 samples to 1e-6", () => new NoisyFrame(8192, samplesPerCarrier: 8).Signal,
            new() { Part = SpectrumPart.Discrete, Tolerance = 1e-6 }),
        Forward("both parts of a noisy frame of 512 samples", () => new NoisyFrame(512, samplesPerCarrier: 8).Signal, new()),
        ReleaseRow.Timed("propagating 2.2 sech t to Z = 5", () => () => SplitStep.Propagate(new SechPulse(2.2).Sample(new Grid(-32, 32, 1024)), 5)),
    ];

    private static Signal Sech() => new SechPulse(5.4, Shift: 3).Sample(new Grid(-32, 32, 1024));

    private static ReleaseRow Receiver(string method) =>
        LinkStage.Row($"the default link's receiver by `{method}`, a frame", "receiver", LinkFrames, $"receiver.method={method}");

    private static ReleaseRow Forward(string name, Func<Signal> make, ForwardOptions options) => ReleaseRow.Timed(name, () => Unpack(make()), input =>
    {
        var signal = new Signal(new Grid(input.First, input.Last, input.Samples.Length), input.Samples);
        return () => NonlinearFourier.Forward(signal, options with { Threads = 1 });
    });

    private static (double First, double Last, Complex[] Samples) Unpack(Signal signal) => (signal.Grid.First, signal.Grid.Last, [.. signal.Samples]);
}
