using System.ComponentModel.DataAnnotations;

namespace Nft.Pipeline.Configuration;

/// <summary>The pattern for a laboratory's generator, and the search for it in a recording.</summary>
public sealed record CaptureConfig
{
    /// <summary>The length of the preamble's synchronization sequence in frames, raised to an odd number. Null takes 1536 over the bandwidth, and at least 3.</summary>
    [Range(1, 4095)]
    public int? SyncFrames { get; init; }

    /// <summary>The preamble's known frames on each side of that sequence. They start the phase tracking and train the equalizer. Null takes 4 to 16.</summary>
    [Range(1, 100_000)]
    public int? PilotFrames { get; init; }

    /// <summary>The largest frequency offset to search, in GHz either way.</summary>
    [Range(0, 1e4)]
    public double MaxOffsetGHz { get; init; } = 2;

    /// <summary>The mean power in dBm at which the pattern was really launched. Null takes the power that it was made for.</summary>
    [Range(-80, 50.0)]
    public double? LaunchPowerDbm { get; init; }
}
