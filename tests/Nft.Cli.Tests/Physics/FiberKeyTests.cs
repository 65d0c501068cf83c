using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using Nft.Pipeline.Recordings;

namespace Nft.Cli.Tests.Physics;

/// <summary>Follows each key of the fiber and its amplifiers to a formula. Nothing here undoes the fiber, so a shared error cannot cancel.</summary>
public sealed class FiberKeyTests : IDisposable
{
    private const double Light = 299_792_458;

    private readonly Tool tool = new();

    public static TheoryData<string> Spans =>
    [
        "fiber.lossDbPerKm=0.17 fiber.spanKm=60 amplifier.noiseFigureDb=5.5 fiber.carrierTHz=229",
        "fiber.lossProfileDbPerKm=[0.4,0.1,0.2]",
        "amplifier.kind=distributed amplifier.noiseFigureDb=6",
        "amplifier.kind=raman amplifier.pumpLossDbPerKm=0.3",
        "amplifier.kind=raman amplifier.forwardPumpShare=0.8",
        "amplifier.kind=raman amplifier.forwardPumpShare=0.3 amplifier.ramanGainShare=0.4 amplifier.noiseFigureDb=7",
    ];

    public void Dispose() => tool.Dispose();

    /// <summary>The group delay at the optical detuning Ω is (β2 Ω + β3 Ω²/2) L, and exp(+2πi f t) has Ω = -2πf.</summary>
    [Theory]
    [InlineData(-21.7, 0, 20e9)]
    [InlineData(8, 0, -35e9)]
    [InlineData(0, 2, 40e9)]
    [InlineData(-1, -3, -40e9)]
    public void APulseArrivesAfterItsGroupDelay(double beta2, double beta3, double frequency)
    {
        double detuning = -Math.Tau * frequency * 1e-12, spread = 1 / (2.0 * 40 * 40);
        double expected = (beta2 * detuning + beta3 * (detuning * detuning + spread) / 2) * 3 * 50;
        Assert.Equal(expected, DelayPs($"fiber.beta2Ps2PerKm={beta2} fiber.beta3Ps3PerKm={beta3}", frequency), 1e-3);
    }

    /// <summary>D is the delay per wavelength, so where it is positive the longer wavelength arrives later.</summary>
    [Theory]
    [InlineData(193.1)]
    [InlineData(229)]
    public void APositiveFrequencyIsTheLongerWavelength(double carrierTHz)
    {
        double longerNm = 1e9 * (Light / (carrierTHz * 1e12 - 20e9) - Light / (carrierTHz * 1e12));
        Assert.Equal(17 * longerNm * 3 * 50, DelayPs($"fiber.dispersionPsPerNmKm=17 fiber.carrierTHz={carrierTHz}", 20e9), 0.1);
    }

    [Theory]
    [MemberData(nameof(Spans))]
    public void ThePowerAlongASpanFollowsItsLossAndItsPumps(string settings)
    {
        var (config, span) = Solve(settings);
        foreach (double share in new[] { 0.25, 0.75 })
        {
            Complex field = Propagate(Steady(0.01, 8), settings, "--periodic", $"--distance={(1 + share) * config.Fiber.SpanKm}").Samples[0];
            Assert.Equal(1, Math.Pow(field.Magnitude / 0.01, 2) / span.Power(share), 1e-4);
        }
    }

    [Theory]
    [MemberData(nameof(Spans))]
    public void TheKerrPhaseIsGammaTimesThePowerAlongTheLink(string settings)
    {
        const double Watts = 1e-4;
        settings += " fiber.gammaPerWKm=1.3 fiber.spans=2 modem.timeScalePs=50";
        var (config, span) = Solve(settings);
        Complex field = Propagate(Steady(Math.Sqrt(Watts), 8), settings, "--periodic").Samples[0];
        Assert.Equal(Math.Sqrt(Watts), field.Magnitude, 1e-8);
        Assert.Equal(1, field.Phase / (1.3 * Watts * 2 * span.EffectiveKm), 1e-3);

        // P0 = |β2| / (γ1 Ts²), with γ averaged over the same profile.
        Assert.Equal(1, config.ToNormalization().PowerScaleWatts * 1.3 * span.EffectiveKm / config.Fiber.SpanKm * 50 * 50 / 5.75, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Spans))]
    public async Task TheNoiseThatArrivesAndTheOsnrFollowTheAmplifiers(string settings)
    {
        settings += " fiber.gammaPerWKm=0 fiber.spans=3 modem.scheme=ofdm frames=64 receiver.windowNs=6 receiver.bandwidthGHz=60";
        var (config, span) = Solve(settings);
        Signal noise = Propagate(Steady(0, 1 << 14), settings, "--periodic", "--noise");
        Assert.Equal(1, noise.Samples.Average(sample => Math.Pow(sample.Magnitude, 2)) * noise.Grid.Step / (3 * span.Noise), 0.03);

        // Each carrier has a 64th of a frame's energy, and takes in the noise of three times its 2 ns burst.
        LinkResult result = await Link.RunAsync(config);
        double watts = Math.Pow(10, result.LaunchPowerDbm / 10 - 3);
        Assert.Equal(10 * Math.Log10(watts / (3 * span.Noise * 2 * 12.5e9)), result.OsnrDb!.Value, 0.1);
        Assert.Equal(10 * Math.Log10(3 * (3 * span.Noise) / (watts * 6e-9 / 64)), result.EvmDb, 0.25);
    }

    private static Signal Steady(double amplitude, int count) => Signal.FromFunction(Grid.FromStep(0, 1e-11, count), _ => amplitude);

    private static (LinkConfig Config, SpanEquations Span) Solve(string settings)
    {
        var config = LinkConfig.Parse("{}", settings.Split(' '));
        return (config, new SpanEquations(config.Fiber, config.Amplifier));
    }

    /// <summary>The center of a Gaussian pulse of 40 ps after three linear spans of 50 km.</summary>
    private double DelayPs(string settings, double frequency)
    {
        var pulse = Signal.FromFunction(
            new Grid(-1.5e-9, 1.5e-9, 1024), t => Complex.FromPolarCoordinates(0.01 * Math.Exp(-Math.Pow(t / 40e-12, 2) / 2), Math.Tau * frequency * t));
        Signal far = Propagate(pulse, settings + " fiber.gammaPerWKm=0 fiber.spans=3 fiber.spanKm=50");
        double[] power = [.. far.Samples.Select(sample => Math.Pow(sample.Magnitude, 2))];
        return 1e12 * far.Grid.Zip(power, (t, weight) => t * weight).Sum() / power.Sum();
    }

    private Signal Propagate(Signal signal, string settings, params string[] flags)
    {
        string input = tool.PathOf("in.npz"), output = tool.PathOf("out.npz"), config = tool.PathOf("link.json");
        WaveformFile.Write(input, signal);
        File.WriteAllText(config, "{}");
        Tool.Succeed(["propagate", input, "-o", output, "--config", config, .. settings.Split(' ').Select(setting => $"--set={setting}"), .. flags]);
        return WaveformFile.Read(output);
    }
}
