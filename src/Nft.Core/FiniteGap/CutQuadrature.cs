using Nft.Vectors;

namespace Nft.FiniteGap;

/// <summary>
/// Rational Gauss–Chebyshev rules: the mean over α, on one cut, of functions that are analytic off the other cuts. The error for a pole
/// at w = 1/ζ is |B(w)|, where B is a Blaschke product whose phase gives the nodes. Its zeros are put where |B| is largest on the other
/// cuts, so the nodes grow with the logarithm of how nearly two cuts touch, and a tiny cut gets a single one.
/// </summary>
internal static class CutQuadrature
{
    private const double Accuracy = 1e-14;
    private const int MostNodes = 400;

    // Other cuts are sampled in steps of this share of their distance.
    private const double Stride = 0.25;

    /// <summary>The rule for one of the cuts, and a bound on its relative error.</summary>
    public static (Node[] Nodes, double Error) For(Cut[] cuts, int index)
    {
        List<Pole> poles = SamplePoles(cuts, index);
        double[] errors = [.. poles.Select(pole => pole.W.Norm())];
        List<Complex> zeros = [];
        while (true)
        {
            double error = errors.DefaultIfEmpty().Max();
            if (!(error > Accuracy) || zeros.Count + 1 == MostNodes)
            {
                return (Nodes(zeros), error);
            }

            Complex zero = poles[Array.IndexOf(errors, error)].W;
            zeros.Add(zero);
            for (int i = 0; i < errors.Length; i++)
            {
                errors[i] *= poles[i].Factor(zero) * poles[i].Factor(Complex.Conjugate(zero));
            }
        }
    }

    private static List<Pole> SamplePoles(Cut[] cuts, int index)
    {
        Cut own = cuts[index];
        double size = own.Radius.Magnitude;
        List<Pole> poles = [];
        for (int j = 0; j < cuts.Length; j++)
        {
            Cut other = cuts[j];
            if (j == index || size < Math.Sqrt(Accuracy) * own.DistanceTo(other))
            {
                continue;
            }

            Walk(own, other.Start, other.End - other.Start, poles);

            // The logarithm that belongs to the other cut branches along a ray from there.
            Complex away = other.Center - own.Center;
            Walk(own, other.Center, away * (2 + 4 * size / away.Magnitude), poles);
        }

        return poles;
    }

    private static void Walk(Cut own, Complex start, Complex path, List<Pole> poles)
    {
        // Lets the walk pass a place where the cuts touch to within rounding.
        const double LeastStep = 1e-15;
        const int MostSteps = 2000;
        Complex previous = 1 / own.Locate(new(start)).Zeta;
        double share = 0;
        for (int steps = 0; share < 1 && steps < MostSteps; steps++)
        {
            double step = Stride * own.DistanceTo(start + share * path) / path.Magnitude;
            share = Math.Min(1, share + Math.Max(step, LeastStep));
            Complex w = 1 / own.Locate(new(start, share * path)).Zeta;
            poles.Add(new((w + previous) / 2, (w - previous).Magnitude / 2));
            previous = w;
        }
    }

    /// <summary>The angles at which B = -1.</summary>
    private static Node[] Nodes(List<Complex> zeros)
    {
        var nodes = new Node[zeros.Count + 1];
        double angle = 0;
        for (int p = 0; p < nodes.Length; p++)
        {
            angle = Solve(zeros, (p + 0.5) * Math.PI, angle);
            var (sine, cosine) = Math.SinCos(angle / 2);
            nodes[p] = new(2 * sine * sine, 2 * cosine * cosine, 1 / HalfPhase(zeros, angle).Slope);
        }

        return nodes;
    }

    /// <summary>Newton's method, kept within a bracket.</summary>
    private static double Solve(List<Complex> zeros, double goal, double low)
    {
        double high = Math.PI;
        double angle = low;
        for (int round = 0; round < 100; round++)
        {
            var (phase, slope) = HalfPhase(zeros, angle);
            double next = angle + (goal - phase) / slope;
            if (Math.Abs(goal - phase) < 1e-9)
            {
                return next;
            }

            (low, high) = phase < goal ? (angle, high) : (low, angle);
            angle = next > low && next < high ? next : (low + high) / 2;
        }

        return angle;
    }

    /// <summary>Half the phase of B = z² Π (z - w)(z - w*) / ((1 - w* z)(1 - w z)) at z = exp(iα), and its slope.</summary>
    private static (double Phase, double Slope) HalfPhase(List<Complex> zeros, double angle)
    {
        Complex back = Complex.FromPolarCoordinates(1, -angle);
        double phase = (zeros.Count + 1) * angle;
        double slope = 1;
        foreach (Complex zero in zeros)
        {
            Complex first = 1 - zero * back, second = 1 - Complex.Conjugate(zero) * back;
            phase += (first * second).Phase;
            slope += (1 - zero.Norm()) * (1 / first.Norm() + 1 / second.Norm()) / 2;
        }

        return (phase, slope);
    }

    /// <summary>Stands for all poles within <paramref name="Reach"/> of <paramref name="W"/>.</summary>
    private readonly record struct Pole(Complex W, double Reach)
    {
        public double Factor(Complex zero) =>
            Math.Min(1, Math.Sqrt(((W - zero).Norm() + Reach * Reach / 2) / (1 - Complex.Conjugate(zero) * W).Norm()));
    }
}
