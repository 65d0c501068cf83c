using System.Xml.Linq;
using Nft.Cli.Tests.Captures;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Spectra;

namespace Nft.Cli.Tests.Transforms;

/// <summary>The plane wave A exp(iωt + i(2κA² - ω²)Z) has the simple points -ω/2 ± A√-κ.</summary>
public sealed class PeriodicCommandTests : IDisposable
{
    private readonly Tool tool = new();
    private readonly string wave, spectrum, far, result;

    public PeriodicCommandTests() =>
        (wave, spectrum, far, result) = (tool.PathOf("wave.csv"), tool.PathOf("spectrum.json"), tool.PathOf("far.npz"), tool.PathOf("result.npy"));

    public void Dispose() => tool.Dispose();

    [Theory]
    [InlineData("spectrum.json", 1)]
    [InlineData("spectrum.mat", -1)]
    [InlineData("spectrum.npz", 1)]
    public void AShiftedPlaneWaveGoesDownTheFiber(string name, int kappa)
    {
        string path = tool.PathOf(name);
        string[] sign = kappa < 0 ? ["--defocusing"] : [];
        Save(Grid.FromStep(1, 0.25, 12), t => Complex.FromPolarCoordinates(0.7, 0.4 * t));
        Assert.Contains("period 3 with 2 simple", Tool.Succeed(["forward", wave, "--periodic", "--phase-shift", "1.2", "-o", path, .. sign]));
        PeriodicSpectrum read = SpectrumFile.ReadPeriodic(path);
        Assert.Equal((3, 1.2, 1, kappa), (read.Period, read.PhaseShift, read.StartTime, (int)read.Nonlinearity));
        Near(-0.2 + 0.7 * Complex.Sqrt(-kappa), read.Main[read.Kinds.LastIndexOf(MainPointKind.Simple)], 1e-11);

        Tool.Succeed("evolve", path, "--distance", "0.5", "-o", far);
        Tool.Succeed("inverse", far, "--t", "-4:4:9", "-o", result);
        Signal back = WaveformFile.Read(result);
        Assert.All(back.Grid.Zip(back.Samples), at => Near(Complex.FromPolarCoordinates(0.7, 0.4 * at.First + (0.98 * kappa - 0.16) * 0.5), at.Second, 1e-8));
    }

    [Theory]
    [InlineData("spectrum.json")]
    [InlineData("spectrum.mat")]
    public void AFileKeepsHowUnsureABreathersRecurrenceIs(string name)
    {
        // Akhmediev's breather of the point 0.6i, at its peak.
        string path = tool.PathOf(name);
        Save(Grid.FromStep(0, Math.Tau / 1.6 / 96, 96), t => 1.28 / (1 - 0.6 * Math.Cos(1.6 * t)) - 1);
        Tool.Succeed("forward", wave, "--periodic", "-o", path);
        Tool.Succeed("evolve", path, "--distance", "18", "-o", far);
        Assert.InRange(SpectrumFile.ReadPeriodic(far).CutError, 0.1, 10);
    }

    [Fact]
    public void AContinuousWaveOfARealFiberGainsItsNonlinearPhase()
    {
        Normalization units = LinkConfig.Load(Lab.ConfigPath).ToNormalization();
        double field = 0.4 * Math.Sqrt(units.PowerScaleWatts);
        Save(Grid.FromStep(0, units.TimeScaleSeconds / 2, 10), _ => field);
        Tool.Succeed("forward", wave, "--periodic", "--config", Lab.ConfigPath, "-o", spectrum);
        Assert.Equal(5, SpectrumFile.ReadPeriodic(spectrum, out PhysicalScales? scales).Period, 1e-12);
        Assert.Equal(units.TimeScaleSeconds, scales!.TimeSeconds);
        Tool.Succeed("evolve", spectrum, "--config", Lab.ConfigPath, "--distance", "2000", "-o", far);
        Tool.Succeed("inverse", far, "--config", Lab.ConfigPath, "--t", "0:1e-10:4", "-o", result);
        Complex expected = Complex.FromPolarCoordinates(1, 0.32 * units.ToNormalizedDistance(2000));
        Assert.All(WaveformFile.Read(result).Samples, sample => Near(expected, sample / field, 1e-7));
    }

    [Fact]
    public void ThePlotHasPointsSpinesAndTheDiscriminant()
    {
        string plot = tool.PathOf("plot.svg");
        Save(Grid.FromStep(0, Math.Tau / 8, 8), _ => 1.3);
        Tool.Succeed("forward", wave, "--periodic", "--no-phases", "--xi", "0:2:5", "--plot", plot, "-o", spectrum);
        PeriodicSpectrum read = SpectrumFile.ReadPeriodic(spectrum);
        Near(Math.Cos(Math.Tau * Math.Sqrt(4 + 1.69)), read.Discriminant[4], 1e-9);
        Assert.InRange(read.Spines.Max(point => point.Imaginary), 1.29, 1.3);
        Assert.All(["spines", "simple", "closed", "Discriminant"], (string text) => Assert.Contains(text, XDocument.Load(plot).Root!.Value));
        Refused("no phases", "evolve", spectrum, "--distance", "1", "-o", far);
        Refused("no phases", "inverse", spectrum, "--t", "0:1:4", "-o", result);
    }

    [Fact]
    public void FlagsAndFilesOfTheOtherTransformAreRefused()
    {
        Save(new Grid(0, 1, 8), _ => 1);
        Refused("--spines goes with --periodic", "forward", wave, "--spines", "3", "-o", spectrum);
        Refused("--part does not go with --periodic", "forward", wave, "--periodic", "--part", "both", "-o", spectrum);
        Refused("--batch does not go with --periodic", "forward", wave, "--periodic", "--batch", "-o", far);
        Refused("--spines is '2.5'", "forward", wave, "--periodic", "--spines", "2.5", "-o", spectrum);
        Refused(".json", "forward", wave, "--periodic", "-o", tool.PathOf("spectrum.csv"));
        Signal one = WaveformFile.Read(wave);
        WaveformFile.WriteDual(wave, new DualSignal(one, one));
        Refused("two polarizations", "forward", wave, "--periodic", "-o", spectrum);
        Assert.False(File.Exists(spectrum));
    }

    [Theory]
    [InlineData("\"version\": 2, \"period\": 1", "newer")]
    [InlineData("\"kappa\": 1", "period")]
    [InlineData("\"period\": -1", "above 0")]
    [InlineData("\"period\": 1, \"kappa\": 0", "kappa")]
    [InlineData("\"period\": 1, \"main\": {\"re\": 0, \"im\": 0}, \"multiplicities\": [1, 2]", "one for each")]
    [InlineData("\"period\": 1, \"main\": {\"re\": 0, \"im\": 0}, \"kinds\": 7", "whole numbers")]
    [InlineData("\"period\": 1, \"cutStarts\": {\"re\": 0, \"im\": -1}", "cutEnds")]
    public void AnInconsistentFileIsRefused(string keys, string words)
    {
        File.WriteAllText(spectrum, $"{{\"format\": \"nft-periodic-spectrum\", {keys}}}");
        Refused(words, "evolve", spectrum, "--distance", "1", "-o", far);
    }

    private static void Refused(string words, params string[] arguments)
    {
        var (exitCode, _, error) = Tool.Run(arguments);
        Assert.NotEqual(0, exitCode);
        Assert.Contains(words, error);
    }

    private static void Near(Complex expected, Complex actual, double tolerance) => Assert.InRange((expected - actual).Magnitude, 0, tolerance);

    private void Save(Grid times, Func<double, Complex> field) => WaveformFile.Write(wave, Signal.FromFunction(times, field));
}
