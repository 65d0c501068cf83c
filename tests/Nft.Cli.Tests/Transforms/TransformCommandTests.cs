using System.Text.Json;
using System.Xml.Linq;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Spectra;

namespace Nft.Cli.Tests.Transforms;

public sealed class TransformCommandTests : IDisposable
{
    private readonly Tool tool = new();
    private readonly string wave, spectrum, result;

    public TransformCommandTests()
    {
        (wave, spectrum, result) = (tool.PathOf("wave.csv"), tool.PathOf("spectrum.json"), tool.PathOf("result.csv"));
        WaveformFile.Write(wave, Signal.FromFunction(new Grid(-30, 30, 600), t => 1 / Math.Cosh(t)));
    }

    public void Dispose() => tool.Dispose();

    [Fact]
    public void ASolitonGoesForwardDownTheFiberAndBack()
    {
        string evolved = tool.PathOf("evolved.json"), plot = tool.PathOf("plot.svg");
        string printed = Tool.Succeed("forward", wave, "-o", spectrum, "--xi", "-5:5:101", "--method", "spps",
            "--repeat", "2", "--json", "--plot", plot);
        using var diagnostics = JsonDocument.Parse(printed);
        Assert.Equal("spps", diagnostics.RootElement.GetProperty("method").GetString());
        Assert.InRange(diagnostics.RootElement.GetProperty("estimatedError").GetDouble(), 0, 1e-9);
        Assert.Equal("svg", XDocument.Load(plot).Root!.Name.LocalName);

        Tool.Succeed("evolve", spectrum, "--distance", "-0.7", "-o", evolved);
        Tool.Succeed("inverse", evolved, "--t=-8:8:33", "-o", result, "--threads", "1");
        Signal pulse = WaveformFile.Read(result);
        Assert.All(pulse.Grid.Zip(pulse.Samples),
            sample => Assert.InRange((Complex.FromPolarCoordinates(1 / Math.Cosh(sample.First), -0.7) - sample.Second).Magnitude, 0, 1e-9));
    }

    [Theory]
    [InlineData("--guesses", "-1+1.6i, -9e-1+2.8e+0j")]
    [InlineData("--box", "-2:0:1:")]
    [InlineData("--box", "::1:3")]
    public void GuessesOrABoxPickEigenvalues(string flag, string value)
    {
        WaveformFile.Write(wave, Signal.FromFunction(new Grid(-30, 30, 800), t => Complex.FromPolarCoordinates(3.2 / Math.Cosh(t), 2 * t)));
        Tool.Succeed("forward", wave, "-o", spectrum, "--part", "discrete", flag, value);
        Complex[] found = [.. SpectrumFile.Read(spectrum).Discrete!.Eigenvalues];
        Assert.Equal([new(-1, 2.7), new(-1, 1.7)], found, (x, y) => (x - y).Magnitude < 1e-9);
    }

    [Theory]
    [InlineData("--guesses", "0.5")]
    [InlineData("--guesses", "1-0.5i")]
    [InlineData("--guesses", "0.5i,")]
    [InlineData("--box", "1:0:0:1")]
    [InlineData("--box", "0:1:x:1")]
    [InlineData("--box", "0:1")]
    public void ABadGuessOrBoxIsRefusedByItsFlag(string flag, string value)
    {
        var (exitCode, _, error) = Tool.Run("forward", wave, "-o", spectrum, flag, value);
        Assert.Equal(2, exitCode);
        Assert.Contains(flag, error);
    }

    [Fact]
    public void WithAConfigWaveformsAndDistancesArePhysical()
    {
        // A fundamental soliton of width T has the peak power |β2| / (γ T²), and gains the phase |β2| z / (2 T²).
        const double WidthPs = 50, Kilometers = 300, Beta2 = 5.75, Gamma = 1.6;
        string config = Path.Combine(Tool.Repository, "configs", "default.jsonc"), evolved = tool.PathOf("evolved.json");
        double peak = Math.Sqrt(Beta2 / (Gamma * WidthPs * WidthPs));
        Complex Field(double t, double z) => Complex.FromPolarCoordinates(peak / Math.Cosh(t * 1e12 / WidthPs), Beta2 * z / (2 * WidthPs * WidthPs));
        WaveformFile.Write(wave, Signal.FromFunction(new Grid(-1.5e-9, 1.5e-9, 800), t => Field(t, 0)));
        string[] lossless = ["--config", config, "--set", "fiber.lossDbPerKm=0"];
        Tool.Succeed(["forward", wave, "-o", spectrum, .. lossless]);
        Tool.Succeed(["evolve", spectrum, "--distance", "300", "-o", evolved, .. lossless]);
        Tool.Succeed(["inverse", evolved, "--t", "-2e-10:2e-10:41", "-o", result, .. lossless]);
        Signal pulse = WaveformFile.Read(result);
        Assert.All(pulse.Grid.Zip(pulse.Samples),
            sample => Assert.InRange((Field(sample.First, Kilometers) - sample.Second).Magnitude, 0, 1e-8 * peak));

        var (exitCode, _, error) = Tool.Run("inverse", evolved, "--t", "0:1e-9:5", "-o", result, "--config", config);
        Assert.Equal(2, exitCode);
        Assert.Contains("was normalized to", error);
    }

    [Fact]
    public void PartsAndTheSignAreChosenByFlags()
    {
        Tool.Succeed("forward", wave, "-o", spectrum, "--part", "discrete");
        Assert.Null(SpectrumFile.Read(spectrum).Continuous);
        Tool.Succeed("forward", wave, "-o", spectrum, "--part", "continuous", "--defocusing", "--xi", "0:1:2");
        Assert.Equal(Math.Sinh(Math.PI), SpectrumFile.Read(spectrum).Continuous!.B[0].Real, 1e-9);
    }

    [Theory]
    [InlineData("--xi", "5:-5:11")]
    [InlineData("--xi", "1:2")]
    [InlineData("--method", "quick")]
    [InlineData("--part", "all")]
    [InlineData("--tolerance", "-1")]
    [InlineData("--tolerance", "NaN")]
    [InlineData("--repeat", "0")]
    public void ABadFlagIsNamedAndAnEarlierOutputSurvives(string flag, string value)
    {
        File.WriteAllText(spectrum, "earlier");
        var (exitCode, _, error) = Tool.Run("forward", wave, "-o", spectrum, flag, value);
        Assert.Equal(2, exitCode);
        Assert.Contains(flag, error);
        Assert.Equal("earlier", File.ReadAllText(spectrum));
    }

    [Fact]
    public void ABadSpectrumIsRefusedByName()
    {
        File.WriteAllText(spectrum, """{"format":"nft-spectrum","version":1,"kappa":1,"xi":[-1,0,1],"b":{"re":[0,1.5,0],"im":[0,0,0]}}""");
        var (exitCode, _, error) = Tool.Run("inverse", spectrum, "--t", "-1:1:5", "-o", result);
        Assert.Equal(2, exitCode);
        Assert.Matches("spectrum.json.*cannot exceed 1", error);
        Assert.False(File.Exists(result));
    }
}
