using Nft.Vectors;

namespace Nft.Modem.Schemes;

/// <summary>Moves a constellation's rings so that a lone carrier's energy, (1/π) ∫ |ln|a|²| dξ, is in proportion to its ring's original one.</summary>
internal static class RingShaping
{
    private const int SamplesPerSpacing = 16;

    /// <summary>The shaped constellation, and the amplitude that turns its points into the carriers' peak values.</summary>
    /// <param name="given">The constellation.</param>
    /// <param name="comb">The carriers.</param>
    /// <param name="meanEnergy">The mean energy of one carrier.</param>
    /// <param name="bounded">Whether the peaks must stay below 1. Rings that cannot reach their energy then stop just short of it.</param>
    public static (Constellation Shaped, double Amplitude) Shape(Constellation given, CarrierComb comb, double meanEnergy, bool bounded)
    {
        using var scratch = Scratch.Open();
        var lone = new Complex[comb.Count];
        lone[comb.Count / 2] = 1;
        double step = comb.Spacing / SamplesPerSpacing, sign = bounded ? -1 : 1;
        int half = (int)(comb.Reach / step);
        ComplexBuffer carrier = scratch.Buffer(2 * half + 1);
        comb.Synthesize(lone, -half * step, step, carrier);
        double[] norms = [.. carrier.ToArray().Select(value => value.Norm()).Where(norm => norm > 1e-12)];

        Dictionary<float, double> peaks = given.Points.Select(Ring).Distinct().ToDictionary(ring => ring, ring => Peak(ring * meanEnergy));
        Complex[] points = [.. given.Points.Select(point => Complex.FromPolarCoordinates(peaks[Ring(point)], point.Phase))];
        return (new Constellation(points), Math.Sqrt(points.Average(point => point.Norm())));

        double Peak(double energy)
        {
            double low = -60, high = bounded ? Math.Log(0.9999 / norms.Max()) : 25;
            while (high - low > 1e-9)
            {
                double middle = (low + high) / 2, squared = Math.Exp(middle);
                bool enough = norms.Sum(norm => sign * Math.Log(1 + sign * squared * norm)) * step / Math.PI > energy;
                (low, high) = enough ? (low, middle) : (middle, high);
            }

            return Math.Exp(low / 2);
        }
    }

    // Single precision makes points of one ring compare equal.
    private static float Ring(Complex point) => (float)point.Norm();
}
