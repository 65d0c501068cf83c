using Nft.Bench.Transforms;
using Nft.Core.Tests.References;

namespace Nft.Bench.Releases;

/// <summary>The inverse transform, alone and as a link's transmitter.</summary>
internal sealed class InverseRows : IReleaseRows
{
    // The transmitter of configs/le2017.jsonc; that of configs/default.jsonc is the default.
    private static readonly string[] Le2017 =
    [
        "modem.scheme=reflection", "modem.mapping=linear", "modem.timeScalePs=400", "modem.burstDelayNs=1.5", "modem.launchPowerDbm=-9.3",
        "transmitter.bandwidthGHz=34",
    ];

    public IEnumerable<ReleaseRow> Rows =>
    [
        Transmitter("the default link's transmitter, a frame", 48, []),
        Transmitter("the transmitter of le2017, a frame", 48, Le2017),
        Transmitter("the default link's transmitter by `spps`, a frame", 4, ["transmitter.method=spps"]),
        Sech("inverse of 0.4 sech t to 1e-6", new(0.4), 1e-6),
        Sech("inverse of (5+π/7) sech t to 1e-5", new(5 + Math.PI / 7), 1e-5),
        Solitons(32, 32, 1e-11),
        Solitons(64, 8, 1e-9),
        Frame(4096),
        Frame(40_960),
        Frame(409_600),
    ];

    private static ReleaseRow Transmitter(string name, int frames, string[] settings) => LinkStage.Row(name, "transmitter", frames, settings);

    private static ReleaseRow Sech(string name, SechPulse pulse, double tolerance) =>
        ReleaseRow.Timed(name, () => Inverse(pulse.Spectrum(new Grid(-30, 30, 4000)), new Grid(-32, 32, 1024), tolerance));

    private static ReleaseRow Solitons(int count, double reach, double tolerance) => ReleaseRow.Timed($"inverse of {count} solitons on 4096 samples", () =>
    {
        var pulse = new SechPulse(count);
        return Inverse(new Spectrum(null, new(pulse.Eigenvalues, pulse.NormingConstants)), new Grid(-reach, reach, 4096), tolerance);
    });

    private static ReleaseRow Frame(int samples) => ReleaseRow.Timed($"inverse of a noisy frame of {samples:N0} samples", () =>
    {
        Signal frame = new NoisyFrame(samples, samplesPerCarrier: 64).Signal;
        var options = new ForwardOptions { Xi = new Grid(-4, 4, samples), Part = SpectrumPart.Continuous, Tolerance = 1e-8 };
        return (frame.Grid.First, frame.Grid.Last, B: NonlinearFourier.Forward(frame, options).Continuous!.B.ToArray());
    }, input => Inverse(new Spectrum(new ContinuousSpectrum(new Grid(-4, 4, samples), input.B)), new Grid(input.First, input.Last, samples), 1e-6));

    private static Action Inverse(Spectrum spectrum, Grid times, double tolerance) =>
        () => NonlinearFourier.Inverse(spectrum, times, new() { Tolerance = tolerance, Threads = 1 });
}
