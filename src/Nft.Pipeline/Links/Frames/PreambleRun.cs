namespace Nft.Pipeline.Links;

/// <summary>The frames of a capture that are tracked outward from one preamble in one direction, pilots first.</summary>
internal sealed class PreambleRun
{
    /// <summary>1 is forward in time and -1 is back.</summary>
    public required int Direction { get; init; }

    /// <summary>The standard deviation of the delay's change from frame to frame, in the link's samples.</summary>
    public required double DriftError { get; init; }

    /// <summary>The mean power in W below which a frame holds no signal.</summary>
    public required double DarkPower { get; init; }
}
