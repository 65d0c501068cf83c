using System.Text.Json;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Recordings.Arrays;
using Nft.Pipeline.Recordings.Matlab;
using Nft.Pipeline.Recordings.NumPy;

namespace Nft.Cli.Tests.Transforms;

/// <summary>A sech(t - t0) has b = -sin(πA) exp(-2iξ t0) / cosh(πξ), the top eigenvalue i(A - 1/2), and there bk = -exp(2(A - 1/2) t0).</summary>
public sealed class BatchCommandTests : IDisposable
{
    private readonly Tool tool = new();

    public void Dispose() => tool.Dispose();

    [Theory]
    [InlineData("out.npz")]
    [InlineData("out.mat")]
    public void EachRowGetsItsSpectrumAndABadOneStopsNoOther(string name)
    {
        var (exitCode, output, error) = Tool.Run("forward", Save(0, 0.3, 2.2, double.NaN, 1.2), "--batch", "--xi", "-1:1:5", "--json", "-o", tool.PathOf(name));
        Assert.Equal(1, exitCode);
        Assert.Contains("error: signal 2: The sample at index 0 is NaN", error, StringComparison.Ordinal);
        using var summary = JsonDocument.Parse(output);
        Assert.Equal((4, 1), (summary.RootElement.GetProperty("signals").GetInt32(), summary.RootElement.GetProperty("failed").GetInt32()));

        Assert.Equal([0, 2, 0, 1], Row(name, "eigenvalueCounts"));
        Assert.Equal([false, false, true, false], Row(name, "estimatedError").Select(Complex.IsNaN));
        foreach (var (row, height) in new[] { (0, 0.3), (1, 2.2), (3, 1.2) })
        {
            Assert.Equal(Enumerable.Range(-2, 5).Select(i => (Complex)(-Math.Sin(Math.PI * height) / Math.Cosh(Math.PI * i / 2))), Row(name, "b", row), Near);
        }

        Assert.All(Row(name, "b", 2), value => Assert.True(Complex.IsNaN(value)));
        Assert.Equal([new(0, 1.7), new(0, 0.7)], Row(name, "eigenvalues", 1), Near);
        Assert.Equal([-1, Complex.NaN], Row(name, "normingConstants", 3), Near);
    }

    [Fact]
    public void ANormingConstantBeyondDoublePrecisionKeepsItsLogarithm()
    {
        Tool.Succeed("forward", Save(1000, 1.2, 0.6), "--batch", "--part", "discrete", "--tolerance", "1e-6", "-o", tool.PathOf("out.npz"));
        Assert.True(Complex.IsNaN(Row("out.npz", "normingConstants", 0)[0]));
        Assert.Equal(1400, Row("out.npz", "logNormingConstants", 0)[0].Real, 1e-5);
        Assert.Equal(200, Math.Log(-Row("out.npz", "normingConstants", 1)[0].Real), 1e-5);
    }

    [Fact]
    public void TheVariablesOfVersion1Stay()
    {
        File.Copy(Path.Combine(Tool.Repository, "tests", "Nft.Cli.Tests", "Compatibility", "Version1", "spectra.npz"), tool.PathOf("stored.npz"));
        Tool.Succeed("forward", Save(0, 1.2, 2.2), "--batch", "--xi", "-1:1:3", "-o", tool.PathOf("out.npz"));
        Assert.All(NpzReader.Read(tool.PathOf("stored.npz")).Arrays.Where(array => !array.IsText), array =>
        {
            int? row = array.Shape.Length == 2 ? 1 : null;
            Func<Complex, Complex> settle = array.Name.StartsWith("log", StringComparison.Ordinal) ? Complex.Exp : value => value;
            Assert.Equal(Row("stored.npz", array.Name, row).Select(settle), Row("out.npz", array.Name, row).Select(settle), Near);
        });
    }

    [Fact]
    public void TheThreadsDoNotChangeTheFile()
    {
        string input = Save(0, [.. Enumerable.Range(0, 9).Select(k => 0.3 + 0.25 * k)]);
        Tool.Succeed("forward", input, "--batch", "--threads", "1", "--tolerance", "1e-4", "-o", tool.PathOf("one.npz"));
        Tool.Succeed("forward", input, "--batch", "--threads", "3", "--tolerance", "1e-4", "-o", tool.PathOf("three.npz"));
        Assert.Equal(File.ReadAllBytes(tool.PathOf("one.npz")), File.ReadAllBytes(tool.PathOf("three.npz")));
        Assert.Equal(-Math.PI / 2 / 0.1, Row("one.npz", "xi")[0].Real, 1e-9);
    }

    [Fact]
    public void ABatchWithNoGoodSignalLeavesTheOutputAsItWas()
    {
        File.WriteAllText(tool.PathOf("out.npz"), "earlier");
        Assert.Equal(2, Tool.Run("forward", Save(0, double.NaN, double.PositiveInfinity), "--batch", "-o", tool.PathOf("out.npz")).ExitCode);
        Assert.Equal("earlier", File.ReadAllText(tool.PathOf("out.npz")));
        Assert.Equal(2, Directory.GetFiles(tool.PathOf("")).Length);
    }

    private static bool Near(Complex expected, Complex actual) => Complex.IsNaN(expected) ? Complex.IsNaN(actual) : (expected - actual).Magnitude < 1e-9;

    private string Save(double center, params double[] heights)
    {
        double[] times = [.. Grid.FromStep(center - 30, 0.1, 600)];
        using var file = new ArrayFile(tool.PathOf("rows.npz"));
        file.AddVector<double>("t", times);
        ArrayFile.Rows<double> rows = file.AddRows<double>("q", times.Length);
        Array.ForEach(heights, height => rows.Append([.. times.Select(t => height / Math.Cosh(t - center))]));
        file.Complete();
        return tool.PathOf("rows.npz");
    }

    /// <summary>A row of a matrix, or a whole vector.</summary>
    private Complex[] Row(string name, string key, int? row = null)
    {
        Workspace saved = name.EndsWith(".mat", StringComparison.Ordinal) ? MatReader.Read(tool.PathOf(name)) : NpzReader.Read(tool.PathOf(name));
        NumericArray array = saved.Arrays.Single(candidate => candidate.Name == key);
        var (real, imaginary) = row is null ? array.Column() : array.Lane(1, [row.Value, 0]);
        imaginary = imaginary is null ? null : imaginary with { MayHoldNaN = true };
        return [.. Trace.Zip(real with { MayHoldNaN = true }, imaginary).SelectMany(block => block.ToArray())];
    }
}
