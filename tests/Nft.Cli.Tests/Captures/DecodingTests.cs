using System.Text.Json.Nodes;

namespace Nft.Cli.Tests.Captures;

public sealed class DecodingTests
{
    private const string Quiet = "modem.scheme=ofdm amplifier.noise=false fiber.spans=2";

    [Theory]
    [InlineData("centers", 1e-3, 5e-3)]
    [InlineData("matched", 0, 6e-4)]
    public void TheDefaultLinksCaptureDecodesAsWellAsItsSimulation(string detection, double leastBer, double mostBer)
    {
        using var lab = new Lab($"frames=101 receiver.detection={detection}");
        double simulated = lab.SimulateEvmDb();
        JsonNode result = lab.Decode(new Oscilloscope(), lab.Arrive());
        Assert.Equal(simulated, (double)result["evmDb"]!, 0.7);
        Assert.InRange((double)result["ber"]!, leastBer, mostBer);
        Assert.Equal(-10, (double)result["launchPowerDbm"]!, 0.15);
        Assert.InRange((int)result["frames"]!, 111, 113);
        Assert.Empty(result["warnings"]!.AsArray());
        Assert.Contains("Frequency offset", File.ReadAllText(Path.Combine(lab.Folder, "report.html")), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("modem.scheme=ofdm modem.launchPowerDbm=-17")]
    [InlineData("modem.scheme=ofdm modem.launchPowerDbm=-1 fiber.spans=4 receiver.compensation=back-propagation")]
    [InlineData("modem.scheme=b fiber.beta2Ps2PerKm=5.75")]
    [InlineData("modem.scheme=reflection modem.launchPowerDbm=-15")]
    [InlineData("modem.scheme=joint")]
    [InlineData("modem.scheme=eigenvalues frames=209")]
    [InlineData("modem.scheme=eigenvalues frames=55 modem.solitons.keying=on-off")]
    public void EverySchemeSurvivesAFaultyReceiver(string settings)
    {
        using var lab = new Lab(settings);
        double simulated = lab.SimulateEvmDb();
        JsonNode result = lab.Decode(Oscilloscope.Faulty with { LinewidthHz = 0 }, lab.Arrive());
        Assert.Equal(simulated, (double)result["evmDb"]!, 1.0);
    }

    [Fact]
    public void TheFaultsAreMeasuredWithoutBiasFromNoise()
    {
        // At this power the noise in the recording is nearly as strong as the signal.
        using var lab = new Lab("modem.scheme=ofdm modem.constellation=qpsk modem.launchPowerDbm=-22");
        Oscilloscope scope = Oscilloscope.Faulty with { Periods = 4, VoltsPerRootWatt = 20 };
        JsonNode found = lab.Decode(scope, lab.Arrive())["capture"]!;
        Assert.Equal(4, (int)found["preambles"]!);
        Assert.Equal((1 - scope.Start) * 64 * 6 * (1 + 50e-6), (double)found["delayNs"]!, 1e-3);
        Assert.Equal(-1000, (double)found["frequencyOffsetMHz"]!, 1.0);
        Assert.Equal(50, (double)found["clockOffsetPpm"]!, 0.5);
        Assert.Equal(1, (double)found["gainImbalanceDb"]!, 0.4);
        Assert.Equal(5, (double)found["phaseImbalanceDegrees"]!, 3.0);
        Assert.Equal(0.05, (double)found["dcI"]!, 0.003);
        Assert.Equal(-0.03, (double)found["dcQ"]!, 0.003);
        Assert.Equal(20 * (1 + Math.Pow(10, 0.05)) / 2, (double)found["unitsPerRootWatt"]!, 0.5);
        Assert.Equal(5, (double)found["snrDb"]!, 0.5);
        Assert.True((bool)found["conjugatedAtReceiver"]!);
        Assert.False((bool)found["conjugatedAtTransmitter"]!);
    }

    [Fact]
    public void OnePeriodDecodesWhereverItStarts()
    {
        using var lab = new Lab(Quiet);
        Signal field = lab.Arrive();
        foreach (double slot in (double[])[0, 4.2, 7, 9.5, 12, 17.3, 41.77])
        {
            JsonNode result = lab.Decode(Oscilloscope.Faulty with { Start = slot / 64, Periods = 1 }, field);
            Assert.Equal(0, (int)result["bitErrors"]!);
            Assert.Equal(slot < 19 ? 45 : 44, (int)result["frames"]!);
            Assert.InRange((double)result["evmDb"]!, -60, -27);
        }
    }

    [Fact]
    public void APayloadIsDecodedWithoutBeingKnown()
    {
        using var lab = new Lab(Quiet);
        var random = new Random(3);
        string[] frames = [.. Enumerable.Range(0, 45).Select(_ => string.Concat(Enumerable.Range(0, 256).Select(_ => random.Next(2))))];
        string bits = lab.Tool.PathOf("payload.txt");
        File.WriteAllLines(bits, frames);
        Complex[] volts = Oscilloscope.Faulty.Record(lab.Arrive("--bits", bits));

        JsonNode blind = lab.Decode(Oscilloscope.Faulty, volts);
        int first = (int)blind["capture"]!["firstFrame"]!;
        Assert.Equal(5, first);
        Assert.Equal(Enumerable.Range(first, (int)blind["frames"]!).Select(frame => frames[frame % 45]), lab.DecodedBits);
        Assert.Contains("payload", blind["warnings"]!.ToJsonString(), StringComparison.Ordinal);
        Assert.Equal(0, (int)lab.Decode(Oscilloscope.Faulty, volts, "--bits", bits)["bitErrors"]!);
    }

    [Theory]
    [InlineData("b")]
    [InlineData("ofdm")]
    public void SwappedChannelsAtTheGeneratorAreUndone(string scheme)
    {
        using var lab = new Lab($"modem.scheme={scheme} amplifier.noise=false modem.launchPowerDbm=-18");
        Signal pattern = lab.Transmit();
        var swapped = new Signal(pattern.Grid, [.. pattern.Samples.Select(sample => new Complex(sample.Imaginary, sample.Real))]);
        JsonNode result = lab.Decode(new Oscilloscope(), Oscilloscope.ThroughFiber(swapped, lab.Config));
        Assert.InRange((double)result["evmDb"]!, -60, -30);
        Assert.True((bool)result["capture"]!["conjugatedAtTransmitter"]!);
        Assert.False((bool)result["capture"]!["conjugatedAtReceiver"]!);
        Assert.Equal(200, (double)result["capture"]!["frequencyOffsetMHz"]!, 0.5);
    }

    [Fact]
    public void SilenceAndPausesAreNotCountedAsErrors()
    {
        using var lab = new Lab(Quiet);
        var scope = new Oscilloscope { Start = 0, Periods = 1 };
        Complex[] period = scope.Record(lab.Arrive());
        JsonNode result = lab.Decode(scope, [.. new Complex[50_000], .. period, .. new Complex[77], .. period, .. new Complex[9000]]);
        Assert.Equal((90, 0), ((int)result["frames"]!, (int)result["bitErrors"]!));
        Assert.Contains("pauses", result["warnings"]!.ToJsonString(), StringComparison.Ordinal);
    }

    [Fact]
    public void TheEqualizerLearnsAFrontEndFromThePilots()
    {
        using var lab = new Lab($"{Quiet} capture.pilotFrames=16 frames=53");
        var scope = new Oscilloscope();
        Complex[] volts = scope.Record(lab.Arrive());
        Complex[] echoed = [.. volts.Zip(volts.Skip(5), (early, late) => late + 0.35 * early)];
        Assert.InRange((double)lab.Decode(scope, echoed)["evmDb"]!, -12, -5);
        Assert.InRange((double)lab.Decode(scope, echoed, "--set", "receiver.equalizer=true")["evmDb"]!, -60, -24);
    }

    [Fact]
    public void ThreadsDoNotChangeTheResult()
    {
        using var lab = new Lab("modem.scheme=ofdm modem.launchPowerDbm=-15");
        Complex[] volts = (Oscilloscope.Faulty with { Periods = 2.5 }).Record(lab.Arrive());
        Assert.Equal(Run("1"), Run("3"));

        (double, string) Run(string threads) => ((double)lab.Decode(Oscilloscope.Faulty, volts, "--threads", threads)["evmDb"]!, string.Concat(lab.DecodedBits));
    }

    [Fact]
    public void FailuresNameTheirLikelyCauseAndWriteNothing()
    {
        using var lab = new Lab("modem.scheme=ofdm");
        var (scope, random) = (new Oscilloscope(), new Random(1));
        Complex[] volts = scope.Record(lab.Arrive());
        Fails("buried in noise", [.. volts.Select(_ => new Complex(random.NextDouble(), random.NextDouble()))]);
        Fails("signal is absent", new Complex[volts.Length]);
        Fails("from this config", volts, "--set", "seed=2");
        Fails("from this config", volts, "--set", "modem.constellation=qpsk");
        Fails("shorter than the pattern", volts[..12_000]);
        Fails("too short", volts[..100]);
        Fails("one real channel", volts, "--columns", "2");
        Fails("--sample-rate", volts, "--sample-rate", "80");
        Fails("km more fiber", volts, "--set", "fiber.spans=4");

        void Fails(string cause, Complex[] capture, params string[] flags)
        {
            var (exitCode, _, error) = lab.Process(scope, capture, flags);
            Assert.Equal(2, exitCode);
            Assert.Contains("capture.csv: synchronization failed", error, StringComparison.Ordinal);
            Assert.Contains(cause, error, StringComparison.Ordinal);
            Assert.Empty(Directory.GetFiles(lab.Folder));
        }
    }
}
