using System.ComponentModel.DataAnnotations;
using System.Text.Json.Nodes;

namespace Nft.Pipeline.Configuration;

// Each property is a key. Its attributes bound it, and its summary becomes its text in the schema and in docs/config.md.

/// <summary>A fiber link and how to run it.</summary>
public sealed record LinkConfig
{
    internal const int CurrentVersion = 1;

    private readonly Remark remark;

    /// <summary>The version of the config format.</summary>
    [Range(1, CurrentVersion)]
    public int Version { get; init; } = CurrentVersion;

    /// <summary>The source of all data and noise. The same seed gives the same counts on any number of threads.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The number of frames to send and count.</summary>
    [Range(1, int.MaxValue)]
    public int Frames { get; init; } = 200;

    /// <summary>Ends the run with the frame that brings the bit errors to this number. Null runs all frames.</summary>
    [Range(1, int.MaxValue)]
    public int? StopAtBitErrors { get; init; }

    /// <summary>The fiber.</summary>
    public FiberConfig Fiber { get; init; } = new();

    /// <summary>What makes up each span's loss.</summary>
    public AmplifierConfig Amplifier { get; init; } = new();

    /// <summary>How the fiber is simulated.</summary>
    public ChannelConfig Channel { get; init; } = new();

    /// <summary>How bits become frames.</summary>
    public ModemConfig Modem { get; init; } = new();

    /// <summary>The code that protects the bits.</summary>
    public FecConfig Fec { get; init; } = new();

    /// <summary>The hardware and the inverse transform at the transmitter.</summary>
    public TransmitterConfig Transmitter { get; init; } = new();

    /// <summary>The hardware, the forward transform and the signal processing at the receiver.</summary>
    public ReceiverConfig Receiver { get; init; } = new();

    /// <summary>The pattern of nft transmit, and the search for it by nft process.</summary>
    public CaptureConfig Capture { get; init; } = new();

    /// <summary>Whether a simulated receiver follows the carrier's phase.</summary>
    internal bool TracksPhase => Receiver.PhaseTracking ?? LasersDrift;

    internal bool LasersDrift => Receiver.LinewidthKHz > 0 || Receiver.FrequencyOffsetMHz != 0 || Transmitter.LinewidthKHz > 0;

    /// <summary>What to tell the user about how the config was read, if anything.</summary>
    internal string? ReadingWarning { get => remark.Text; private init => remark = new(value); }

    /// <summary>Reads and checks a config file: JSON, with comments and trailing commas allowed.</summary>
    /// <param name="path">The file.</param>
    /// <param name="overrides">Settings of the form <c>key.path=value</c> that replace the file's.</param>
    /// <exception cref="InvalidInputException">The file cannot be read, or a key or value is not valid.</exception>
    public static LinkConfig Load(string path, params IEnumerable<string> overrides) => Bind(ConfigTree.Load(path), path, overrides);

    /// <summary>Reads and checks the text of a config, as <see cref="Load"/> does a file.</summary>
    /// <exception cref="InvalidInputException">A key or value is not valid.</exception>
    public static LinkConfig Parse(string json, params IEnumerable<string> overrides) => Bind(ConfigTree.Parse(json, "config"), "config", overrides);

    /// <summary>Every key with its value, in a fixed order. The text is itself a config.</summary>
    public string ToJson() => ConfigTree.Format(ToTree());

    /// <summary>The units in which this link's transforms work, with γ averaged over the span's power profile, and 8/9 of it for two polarizations.</summary>
    /// <exception cref="InvalidInputException">The config is not valid, or its fiber has no dispersion or no Kerr effect.</exception>
    public Normalization ToNormalization() => new LinkPhysics(Checked()).ExactNormalization();

    /// <summary>Checks a tree and fills in the defaults. Errors start with <paramref name="source"/>; the tree gains the overrides.</summary>
    internal static LinkConfig Bind(JsonObject tree, string source, params IEnumerable<string> overrides)
    {
        ArgumentNullException.ThrowIfNull(overrides);
        string[] dropped = ConfigTree.Override(tree, overrides);

        try
        {
            if (tree["version"] is JsonValue version && version.TryGetValue(out double number) && number > CurrentVersion)
            {
                throw new InvalidInputException($"This config has version {version}, but this release reads only version {CurrentVersion}. Update nft.");
            }

            var config = ConfigBinder.Bind<LinkConfig>(tree, "", "$schema", "sweep");
            ConfigRules.Check(config);
            return dropped.Length == 0 ? config : config with
            {
                ReadingWarning = $"A setting replaced a whole section, so these fell back to their defaults: {string.Join(", ", dropped)}. "
                    + "To keep them, set single keys, such as fiber.spans=4.",
            };
        }
        catch (InvalidInputException problem)
        {
            throw new InvalidInputException($"{source}: {problem.Message}", problem);
        }
    }

    /// <summary>The same link for a given waveform, which decides how many polarizations there are.</summary>
    internal LinkConfig WithPolarizations(int count) => this with { Modem = Modem with { Polarizations = count } };

    internal JsonObject ToTree() => ConfigWriter.Write(this)!.AsObject();

    /// <summary>Holds a config built in code to the same rules as one read from a file.</summary>
    internal LinkConfig Checked() => Bind(ToTree(), "config") with { ReadingWarning = ReadingWarning };

    /// <summary>Text that is no part of a config's value, so that all remarks are equal.</summary>
    private readonly record struct Remark(string? Text)
    {
        public bool Equals(Remark other) => true;

        public override int GetHashCode() => 0;
    }
}
