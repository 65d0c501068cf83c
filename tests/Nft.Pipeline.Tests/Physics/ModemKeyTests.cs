using MathNet.Numerics;
using Nft.Pipeline.Links;
using static Nft.Pipeline.Tests.Physics.Bench;

namespace Nft.Pipeline.Tests.Physics;

/// <summary>Follows each key of the modem to the waveform that is launched.</summary>
public class ModemKeyTests
{
    private const string Lossless = "fiber.gammaPerWKm=1.2 fiber.lossDbPerKm=0 fiber.beta2Ps2PerKm=-20 ";

    [Fact]
    public void CarriersOfIncreasingXiHaveFallingBasebandFrequencies()
    {
        LinkSnapshot frame = Run("modem.carriers=9 modem.carrierSpacingGHz=2 modem.frameNs=0.5").Snapshot!;
        double[] gains = [.. frame.SentSymbols.Select((symbol, k) => Tone(frame.Sent, (4 - k) * 2e9).Magnitude / symbol.Magnitude)];
        Assert.All(gains, gain => Assert.Equal(1, gain / gains[0], 1e-6));
    }

    [Theory]
    [InlineData(0.7)]
    [InlineData(-1.2)]
    public void TheBurstLiesAtItsDelay(double delayNs) =>
        Assert.Equal(delayNs, 1e9 * Center(Run($"modem.scheme=b modem.carriers=1 channel.sampleRateGHz=64 modem.burstDelayNs={delayNs}").Snapshot!.Sent), 0.01);

    [Theory]
    [InlineData(0.25)]
    [InlineData(0.8)]
    public void ARaisedCosineCarrierIsABurstWithCosineEdges(double rollOff)
    {
        LinkSnapshot frame = Run($"modem.carriers=65 modem.carrierShape=raised-cosine modem.rollOff={rollOff}").Snapshot!;
        Complex[] expected = [.. frame.Sent.Grid.Select(t => Envelope(t) * frame.SentSymbols.Select((symbol, k) => symbol * Carrier(k, t)).Aggregate(Complex.Add))];
        double gain = Math.Sqrt(Power(frame.Sent).Sum() / expected.Sum(sample => sample.MagnitudeSquared()));
        Assert.InRange(DifferenceDb(expected.Select(sample => gain * sample), frame.Sent.Samples), double.NegativeInfinity, -60);

        double Envelope(double t) => (1 + Math.Cos(Math.PI * Math.Clamp((Math.Abs(t) * 0.5e9 - (1 - rollOff) / 2) / rollOff, 0, 1))) / 2;
        static Complex Carrier(int k, double t) => Complex.FromPolarCoordinates(1, Math.Tau * (32 - k) * 0.5e9 * t);
    }

    [Fact]
    public void AFlatTopCarrierFallsToHalfJustInsideItsSpacing()
    {
        Signal sent = Run("modem.carriers=1 modem.carrierSpacingGHz=2 modem.carrierShape=flat-top modem.frameNs=12").Snapshot!.Sent;
        double Height(double spacings) => (Tone(sent, spacings * 2e9) / Tone(sent, 0)).Magnitude;
        Assert.Equal([1, 0.5, 0], [Height(0.2), Height(-0.935 / 2), Height(0.75)], (expected, actual) => Math.Abs(expected - actual) < 1e-3);
    }

    [Theory]
    [InlineData("ofdm")]
    [InlineData("b")]
    public void PrecompensationUndoesItsShareOfTheFiber(string scheme)
    {
        LinkSnapshot Send(int spans, double share) =>
            Run($"modem.scheme={scheme} modem.carrierShape=raised-cosine receiver.bandwidthGHz=60 fiber.spans={spans} modem.precompensation={share}").Snapshot!;

        Assert.InRange(DifferenceDb(Send(12, 0).Sent.Samples, Send(12, 1).Received.Samples), double.NegativeInfinity, -40);
        Assert.InRange(DifferenceDb(Send(3, 1).Sent.Samples, Send(12, 0.25).Sent.Samples), double.NegativeInfinity, -40);
    }

    /// <summary>q = 2η sech(2η (t - t0)) exp(-2iξt), where λ = ξ + iη and |b| = exp(2η t0). The residue is 2iη b.</summary>
    [Theory]
    [InlineData(0, 0.5, 0, 100, "norming-constants")]
    [InlineData(0.4, 0.8, 1.5, 150, "norming-constants")]
    [InlineData(-0.2, 0.9, -1, 120, "residues")]
    public void ASolitonHasThePowerWidthPlaceAndFrequencyOfItsEigenvalue(double re, double im, double logAmplitude, double timeScalePs, string keying)
    {
        Signal sent = Run(Lossless + $$"""modem.scheme=eigenvalues modem.constellation=qpsk modem.timeScalePs={{timeScalePs}} modem.solitons.keying={{keying}} """
            + $$"""modem.solitons.eigenvalues=[{"re":{{re}},"im":{{im}},"logAmplitude":{{logAmplitude}}}]""").Snapshot!.Sent;
        double peak = 2 * im * Math.Sqrt(20 / 1.2) / timeScalePs, logModulus = logAmplitude - (keying == "residues" ? Math.Log(2 * im) : 0);
        Complex[] expected =
        [
            .. sent.Grid.Select(seconds => seconds * 1e12 / timeScalePs)
                .Select(t => Complex.FromPolarCoordinates(peak / Math.Cosh(2 * im * t - logModulus), -2 * re * t)),
        ];
        Complex symbol = Complex.FromPolarCoordinates(1, (sent.Samples[expected.Length / 2] / expected[expected.Length / 2]).Phase);
        Assert.InRange(DifferenceDb(expected.Select(sample => sample * symbol), sent.Samples), double.NegativeInfinity, -60);
    }

    [Theory]
    [InlineData("b", "exponential", -18)]
    [InlineData("b", "linear", -28)]
    [InlineData("reflection", "linear", -21)]
    public void TheLaunchedSpectrumHoldsTheSymbolsAsMapped(string scheme, string mapping, double powerDbm)
    {
        LinkResult result = Run(Lossless + $"modem.scheme={scheme} modem.mapping={mapping} modem.carriers=8 modem.carrierSpacingGHz=2 "
            + $"modem.frameNs=12 modem.burstDelayNs=0 modem.launchPowerDbm={powerDbm} channel.sampleRateGHz=64");
        double spacing = Math.PI * 2e9 * 100e-12;
        var options = new ForwardOptions { Xi = new Grid(-3.5 * spacing, 3.5 * spacing, 8), Part = SpectrumPart.Continuous, Tolerance = 1e-5 };
        ContinuousSpectrum part = NonlinearFourier.Forward(result.Normalization!.ToNormalized(result.Snapshot!.Sent), options).Continuous!;
        Complex[] unmapped =
        [
            .. part.A.Zip(part.B, (a, b) => scheme == "reflection" ? b / a
                : mapping == "linear" ? b
                : Complex.FromPolarCoordinates(Math.Sqrt(-Math.Log(a.MagnitudeSquared())), b.Phase)),
        ];
        Complex gain = unmapped[0] / result.Snapshot.SentSymbols[0];

        // Weaker than this, all mappings are alike.
        Assert.InRange(gain.Magnitude, 0.2, 1);
        Assert.InRange(DifferenceDb(result.Snapshot.SentSymbols.Select(symbol => symbol * gain), unmapped), double.NegativeInfinity, -45);
    }
}
