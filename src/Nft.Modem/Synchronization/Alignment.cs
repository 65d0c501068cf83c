using Nft.Vectors;

namespace Nft.Modem.Synchronization;

/// <summary>How a capture maps onto the link's field around one preamble. Corrections apply in the order listed.</summary>
internal sealed record Alignment
{
    /// <summary>Whether the capture is the field's conjugate, as with I and Q swapped or one of them inverted.</summary>
    public bool Conjugated { get; init; }

    /// <summary>The DC to subtract.</summary>
    public Complex Offset { get; init; }

    /// <summary>How much later the second channel is than the first, in samples of the capture. Each is moved by half of it.</summary>
    public double Skew { get; init; }

    /// <summary>The share of a sample's conjugate to subtract, which I/Q imbalance put there.</summary>
    public Complex Image { get; init; }

    /// <summary>The frequency offset, in turns per sample of the capture.</summary>
    public double Frequency { get; init; }

    /// <summary>The capture's units per √W, with the carrier's phase at <see cref="Position"/>.</summary>
    public Complex Gain { get; init; } = 1;

    /// <summary>The preamble's center, in samples of the capture.</summary>
    public required double Position { get; init; }

    /// <summary>The capture's samples per sample of the link.</summary>
    public required double Step { get; init; }

    /// <summary>The place in the capture of the link's sample that lies <paramref name="offset"/> after the preamble's center.</summary>
    public double Locate(double offset) => Position + offset * Step;

    /// <summary>The capture's Q gain over its I gain, with the angle by which Q leans toward I as the phase.</summary>
    public Complex Imbalance()
    {
        // The corrected I and Q are uncorrelated and equally strong; these are the rows that make the captured ones from them.
        Complex image = Conjugated ? Complex.Conjugate(Image) : Image;
        Complex inPhase = 1 + image, quadrature = 1 - image;
        return Complex.FromPolarCoordinates(Math.Sqrt(quadrature.Norm() / inPhase.Norm()), (inPhase / quadrature).Phase);
    }
}
