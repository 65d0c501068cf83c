using System.Text.Json.Nodes;
using Nft.Pipeline.Recordings;

namespace Nft.Cli.Tests.Captures;

/// <summary>What a real generator and receiver add: granularity, codes, another power, skew, clipping, and a single channel.</summary>
public sealed class LaboratoryTests
{
    [Fact]
    public void SkewIsUndoneAndReported()
    {
        using var lab = new Lab();
        Signal field = lab.Arrive();
        foreach (var (scope, skew) in new[] { (new Oscilloscope(), 10.0), (Oscilloscope.Faulty, -10.0) })
        {
            double clean = Evm(lab.Decode(scope, field));
            JsonNode result = lab.Decode(scope with { SkewPs = skew }, field);
            Assert.Equal(skew, (double)result["capture"]!["skewPs"]!, 0.3);
            Assert.Equal(clean, Evm(result), 0.3);
        }
    }

    [Fact]
    public void OneHeterodyneChannelDecodesAsIAndQDo()
    {
        using var lab = new Lab("receiver.bandwidthGHz=40");
        Signal field = lab.Arrive();
        double both = Evm(lab.Decode(new Oscilloscope(), field));

        // The optical filter keeps the noise of the image band out, so that both have the same noise in the band.
        WaveformFile.Write(lab.Tool.PathOf("field.npy"), field);
        field = WaveformFile.Read(lab.Tool.PathOf("field.npy"), new() { Bandwidth = 40e9 });
        foreach (var (offset, flags) in new (double, string[])[] { (-31e9, []), (27e9, ["--carrier", "26.5e9"]) })
        {
            var scope = new Oscilloscope { SampleRate = 128e9, OffsetHz = offset, DcVolts = 0.02 };
            JsonNode result = lab.Decode(scope, field, ["--columns", "2", .. flags]);
            Assert.Equal(both, Evm(result), 1.0);
            Assert.Equal(offset < 0, (bool)result["capture"]!["conjugatedAtReceiver"]!);
            Assert.Equal(Math.Abs(offset) / 1e9, (double)result["capture"]!["carrierGHz"]!, 0.6);
        }
    }

    [Fact]
    public void ResultsNameTheRecordingAndItsClipping()
    {
        using var lab = new Lab("modem.scheme=ofdm fiber.spans=1");
        var scope = new Oscilloscope();
        Complex[] volts = scope.Record(lab.Arrive());
        JsonNode clean = lab.Decode(scope, volts)["capture"]!;
        Assert.Equal((lab.Tool.PathOf("capture.csv"), 0), ((string?)clean["recording"], (double)clean["clippedShare"]!));
        Assert.Contains("'Channel 1 (mV)'", (string)clean["reading"]!, StringComparison.Ordinal);
        Assert.Contains("capture.csv", File.ReadAllText(Path.Combine(lab.Folder, "report.html")), StringComparison.Ordinal);

        double limit = 0.1, share = volts.Count(value => Math.Abs(value.Imaginary) > limit - 1e-4) / (double)volts.Length;
        foreach (string[] flags in (string[][])[[], ["--bandwidth", "50e9"]])
        {
            JsonNode result = lab.Decode(scope, volts.Select(value => new Complex(value.Real, Math.Clamp(value.Imaginary, -limit, limit))), flags);
            Assert.Equal(share, (double)result["capture"]!["clippedShare"]!, 1e-4);
            Assert.Contains("clipped", result["warnings"]!.ToJsonString(), StringComparison.Ordinal);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void SolitonsLaunchedAtAnotherPowerDecodeOnceThatIsSaid(bool isConjugate)
    {
        using var lab = new Lab("modem.scheme=eigenvalues modem.precompensation=0 frames=55");
        var scope = new Oscilloscope();
        Signal pattern = lab.Transmit();
        double gain = Math.Pow(10, -1.5 / 20);
        var launched = new Signal(pattern.Grid, [.. pattern.Samples.Select(sample => gain * (isConjugate ? Complex.Conjugate(sample) : sample))]);
        Complex[] volts = scope.Record(Oscilloscope.ThroughFiber(launched, lab.Config));

        // At the power that they were made for, these solitons have an EVM near -25 dB.
        JsonNode told = lab.Decode(scope, volts, "--set", "capture.launchPowerDbm=-11.5");
        Assert.InRange(Evm(told), -30, -22);
        Assert.Equal(-11.5, (double)told["launchPowerDbm"]!, 0.2);
        Assert.Equal(scope.VoltsPerRootWatt, (double)told["capture"]!["unitsPerRootWatt"]!, 0.2);
        Assert.InRange(Evm(lab.Decode(scope, volts)), -17, double.PositiveInfinity);
    }

    [Fact]
    public void CodesOfAGranularLengthLoopWithoutASeam()
    {
        using var lab = new Lab("modem.scheme=ofdm fiber.spans=0");
        string path = lab.Tool.PathOf("pattern.cs16");
        Tool.Succeed("transmit", Lab.ConfigPath, "-o", path, "--sample-rate", "63.9e9", "--granularity", "256",
            "--set", "frames=45", "--set", "modem.scheme=ofdm", "--set", "fiber.spans=0");
        Signal pattern = WaveformFile.Read(path, new() { SampleRate = 63.9e9 });
        Assert.Equal(0, pattern.Grid.Count % 256);
        Assert.Equal(32767, pattern.Samples.Max(sample => Math.Max(Math.Abs(sample.Real), Math.Abs(sample.Imaginary))));

        // The capture runs over the end of the file and on into its start.
        double period = 64 * 6e-9 * 63.9e9 / pattern.Grid.Count;
        JsonNode result = lab.Decode(new Oscilloscope { Start = 1 - 1.2 * period % 1, Periods = 2.4 * period, VoltsPerRootWatt = 1e-5 }, pattern);
        Assert.InRange(Evm(result), -60, -30);
        Assert.InRange((double)result["capture"]!["clockOffsetPpm"]!, -101, 101);
        Assert.Empty(result["warnings"]!.AsArray());
    }

    private static double Evm(JsonNode result) => (double)result["evmDb"]!;
}
