using System.Text.Json.Nodes;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Recordings;

namespace Nft.Cli.Tests.Captures;

/// <summary>The default link with some keys changed, driven through the tool's commands. 45 frames make a period whose FFT is quick.</summary>
internal sealed class Lab : IDisposable
{
    private readonly string[] settings;

    /// <summary>Settings are separated by spaces.</summary>
    public Lab(string settings = "")
    {
        string[] all = ["frames=45", "receiver.method=fast", .. settings.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
        this.settings = [.. all.SelectMany(setting => new[] { "--set", setting })];
        Config = LinkConfig.Load(ConfigPath, all);
    }

    public static string ConfigPath { get; } = Path.Combine(Tool.Repository, "configs", "default.jsonc");

    public Tool Tool { get; } = new();

    public LinkConfig Config { get; }

    public string Folder => Tool.PathOf("out");

    public JsonNode Result => JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, "result.json")))!;

    public string[] DecodedBits => File.ReadAllLines(Path.Combine(Folder, "bits.txt"));

    public Signal Transmit(params string[] flags) => Assert.Single(TransmitField(flags));

    public Signal[] TransmitField(params string[] flags)
    {
        TransmitTo(Tool.PathOf("pattern.npz"), flags);
        return WaveformFile.Open(Tool.PathOf("pattern.npz")).ToField();
    }

    /// <summary>Writes the pattern to a file, and returns what the tool printed.</summary>
    public string TransmitTo(string path, params string[] flags) => Tool.Succeed(["transmit", ConfigPath, "-o", path, .. settings, .. flags]);

    /// <summary>The pattern at the fiber's end.</summary>
    public Signal Arrive(params string[] flags) => Oscilloscope.ThroughFiber(Transmit(flags), Config);

    public double SimulateEvmDb()
    {
        Tool.Succeed(["simulate", ConfigPath, "-o", Folder, .. settings]);
        return (double)Result["evmDb"]!;
    }

    public (int ExitCode, string Output, string Error) Process(Oscilloscope scope, IEnumerable<Complex> volts, params string[] flags)
    {
        File.WriteAllText(Tool.PathOf("capture.csv"), scope.ToCsv(volts));
        return Process(Tool.PathOf("capture.csv"), flags);
    }

    public (int ExitCode, string Output, string Error) Process(string path, params string[] flags) =>
        Tool.Run(["process", path, "--config", ConfigPath, "-o", Folder, .. settings, .. flags]);

    public JsonNode Decode(string path, params string[] flags) => ResultOf(Process(path, flags));

    /// <summary>Processes a capture that must decode, and returns result.json.</summary>
    public JsonNode Decode(Oscilloscope scope, IEnumerable<Complex> volts, params string[] flags) => ResultOf(Process(scope, volts, flags));

    public JsonNode Decode(Oscilloscope scope, Signal field, params string[] flags) => Decode(scope, scope.Record(field), flags);

    public void Dispose() => Tool.Dispose();

    private JsonNode ResultOf((int ExitCode, string Output, string Error) run)
    {
        Assert.True(run.ExitCode == 0, run.Error);
        return Result;
    }
}
