using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>a and b of a potential at any real ξ of one band. b refers to the potential's own time origin.</summary>
internal unsafe interface IBandSpectrum
{
    /// <summary>max(1, |a|) over the band, by which a defocusing signal magnifies every error.</summary>
    double Size { get; }

    /// <summary>The estimated error of a and b, divided by <see cref="Size"/>.</summary>
    double Error { get; }

    /// <summary>The column of a and b, in memory from <paramref name="scratch"/>. ξ must be padded to whole vectors.</summary>
    Transfer Evaluate(Scratch scratch, double* xi, int count);
}
