using Nft.Periodic;
using Nft.Vectors;

namespace Nft.FiniteGap;

/// <summary>
/// The phases of a signal, from its monodromy. With R² the product of λ less each end of the N cuts, and Δ = cos pL, both M12 R / sin pL
/// and (M11 - M22) R / (2i sin pL) are polynomials. The first has the N - 1 free auxiliary points as its roots, and the second tells
/// their sheets. One value of M beside each cut fixes both, so the points that sit in closed gaps never have to be told from the others.
/// </summary>
internal sealed class AbelMap
{
    // A probe is this share of the way from a cut's center to the next cut, or to 1/L.
    private const double ProbeShare = 0.4;

    // Within this |√(x² - 1)| of a cut's end, the polynomial gives that root more exactly than the point does.
    private const double NearEnd = 0.3;

    private readonly Curve curve;
    private readonly Complex[] probes;
    private readonly Complex[] sines;
    private readonly Complex[] weights;

    public AbelMap(Curve curve, double period)
    {
        this.curve = curve;
        Cut[] cuts = curve.Cuts;
        probes = [.. cuts.Select((cut, k) =>
        {
            double room = cuts.Where((_, j) => j != k).Select(other => other.DistanceTo(cut.Center)).Append(1 / period).Min();
            return cut.Center + Complex.FromPolarCoordinates(ProbeShare * room, cut.Radius.Phase + 1);
        })];

        // Cuts off the axis leave the momentum with periods, which whole multiples of the logarithms cancel.
        double[] turns = curve.Balance([.. cuts.Select((_, j) => -curve.Frequency(j).Imaginary * period / 2)]);
        (sines, weights) = (new Complex[cuts.Length], new Complex[cuts.Length]);
        for (int k = 0; k < cuts.Length; k++)
        {
            LocalPoint[] points = Locate(probes[k]);
            Complex[] integrals = curve.Integrals.At(probes[k], points);
            Complex angle = integrals[AbelianIntegrals.Momentum] * period;
            weights[k] = 1;
            for (int j = 0; j < cuts.Length; j++)
            {
                angle -= Complex.ImaginaryOne * turns[j] * integrals[AbelianIntegrals.FirstLogarithm + j];
                weights[k] *= cuts[j].Radius * points[j].Root / (j == k ? 1 : probes[k] - probes[j]);
            }

            sines[k] = Complex.Sin(angle);
        }
    }

    /// <summary>The phases at the time at which the monodromy starts.</summary>
    /// <param name="monodromy">M at some values of λ.</param>
    /// <param name="unit">The direction of the cut of a weak tone.</param>
    public Complex[] Phases(Func<Complex[], Matrix2[]> monodromy, Complex unit)
    {
        int count = probes.Length;
        Matrix2[] matrices = monodromy(probes);
        var (corner, diagonal) = (new Complex[count], new Complex[count]);
        for (int k = 0; k < count; k++)
        {
            Matrix2 m = matrices[k];
            Complex half = (m.M11 - m.M22) / 2;

            // The curve's own sine has the errors of the points, so it gives only the sign.
            Complex sine = Complex.Sqrt(-half * half - m.M12 * m.M21);
            sine = (sine / sines[k]).Real < 0 ? -sine : sine;
            corner[k] = weights[k] * m.M12 / sine;
            diagonal[k] = weights[k] * half / (Complex.ImaginaryOne * sine);
        }

        Complex signal = corner.Aggregate(Complex.Add);
        Complex[] sums = [.. probes.Select(_ => Complex.Log(2 / (unit * signal)))];
        int sheets = 0;
        foreach (Complex mu in Roots(corner))
        {
            var (points, sheet) = OnSurface(mu, diagonal);
            Complex[] integrals = curve.Integrals.At(mu, points);
            sheets += sheet;
            for (int j = 0; j < count; j++)
            {
                sums[j] += sheet * integrals[AbelianIntegrals.FirstLogarithm + j];
            }
        }

        // Any odd numbers do that add up to 1 with the sheets. Small ones keep the most digits.
        int negatives = (count - 1 + sheets) / 2;
        for (int j = 0; j < count; j++)
        {
            for (int k = 0; k < count; k++)
            {
                sums[j] += (k < negatives ? -1 : 1) * curve.Period(j, k);
            }
        }

        return curve.Reduce([.. sums.Select(sum => Complex.ImaginaryOne * sum)]);
    }

    private LocalPoint[] Locate(Complex lambda) => [.. curve.Cuts.Select(cut => cut.Locate(new(lambda)))];

    private (LocalPoint[] Points, int Sheet) OnSurface(Complex mu, Complex[] diagonal)
    {
        LocalPoint[] points = Locate(mu);
        Complex polynomial = -1;
        Complex root = 1;
        int nearest = 0;
        for (int k = 0; k < probes.Length; k++)
        {
            polynomial += diagonal[k] / (mu - probes[k]);
            root *= curve.Cuts[k].Radius * points[k].Root / (mu - probes[k]);
            nearest = points[k].Root.Norm() < points[nearest].Root.Norm() ? k : nearest;
        }

        Complex ratio = polynomial / root;
        int sheet = ratio.Real < 0 ? -1 : 1;
        bool isNearOneEnd = points.Count(point => point.Root.Magnitude < NearEnd) == 1;
        if (isNearOneEnd && Complex.IsFinite(ratio))
        {
            points[nearest] = points[nearest] with { Root = points[nearest].Root * ratio * sheet };
        }

        return (points, sheet);
    }

    /// <summary>The roots of Σ residue / (λ - probe), by Aberth's iteration from all cuts but the strongest.</summary>
    private Complex[] Roots(Complex[] residues)
    {
        Complex[] roots = [.. curve.Cuts.Zip(probes).OrderByDescending(pair => pair.First.Radius.Magnitude).Skip(1)
            .Select(pair => pair.First.Center + (pair.Second - pair.First.Center) * new Complex(0.1, 0.2))];
        double scale = probes.Max(probe => probe.Magnitude);
        int calmRounds = 0;
        for (int round = 0; round < 500 && calmRounds < 3; round++)
        {
            curve.Mesh.Workers.ThrowIfCanceled();
            double largest = 0;
            for (int i = 0; i < roots.Length; i++)
            {
                Complex value = 0, slope = 0, others = 0;
                for (int k = 0; k < probes.Length; k++)
                {
                    Complex inverse = 1 / (roots[i] - probes[k]);
                    value += residues[k] * inverse;
                    slope -= residues[k] * inverse * inverse;
                    others += k < roots.Length && k != i ? inverse - 1 / (roots[i] - roots[k]) : inverse;
                }

                Complex step = value / (slope + value * others);
                roots[i] -= step;
                largest = Math.Max(largest, step.Magnitude);
            }

            calmRounds = largest > 1e-10 * scale ? 0 : calmRounds + 1;
        }

        return roots;
    }
}
