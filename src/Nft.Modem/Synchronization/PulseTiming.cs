using Nft.Vectors;

namespace Nft.Modem.Synchronization;

/// <summary>Measures how late a train of Nyquist pulses was sampled, from how much of its neighbors each symbol holds.</summary>
internal static class PulseTiming
{
    /// <summary>The neighbors on each side that are looked at. Whatever the roll-off, they carry most of a pulse's slope.</summary>
    private const int Reach = 2;

    /// <summary>
    /// By what share of a symbol the pulses come after their places, and a weight in proportion to its precision. It rests on decisions,
    /// so it falls short from about a tenth on.
    /// </summary>
    /// <param name="symbols">The estimates in the order of time, with those of the polarizations in turn.</param>
    /// <param name="constellation">That of every symbol.</param>
    /// <param name="polarizations">1 or 2.</param>
    public static (double Delay, double Weight) Measure(ReadOnlySpan<Complex> symbols, Constellation constellation, int polarizations)
    {
        Complex[] decided = Array.ConvertAll(symbols.ToArray(), symbol => constellation.Points[constellation.Decide(symbol)]);
        double pull = 0, weight = 0;
        for (int k = Reach * polarizations; k < decided.Length - Reach * polarizations; k++)
        {
            // The slope of sinc at a whole m is (-1)^m / m.
            Complex slope = 0;
            for (int m = 1; m <= Reach; m++)
            {
                slope += (decided[k - m * polarizations] - decided[k + m * polarizations]) * ((m % 2 == 0 ? 1.0 : -1.0) / m);
            }

            pull -= ((symbols[k] - decided[k]) * Complex.Conjugate(slope)).Real;
            weight += slope.Norm();
        }

        return (weight > 0 ? pull / weight : 0, weight);
    }
}
