using Nft.Pipeline.Links;
using static Nft.Pipeline.Tests.Links.LinkRuns;

namespace Nft.Pipeline.Tests.Links;

public class NonlinearLinkTests
{
    private const string Quiet = "amplifier.noise=false frames=4 ", Ideal = Quiet + "amplifier.kind=distributed receiver.bandwidthGHz=80 ";

    /// <summary>The figures come from an independent simulation with FNFT and a NumPy split-step.</summary>
    [Theory]
    [InlineData("split-step", -17.3, -9.6)]
    [InlineData("split-step", -12.2, -14.0)]
    [InlineData("split-step", -9.8, -15.1)]
    [InlineData("spectral", -17.3, -9.6)]
    [InlineData("spectral", -12.2, -14.0)]
    public void TheDefaultLinkMatchesAnIndependentSimulation(string model, double power, double evm)
    {
        LinkResult result = Run(FormattableString.Invariant($"frames=64 channel.model={model} modem.launchPowerDbm={power}"));
        Assert.Equal(evm, result.EvmDb, 0.5);
        Assert.Equal(power, result.LaunchPowerDbm, 0.15);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void TheDefaultLinkIsBelowTheThresholdOfHardDecisionFec() => Assert.InRange(Run("frames=200", new() { Threads = 2 }).Ber, 1e-3, 3.8e-3);

    [Fact]
    public void TheSpectralChannelIsCleanWithoutNoiseAndWithTheReceiverOnSpps()
    {
        LinkResult result = Run(Quiet + "channel.model=spectral receiver.method=spps modem.launchPowerDbm=-13");
        Assert.Equal(0, result.BitErrors);
        Assert.InRange(result.EvmDb, -300, -35);
    }

    /// <summary>The powers are low enough for the frame to hold the signal's tails.</summary>
    [Theory]
    [InlineData("modem.launchPowerDbm=-23")]
    [InlineData("modem.launchPowerDbm=-23 fiber.beta2Ps2PerKm=5.75")]
    [InlineData("modem.launchPowerDbm=-26 modem.carrierShape=raised-cosine modem.precompensation=1 modem.carriers=31")]
    [InlineData("modem.launchPowerDbm=-26 modem.mapping=linear modem.precompensation=0 modem.burstDelayNs=-0.5")]
    [InlineData("modem.launchPowerDbm=-25 modem.scheme=reflection")]
    [InlineData("modem.launchPowerDbm=-25 modem.scheme=reflection fiber.beta2Ps2PerKm=5.75 modem.burstDelayNs=0.5")]
    [InlineData("modem.launchPowerDbm=-16 modem.scheme=eigenvalues")]
    [InlineData("modem.launchPowerDbm=-16 modem.scheme=eigenvalues modem.solitons.keying=residues modem.solitons.eigenvalues.0.re=0.1")]
    [InlineData("modem.launchPowerDbm=-19 modem.scheme=eigenvalues modem.solitons.keying=on-off frames=16")]
    [InlineData("modem.launchPowerDbm=-17 modem.scheme=joint")]
    [InlineData("fiber.gammaPerWKm=0")]
    [InlineData("fiber.gammaPerWKm=0 fiber.spans=40 modem.scheme=reflection")]
    public void EverySchemeCrossesALosslessFiberUnharmed(string settings)
    {
        LinkResult result = Run(Ideal + settings);
        Assert.Equal((0, 0), (result.BitErrors, result.FailedFrames));
        Assert.InRange(result.EvmDb, -300, -40);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData("modem.scheme=b")]
    [InlineData("modem.scheme=b transmitter.bandwidthGHz=36")]
    [InlineData("modem.scheme=ofdm")]
    [InlineData("modem.scheme=eigenvalues modem.launchPowerDbm=-17")]
    public void BothChannelsDeliverTheSameWaveformOverALosslessFiber(string settings)
    {
        string link = Ideal + "frames=1 modem.launchPowerDbm=-21 " + settings;
        var solved = Run(link).Snapshot!.Received.Samples;
        var evolved = Run(link + " channel.model=spectral").Snapshot!.Received.Samples;
        Assert.InRange(solved.Zip(evolved, (x, y) => (x - y).Magnitude).Max() / solved.Max(x => x.Magnitude), 0, 5e-3);
    }

    [Fact]
    public void SplitStepAndSpectralEvolutionAgreeOnAPulseWithSolitonsAndRadiation()
    {
        Signal pulse = Signal.FromFunction(new Grid(-40, 40, 1281), t => Complex.FromPolarCoordinates(1.9 / Math.Cosh(t), 0.4 * t));
        Signal evolved = NonlinearFourier.Inverse(NonlinearFourier.Forward(pulse).Evolve(0.5), pulse.Grid);
        Assert.InRange(SplitStep.Propagate(pulse, 0.5).Samples.Zip(evolved.Samples, (x, y) => (x - y).Magnitude).Max(), 0, 1e-6);
    }

    [Fact]
    public void TheEigenvalueCorrectionAndTheWindowEachGainDecibels()
    {
        const string Solitons = "frames=24 modem.scheme=eigenvalues modem.launchPowerDbm=-2 modem.frameNs=1.5 modem.constellation=qpsk ";
        Assert.InRange(Run(Solitons).EvmDb - Run(Solitons + "receiver.eigenvalueCorrection=true").EvmDb, 2, 10);
        Assert.Equal(LinearEvmDb(-22, AmplifierNoise, 1.57), Run("frames=48 modem.launchPowerDbm=-22 receiver.windowNs=3").EvmDb, 0.4);
    }

    [Fact]
    public void AShortGuardLetsNeighborsInterfereAndIsReported()
    {
        const string Crowded = Quiet + "modem.launchPowerDbm=-20 modem.frameNs=2.2 modem.precompensation=0 ";
        LinkResult together = Run(Crowded), alone = Run(Crowded + "channel.model=spectral");
        Assert.Contains(together.Warnings, warning => warning.Contains("modem.frameNs", StringComparison.Ordinal));
        Assert.InRange(together.EvmDb, alone.EvmDb + 2, -5);
    }

    [Fact]
    public void APowerThatTheSchemeCannotReachIsLaunchedAndReported()
    {
        LinkResult result = Run(Quiet + "modem.carriers=4 modem.carrierShape=flat-top modem.mapping=rings modem.frameNs=16 modem.launchPowerDbm=-10");
        Assert.Equal(-10, result.LaunchPowerDbm, 0.5);
        Assert.Contains(result.Warnings, warning => warning.Contains("Linear gain", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("modem.scheme=eigenvalues fiber.beta2Ps2PerKm=3", "needs solitons")]
    [InlineData("modem.scheme=eigenvalues modem.timeScalePs=50 modem.launchPowerDbm=-10", "Set one of the two to null")]
    [InlineData("modem.scheme=joint modem.launchPowerDbm=-20", "solitons alone")]
    [InlineData("modem.mapping=linear", "only up to -20.0 dBm")]
    [InlineData("fiber.beta2Ps2PerKm=0", "without dispersion")]
    [InlineData("receiver.compensation=back-propagation", "is for modem.scheme ofdm")]
    public void SchemesThatDoNotSuitTheLinkAreRefused(string settings, string expected) =>
        Assert.Contains(expected, Assert.Throws<InvalidInputException>(() => LinkPlan.Validate(Config(settings))).Message, StringComparison.Ordinal);
}
