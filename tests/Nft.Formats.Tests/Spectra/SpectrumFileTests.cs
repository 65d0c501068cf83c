using System.Text.Json;
using Nft.Pipeline.Recordings.Matlab;
using Nft.Pipeline.Spectra;
using Nft.Pipeline.Tests.Files;

namespace Nft.Pipeline.Tests.Spectra;

public sealed class SpectrumFileTests : ScratchFiles
{
    internal static Spectrum Full { get; } = new(
        new ContinuousSpectrum([-1, 0.1 + 0.2], [new(0, 0.5), new(0.25, -0.1)], [1, new(0.6, 1e-300)]),
        new DiscreteSpectrum([new(0.1, 0.5)], [-1], [new(0, -1.0 / 3)]))
    {
        Diagnostics = new Diagnostics("spps", double.PositiveInfinity)
        {
            Seconds = 0.5,
            Energy = new EnergySplit(3, 1, 2),
            Warnings = [new Warning(WarningCause.RealAxisZero, "ξ is \"odd\",=1+1;@x\nso, beware")],
        },
    };

    internal static Spectrum Dual { get; } =
        new(Full.Continuous!.WithSecondComponent([0.125, new(0, -0.375)]), Full.Discrete!.WithSecondComponent([new(0, 2)], [0]));

    [Theory]
    [InlineData("a.json")]
    [InlineData("a.mat")]
    [InlineData("a.npz")]
    [InlineData("a.csv")]
    public void EveryCombinationOfPartsComesBack(string name)
    {
        Spectrum[] spectra =
        [
            Full, new(null, Full.Discrete), new(Full.Continuous), new(null), new(Full.Continuous, new DiscreteSpectrum([], []), Nonlinearity.Defocusing),
            new(new ContinuousSpectrum([0], [0.5]), new DiscreteSpectrum([new(0, 1)], [], [2])),
            new(ContinuousSpectrum.FromReflection([0, 1], [new(3, -4), 0.1]), Full.Discrete),
            new(ContinuousSpectrum.Adopt([0, 1], [0.5, 0.1], [], new Placement(1000.5, -14.4, 7.25))),
            new(Full.Continuous, DiscreteSpectrum.FromLogarithms([new(0, 1), new(0, 2)], [new(3600, 1), -2], [Amplitudes.LogOfZero, -900])),
            Dual, new(Dual.Continuous), new(null, Dual.Discrete), new(null, new DiscreteSpectrum([], []).WithSecondComponent([])),
            new(ContinuousSpectrum.FromReflection([0, 1], [2, 0.1]).WithSecondComponent([0, new(0, 7)])),
            new(null, DiscreteSpectrum.FromLogarithms([new(0, 1)], [2]).WithSecondComponent([new(3600, 1)], areLogarithms: true)),
        ];
        foreach (Spectrum spectrum in spectra)
        {
            PhysicalScales? scales = spectrum == Full ? new(2.5e-11, 1e-3) : null;
            SpectrumFile.Write(PathOf(name), spectrum, scales, [("recording", "ξ \"1\",\n=2.csv")]);
            Spectrum back = SpectrumFile.Read(PathOf(name), out PhysicalScales? scalesBack);
            Assert.Equal(scales, scalesBack);
            Assert.Equal(Describe(spectrum), Describe(back));
        }
    }

    [Fact]
    public void JsonHasTheDocumentedKeys()
    {
        SpectrumFile.Write(PathOf("a.json"), Full.Evolve(0));
        using var json = JsonDocument.Parse(File.ReadAllText(PathOf("a.json")));
        JsonElement root = json.RootElement, diagnostics = root.GetProperty("diagnostics");
        Assert.Equal("format version kappa xi a b eigenvalues normingConstants residues diagnostics",
            string.Join(' ', root.EnumerateObject().Select(key => key.Name)));
        Assert.Equal("method estimatedError seconds warnings warningCauses energy",
            string.Join(' ', diagnostics.EnumerateObject().Select(key => key.Name)));
        Assert.Equal(-0.1, root.GetProperty("b").GetProperty("im")[1].GetDouble());
        Assert.Equal(double.MaxValue, diagnostics.GetProperty("estimatedError").GetDouble());
        Assert.Equal("realAxisZero", diagnostics.GetProperty("warningCauses")[0].GetString());
        Assert.Equal(Full.Diagnostics!.Warnings[0].Message, diagnostics.GetProperty("warnings")[0].GetString());
    }

    [Theory]
    [InlineData(10, 1, "normingConstants")]
    [InlineData(1e4, 2, "logNormingConstants")]
    public void TheVersionIsTheLowestThatHoldsTheSpectrum(double distance, int version, string key)
    {
        SpectrumFile.Write(PathOf("a.json"), Full.Evolve(distance));
        using var json = JsonDocument.Parse(File.ReadAllText(PathOf("a.json")));
        Assert.Equal(version, json.RootElement.GetProperty("version").GetInt32());
        Assert.Equal(distance, json.RootElement.GetProperty("evolvedDistance").GetDouble());
        Assert.Equal([key], json.RootElement.EnumerateObject().Select(property => property.Name)
            .Where(name => name.EndsWith("Constants", StringComparison.Ordinal)));
    }

    [Fact]
    public void AMatFileIsHeldToTheSameNamesAsJson()
    {
        string Workspace(params (string Name, double Value)[] variables)
        {
            using FileStream stream = File.Create(PathOf("a.mat"));
            var writer = new MatWriter(stream);
            Array.ForEach(variables, variable => writer.Write(variable.Name, [variable.Value]));
            return stream.Name;
        }

        AssertRefused(() => SpectrumFile.Read(Workspace(("xi", 0), ("b", 0.5), ("eigenvalue", 1))), "a.mat", "\"eigenvalues\"");
        Spectrum spectrum = SpectrumFile.Read(Workspace(("XI", 0), ("B", 32e9), ("b", 0.5), ("kappa", 1), ("kappaOfFiber", 7)));
        Assert.Equal(0.5, Assert.Single(spectrum.Continuous!.B));
        Assert.Equal(3, Assert.Single(SpectrumFile.Read(Workspace(("xi", 0), ("r", 3))).Continuous!.Reflection));
    }

    [Fact]
    public void TwoPolarizationsAreVersion2WithTheDocumentedKeys()
    {
        SpectrumFile.Write(PathOf("a.json"), Dual);
        using var json = JsonDocument.Parse(File.ReadAllText(PathOf("a.json")));
        JsonElement root = json.RootElement;
        Assert.Equal("format version polarizations kappa xi a b b2 eigenvalues normingConstants residues normingConstants2 residues2",
            string.Join(' ', root.EnumerateObject().Select(key => key.Name)));
        Assert.Equal((2, 2), (root.GetProperty("version").GetInt32(), root.GetProperty("polarizations").GetInt32()));
        Assert.Equal(-0.375, root.GetProperty("b2").GetProperty("im")[1].GetDouble());
    }

    [Theory]
    [InlineData(""" "b2": {"re": [0, 1], "im": [0, 0]} """, 2)]
    [InlineData(""" "b2": {"re": [0, 1], "im": [0, 0]}, "polarizations": 1 """, 1)]
    [InlineData(""" "b2": {"re": [1, 2, 3, 4, 5], "im": [0, 0, 0, 0, 0]} """, 1)]
    [InlineData(""" "b2": -21.7, "polarizations": "both" """, 1)]
    public void B2IsASecondComponentUnlessItIsTheUsersOwn(string keys, int polarizations) => Assert.Equal(
        polarizations, SpectrumFile.Read(Save("a.json", $$"""{"xi": [0, 1], "b": {"re": [0, 0], "im": [0, 0]}, {{keys}} }""")).Polarizations);

    [Fact]
    public void R2IsTheSecondComponentOfR() => Assert.Equal<Complex>(
        [3, 4],
        SpectrumFile.Read(Save("a.json", """{"xi": [0, 1], "r": {"re": [1, 2], "im": [0, 0]}, "r2": {"re": [3, 4], "im": [0, 0]}}"""))
            .Continuous!.Reflection2);

    [Fact]
    public void NoCsvCellIsAFormula()
    {
        SpectrumFile.Write(PathOf("a.csv"), Full);
        Assert.DoesNotContain(File.ReadAllText(PathOf("a.csv")).Split(',', ';', '\n'), cell => cell.Trim() is ['=' or '@' or '+', ..]);
    }

    [Fact]
    public void EmptyArraysMeanNone()
    {
        Spectrum spectrum = SpectrumFile.Read(Save("a.json", """
            { "format": "nft-spectrum", "version": 1, "xi": [], "a": {"re": [], "im": []}, "b": {"re": [], "im": []}, // typed
              "Eigenvalues": {"re": 0, "im": 0.5}, "normingConstants": {"re": [], "im": []}, "residues": {"re": [0], "im": [-1]}, }
            """));
        Assert.Null(spectrum.Continuous);
        Assert.Equal(new Complex(0, 0.5), Assert.Single(spectrum.Discrete!.Eigenvalues));
        Assert.Empty(spectrum.Discrete.NormingConstants);
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("[1]", "not a spectrum")]
    [InlineData("""{"version": 1, "frames": 2}""", "not a spectrum")]
    [InlineData("""{"format": "other"}""", "'other'")]
    [InlineData("""{"format": "nft-spectrum", "version": 3, "xi": "new"}""", "version 3")]
    [InlineData("""{"format": "nft-spectrum", "version": 2, "polarizations": 3}""", "3 polarizations")]
    [InlineData("""{"polarizations": 2, "xi": [0], "b": {"re": [0], "im": [0]}}""", "no b2")]
    [InlineData("""{"polarizations": 2, "eigenvalues": {"re": 0, "im": 1}, "residues": {"re": 0, "im": 1}}""", "second polarization")]
    [InlineData("""{"version": 1, "xi": [0, 1], "b": {"re": [0, 0], "im": [0, 0]}, "b2": {"re": [0, 0], "im": [0, 0]}}""", "knows no b2")]
    [InlineData("""{"xi": [0, 1], "b": {"re": [0, 0], "im": [0, 0]}, "b2": {"re": [0, 0, 0], "im": [0, 0, 0]}}""", "3 values of b2 for 2")]
    [InlineData("""{"xi": [0, 1], "b": {"re": [0, 0], "im": [0, 0]}, "reflection2": {"re": [0, 0], "im": [0, 0]}}""", "reflection2 beside b.")]
    [InlineData("""{"xi": [0, 1], "reflection": {"re": [0, 0], "im": [0, 0]}, "b2": {"re": [0, 0], "im": [0, 0]}}""", "b2 beside b/a")]
    [InlineData("""{"eigenvalues": {"re": 0, "im": 1}, "normingConstants": {"re": 1, "im": 0}, "residues2": {"re": 0, "im": 1}}""", "no residues")]
    [InlineData("""{"xi": [0, 1], "reflection": {"re": [0], "im": [0]}}""", "1 values of b/a for 2")]
    [InlineData("""{"format": "nft-spectrum", "kappa": 0}""", "kappa")]
    [InlineData("""{"format": "nft-spectrum", "eigenvalue": []}""", "\"eigenvalues\"")]
    [InlineData("""{"xi": [0, 1], "b": {"re": [0], "im": [0]}}""", "1 values of b for 2")]
    [InlineData("""{"xi": [0], "b": {"re": [0], "im": []}}""", "b.im")]
    [InlineData("""{"xi": [0]}""", "reflection")]
    [InlineData("""{"xi": [0], "b": [1]}""", "must have the form")]
    [InlineData("""{"xi": [0, null]}""", "xi[1]")]
    [InlineData("""{"xi": [1e999]}""", "finite")]
    [InlineData("{\n\"xi\": [NaN]}", "line 2, column 8: a value is NaN")]
    [InlineData("""{"xi": [0], "xi": [1]}""", "xi")]
    [InlineData("""{"xi": [0, 1""", "cut short")]
    [InlineData("""{"eigenvalues": {"re": [0], "im": [1]}}""", "norming constants")]
    public void FlawsAreNamed(string json, string cause) => AssertRefused(() => SpectrumFile.Read(Save("a.json", json)), "a.json", cause);

    private static string Describe(Spectrum spectrum)
    {
        static string List<T>(IEnumerable<T>? values) => values is null ? "absent" : string.Join(' ', values);
        var (continuous, discrete, diagnostics) = (spectrum.Continuous, spectrum.Discrete, spectrum.Diagnostics);
        return string.Join('|', spectrum.Nonlinearity, List<double>(continuous?.Xi), List<Complex>(continuous?.A), List<Complex>(continuous?.B),
            List<Complex>(discrete?.Eigenvalues), List<Complex>(discrete?.NormingConstants), List<Complex>(discrete?.Residues),
            List<Complex>(continuous?.Reflection), continuous?.Placement, List<Complex>(discrete?.LogNormingConstants), List<Complex>(discrete?.LogResidues),
            spectrum.Polarizations, List<Complex>(continuous?.B2), List<Complex>(continuous?.Reflection2), List<Complex>(discrete?.LogNormingConstants2),
            List<Complex>(discrete?.LogResidues2), diagnostics, List<Warning>(diagnostics?.Warnings));
    }
}
