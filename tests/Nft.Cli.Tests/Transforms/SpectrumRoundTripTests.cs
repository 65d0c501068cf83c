using Nft.Pipeline.Recordings;
using Nft.Pipeline.Spectra;

namespace Nft.Cli.Tests.Transforms;

/// <summary>What a spectrum knows besides b must pass through every kind of file.</summary>
public sealed class SpectrumRoundTripTests : IDisposable
{
    private readonly Tool tool = new();

    public static TheoryData<string> Extensions => ["json", "mat", "csv"];

    public void Dispose() => tool.Dispose();

    [Theory]
    [MemberData(nameof(Extensions))]
    public void AnEvolvedPulseIsWhereItHasDrifted(string extension)
    {
        // It moves by -4ξZ = -288, which is a whole period of its grid, and widens by |1 + 4iZ/32|.
        string spectrum = Forward(new Grid(-36, 36, 1024), t => Complex.FromPolarCoordinates(1e-4 * Math.Exp(-t * t / 32), -10 * t), extension);
        string evolved = tool.PathOf("evolved." + extension);
        Tool.Succeed("evolve", spectrum, "--distance", "14.4", "-o", evolved);
        Assert.Equal(1e-4 / Math.Sqrt(new Complex(1, 1.8).Magnitude), Inverse(evolved, "-289:-287:3").Samples[1].Magnitude, 1e-9);
        Assert.All(Inverse(evolved, "-36:36:9").Samples, sample => Assert.InRange(sample.Magnitude, 0, 1e-9));
    }

    [Theory]
    [MemberData(nameof(Extensions))]
    public void NormingConstantsOfAnySizeSurvive(string extension)
    {
        static Complex Pulse(double t) => 2.3 / Math.Cosh(t - 1000);
        AssertIs(Pulse, Inverse(Forward(new Grid(968, 1032, 1024), Pulse, extension), "990:1010:41"));
    }

    [Theory]
    [MemberData(nameof(Extensions))]
    public void TheReflectionCoefficientServesInPlaceOfB(string extension)
    {
        static Complex Pulse(double t) => 1.3 / Math.Cosh(t - 1);
        string path = Forward(new Grid(-32, 32, 1024), Pulse, extension);
        Spectrum found = SpectrumFile.Read(path);
        Complex[] reflection = [.. found.Continuous!.B.Zip(found.Continuous.A, (b, a) => b / a)];
        SpectrumFile.Write(path, new Spectrum(ContinuousSpectrum.FromReflection(found.Continuous.Xi, reflection), found.Discrete));
        AssertIs(Pulse, Inverse(path, "-10:10:41"));
    }

    private static void AssertIs(Func<double, Complex> expected, Signal pulse) =>
        Assert.All(pulse.Grid.Zip(pulse.Samples), sample => Assert.InRange((expected(sample.First) - sample.Second).Magnitude, 0, 1e-9));

    private string Forward(Grid times, Func<double, Complex> pulse, string extension)
    {
        string wave = tool.PathOf("wave.npz"), spectrum = tool.PathOf("spectrum." + extension);
        WaveformFile.Write(wave, Signal.FromFunction(times, pulse));
        Tool.Succeed("forward", wave, "-o", spectrum);
        return spectrum;
    }

    private Signal Inverse(string spectrum, string times)
    {
        Tool.Succeed("inverse", spectrum, "--t=" + times, "-o", tool.PathOf("result.csv"));
        return WaveformFile.Read(tool.PathOf("result.csv"));
    }
}
