namespace Nft.Pipeline.Links;

/// <summary>What a run saves of each frame besides its symbols.</summary>
[Flags]
public enum SavedParts
{
    /// <summary>The symbols alone.</summary>
    None = 0,

    /// <summary>The frame as launched and after the receive filter, in √W.</summary>
    Waveforms = 1,

    /// <summary>The nonlinear spectra of those two, in normalized units. It costs two more forward transforms a frame.</summary>
    Spectra = 2,
}
