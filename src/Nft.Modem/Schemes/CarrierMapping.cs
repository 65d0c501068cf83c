namespace Nft.Modem.Schemes;

/// <summary>How the sum u of the carriers becomes b or b/a, of which one must stay below 1 in modulus.</summary>
public enum CarrierMapping
{
    /// <summary>|ln|a|²| = |u|², with the phase of u. Any u is allowed, and the energy is that of u.</summary>
    Exponential,

    /// <summary>u itself, softly limited where it nears a bound of 1.</summary>
    Linear,

    /// <summary>As linear, with each ring of the constellation moved so that its carrier's energy is in proportion to the ring's.</summary>
    Rings,
}
