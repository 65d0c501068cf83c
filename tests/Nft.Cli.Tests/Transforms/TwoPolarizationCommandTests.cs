using Nft.Cli.Tests.Captures;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Spectra;

namespace Nft.Cli.Tests.Transforms;

/// <summary>A pulse of one fixed polarization u has the scalar pulse's a, and its b and norming constants times u*.</summary>
public sealed class TwoPolarizationCommandTests : IDisposable
{
    private static readonly Complex X = 0.6, Y = new(0, 0.8);

    private readonly Tool tool = new();
    private readonly string wave, spectrum, result;

    public TwoPolarizationCommandTests() => (wave, spectrum, result) = (tool.PathOf("wave.csv"), tool.PathOf("spectrum.npz"), tool.PathOf("result.mat"));

    public void Dispose() => tool.Dispose();

    [Fact]
    public void RadiationEvolvesAsItPropagates()
    {
        Save(new Grid(-40, 40, 640), t => 0.4 / Math.Cosh(t));
        string evolved = tool.PathOf("evolved.json"), plot = tool.PathOf("plot.svg"), stepped = tool.PathOf("stepped.npy");
        Assert.Contains("two polarizations", Tool.Succeed("forward", wave, "-o", spectrum, "--part", "continuous", "--plot", plot), StringComparison.Ordinal);
        ContinuousSpectrum part = SpectrumFile.Read(spectrum).Continuous!;
        Assert.All(part.Xi.Index(), xi => Near(-Math.Sin(0.4 * Math.PI) / Math.Cosh(Math.PI * xi.Item) * Complex.Conjugate(Y), part.B2[xi.Index], 1e-9));
        Assert.All(["Pulse, Y", "|b2|"], (string text) => Assert.Contains(text, File.ReadAllText(plot), StringComparison.Ordinal));

        Tool.Succeed("evolve", spectrum, "--distance", "0.3", "-o", evolved);
        Tool.Succeed("inverse", evolved, "--t", "-40:40:640", "-o", result);
        Tool.Succeed("propagate", wave, "--distance", "0.3", "-o", stepped);
        Assert.All(WaveformFile.ReadDual(result).Y.Samples.Zip(WaveformFile.ReadDual(stepped).Y.Samples), pair => Near(pair.First, pair.Second, 1e-7));
    }

    [Fact]
    public void ASolitonOfARealFiberNeedsNineEighthsOfThePower()
    {
        Normalization scalar = LinkConfig.Load(Lab.ConfigPath).ToNormalization();
        double width = scalar.TimeScaleSeconds, peak = Math.Sqrt(scalar.PowerScaleWatts * 9 / 8), distance = scalar.ToNormalizedDistance(2000);
        Save(new Grid(-25 * width, 25 * width, 400), t => peak / Math.Cosh(t / width));
        Tool.Succeed("propagate", wave, "--config", Lab.ConfigPath, "--path-average", "--distance", "2000", "-o", result);
        AssertIsTheSoliton();

        Tool.Succeed("forward", wave, "--config", Lab.ConfigPath, "--part", "discrete", "-o", spectrum);
        DiscreteSpectrum solitons = SpectrumFile.Read(spectrum).Discrete!;
        Near(new(0, 0.5), Assert.Single(solitons.Eigenvalues), 1e-8);
        Near(-Complex.Conjugate(Y), solitons.NormingConstants2[0], 1e-8);

        Tool.Succeed("evolve", spectrum, "--config", Lab.ConfigPath, "--distance", "2000", "-o", tool.PathOf("far.csv"));
        Tool.Succeed("inverse", tool.PathOf("far.csv"), "--config", Lab.ConfigPath, "--t", "-1e-9:1e-9:41", "-o", result);
        AssertIsTheSoliton();

        void AssertIsTheSoliton()
        {
            Signal y = WaveformFile.ReadDual(result).Y;
            Assert.All(y.Grid.Zip(y.Samples), at => Near(Y * Complex.FromPolarCoordinates(1 / Math.Cosh(at.First / width), distance), at.Second / peak, 1e-6));
        }
    }

    private static void Near(Complex expected, Complex actual, double tolerance) => Assert.InRange((expected - actual).Magnitude, 0, tolerance);

    private void Save(Grid times, Func<double, double> pulse) =>
        WaveformFile.WriteDual(wave, new DualSignal(Signal.FromFunction(times, t => X * pulse(t)), Signal.FromFunction(times, t => Y * pulse(t))));
}
