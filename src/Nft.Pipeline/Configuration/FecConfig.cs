using System.ComponentModel.DataAnnotations;

namespace Nft.Pipeline.Configuration;

/// <summary>Forward error correction by an LDPC code. Without either key there is none.</summary>
public sealed record FecConfig
{
    /// <summary>The rate of the built-in code, whose words have 16,384 bits.</summary>
    [Range(0.5, 0.93)]
    public double? Rate { get; init; }

    /// <summary>The path of a parity-check matrix in the alist format, in place of the built-in code. In a file it is relative to that file.</summary>
    public string? Alist { get; init; }

    internal bool HasCode => Rate is not null || Alist is not null;
}
