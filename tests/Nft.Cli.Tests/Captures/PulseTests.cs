using System.Globalization;
using Nft.Pipeline.Recordings;

namespace Nft.Cli.Tests.Captures;

/// <summary>A sech t has the eigenvalues i(A - 1/2), i(A - 3/2), … and the energy 2A². Its tallest soliton's norming constant is -1.</summary>
public sealed class PulseTests : IDisposable
{
    private readonly Tool tool = new();

    public void Dispose() => tool.Dispose();

    [Theory]
    [InlineData("--period 40.05")]
    [InlineData("--period 40.05 --center 99.43 --window 32")]
    [InlineData("--threshold 0.2")]
    [InlineData("--threshold 0.2 --window 32")]
    public void EachFrameHasItsClosedFormSpectrum(string flags)
    {
        double[] centers = [.. Enumerable.Range(0, 5).Select(k => 19.33 + 40.05 * k)];
        Survey(
            new Grid(0, 200, 2001),
            t => centers.Select((center, k) => Complex.FromPolarCoordinates(Height(k) / Math.Cosh(t - center), 0.3 * k)).Aggregate(Complex.Add),
            flags);
        double[][] frames = Table("frames.csv"), solitons = Table("eigenvalues.csv");
        Assert.Equal(5, frames.Length);
        Assert.Equal(10, solitons.Length);
        for (int k = 0; k < 5; k++)
        {
            Assert.Equal(centers[k], frames[k][1], 0.01);
            Assert.Equal(2 * Height(k) * Height(k), frames[k][3], 1e-4);
            Assert.Equal(2 * Math.Pow(Height(k) - 2, 2), frames[k][4], 1e-4);
            Assert.Equal(Height(k) - 0.5, solitons[2 * k][2], 1e-5);
            Assert.Equal(Height(k) - 1.5, solitons[2 * k + 1][2], 1e-5);
            Complex expected = -Complex.Exp(new Complex(2 * (Height(k) - 0.5) * (centers[k] - frames[k][1]), -0.3 * k));
            Assert.InRange((new Complex(solitons[2 * k][3], solitons[2 * k][4]) - expected).Magnitude, 0, 1e-4);
        }

        Assert.Contains("Energy split", File.ReadAllText(tool.PathOf("out/report.html")), StringComparison.Ordinal);

        static double Height(int k) => 2.1 + 0.05 * k;
    }

    [Theory]
    [InlineData(20, 0.002)]
    [InlineData(20, 0.1)]
    [InlineData(12, 0.1)]
    public void NoisyFramesThatAreFilteredToHalfTheSampleRateDrawNoWarning(int period, double noise)
    {
        var random = new Random(3);
        Survey(
            new Grid(0, 400, 2001),
            t => 1.2 / Math.Cosh(t % period - period / 2) + noise * new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5),
            $"--period {period} --bandwidth 2.5");
        string[] frames = File.ReadAllLines(tool.PathOf("out/frames.csv"))[1..];
        Assert.InRange(frames.Length, 19, 34);
        Assert.All(frames, frame => Assert.EndsWith(",", frame, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("--period 40 --center 20")]
    [InlineData("--threshold 0.5 --window 38")]
    public void VectorSolitonsKeepTheirPolarization(string flags)
    {
        // The first pulse lies in X alone and the last in Y.
        Complex[] Axis(int k) => [Math.Cos(k * Math.PI / 6), Complex.FromPolarCoordinates(Math.Sin(k * Math.PI / 6), 0.9)];
        Signal Mode(int mode) => Signal.FromFunction(new Grid(0, 159.9, 1600), t => 1.3 * Axis((int)(t / 40))[mode] / Math.Cosh(t % 40 - 20));
        WaveformFile.WriteDual(tool.PathOf("pulses.csv"), new DualSignal(Mode(0), Mode(1)));
        Tool.Succeed(["process", tool.PathOf("pulses.csv"), "-o", tool.PathOf("out"), .. flags.Split(' ')]);
        Assert.Equal(4, Table("eigenvalues.csv").Length);
        for (int k = 0; k < 4; k++)
        {
            Assert.Equal(0.8, Table("eigenvalues.csv")[k][2], 1e-6);
            Assert.InRange((Soliton(k, "normingConstant") + Complex.Conjugate(Axis(k)[0])).Magnitude, 0, 1e-5);
            Assert.InRange((Soliton(k, "normingConstant2") + Complex.Conjugate(Axis(k)[1])).Magnitude, 0, 1e-5);
        }

        Assert.Contains("share in X", File.ReadAllText(tool.PathOf("out/report.html")), StringComparison.Ordinal);
    }

    [Fact]
    public void ASolitonFarFromItsFramesCenterKeepsItsNormingConstant()
    {
        Survey(new Grid(-400, 400, 4001), t => 1.4 / Math.Cosh((t - 300) * 2) * 2, "--period 800 --center 0 --tolerance 1e-3");
        Assert.Equal(2 * 1.8 * 300, Soliton(0, "logNormingConstant").Real, 0.01);
        Assert.True(Complex.IsNaN(Soliton(0, "normingConstant")));
    }

    [Fact]
    public void APulseThatItsFrameCutsIsNamed()
    {
        Survey(new Grid(0, 100, 2001), t => 1.2 / Math.Cosh(t % 20 - 10), "--period 20 --window 6");
        Assert.Contains("truncated", File.ReadAllText(tool.PathOf("out/frames.csv")), StringComparison.Ordinal);
    }

    [Fact]
    public void NoisyVoltsGetTheirScaleFromTheMeanPower()
    {
        // Solitons of 100 ps, one every 4 ns, in the default fiber, whose path-averaged γ is 0.4172 / (W km).
        var random = new Random(2);
        double dbm = 10 * Math.Log10(5.75 / (0.4172 * 1e4) * 2 * 0.1 / 4) + 30;
        Survey(
            new Grid(0, 40e-9, 3201),
            t => 0.37 / Math.Cosh(((t + 0.7e-9) % 4e-9 - 2e-9) / 1e-10) + 0.01 * new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5),
            FormattableString.Invariant($"--threshold 0.5 --bandwidth 15e9 --mean-power-dbm {dbm}"),
            "--config", Lab.ConfigPath);
        Assert.Equal(10, Table("frames.csv").Length);
        Assert.All(Table("eigenvalues.csv"), row => Assert.InRange((new Complex(row[1], row[2]) - new Complex(0, 0.5)).Magnitude, 0, 0.015));
        Assert.DoesNotContain("undersampled", File.ReadAllText(tool.PathOf("out/frames.csv")), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "--config")]
    [InlineData("--period 1e-9", "unit of time")]
    [InlineData("--period 10 --threshold 0.5", "one of them")]
    [InlineData("--threshold 3", "between 0 and 1")]
    [InlineData("--threshold 1e-30", "no whole pulse")]
    [InlineData("--scale 2", "Add --period or --threshold")]
    [InlineData("--period 10 --mean-power-dbm 0", "Add --config")]
    public void BadFlagsAreRefused(string flags, string message)
    {
        var (exitCode, _, error) = Run(new Grid(-10, 10, 201), t => 1 / Math.Cosh(t), flags);
        Assert.Equal(2, exitCode);
        Assert.Contains(message, error, StringComparison.Ordinal);
    }

    private (int ExitCode, string Output, string Error) Run(Grid times, Func<double, Complex> field, string flags, params string[] more)
    {
        WaveformFile.Write(tool.PathOf("pulses.csv"), Signal.FromFunction(times, field));
        return Tool.Run(["process", tool.PathOf("pulses.csv"), "-o", tool.PathOf("out"), .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. more]);
    }

    private void Survey(Grid times, Func<double, Complex> field, string flags, params string[] more)
    {
        var (exitCode, _, error) = Run(times, field, flags, more);
        Assert.True(exitCode == 0, error);
    }

    private Complex Soliton(int row, string name)
    {
        string[][] lines = [.. File.ReadLines(tool.PathOf("out/eigenvalues.csv")).Select(line => line.Split(','))];
        double Cell(string part) => double.Parse(lines[row + 1][Array.IndexOf(lines[0], name + part)], CultureInfo.InvariantCulture);
        return new Complex(Cell("Re"), Cell("Im"));
    }

    private double[][] Table(string name) =>
        [.. File.ReadLines(tool.PathOf($"out/{name}")).Skip(1)
            .Select(line => line.Split(',')[..7].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];
}
