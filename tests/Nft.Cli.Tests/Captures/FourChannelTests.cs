using System.Text.Json.Nodes;
using MathNet.Numerics.IntegralTransforms;
using Nft.Fiber;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Recordings;
using Nft.Vectors;
using Dft = MathNet.Numerics.IntegralTransforms.Fourier;

namespace Nft.Cli.Tests.Captures;

/// <summary>Captures through a plate of differential delay at 45° to X, and then a rotation by a known angle.</summary>
public sealed class FourChannelTests
{
    private const string Dual = "modem.polarizations=2 receiver.detection=matched", Short = "modem.scheme=ofdm fiber.spans=3 modem.launchPowerDbm=-13";

    private static readonly Oscilloscope Plain = new() { LinewidthHz = 50e3, ClockPpm = 20 };

    [Fact]
    public void TwoPolarizationsDecodeAsTheirSimulationFromFourFaultyFiles()
    {
        using var lab = new Lab($"{Dual} modem.launchPowerDbm=-7.5 frames=26");
        double simulated = lab.SimulateEvmDb();
        Oscilloscope x = Plain with { GainImbalanceDb = -1, DcVolts = new(0.02, 0) };
        Oscilloscope y = Plain with { Swapped = true, SkewPs = 2, VoltsPerRootWatt = 5, Start = Plain.Start - 400e-12 / (45 * 6e-9) };
        Complex[][] volts = Record(Twist(Arrive(lab), delayPs: 3, degrees: 30), x, y);
        string[] files = [.. Enumerable.Range(0, 4).Select(channel => lab.Tool.PathOf($"C{channel}.csv"))];
        foreach (var (channel, file) in files.Index())
        {
            IEnumerable<double> values = volts[channel / 2].Select(value => channel % 2 == 0 ? value.Real : value.Imaginary);
            File.WriteAllLines(file, values.Select(value => FormattableString.Invariant($"{value:F3}")));
        }

        JsonNode result = lab.Decode(files[0], "--q-file", files[1], "--y-file", files[2], "--yq-file", files[3], "--sample-rate", "80e9");
        Assert.Equal(simulated, (double)result["evmDb"]!, 0.6);
        Assert.Equal(30, (double)result["polarization"]!["rotationDegrees"]!, 1.5);
        Assert.Equal(-7.5, (double)result["launchPowerDbm"]!, 0.3);
        JsonNode first = result["capture"]!, second = first["y"]!;
        Assert.Equal((false, true), ((bool)first["conjugatedAtReceiver"]!, (bool)second["conjugatedAtReceiver"]!));
        Assert.Equal(-1, (double)first["gainImbalanceDb"]!, 0.3);
        Assert.Equal(2, (double)second["skewPs"]!, 0.4);
        Assert.Equal(400, (double)second["delayPs"]!, 10.0);
        Assert.Equal(5, (double)second["unitsPerRootWatt"]!, 0.15);
    }

    [Fact]
    public void AnyStateIsUndoneAndItsDriftFollowed()
    {
        using var lab = new Lab($"{Dual} {Short}");
        double simulated = lab.SimulateEvmDb();
        Signal[] arrived = Arrive(lab);
        foreach (var (delayPs, degrees, driftDegrees) in new[] { (40, 90, 0), (3, 20, 45) })
        {
            JsonNode result = lab.Decode(Save(lab, Record(Twist(arrived, delayPs, degrees), Plain, Plain, driftDegrees)));
            Assert.Equal(simulated, (double)result["evmDb"]!, 0.6);
            Assert.Equal(delayPs, (double)result["polarization"]!["differentialDelayPs"]!, 0.3 + 0.01 * delayPs);

            // The preamble's center is 9.5 of 64 frames into its period.
            double share = (1 + 9.5 / 64 - Plain.Start) / Plain.Periods;
            Assert.Equal(degrees + share * driftDegrees, (double)result["polarization"]!["rotationDegrees"]!, 1.0);
        }
    }

    [Fact]
    public void OnePolarizationLosesNothingToFourChannels()
    {
        using var lab = new Lab($"{Short} receiver.detection=matched");
        Signal[] arrived = Arrive(lab);
        double onTwoChannels = (double)lab.Decode(Plain, arrived[0])["evmDb"]!;
        foreach (var (degrees, driftDegrees, gainOfY) in new[] { (10, 70, 1), (45, 0, 0.4) })
        {
            Oscilloscope y = Plain with { VoltsPerRootWatt = gainOfY * Plain.VoltsPerRootWatt };
            JsonNode result = lab.Decode(Save(lab, Record(Twist(arrived, delayPs: 10, degrees), Plain, y, driftDegrees)));
            Assert.Equal(onTwoChannels, (double)result["evmDb"]!, driftDegrees == 0 ? 0.15 : 0.4);
            Assert.Equal(10, (double)result["polarization"]!["differentialDelayPs"]!, 0.8);
        }
    }

    [Fact]
    public void ANoisyBranchGetsTheWeightThatGivesTheSumOfBothRatios()
    {
        using var lab = new Lab("modem.scheme=ofdm modem.constellation=qpsk fiber.spans=0 receiver.detection=matched");
        Complex[][] clean = Record(Twist(Arrive(lab), delayPs: 0, degrees: 45), Plain, Plain);
        var random = new Random(1);
        Complex[][] noisy = [.. clean.Zip([0.06, 0.24], (branch, width) =>
            Array.ConvertAll(branch, value => value + width * new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5)))];
        double alone = (double)lab.Decode(Plain, noisy[0])["evmDb"]!, both = (double)lab.Decode(Save(lab, noisy))["evmDb"]!;

        // Equal weights would lose 6 dB.
        Assert.Equal(-10 * Math.Log10(1 + 1.0 / 16), both - alone, 0.15);
    }

    [Theory]
    [InlineData("modem.scheme=nyquist receiver.bandwidthGHz=null fiber.spans=3 modem.launchPowerDbm=-14 frames=115 capture.syncFrames=3")]
    [InlineData("modem.overlap=true modem.frameNs=3 receiver.detection=fit receiver.fitRounds=1 frames=14")]
    public void FramesWithoutAGuardDecodeFromOnePreamble(string settings)
    {
        using var lab = new Lab(settings);
        double simulated = lab.SimulateEvmDb();
        Assert.Equal(simulated, (double)lab.Decode(Plain with { Start = 0, Periods = 1 }, lab.Arrive())["evmDb"]!, 0.7);
    }

    [Fact]
    public void ChannelsThatCannotHoldTwoPolarizationsAreRefused()
    {
        using var lab = new Lab($"{Dual} {Short}");
        Complex[][] volts = Record(Arrive(lab), Plain, Plain);
        var (exitCode, _, error) = lab.Process(Plain, volts[0]);
        Assert.Equal(2, exitCode);
        Assert.Contains("two polarizations need four", error, StringComparison.Ordinal);

        (exitCode, _, error) = lab.Process(Save(lab, [volts[0], volts[0]]));
        Assert.Equal(2, exitCode);
        Assert.Contains("only one of its two polarizations", error, StringComparison.Ordinal);
    }

    [Fact]
    public void ChannelsInTheWrongOrderAreNamedAsTheCause()
    {
        using var lab = new Lab($"{Dual} {Short} frames=12");
        Complex[][] volts = Record(Twist(Arrive(lab), delayPs: 3, degrees: 30), Plain, Plain);
        Complex[] Paired(Func<Complex, double> part) => [.. volts[0].Zip(volts[1], (x, y) => new Complex(part(x), part(y)))];
        string error = lab.Process(Save(lab, [Paired(value => value.Real), Paired(value => value.Imaginary)])).Error;
        Assert.Contains("in the order XI, XQ, YI, YQ", error, StringComparison.Ordinal);
    }

    [Fact]
    public void TheCodesOfAGeneratorDecodeAsFourRawChannels()
    {
        using var lab = new Lab($"{Dual} modem.scheme=ofdm fiber.spans=0 frames=4");
        string path = lab.Tool.PathOf("pattern.bin");
        string output = lab.TransmitTo(path, "--sample-rate", "64e9", "--codes", "8", "--granularity", "128");
        Assert.Contains("stretched by 0.0 ppm", output, StringComparison.Ordinal);

        string[] raw = ["--sample-type", "int8", "--sample-rate", "64e9"];
        Assert.Contains("in a raw file 1,2,3,4", lab.Process(path, raw).Error, StringComparison.Ordinal);
        Assert.InRange((double)lab.Decode(path, [.. raw, "--columns", "1,2,3,4"])["evmDb"]!, -60, -30);
    }

    private static Signal[] Arrive(Lab lab)
    {
        Signal[] pattern = lab.TransmitField();
        Grid times = pattern[0].Grid;
        var physics = new LinkPhysics(lab.Config);
        using var scratch = Scratch.Open();
        ComplexBuffer[] field = [scratch.Copy(pattern[0].Samples.AsSpan()), scratch.Zeros(times.Count)];
        field[1].CopyFrom(pattern.Length == 2 ? pattern[1].Samples.AsSpan() : new Complex[times.Count]);
        new FiberLine(physics.Fiber, physics.LengthKm, times.Count, times.Step, 4)
            .Propagate(field, new RandomStream(77, RandomPurpose.AmplifierNoise, 0), null, CancellationToken.None);
        return FieldTransforms.Adopt(times, field.ToArrays());
    }

    private static Signal[] Twist(Signal[] field, double delayPs, double degrees)
    {
        Grid times = field[0].Grid;
        Complex[][] spectra = Array.ConvertAll(field, signal => signal.Samples.ToArray());
        Array.ForEach(spectra, spectrum => Dft.Forward(spectrum, FourierOptions.Matlab));
        foreach (var (bin, frequency) in Dft.FrequencyScale(times.Count, 1 / times.Step).Index())
        {
            var (sine, cosine) = Math.SinCos(Math.PI * frequency * delayPs * 1e-12);
            Complex x = spectra[0][bin], y = spectra[1][bin], crossed = new(0, sine);
            (spectra[0][bin], spectra[1][bin]) = Turn(cosine * x + crossed * y, crossed * x + cosine * y, degrees);
        }

        Array.ForEach(spectra, spectrum => Dft.Inverse(spectrum, FourierOptions.Matlab));
        return Array.ConvertAll(spectra, samples => new Signal(times, samples));
    }

    private static (Complex X, Complex Y) Turn(Complex x, Complex y, double degrees)
    {
        var (sine, cosine) = Math.SinCos(double.DegreesToRadians(degrees));
        return (cosine * x - sine * y, sine * x + cosine * y);
    }

    /// <summary>The polarization turns on by <paramref name="driftDegrees"/> during the capture.</summary>
    private static Complex[][] Record(Signal[] field, Oscilloscope x, Oscilloscope y, double driftDegrees = 0)
    {
        Complex[][] volts = [x.Record(field[0]), y.Record(field[1])];
        for (int i = 0; i < volts[0].Length; i++)
        {
            (volts[0][i], volts[1][i]) = Turn(volts[0][i], volts[1][i], driftDegrees * i / volts[0].Length);
        }

        return volts;
    }

    private static string Save(Lab lab, Complex[][] volts)
    {
        Grid times = Grid.FromStep(0, 1 / Plain.SampleRate, volts[0].Length);
        WaveformFile.WriteDual(lab.Tool.PathOf("capture.npz"), new DualSignal(new Signal(times, volts[0]), new Signal(times, volts[1])));
        return lab.Tool.PathOf("capture.npz");
    }
}
