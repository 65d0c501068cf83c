using MathNet.Numerics;
using Nft.Fiber;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using static Nft.Pipeline.Tests.Links.LinkRuns;

namespace Nft.Pipeline.Tests.Links;

public sealed class PolarizationLinkTests
{
    private const string Two = "modem.polarizations=2 receiver.detection=matched ";

    [Theory]
    [InlineData("b")]
    [InlineData("ofdm")]
    public void EachPolarizationHasHalfThePowerAndAllTheNoise(string scheme)
    {
        LinkResult result = Run(Two + $"modem.scheme={scheme} fiber.gammaPerWKm=0 fiber.pmdPsPerRootKm=0.1 frames=48");
        double expected = LinearEvmDb(-10 - 10 * Math.Log10(2), AmplifierNoise, 1);
        Assert.All(result.Polarization!.EvmDb, evm => Assert.Equal(expected, evm, 0.3));
        Assert.Equal(-10, result.LaunchPowerDbm, 0.1);
        Assert.Equal(2 * 64 * 4 / 6.0, result.BitRateGbps, 1e-9);
        Assert.Equal(result.Ber, result.Polarization.Ber.Average(), 1e-12);
    }

    [Theory]
    [InlineData("modem.scheme=b", -30)]
    [InlineData("modem.scheme=b fiber.beta2Ps2PerKm=5.75 channel.model=spectral", -30)]
    [InlineData("modem.scheme=b channel.model=spectral transmitter.bandwidthGHz=50 receiver.method=spps", -30)]
    [InlineData("modem.scheme=reflection modem.launchPowerDbm=-13", -25)]
    [InlineData("modem.scheme=joint", -30)]
    [InlineData("modem.scheme=eigenvalues modem.constellation=qpsk modem.launchPowerDbm=-16", -25)]
    [InlineData("modem.scheme=eigenvalues modem.solitons.keying=on-off modem.launchPowerDbm=-18 frames=12", -20)]
    [InlineData("modem.scheme=ofdm receiver.compensation=back-propagation", -35)]
    [InlineData("modem.scheme=nyquist modem.launchPowerDbm=-15 receiver.equalizer=true receiver.trainingFrames=6", -35)]
    public void EverySchemeUndoesTheRotationAndThePmd(string settings, double worstEvmDb)
    {
        LinkResult result = Run(Two + "frames=4 fiber.spans=4 fiber.pmdPsPerRootKm=0.3 amplifier.noise=false " + settings);
        Assert.Equal(0, result.BitErrors);
        Assert.All(result.Polarization!.EvmDb, evm => Assert.InRange(evm, double.NegativeInfinity, worstEvmDb));
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void TheReportedRotationAndDelayAreTheChannels(int seed)
    {
        string settings = Two + $"seed={seed} frames=1 fiber.gammaPerWKm=0 fiber.pmdPsPerRootKm=0.2 amplifier.noise=false modem.scheme=ofdm";
        PolarizationResult found = Run(settings).Polarization!;

        // The first moments of an impulse response give the delay: its Stokes vector has half the length of the two arrival times' distance.
        LinkConfig fiber = Config(settings + " fiber.beta2Ps2PerKm=0");
        var times = new Grid(-8e-9, 8e-9, 512);
        Signal pulse = Signal.FromFunction(times, t => Math.Exp(-Math.Pow(t / 1e-9, 2)));
        (Complex X, Complex Y)[] states = [(1, 0), (1, 1), (1, Complex.ImaginaryOne)];
        double[] arrivals = [.. states.Select(state => Arrival(Link.PropagateDual(new(Times(pulse, state.X), Times(pulse, state.Y)), fiber)))];
        Assert.Equal(2e12 * Math.Sqrt(arrivals.Sum(time => time * time)), found.DifferentialDelayPs, 0.1);

        Jones rotation = Jones.Random(new RandomStream(seed, RandomPurpose.Rotation, 0));
        Assert.Equal(rotation.YX.MagnitudeSquared(), Math.Pow(double.SinPi(found.RotationDegrees / 180), 2), 1e-3);

        static Signal Times(Signal signal, Complex factor) => new(signal.Grid, [.. signal.Samples.Select(sample => sample * factor)]);

        static double Arrival(DualSignal field)
        {
            double[] power = [.. field.X.Samples.Zip(field.Y.Samples, (x, y) => x.MagnitudeSquared() + y.MagnitudeSquared())];
            return field.Grid.Zip(power, (t, weight) => t * weight).Sum() / power.Sum();
        }
    }

    [Fact]
    public void AtHighPowerTheTwoCoefficientsShareOneBound()
    {
        LinkResult result = Run(Two + "frames=1 fiber.spans=1 modem.frameNs=12 modem.launchPowerDbm=-11 amplifier.noise=false");
        Normalization units = result.Config.ToNormalization();
        var launched = new DualSignal(units.ToNormalized(result.Snapshot!.Sent), units.ToNormalized(result.Snapshot.Sent2!));

        // At its center, a carrier's energy -ln(1 - |b1|² - |b2|²) is in proportion to that of its two symbols together.
        double[] centers = [.. Enumerable.Range(0, 64).Select(k => (k - 31.5) * 0.5e9 * Math.PI * units.TimeScaleSeconds)];
        ContinuousSpectrum b = NonlinearFourier.ForwardDual(launched, new() { Xi = centers, Part = SpectrumPart.Continuous, Tolerance = 1e-5 }).Continuous!;
        double[] ratios = [.. result.Snapshot.SentSymbols.Chunk(2).Select((pair, k) =>
            -Math.Log(1 - b.B[k].MagnitudeSquared() - b.B2[k].MagnitudeSquared()) / pair.Sum(symbol => symbol.MagnitudeSquared()))];
        Assert.InRange(ratios.Average(), 0.5, 3);
        Assert.All(ratios, ratio => Assert.Equal(1, ratio / ratios.Average(), 0.1));
    }

    [Fact]
    public void WanderingLasersAreTrackedInBothPolarizations()
    {
        const string Link = Two + "modem.scheme=ofdm fiber.gammaPerWKm=0 fiber.pmdPsPerRootKm=0.1 frames=96 ";
        LinkResult wandering = Run(Link + "transmitter.linewidthKHz=100 receiver.linewidthKHz=100 receiver.frequencyOffsetMHz=5");
        Assert.Equal(Run(Link).EvmDb, wandering.EvmDb, 0.4);
    }

    [Theory]
    [InlineData("seed=13")]
    [InlineData("seed=14")]
    [InlineData("seed=14 transmitter.linewidthKHz=10")]
    [InlineData("seed=15 transmitter.linewidthKHz=10")]
    public void PilotsThatAreEqualOrOrthogonalStillShowTheRotation(string settings)
    {
        // BPSK on one carrier has only the states (1, 1) and (1, -1), apart from their sign.
        LinkResult result = Run(Two + "modem.scheme=ofdm modem.carriers=1 modem.constellation=bpsk modem.launchPowerDbm=-22 fiber.gammaPerWKm=0 " + settings);
        Assert.InRange(result.EvmDb, double.NegativeInfinity, -20);
    }

    [Fact]
    public void TheCountsDoNotDependOnTheThreads()
    {
        const string Link = "modem.polarizations=2 receiver.detection=fit receiver.fitRounds=1 modem.overlap=true modem.carriers=16 modem.frameNs=2 "
            + "fiber.spans=6 fiber.pmdPsPerRootKm=0.2 receiver.osnrDb=8 frames=10";
        LinkResult one = Run(Link), three = Run(Link, new LinkOptions { Threads = 3 });
        Assert.Equal((10, one.BitErrors, one.EvmDb), (three.Frames, three.BitErrors, three.EvmDb));
        Assert.True(one.BitErrors > 0);
    }

    [Fact]
    public void ASchemeOfOnePolarizationIsRunOnEach()
    {
        const string Settings = Two + "modem.scheme=ofdm frames=4 fiber.spans=2";
        LinkResult wrapped = Run(Settings, new LinkOptions { Scheme = context => Link.CreateScheme(Config(Settings), context) });
        Assert.Equal(Run(Settings).EvmDb, wrapped.EvmDb);
        LinkConfig bound = Config(Two + "modem.carriers=4");
        Assert.Contains("binds two together", Assert.Throws<InvalidInputException>(() => Link.CreateScheme(bound, Link.Calibrate(bound))).Message);
    }
}
