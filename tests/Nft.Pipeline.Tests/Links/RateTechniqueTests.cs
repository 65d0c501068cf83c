using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Nft.Modem.Schemes;
using Nft.Pipeline.Links;
using Nft.Pipeline.Tests.Physics;
using static Nft.Pipeline.Tests.Links.LinkRuns;

namespace Nft.Pipeline.Tests.Links;

public sealed class RateTechniqueTests
{
    private const string Matched = "receiver.detection=matched ", Quiet = "amplifier.noise=false frames=4 ";

    [Theory]
    [InlineData("frames=24", 0.7)]
    [InlineData("frames=12 fiber.beta2Ps2PerKm=5.75 modem.launchPowerDbm=-8", 0.7)]
    [InlineData("frames=8 modem.polarizations=2 modem.launchPowerDbm=-6.5", 0.7)]
    [InlineData("frames=22 modem.overlap=true modem.frameNs=2 modem.launchPowerDbm=-5", 0.7)]
    public void TheFitBeatsTheMatchedFilter(string link, double leastGainDb)
    {
        LinkResult matched = Run(Matched + link), fitted = Run("receiver.detection=fit " + link);
        Assert.Equal(matched.Frames, fitted.Frames);
        Assert.InRange(matched.EvmDb - fitted.EvmDb, leastGainDb, double.PositiveInfinity);
    }

    [Theory]
    [InlineData("modem.scheme=b")]
    [InlineData("modem.scheme=b modem.polarizations=2")]
    [InlineData("modem.scheme=b fiber.beta2Ps2PerKm=5.75 modem.mapping=linear")]
    [InlineData("modem.scheme=reflection")]
    [InlineData("modem.scheme=reflection modem.mapping=exponential")]
    [InlineData("modem.scheme=reflection fiber.beta2Ps2PerKm=5.75")]
    public void TheFitsGradientIsThatOfFiniteDifferences(string settings)
    {
        var design = new LinkDesign(Config(Matched + "fiber.spans=0 modem.carriers=8 modem.frameNs=16 modem.burstDelayNs=0 modem.launchPowerDbm=-25 "
            + "receiver.bandwidthGHz=20 transmitter.tolerance=1e-7 receiver.tolerance=1e-7 " + settings));
        var scheme = new LinkScheme(design, design.FirstContext(CancellationToken.None));
        var random = new Random(3);
        Complex[] Draw() => [.. scheme.Carriers.Select(_ => new Complex(Normal.Sample(random, 0, 0.7), Normal.Sample(random, 0, 0.7)))];
        Complex[] symbols = Draw();
        Signal[] still = scheme.Modulate(symbols), field = scheme.Modulate(Draw());
        double Product(int place, Complex step) => scheme.Modulate([.. symbols.Select((symbol, k) => k == place ? symbol + step : symbol)])
            .Zip(field, (q, e) => q.Samples.Zip(e.Samples, (x, y) => (Complex.Conjugate(x) * y).Real).Sum()).Sum();
        Complex[] steps = [1e-2, new(0, 1e-2)];
        double[] expected = [.. Enumerable.Range(0, symbols.Length).SelectMany(k => steps.Select(step => Product(k, step) - Product(k, -step)))];

        Signal[] nudged = [.. still.Zip(field, (q, e) => new Signal(q.Grid, [.. q.Samples.Zip(e.Samples, (x, y) => x + new Complex(0, 1e-3) * y)]))];
        double[] found = [.. scheme.Nonlinear!.Differentiate(still, nudged).SelectMany(slope => new[] { slope.Real, slope.Imaginary })];

        // The coordinates are exactly canonical in one polarization only.
        Assert.InRange(Correlation.Pearson(expected, found), design.Polarizations == 1 ? 0.995 : 0.95, 1);
    }

    [Fact]
    public void InALinearFiberTheFitHasNothingToAddToTheMatchedFilter()
    {
        LinkResult fitted = Run("receiver.detection=fit fiber.gammaPerWKm=0 frames=24");
        Assert.Equal(LinearEvmDb(-10, AmplifierNoise, 1), fitted.EvmDb, 0.3);
    }

    [Theory]
    [InlineData("matched")]
    [InlineData("centers")]
    public void WarpedCarriersNeedOnlyHalfTheGuard(string detection)
    {
        // Over this link, half of the dispersion spreads 32 GHz by 2.11 ns.
        string link = Quiet + $"receiver.detection={detection} fiber.beta2Ps2PerKm=-21.5 modem.carriers=128 modem.carrierSpacingGHz=0.25 modem.frameNs=5.2 ";
        LinkResult even = Run(link), warped = Run(link + "modem.carrierWarp=1");
        Assert.Contains("A modem.frameNs of 6.11", Assert.Single(even.Warnings));
        Assert.Empty(warped.Warnings);
        Assert.InRange(warped.EvmDb, double.NegativeInfinity, even.EvmDb - 3);
        Assert.Equal(even.BandwidthGHz, warped.BandwidthGHz, 0.7);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    public void OverlappingFramesNeedNoGuard(double precompensation)
    {
        string link = Matched + Quiet + $"modem.frameNs=2 modem.launchPowerDbm=-16 modem.precompensation={precompensation} ";
        LinkResult cut = Run(link), overlapping = Run(link + "modem.overlap=true");
        Assert.InRange(cut.EvmDb, -15, 0);
        Assert.InRange(overlapping.EvmDb, double.NegativeInfinity, -24);
        Assert.Equal(-16, overlapping.LaunchPowerDbm, 0.3);
        Assert.Empty(overlapping.Warnings);
    }

    [Theory]
    [InlineData(0.01, 0.9911)]
    [InlineData(0.5, 1.268)]
    public void NyquistPulsesFillTheTimeAndMeetTheLimitOfWhiteNoise(double rollOff, double relativeBand)
    {
        // 99% of a raised cosine lies within these multiples of the symbol rate.
        LinkResult result = Run($"modem.scheme=nyquist modem.rollOff={rollOff} fiber.gammaPerWKm=0 frames=64");
        Assert.Equal(32 * 4, result.BitRateGbps, 1e-9);
        Assert.Equal(10 * Math.Log10(AmplifierNoise * 32e9 / 1e-4), result.EvmDb, 0.15);
        Assert.Equal(32 * relativeBand, result.BandwidthGHz, 0.4);
    }

    [Theory]
    [InlineData("modem.scheme=nyquist")]
    [InlineData("modem.overlap=true receiver.detection=matched")]
    [InlineData("modem.overlap=true receiver.detection=fit receiver.fitRounds=1 modem.polarizations=2")]
    public void WithoutAGuardAnOffsetCostsNoMoreThanItsTurnWithinAFrame(string scheme)
    {
        // A phase that rises evenly by θ over a frame has the variance θ² / 12.
        LinkResult result = Run(Quiet + $"{scheme} fiber.gammaPerWKm=0 modem.frameNs=2 receiver.frequencyOffsetMHz=20");
        Assert.Equal(10 * Math.Log10(Math.Pow(Math.Tau * 20e6 * 2e-9, 2) / 12), result.EvmDb, 1.0);
    }

    [Fact]
    public void WithoutAGuardALinewidthCostsNoMoreThanItsWalkWithinAFrame()
    {
        // About its own mean, a Wiener phase has a sixth of the variance that it gains over the frame.
        LinkResult result = Run("amplifier.noise=false frames=128 modem.scheme=nyquist fiber.gammaPerWKm=0 modem.frameNs=2 modem.precompensation=0 "
            + "fiber.beta2Ps2PerKm=-21.5 channel.blockFrames=8 transmitter.linewidthKHz=1000");
        Assert.Equal(10 * Math.Log10(Math.Tau * 1e6 * 2e-9 / 6), result.EvmDb, 1.0);
    }

    [Fact]
    public void ShortFramesChangeNeitherTheBandOfNyquistPulsesNorTheDelayFound()
    {
        const string Link = "amplifier.noise=false modem.scheme=nyquist modem.polarizations=2 fiber.gammaPerWKm=0 fiber.pmdPsPerRootKm=1 ";
        LinkResult usual = Run(Link + "frames=8"), brief = Run(Link + "frames=192 modem.frameNs=0.25");
        Assert.Equal(usual.BandwidthGHz, brief.BandwidthGHz, 0.4);
        Assert.Equal(1, brief.Polarization!.DifferentialDelayPs / usual.Polarization!.DifferentialDelayPs, 0.05);
        Assert.InRange(brief.EvmDb, double.NegativeInfinity, -28);
    }

    [Theory]
    [InlineData(0.25, 34, true)]
    [InlineData(0.25, 36, false)]
    [InlineData(1, 48, true)]
    [InlineData(1, 52, false)]
    public void AFilterThatSpoilsNyquistPulsesIsWarnedOf(double rollOff, int filterGHz, bool isSpoiled)
    {
        LinkResult result = Run(Quiet + $"modem.scheme=nyquist fiber.gammaPerWKm=0 modem.rollOff={rollOff} receiver.bandwidthGHz={filterGHz}");
        Assert.Equal((isSpoiled, isSpoiled), (result.EvmDb > -30, result.Warnings.Any(warning => warning.Contains("filter cuts", StringComparison.Ordinal))));
    }

    [Theory]
    [InlineData("modem.scheme=ofdm modem.polarizations=2 fiber.pmdPsPerRootKm=5", "Keep fiber.pmdPsPerRootKm at 2.501 or less")]
    [InlineData("modem.scheme=ofdm modem.frameNs=2 transmitter.linewidthKHz=100", "Use a modem.frameNs of 2.57 or more")]
    [InlineData("modem.scheme=ofdm amplifier.kind=distributed fiber.dispersionDecreasing=true", "fiber.dispersionDecreasing does nothing")]
    public void WhatTheModelCannotShowIsWarnedOf(string settings, string advice) =>
        Assert.Contains(advice, Assert.Single(Run(Quiet + "fiber.gammaPerWKm=0 " + settings).Warnings));

    [Fact]
    public void BackPropagationUndoesTheKerrEffectOnNyquistPulses()
    {
        const string Link = Quiet + "modem.scheme=nyquist modem.launchPowerDbm=0 fiber.spans=3 receiver.bandwidthGHz=100 ";
        Assert.InRange(Run(Link).EvmDb, -28, -10);
        Assert.InRange(Run(Link + "receiver.compensation=back-propagation").EvmDb, double.NegativeInfinity, -55);
    }

    [Theory]
    [InlineData(1, true, double.NegativeInfinity, -80)]
    [InlineData(2, true, double.NegativeInfinity, -80)]
    [InlineData(1, false, -45, -10)]
    public void OnlyADispersionDecreasingFiberIsExactlyTheTheorys(int polarizations, bool decreasing, double lowDb, double highDb)
    {
        string link = Quiet + $"modem.polarizations={polarizations} fiber.dispersionDecreasing={(decreasing ? "true" : "false")} fiber.spans=4 "
            + $"fiber.beta2Ps2PerKm={(decreasing ? -82 : -21.5)} modem.carriers=32 modem.carrierSpacingGHz=1 modem.launchPowerDbm=-10 channel.sampleRateGHz=120 ";
        Signal stepped = Run(link + "channel.tolerance=1e-4").Snapshot!.Received, evolved = Run(link + "channel.model=spectral").Snapshot!.Received;
        Assert.InRange(Bench.DifferenceDb(evolved.Samples, stepped.Samples), lowDb, highDb);
    }

    [Theory]
    [InlineData("modem.overlap=true channel.model=spectral", "Use channel.model split-step")]
    [InlineData("modem.scheme=nyquist channel.model=spectral", "Use channel.model split-step")]
    [InlineData("modem.overlap=true modem.scheme=joint", "Solitons do not disperse")]
    [InlineData("modem.scheme=nyquist modem.frameNs=0.01", "holds 0.32 Nyquist pulses")]
    [InlineData("modem.scheme=nyquist modem.burstDelayNs=1", "does not apply to nyquist")]
    [InlineData("modem.carrierWarp=1 fiber.beta2Ps2PerKm=-50", "Keep modem.carrierWarp at")]
    [InlineData("modem.carrierWarp=1 modem.frameNs=2.1", "lower modem.carrierWarp")]
    public void WhatCannotBeBuiltIsRefused(string settings, string advice) =>
        Assert.Contains(advice, Assert.Throws<InvalidInputException>(() => Run(settings)).Message);
}
