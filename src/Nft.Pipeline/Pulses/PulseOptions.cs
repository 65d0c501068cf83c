namespace Nft.Pipeline.Pulses;

/// <summary>How to cut a train of pulses into frames and transform them. Times are in the recording's unit: s, or normalized.</summary>
internal sealed record PulseOptions
{
    /// <summary>The time from one frame to the next. Null cuts by <see cref="Threshold"/>.</summary>
    public double? Period { get; init; }

    /// <summary>The center of any one frame, with a period. Null centers the first pulses.</summary>
    public double? Center { get; init; }

    /// <summary>The share of the recording's peak power that starts a pulse.</summary>
    public double Threshold { get; init; } = 0.5;

    /// <summary>The length of a frame. Null takes the period, or nine times each pulse's width.</summary>
    public double? Window { get; init; }

    /// <summary>The fiber's units; null if the recording is normalized already.</summary>
    public Normalization? Units { get; init; }

    /// <summary>The transforms' tolerance.</summary>
    public double Tolerance { get; init; } = 1e-6;

    public int Threads { get; init; }
}
