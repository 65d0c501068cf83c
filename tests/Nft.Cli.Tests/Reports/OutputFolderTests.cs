using System.Runtime.Versioning;
using Nft.Pipeline.Recordings;

namespace Nft.Cli.Tests.Reports;

public sealed class OutputFolderTests : IDisposable
{
    private readonly Tool tool = new();

    private string Folder => tool.PathOf("out");

    public void Dispose() => tool.Dispose();

    [Theory]
    [InlineData("simulate", "sweep")]
    [InlineData("decode", "simulate", "sweep")]
    [InlineData("pulses", "simulate", "sweep")]
    [InlineData("sweep", "simulate", "decode", "pulses")]
    [InlineData("shard", "simulate")]
    public void ARunThatWouldMixWithAnotherIsRefused(string first, params string[] others)
    {
        Tool.Succeed(Arguments(first));
        var before = Contents();
        foreach (string other in others)
        {
            var (exitCode, _, error) = Tool.Run(Arguments(other));
            Assert.Equal(2, exitCode);
            Assert.Contains("would mix", error, StringComparison.Ordinal);
        }

        Assert.Equal(before, Contents());
        Tool.Succeed(Arguments(first));
        Assert.Equal(before.Keys, Contents().Keys);
    }

    [Theory]
    [InlineData("decode", "pulses")]
    [InlineData("pulses", "decode")]
    [InlineData("simulate", "decode")]
    public void ARunThatReplacesAnotherLeavesNothingOfIt(string first, string second)
    {
        Tool.Succeed(Arguments(second));
        string[] alone = [.. Contents().Keys];
        Directory.Delete(Folder, recursive: true);
        Tool.Succeed(Arguments(first));
        Tool.Succeed(Arguments(second));
        Assert.Equal(alone, Contents().Keys);
    }

    [Fact]
    public void OtherPeoplesFilesStay()
    {
        Tool.Succeed(Arguments("pulses"));
        File.Copy(Path.Combine(Folder, "figures", "energy-split.svg"), Path.Combine(Folder, "figures", "kept.svg"));
        File.Delete(Path.Combine(Folder, "result.json"));
        Directory.CreateDirectory(Path.Combine(Folder, "points"));
        string[] theirs = ["bits.txt", "results.csv", Path.Combine("points", "mine.json"), Path.Combine("figures", "setup.svg")];
        Array.ForEach(theirs, name => File.WriteAllText(Path.Combine(Folder, name), "mine"));

        Tool.Succeed(Arguments("simulate"));
        Assert.All(theirs, name => Assert.Equal("mine", Contents()[name]));
        Assert.Contains(Path.Combine("figures", "kept.svg"), Contents().Keys);
        Assert.DoesNotContain(Path.Combine("figures", "energy-split.svg"), Contents().Keys);
    }

    [Theory]
    [InlineData("simulate", "report.html/x")]
    [InlineData("simulate", "figures")]
    [InlineData("decode", "bits.txt/x")]
    [InlineData("sweep", "points")]
    public void WhatIsInTheWayIsFoundBeforeTheRun(string run, string obstacle)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(Folder, obstacle))!);
        File.WriteAllText(Path.Combine(Folder, obstacle), "");
        var (exitCode, _, error) = Tool.Run(Arguments(run));
        Assert.Equal((2, 1), (exitCode, Contents().Count));
        Assert.Contains("cannot be written", error, StringComparison.Ordinal);
    }

    [UnprivilegedFact]
    [UnsupportedOSPlatform("windows")]
    public void AReadOnlyFolderIsFoundBeforeTheRun()
    {
        Directory.CreateDirectory(Folder, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        Assert.All(["simulate", "pulses", "sweep"], run => Assert.Equal(2, Tool.Run(Arguments(run)).ExitCode));
    }

    [Theory]
    [InlineData("simulate")]
    [InlineData("decode")]
    [InlineData("pulses")]
    [InlineData("sweep")]
    [InlineData("sweep", "--shard=0/1")]
    public async Task OutputThatCannotBePrintedLosesNoFile(string run, params string[] flags)
    {
        using var full = new FullDevice();
        Assert.Equal(1, await Task.Run(() => App.Run([.. Arguments(run), .. flags], full, TextWriter.Null)));
        string[] kept = [.. Contents().Keys];
        Tool.Succeed(Arguments(run));
        Assert.Equal(Contents().Keys, kept);
    }

    private SortedDictionary<string, string> Contents() =>
        new(Directory.GetFiles(Folder, "*", SearchOption.AllDirectories).ToDictionary(path => Path.GetRelativePath(Folder, path), File.ReadAllText));

    private string[] Arguments(string run)
    {
        string config = tool.PathOf("link.json"), wave = tool.PathOf($"{run}.npz");
        File.WriteAllText(config, """
            { "frames": 4, "fiber": { "spans": 0, "gammaPerWKm": 0 }, "modem": { "scheme": "ofdm", "carriers": 16 }, "sweep": { "fiber.spans": [0, 1] } }
            """);
        if (run == "decode")
        {
            Tool.Succeed("transmit", config, "-o", wave);
            Signal period = WaveformFile.Read(wave);
            WaveformFile.Write(wave, new Signal(Grid.FromStep(0, period.Grid.Step, 2 * period.Grid.Count), [.. period.Samples, .. period.Samples]));
        }
        else if (run == "pulses")
        {
            WaveformFile.Write(wave, Signal.FromFunction(new Grid(0, 60, 601), t => 1 / Math.Cosh(t - 30)));
        }

        return run switch
        {
            "decode" => ["process", wave, "--config", config, "-o", Folder],
            "pulses" => ["process", wave, "--threshold", "0.2", "-o", Folder],
            "shard" => ["sweep", config, "--shard", "0/2", "-o", Folder],
            _ => [run, config, "-o", Folder],
        };
    }

    private sealed class FullDevice : TextWriter
    {
        public override System.Text.Encoding Encoding => System.Text.Encoding.UTF8;

        public override void Write(char value) => throw new IOException("No space left on device");
    }

    private sealed class UnprivilegedFactAttribute : FactAttribute
    {
        public UnprivilegedFactAttribute() =>
            Skip = OperatingSystem.IsWindows() || Environment.IsPrivilegedProcess ? "Permissions do not bind this process." : null;
    }
}
