using Nft.Fiber;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Modem.Recovery;

/// <summary>What a channel does to the polarizations: a unitary matrix at each frequency. Threads may share it.</summary>
/// <param name="coefficients">Of Chebyshev polynomials over the band. Their sum need only be near a multiple of a unitary matrix.</param>
/// <param name="bandwidth">The two-sided band in Hz. Past it the response stays as at its edge.</param>
/// <param name="sent">The polarizations that were sent. With one, only the first column is known.</param>
internal sealed class JonesResponse(Jones[] coefficients, double bandwidth, int sent = 2)
{
    private readonly Complex centralDeterminant = Sum(coefficients, 0).NearestUnitary().Determinant;
    private volatile Table? table;

    /// <summary>The angle from 0 to π/2 whose squared sine is the share of each polarization that arrives in the other, at the carrier.</summary>
    public double Rotation => Math.Atan2(At(0).YX.Magnitude, At(0).XX.Magnitude);

    /// <summary>The differential group delay at the carrier, in s. One polarization shows only the part that changes its state.</summary>
    public double DifferentialDelay
    {
        get
        {
            double step = 1e-4 * bandwidth;
            Jones change = At(0).Adjoint * (At(step) - At(-step));
            return Math.Sqrt(sent == 2 ? 2 * change.Norm : 4 * change.YX.Norm()) / (2 * Math.Tau * step);
        }
    }

    /// <summary>The matrix for exp(2πi f t). A phase that both polarizations share is that of the carrier at every frequency.</summary>
    public Jones At(double frequency)
    {
        Jones unitary = Sum(coefficients, Math.Clamp(2 * frequency / bandwidth, -1, 1)).NearestUnitary();
        return unitary * Complex.Sqrt(centralDeterminant / unitary.Determinant);
    }

    /// <summary>Takes one period of a field through the channel, in place.</summary>
    public void Apply(ComplexBuffer[] field, double timeStep) => Filter(field, timeStep, isUndone: false);

    /// <summary>Undoes the channel on one period of a field, in place.</summary>
    public void Undo(ComplexBuffer[] field, double timeStep) => Filter(field, timeStep, isUndone: true);

    private void Filter(ComplexBuffer[] field, double timeStep, bool isUndone)
    {
        var (x, y, length) = (field[0], field[1], field[0].Length);
        Table? current = table;
        if (current?.Inverses.Length != length || current.TimeStep != timeStep)
        {
            table = current = new([.. Enumerable.Range(0, length).Select(bin => At(Fft.SignedBin(bin, length) / (length * timeStep)).Adjoint)], timeStep);
        }

        field.ForEach(Fft.Forward);
        for (int bin = 0; bin < length; bin++)
        {
            (x[bin], y[bin]) = (isUndone ? current.Inverses[bin] : current.Inverses[bin].Adjoint).Times(x[bin], y[bin]);
        }

        field.ForEach(Fft.Inverse);
    }

    private static Jones Sum(Jones[] terms, double place)
    {
        Jones sum = default;
        double polynomial = 1, previous = place;
        foreach (Jones term in terms)
        {
            sum += term * polynomial;
            (polynomial, previous) = (2 * place * polynomial - previous, polynomial);
        }

        return sum;
    }

    private sealed record Table(Jones[] Inverses, double TimeStep);
}
