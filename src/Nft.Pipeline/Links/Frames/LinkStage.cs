namespace Nft.Pipeline.Links;

/// <summary>The stages of a link, in the order in which a frame takes them. Each says what a <see cref="LinkFrame"/> holds after it.</summary>
public enum LinkStage
{
    /// <summary>Bits have become <see cref="LinkFrame.Symbols"/>. Simulated links only.</summary>
    Map,

    /// <summary>The symbols have become the <see cref="LinkFrame.Spectrum"/> to launch. Simulated links only.</summary>
    Encode,

    /// <summary><see cref="LinkFrame.Samples"/> holds the frame in normalized units. Simulated links only.</summary>
    InverseNft,

    /// <summary>The samples are in √W, and have passed the DAC and the transmit filter. Simulated links only.</summary>
    Launch,

    /// <summary>The samples, in √W, have arrived: through the simulated fiber, or synchronized from a recording or from live samples.</summary>
    Channel,

    /// <summary>The samples have passed the receive filter, the ADC and the window, and are in normalized units. Two polarizations have been parted.</summary>
    Normalize,

    /// <summary><see cref="LinkFrame.Spectrum"/> holds the spectrum received, with its evolution not yet undone.</summary>
    ForwardNft,

    /// <summary><see cref="LinkFrame.Symbols"/> holds the estimates.</summary>
    Decode,

    /// <summary>The estimates have been tracked and equalized, and are all that the frame still holds. Pilots go no further.</summary>
    Recover,
}
