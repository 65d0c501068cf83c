namespace Nft.Modem.Schemes;

/// <summary>What a symbol sets in its soliton.</summary>
public enum SolitonKeying
{
    /// <summary>The norming constant.</summary>
    NormingConstants,

    /// <summary>The residue.</summary>
    Residues,

    /// <summary>Whether the eigenvalue is there: one bit.</summary>
    OnOff,
}
