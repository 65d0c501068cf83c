using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using Nft.Cli.Tests.Captures;

namespace Nft.Cli.Tests.Links;

public sealed class SaveTests : IDisposable
{
    private readonly Tool tool = new();

    public void Dispose() => tool.Dispose();

    [Fact]
    public void TheSavedSymbolsGiveTheEvmOfTheResult()
    {
        JsonNode result = Simulate("ofdm", "--set", "frames=75");
        Complex[] sent = Read<Complex>("sentSymbols", "(75, 64)"), received = Read<Complex>("receivedSymbols", "(75, 64)");
        Assert.Equal((double)result["evmDb"]!, 10 * Math.Log10(Energy(sent.Zip(received, Complex.Subtract)) / Energy(sent)), 1e-9);
        Assert.Equal(Enumerable.Range(0, 75).Select(frame => (long)frame), Read<long>("frameIndices", "(75,)"));
        Assert.DoesNotContain("waveforms.npy", Names(tool.PathOf("frames.npz")));
    }

    [Fact]
    public void TheSavedWaveformsAndSpectraObeyTheTheory()
    {
        string[] ideal = ["frames=2", "amplifier.noise=false", "amplifier.kind=distributed", "modem.launchPowerDbm=-17"];
        JsonNode result = Simulate("joint", [.. ideal.SelectMany(setting => new[] { "--set", setting }), "--save-parts"]);
        Complex[] launched = Read<Complex>("sentWaveforms", "(2, 512)");
        Assert.Equal((double)result["launchPowerDbm"]!, 10 * Math.Log10(Energy(launched) / launched.Length) + 30, 1e-9);
        Assert.Equal(1, Energy(Read<Complex>("waveforms", "(2, 512)")) / Energy(launched), 0.01);
        Assert.Equal(-3e-9, Read<double>("t", "(512,)")[0], 1e-20);

        double[] xi = Read<double>("xi", null);
        double distance = Read<double>("distance", "()")[0];
        Complex[] evolved = [.. Read<Complex>("sentSpectra", null)
            .Select((b, i) => b * Complex.FromPolarCoordinates(1, 4 * Math.Pow(xi[i % xi.Length], 2) * distance))];
        Complex[] b = Read<Complex>("spectra", $"(2, {xi.Length})");
        Assert.InRange(Energy(evolved.Zip(b, Complex.Subtract)) / Energy(b), 0, 0.01);
        Assert.All(b.Zip(Read<Complex>("spectraA", null)), pair => Assert.Equal(1, Energy([pair.First, pair.Second]), 1e-3));

        Complex[] eigenvalues = Read<Complex>("eigenvalues", "(2, 18)");
        Assert.Equal([0.6, 0.3, double.NaN], eigenvalues[18..21].Select(eigenvalue => Math.Round(eigenvalue.Imaginary, 2)));
        Assert.Equal([2, 2], Read<long>("eigenvalueCounts", "(2,)"));

        // Users' scripts read the arrays by name, so a later release may add some but drop none.
        string stored = Path.Combine(Tool.Repository, "tests", "Nft.Cli.Tests", "Compatibility", "Version1", "frames.npz");
        Assert.Subset(Names(tool.PathOf("frames.npz")), Names(stored));
    }

    [Fact]
    public void TheSecondPolarizationHasArraysOfItsOwn()
    {
        string[] ideal = ["frames=2", "fiber.spans=2", "amplifier.noise=false", "modem.launchPowerDbm=-15"];
        JsonNode result = Simulate("dual-polarization", [.. ideal.SelectMany(setting => new[] { "--set", setting }), "--save-parts"]);
        Complex[] x = Read<Complex>("sentWaveforms", "(2, 512)"), y = Read<Complex>("sentWaveforms2", "(2, 512)");
        Assert.Equal((double)result["launchPowerDbm"]!, 10 * Math.Log10((Energy(x) + Energy(y)) / x.Length) + 30, 1e-9);

        Complex[] sent = Read<Complex>("sentSymbols", "(2, 128)"), errors = [.. sent.Zip(Read<Complex>("receivedSymbols", null), Complex.Subtract)];
        double evmOfY = 10 * Math.Log10(Energy(errors.Where((_, k) => k % 2 == 1)) / Energy(sent.Where((_, k) => k % 2 == 1)));
        Assert.Equal(evmOfY, (double)result["polarization"]!["evmDb"]![1]!, 1e-9);

        double[] xi = Read<double>("xi", null);
        double distance = Read<double>("distance", "()")[0];
        Complex[] b2 = Read<Complex>("spectra2", null), evolved = [.. Read<Complex>("sentSpectra2", null)
            .Select((b, i) => b * Complex.FromPolarCoordinates(1, 4 * Math.Pow(xi[i % xi.Length], 2) * distance))];
        Assert.InRange(Energy(evolved.Zip(b2, Complex.Subtract)) / Energy(b2), 0, 0.01);
        Assert.All("xy", name => Assert.True(File.Exists(tool.PathOf($"out/figures/constellation-{name}.svg"))));
    }

    [Fact]
    public void ACaptureSavesWhatItDecodes()
    {
        using var lab = new Lab("modem.scheme=ofdm fiber.spans=1");
        JsonNode result = lab.Decode(new Oscilloscope(), lab.Arrive(), "--save", tool.PathOf("frames.npz"), "--save-parts", "waveforms");
        int frames = (int)result["frames"]!;
        Complex[] sent = Read<Complex>("sentSymbols", $"({frames}, 64)"), received = Read<Complex>("receivedSymbols", null);
        Assert.Equal((double)result["evmDb"]!, 10 * Math.Log10(Energy(sent.Zip(received, Complex.Subtract)) / Energy(sent)), 1e-9);
        Assert.Equal((long)result["capture"]!["firstFrame"]!, Read<long>("frameIndices", null)[0]);
        Assert.Equal(1e-4, Energy(Read<Complex>("waveforms", $"({frames}, 512)")) / (frames * 512), 1e-5);
    }

    [Theory]
    [InlineData("--save frames.csv", ".npz")]
    [InlineData("--save-parts spectra", "--save FILE")]
    [InlineData("--save frames.npz --save-parts waveform", "waveforms and spectra")]
    [InlineData("--save frames.mat --set frames=10000000", "Write .npz")]
    public void WhatCannotBeSavedIsRefusedBeforeTheRun(string flags, string expected)
    {
        string[] words = [.. flags.Split(' ').Select(word => word.StartsWith("frames.", StringComparison.Ordinal) ? tool.PathOf(word) : word)];
        var (exitCode, _, error) = Tool.Run(["simulate", Config("ofdm"), "-o", tool.PathOf("out"), .. words]);
        Assert.Equal(2, exitCode);
        Assert.Contains(expected, error, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFiles(tool.PathOf("."), "*", SearchOption.AllDirectories));
    }

    private static string Config(string name) => Path.Combine(Tool.Repository, "configs", $"{name}.jsonc");

    private static double Energy(IEnumerable<Complex> values) => values.Sum(value => value.Magnitude * value.Magnitude);

    private static HashSet<string> Names(string path)
    {
        using ZipArchive archive = ZipFile.OpenRead(path);
        return [.. archive.Entries.Select(entry => entry.Name)];
    }

    private JsonNode Simulate(string config, params string[] flags)
    {
        Tool.Succeed(["simulate", Config(config), "-o", tool.PathOf("out"), "--save", tool.PathOf("frames.npz"), .. flags]);
        return JsonNode.Parse(File.ReadAllText(tool.PathOf("out/result.json")))!;
    }

    /// <summary>An array's values row by row, read without the product's readers.</summary>
    private T[] Read<T>(string name, string? shape)
        where T : unmanaged
    {
        using ZipArchive archive = ZipFile.OpenRead(tool.PathOf("frames.npz"));
        using var copy = new MemoryStream();
        archive.GetEntry($"{name}.npy")!.Open().CopyTo(copy);
        byte[] bytes = copy.ToArray();
        int start = 10 + BitConverter.ToUInt16(bytes, 8);
        Assert.Contains($"'fortran_order': False, 'shape': {shape}", Encoding.ASCII.GetString(bytes, 0, start), StringComparison.Ordinal);
        return MemoryMarshal.Cast<byte, T>(bytes.AsSpan(start)).ToArray();
    }
}
