using Nft.Pipeline.Recordings;

namespace Nft.Cli.Tests.Links;

public sealed class PropagateCommandTests : IDisposable
{
    private const double Width = 20e-12;

    private readonly Tool tool = new();

    public void Dispose() => tool.Dispose();

    [Fact]
    public void ASolitonOnlyTurnsItsPhase()
    {
        Signal result = Propagate(new Grid(-20, 20, 301), t => 1 / Math.Cosh(t), "--distance", "-1.5");
        Assert.InRange(Error(result, t => Complex.FromPolarCoordinates(1 / Math.Cosh(t), -1.5)), 0, 1e-7);
    }

    [Theory]
    [InlineData("--set", "fiber.lossDbPerKm=0", "--set", "fiber.gammaPerWKm=1.2")]
    [InlineData("--path-average", "--set", "fiber.spanKm=50", "--set", "fiber.gammaPerWKm=3.070113457325394")]
    public void WithAConfigASolitonHasItsPhysicalPowerAndPhase(params string[] flags)
    {
        double power = 5.75 / (1.2 * 400);
        Signal result = Propagate(new Grid(-20 * Width, 20 * Width, 301), Soliton, ["--distance", "120", "--config", Config(), .. flags]);
        Assert.InRange(Error(result, t => Soliton(t) * Complex.FromPolarCoordinates(1, 1.2 * power * 120 / 2)), 0, 1e-7);

        Complex Soliton(double t) => Math.Sqrt(power) / Math.Cosh(t / Width);
    }

    [Fact]
    public void TheRealFiberLosesPowerAfterTheLastAmplifierAndAddsNoiseOnRequest()
    {
        var times = Grid.FromStep(0, 1e-12, 4096);
        string[] flags = ["--distance", "121.3", "--config", Config(), "--periodic", "--set", "fiber.gammaPerWKm=0"];
        double field = 0.01 * Math.Pow(10, -0.4);
        Assert.InRange(Error(Propagate(times, _ => 0.01, flags), _ => field), 0, 1e-12);
        double noise = Propagate(times, _ => 0.01, [.. flags, "--noise"]).Samples.Average(sample => Math.Pow((sample - field).Magnitude, 2));
        Assert.Equal(1, noise * 1e-12 / (5.331e-18 * Math.Pow(10, -0.8)), 0.05);
    }

    [Fact]
    public void WarningsGoToStandardErrorAndDiagnosticsToJson()
    {
        WaveformFile.Write(tool.PathOf("in.csv"), Signal.FromFunction(new Grid(-6, 6, 100), t => Math.Exp(-t * t)));
        var (exitCode, output, error) = Tool.Run("propagate", tool.PathOf("in.csv"), "--distance", "1", "-o", tool.PathOf("out.csv"), "--json", "--defocusing");
        Assert.Equal(0, exitCode);
        Assert.Contains("split-step", output, StringComparison.Ordinal);
        Assert.Contains("spreads beyond its window", error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--distance", "far")]
    [InlineData("--tolerance", "1e-3")]
    [InlineData("--distance", "1", "--tolerance", "-1")]
    [InlineData("--distance", "1", "--noise")]
    [InlineData("--distance", "1", "--set", "frames=1")]
    public void BadFlagsAreUsageErrors(params string[] flags)
    {
        WaveformFile.Write(tool.PathOf("in.csv"), new Signal(new Grid(0, 1, 3), [0, 1, 0]));
        Assert.Equal(2, Tool.Run(["propagate", tool.PathOf("in.csv"), "-o", tool.PathOf("out.csv"), .. flags]).ExitCode);
        Assert.False(File.Exists(tool.PathOf("out.csv")));
    }

    private static double Error(Signal signal, Func<double, Complex> exact) => signal.Grid.Zip(signal.Samples, (t, q) => (q - exact(t)).Magnitude).Max();

    private string Config()
    {
        File.WriteAllText(tool.PathOf("link.jsonc"), "{}");
        return tool.PathOf("link.jsonc");
    }

    private Signal Propagate(Grid times, Func<double, Complex> field, params string[] flags)
    {
        WaveformFile.Write(tool.PathOf("in.csv"), Signal.FromFunction(times, field));
        Tool.Succeed(["propagate", tool.PathOf("in.csv"), "-o", tool.PathOf("out.csv"), .. flags]);
        return WaveformFile.Read(tool.PathOf("out.csv"));
    }
}
