using System.Diagnostics;
using System.Text.Json.Nodes;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Spectra;
using static System.FormattableString;

namespace Nft.Cli.Tests.Recordings;

/// <summary>What the commands say of their input, what they do to it, and what their output survives.</summary>
public sealed class ReadingTests : IDisposable
{
    private readonly Tool tool = new();

    public void Dispose() => tool.Dispose();

    [Theory]
    [InlineData("convert")]
    [InlineData("forward")]
    [InlineData("propagate", "--distance", "0.1")]
    public void EachCommandSaysWhatItChose(params string[] command)
    {
        string path = Table("t,a,b", 0.25, t => Invariant($"{t},{1 / Math.Cosh(t)},0"));
        var (exitCode, _, error) = Tool.Run([.. command, path, "-o", tool.PathOf("out.mat"), "--scale", "0.5"]);
        Assert.Equal(0, exitCode);
        Assert.Contains("in.csv: 'a' and 'b' as I and Q; 193 times from -24 in steps of 0.25 by 't'; scaled by 0.5", error, StringComparison.Ordinal);
    }

    [Fact]
    public void StatedUnitsNeedAConfig()
    {
        // The unit of power is |β2| / (γ T0²) = 0.1 W.
        string path = Table("Time (ps),I (V),Q (V)", 0.2, t => Invariant($"{10 * t},{Math.Sqrt(0.1) / Math.Cosh(t)},0")), config = tool.PathOf("fiber.json");
        File.WriteAllText(config, """
            {"fiber": {"beta2Ps2PerKm": -20, "gammaPerWKm": 2}, "amplifier": {"kind": "distributed"}, "modem": {"timeScalePs": 10}}
            """);
        Assert.Matches("warning: .*--config", Tool.Run("forward", path, "-o", tool.PathOf("out.json")).Error);
        AssertEigenvalues([0.5], path, "--config", config);
        AssertEigenvalues([1.5, 0.5], path, "--config", config, "--scale", "2");
        JsonNode spectrum = JsonNode.Parse(File.ReadAllText(tool.PathOf("out.json")))!;
        Assert.Equal(path, (string?)spectrum["recording"]);
        Assert.EndsWith("by 'Time (ps)'; scaled by 2", (string?)spectrum["reading"], StringComparison.Ordinal);
    }

    [Fact]
    public void PowerWithPhaseGivesTheChirpedPulse()
    {
        // A sech(t)^(1 + i) has the eigenvalues i (√(A² - 1/4) - n + 1/2).
        double tallest = Math.Sqrt(2.2 * 2.2 - 0.25) - 0.5;
        static string Row(double t) => Invariant($"{t}\t{Math.Pow(2.2 / Math.Cosh(t), 2)}\t{-Math.Log(Math.Cosh(t))}");
        AssertEigenvalues([tallest, tallest - 1], Table("Time\tIntensity\tPhase (rad)", 0.1, Row));
        AssertEigenvalues([tallest, tallest - 1], Table("", 0.1, Row), "--polar", "power");
    }

    [Fact]
    public void OneChannelOnACarrierGivesItsSoliton() =>
        AssertEigenvalues([0.5], Table("t,signal", 0.05, t => Invariant($"{t},{Math.Cos(20 * t) / Math.Cosh(t)}")), "--carrier", Invariant($"{20 / Math.Tau}"));

    [Fact]
    public void ARateBeyondSigMFIsWarnedOf()
    {
        string path = Table("t,v", 0.5, t => Invariant($"{t}e-12,1"));
        Assert.Matches("warning: .*1e12", Tool.Run("convert", path, "-o", tool.PathOf("a.sigmf-meta")).Error);
    }

    [LinuxFact]
    public void AFailedSyncKeepsTheEarlierFile()
    {
        string source = tool.PathOf("quota.c"), library = tool.PathOf("quota.so"), output = tool.PathOf("out/a.csv");
        File.WriteAllText(source, "#include <errno.h>\nint fsync(int fd) { errno = EDQUOT; return -1; }\n");
        using (var compiler = Process.Start("cc", ["-shared", "-fPIC", "-o", library, source]))
        {
            compiler.WaitForExit();
        }

        WaveformFile.Write(output, new Signal(new Grid(0, 1, 2), [1, 2]));
        ProcessStartInfo start = Command("convert", Table("t,v", 0.5, t => Invariant($"{t},1")), "-o", output);
        start.Environment["LD_PRELOAD"] = library;
        using Process process = Process.Start(start)!;
        Assert.Contains("quota", process.StandardError.ReadToEnd(), StringComparison.OrdinalIgnoreCase);
        process.WaitForExit();
        Assert.Equal(1, process.ExitCode);
        Assert.Equal<Complex>([1, 2], WaveformFile.Read(Assert.Single(Directory.GetFiles(tool.PathOf("out")))).Samples);
    }

    [LinuxFact]
    public void ATerminatedWriteLeavesNoLitter()
    {
        string input = tool.PathOf("long.cs8"), folder = Directory.CreateDirectory(tool.PathOf("out")).FullName;
        using (FileStream sparse = File.Create(input))
        {
            sparse.SetLength(1L << 28);
        }

        using Process process = Process.Start(Command("convert", input, "--sample-rate", "1", "-o", Path.Join(folder, "a.csv")))!;
        while (!process.WaitForExit(10) && Directory.GetFiles(folder).Length == 0)
        {
        }

        using (Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]))
        {
            process.WaitForExit();
        }

        Assert.NotEqual(2, process.ExitCode);
        Assert.Empty(Directory.GetFiles(folder));
    }

    private static ProcessStartInfo Command(params string[] arguments) =>
        new(Environment.ProcessPath!, [typeof(App).Assembly.Location, .. arguments]) { RedirectStandardError = true };

    private void AssertEigenvalues(double[] heights, params string[] arguments)
    {
        Tool.Succeed(["forward", .. arguments, "-o", tool.PathOf("out.json"), "--part", "discrete", "--tolerance", "1e-6"]);
        Complex[] found = [.. SpectrumFile.Read(tool.PathOf("out.json")).Discrete!.Eigenvalues];
        Assert.Equal(heights.Length, found.Length);
        Assert.All(heights.Zip(found), pair => Assert.InRange((pair.Second - new Complex(0, pair.First)).Magnitude, 0, 1e-6));
    }

    private string Table(string header, double step, Func<double, string> row)
    {
        int half = (int)Math.Round(24 / step);
        File.WriteAllLines(tool.PathOf("in.csv"), Enumerable.Range(-half, 2 * half + 1).Select(k => row(k * step)).Prepend(header));
        return tool.PathOf("in.csv");
    }

    private sealed class LinuxFactAttribute : FactAttribute
    {
        public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() && File.Exists("/usr/bin/cc") ? null : "This needs Linux and a C compiler.";
    }
}
