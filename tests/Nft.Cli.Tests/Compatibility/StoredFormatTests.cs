using System.Text.Json.Nodes;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Spectra;

namespace Nft.Cli.Tests.Compatibility;

/// <summary>Files as each version of each format wrote them. Every later release must open them whole, so they are never rewritten.</summary>
public sealed class StoredFormatTests : IDisposable
{
    private readonly Tool tool = new();

    public void Dispose() => tool.Dispose();

    [Theory]
    [InlineData("wave.csv")]
    [InlineData("wave.mat")]
    [InlineData("wave.npy")]
    [InlineData("wave.npz")]
    [InlineData("wave.sigmf-meta")]
    public void AWaveformOpens(string name)
    {
        Signal wave = WaveformFile.Read(Stored(name));
        Assert.Equal(new Grid(-12, 12, 49), wave.Grid);
        Assert.All(wave.Grid.Zip(wave.Samples), sample => Close(
            Complex.FromPolarCoordinates(1 / Math.Cosh(sample.First), Math.PI / 2 - sample.First / 2), sample.Second));
    }

    [Theory]
    [InlineData("spectrum.json")]
    [InlineData("spectrum.mat")]
    [InlineData("spectrum.csv")]
    [InlineData("spectrum.npz")]
    public void ASpectrumOpens(string name)
    {
        // That of 1.2 sech t.
        Spectrum spectrum = SpectrumFile.Read(Stored(name));
        Assert.Equal<double>([-1, -0.5, 0, 0.5, 1], spectrum.Continuous!.Xi);
        Close(Math.Cos(1.2 * Math.PI), spectrum.Continuous.A[2]);
        Close(-Math.Sin(1.2 * Math.PI) / Math.Cosh(Math.PI), spectrum.Continuous.B[4]);
        Close(new(0, 0.7), Assert.Single(spectrum.Discrete!.Eigenvalues));
        Close(-1, spectrum.Discrete.NormingConstants[0]);
        Close(new(0, -1.4734513447), spectrum.Discrete.Residues[0]);
        Close(2.88, spectrum.Diagnostics!.Energy!.Total);
    }

    [Theory]
    [InlineData("spectrum.json")]
    [InlineData("spectrum.mat")]
    [InlineData("spectrum.csv")]
    public void ASpectrumOfVersion2Opens(string name)
    {
        // That of 1.2 sech(t - 1000) after Z = 0.5: bk = -exp(-2iλ 1000 + 4iλ²Z).
        Spectrum spectrum = SpectrumFile.Read(Stored(name, "Version2"));
        Complex logNorming = Assert.Single(spectrum.Discrete!.LogNormingConstants);
        Close(-Complex.FromPolarCoordinates(1, -0.98), Complex.Exp(logNorming - 1400));
        Close(new(0, 1.4734513447), Complex.Exp(spectrum.Discrete.LogResidues[0] - logNorming));
        Close(Complex.FromPolarCoordinates(-Math.Sin(1.2 * Math.PI) / Math.Cosh(Math.PI), 2 - 2000), spectrum.Continuous!.B[4]);
        Assert.Equal(new Placement(1000, 0.5), spectrum.Continuous.Placement);
    }

    [Theory]
    [InlineData("periodic-spectrum.json")]
    [InlineData("periodic-spectrum.mat")]
    [InlineData("periodic-spectrum.npz")]
    public void APeriodicSpectrumOpens(string name)
    {
        // That of 0.7 exp(0.4it), from t = 1 to 4.
        PeriodicSpectrum spectrum = SpectrumFile.ReadPeriodic(Stored(name));
        Assert.Equal((3, 1.2, 1, Nonlinearity.Focusing), (spectrum.Period, spectrum.PhaseShift, spectrum.StartTime, spectrum.Nonlinearity));
        int simple = spectrum.Kinds.LastIndexOf(MainPointKind.Simple);
        Close(new(-0.2, 0.7), spectrum.Main[simple]);
        Close(-0.2 + Math.Sqrt(Math.PI * Math.PI / 9 - 0.49), spectrum.Main[simple + 1]);
        Assert.Equal((1, 2, MainPointKind.Closed), (spectrum.Multiplicities[simple], spectrum.Multiplicities[simple + 1], spectrum.Kinds[simple + 1]));
        Close(spectrum.Main[0], spectrum.Auxiliary[0]);
        Close(new(-0.2, Math.Sqrt(0.49 - Math.PI * Math.PI / 36)), spectrum.Spines.MaxBy(point => point.Imaginary));
        Close(Math.Cos(3 * Math.Sqrt(0.04 + 0.49)), spectrum.Discriminant[spectrum.DiscriminantAt.IndexOf(0)]);
        Close(Complex.FromPolarCoordinates(0.7, 0.8), NonlinearFourier.InversePeriodic(spectrum, new Grid(0, 2, 2)).Samples[1]);
    }

    [Theory]
    [InlineData("dual-wave.csv")]
    [InlineData("dual-wave.mat")]
    [InlineData("dual-wave.npy")]
    [InlineData("dual-wave.npz")]
    [InlineData("dual-wave.sigmf-meta")]
    public void AWaveformOfTwoPolarizationsOpens(string name)
    {
        DualSignal wave = WaveformFile.ReadDual(Stored(name, "Version2"));
        Assert.Equal(new Grid(-12, 12, 49), wave.Grid);
        Assert.All(wave.Grid.Zip(wave.X.Samples), sample => Close(0.72 / Math.Cosh(sample.First), sample.Second));
        Assert.All(wave.Grid.Zip(wave.Y.Samples), sample => Close(new(0, 0.96 / Math.Cosh(sample.First)), sample.Second));
    }

    [Theory]
    [InlineData("dual-spectrum.json")]
    [InlineData("dual-spectrum.mat")]
    [InlineData("dual-spectrum.csv")]
    [InlineData("dual-spectrum.npz")]
    public void ASpectrumOfTwoPolarizationsOpens(string name)
    {
        // That of (0.6, 0.8i) 1.2 sech t, whose b is the scalar one times (0.6, -0.8i).
        Spectrum spectrum = SpectrumFile.Read(Stored(name, "Version2"));
        double b = -Math.Sin(1.2 * Math.PI) / Math.Cosh(Math.PI);
        Assert.Equal(2, spectrum.Polarizations);
        Close(0.6 * b, spectrum.Continuous!.B[4]);
        Close(new(0, -0.8 * b), spectrum.Continuous.B2[4]);
        Close(-0.6, spectrum.Discrete!.NormingConstants[0]);
        Close(new(0, 0.8), spectrum.Discrete.NormingConstants2[0]);
        Close(-0.8 * 1.4734513447, spectrum.Discrete.Residues2[0]);
    }

    [Fact]
    public void AConfigKeepsEveryValueAndEveryDefault()
    {
        // config.json is sweep.jsonc resolved, with every key written out.
        JsonNode stored = JsonNode.Parse(File.ReadAllText(Stored("config.json")))!;
        AssertHolds(stored, JsonNode.Parse(LinkConfig.Load(Stored("config.json")).ToJson()), values: true);
        AssertHolds(stored, JsonNode.Parse(LinkConfig.Load(Stored("sweep.jsonc")).ToJson()), values: true);
    }

    /// <summary>The configs that the first release shipped, and what it printed for 40 frames of each.</summary>
    [Theory]
    [InlineData("default", -15.0754)]
    [InlineData("le2017", -3.5488)]
    [InlineData("gui2018", -22.1395)]
    [InlineData("buelow2016", -13.3960)]
    [InlineData("joint", -14.4522)]
    [InlineData("ofdm", -19.4068)]
    public async Task AConfigGivesTheEvmThatItGave(string name, double evmDb)
    {
        LinkResult result = await Link.RunAsync(LinkConfig.Load(Stored($"configs/{name}.jsonc"), "frames=40"));
        Assert.Equal(evmDb, result.EvmDb, 0.01);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void AResultKeepsEveryKey()
    {
        Tool.Succeed("simulate", Stored("config.json"), "-o", tool.PathOf("run"));
        JsonNode stored = JsonNode.Parse(File.ReadAllText(Stored("result.json")))!;
        AssertHolds(stored, JsonNode.Parse(File.ReadAllText(tool.PathOf("run/result.json"))), values: false);
    }

    [Fact]
    public void ASweepFolderMergesWithoutRunningAnything()
    {
        string points = Directory.CreateDirectory(tool.PathOf("sweep/points")).FullName;
        foreach (string point in Directory.GetFiles(Stored("sweep/points")))
        {
            File.Copy(point, Path.Combine(points, Path.GetFileName(point)));
        }

        Tool.Succeed("sweep", Stored("sweep.jsonc"), "-o", tool.PathOf("sweep"), "--merge");
        Assert.Subset(Cells(tool.PathOf("sweep/results.csv")), Cells(Stored("sweep/results.csv")));
        Assert.StartsWith(File.ReadLines(Stored("sweep/results.csv")).First(), File.ReadAllText(tool.PathOf("sweep/results.csv")), StringComparison.Ordinal);
    }

    private static string Stored(string name, string version = "Version1") =>
        Path.Combine(Tool.Repository, "tests", "Nft.Cli.Tests", "Compatibility", version, name);

    private static void Close(Complex expected, Complex actual) => Assert.InRange((expected - actual).Magnitude, 0, 1e-9);

    private static HashSet<(int Row, string Column, string Value)> Cells(string path)
    {
        string[][] rows = [.. File.ReadLines(path).Select(line => line.Split(','))];
        return [.. rows.SelectMany((cells, row) => cells.Select((value, column) => (row, rows[0][column], value)))];
    }

    /// <summary>A later release may add keys, but drop none.</summary>
    private static void AssertHolds(JsonNode? stored, JsonNode? current, bool values)
    {
        if (stored is not JsonObject section)
        {
            Assert.True(!values || JsonNode.DeepEquals(stored, current), $"{stored?.GetPath()} has changed.");
            return;
        }

        foreach (var (key, value) in section)
        {
            Assert.True(current!.AsObject().ContainsKey(key), $"{section.GetPath()}.{key} is gone.");
            AssertHolds(value, current[key], values);
        }
    }
}
