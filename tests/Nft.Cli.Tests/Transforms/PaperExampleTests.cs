using Nft.Pipeline.Recordings;
using Nft.Pipeline.Spectra;
using Xunit.Abstractions;

namespace Nft.Cli.Tests.Transforms;

/// <summary>The four examples of Kravchenko's paper, from the files in data/paper. NFT_UPDATE=1 rewrites those files.</summary>
public sealed class PaperExampleTests(ITestOutputHelper log) : IDisposable
{
    private static readonly Complex I = Complex.ImaginaryOne;
    private static readonly double Root2 = Math.Sqrt(2);

    private static readonly (Func<double, double> Pulse, Grid Times, Complex[] Eigenvalues)[] Examples =
    [
        (t => Math.PI / Math.Cosh(Math.PI * t), new(-12, 12, 769), [I * Math.PI / 2]),
        (t => (5 + Math.PI / 7) / Math.Cosh(t), new(-36, 36, 1153), [.. Enumerable.Range(1, 5).Select(k => I * (5.5 + Math.PI / 7 - k))]),
        (t => Math.PI / 7 / Math.Pow(Math.Cosh(t), Math.PI / 3) - Math.Exp(-(t - 2) * (t - 2)), new(-36, 36, 1153),
            [new(0.42473173791808, 0.03409689871235), new(-0.42473173791808, 0.03409689871235)]),
        (t => -4 * Root2 * (Root2 - 1) / ((Root2 - 1) * (Root2 - 1) * Math.Exp(-2 * Root2 * t) + Math.Exp(2 * Root2 * t)),
            new(-14, 14, 897), [I * Root2]),
    ];

    private readonly Tool tool = new();

    public static TheoryData<int, string> Cases =>
        new() { { 1, "spps" }, { 2, "spps" }, { 3, "spps" }, { 4, "spps" }, { 1, "fast" }, { 2, "fast" }, { 3, "fast" }, { 4, "fast" } };

    public void Dispose() => tool.Dispose();

    [Theory]
    [MemberData(nameof(Cases))]
    public void ForwardAndBackFromFourThousandValuesOfXi(int number, string method)
    {
        var (pulse, times, eigenvalues) = Examples[number - 1];
        string data = Path.Combine(Tool.Repository, "data", "paper", $"example{number}.csv"),
            spectrumFile = tool.PathOf("spectrum.json"), waveFile = tool.PathOf("back.csv");
        if (Environment.GetEnvironmentVariable("NFT_UPDATE") == "1")
        {
            WaveformFile.Write(data, Signal.FromFunction(times, t => pulse(t)));
        }

        Tool.Succeed("forward", data, "--xi", "-30:30:4000", "--method", method, "-o", spectrumFile);
        Tool.Succeed("inverse", spectrumFile, "--t", times.ToString(), "--method", method, "-o", waveFile);

        var found = SpectrumFile.Read(spectrumFile).Discrete!.Eigenvalues;
        double eigenvalueError = eigenvalues.Max(exact => found.Min(value => (value - exact).Magnitude));
        double pulseError = times.Zip(WaveformFile.Read(waveFile).Samples, (t, q) => (q - pulse(t)).Magnitude).Max();
        log.WriteLine($"Example {number}, {method}: eigenvalues {eigenvalueError:0.0e0}, pulse {pulseError:0.0e0}");
        Assert.Equal(eigenvalues.Length, found.Length);
        Assert.InRange(eigenvalueError, 0, 1e-12);
        Assert.InRange(pulseError, 0, 1e-8);
    }
}
