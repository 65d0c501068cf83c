namespace Nft.Pipeline.Links;

/// <summary>Frames that cross the simulated fiber together, as one period of a repeating signal.</summary>
internal sealed class SimulatedBatch : FrameBatch
{
    /// <summary>What its noise is drawn for; negative for pilots. Pilots that are sent in between do not change it.</summary>
    public required long Index { get; init; }

    /// <summary>Its place in time, in batches from the first with data.</summary>
    public required long Slot { get; init; }
}
