using Nft.Fiber;
using Nft.Fourier;
using Nft.Modem.Recovery;
using Nft.Vectors;

namespace Nft.Modem.Synchronization;

/// <summary>What a preamble says about a receiver's second branch, and about the way from the polarizations sent to both branches.</summary>
/// <param name="Second">The second branch's alignment. Its clock and frequency are those of the first.</param>
/// <param name="SecondSkew">Its skew as measured, in samples of the capture.</param>
/// <param name="Response">The rotation and polarization-mode dispersion.</param>
/// <param name="Balance">Undoes the polarization-dependent loss that the branches' gains leave, before the response is undone.</param>
internal sealed record Diversity(Alignment Second, double SecondSkew, JonesResponse Response, Jones Balance)
{
    /// <summary>A turn of the polarization is followed if it is this many times its standard deviation.</summary>
    private const double Significance = 3;

    /// <summary>Whether two polarizations were sent, but the branches hold only one.</summary>
    public bool LacksPolarization { get; init; }

    /// <summary>
    /// For one polarization sent: adds both branches up into the first, with the weights that give the best SNR. What is left in the other
    /// shows how far the polarization has drifted since the preamble, and that is followed without a decision.
    /// </summary>
    /// <param name="field">One period of both branches.</param>
    /// <param name="timeStep">The time between samples, in s.</param>
    /// <param name="band">The signal's two-sided band, as a share of the sample rate.</param>
    public void Combine(ComplexBuffer[] field, double timeStep, double band)
    {
        Response.Undo(field, timeStep);
        var (covariance, bins) = Covariance(field, band);
        double along = covariance.XX.Real, across = covariance.YY.Real;
        if (along > across && covariance.YX.Norm() * bins <= Significance * Significance * along * across)
        {
            return;
        }

        // The principal axis, with the phase of the first branch, which so changes smoothly from one batch to the next.
        var (sine, cosine) = Math.SinCos(Math.Atan2(2 * covariance.YX.Magnitude, along - across) / 2);
        Complex crossed = Complex.FromPolarCoordinates(sine, covariance.YX.Phase);
        new Jones(cosine, -Complex.Conjugate(crossed), crossed, cosine).Adjoint.Apply(field);
    }

    private static (Jones Sum, int Bins) Covariance(ComplexBuffer[] field, double band)
    {
        using var scratch = Scratch.Open();
        int length = field[0].Length, reach = (int)(Math.Min(band, 1) * (length - 1) / 2);
        ComplexBuffer x = scratch.Buffer(length), y = scratch.Buffer(length);
        field[0].CopyTo(x);
        field[1].CopyTo(y);
        Fft.Forward(x);
        Fft.Forward(y);
        Jones sum = default;
        for (int signed = -reach; signed <= reach; signed++)
        {
            int bin = Fields.Wrap(signed, length);
            sum += Jones.Outer(x[bin], y[bin], x[bin], y[bin]);
        }

        return (sum, 2 * reach + 1);
    }
}
