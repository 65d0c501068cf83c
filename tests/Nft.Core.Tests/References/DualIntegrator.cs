namespace Nft.Core.Tests.References;

/// <summary>The scattering problem of two polarizations by Gragg's extrapolated midpoint rule: slow, and sharing no code with the library.</summary>
internal sealed class DualIntegrator
{
    private const int Ticks = 48;

    private static readonly int[] Counts = [2, 4, 6, 8, 12, 16];

    private static readonly double[] Weights =
        [.. Counts.Select(own => Counts.Where(other => other != own).Aggregate(1.0, (product, other) => product * own * own / (own * own - other * other)))];

    private readonly Jones[] samples;
    private readonly double start, width;
    private readonly int steps, kappa;

    /// <summary>A step may span about a radian of the solution.</summary>
    public DualIntegrator(Func<double, Jones> field, double start, double end, int steps, int kappa = 1)
    {
        (this.start, width, this.steps, this.kappa) = (start, (end - start) / steps, steps, kappa);
        samples = [.. Enumerable.Range(0, steps * Ticks + 1)
            .Select(tick => Counts.Any(count => tick % (Ticks / count) == 0) ? field(start + width * tick / Ticks) : default)];
    }

    public (Complex A, Jones B) At(Complex lambda)
    {
        State end = Path(lambda)[^1];
        return (end.U, Complex.Exp(new Complex(0, -2 * (start + steps * width)) * lambda) * end.W);
    }

    /// <summary>The eigenvalue next to a close point, with its norming constant and residue.</summary>
    public (Complex Eigenvalue, Jones Norming, Jones Residue) BoundState(Complex lambda)
    {
        double radius = 2e-3 * Math.Min(1, Math.Max(lambda.Imaginary, 5 / (steps * width)));
        Complex[] turns = [.. Enumerable.Range(0, 8).Select(k => Complex.FromPolarCoordinates(radius, k * Math.Tau / 8))];
        Complex[] values = [.. turns.Select(turn => Path(lambda + turn)[^1].U)];
        Complex Taylor(int order) => turns.Zip(values, (turn, a) => a / Complex.Pow(turn, order)).Aggregate(Complex.Add) / turns.Length;
        Complex center = Path(lambda)[^1].U, step = -center / Taylor(1);
        step = -center / (Taylor(1) + step * Taylor(2));
        Jones norming = Norming(lambda + step);
        return (lambda + step, norming, 1 / (Taylor(1) + 2 * step * Taylor(2)) * norming);
    }

    /// <summary>Carries φ on from where it meets χ best, and takes out the growing solution after every step.</summary>
    private Jones Norming(Complex lambda)
    {
        State[] phi = Path(lambda), chi = new State[steps + 1];
        chi[steps] = new(1, default);
        for (int index = steps; index > 0; index--)
        {
            chi[index - 1] = Step(chi[index], lambda, index, -1);
        }

        int match = Enumerable.Range(0, steps + 1).MaxBy(index => phi[index].Length * chi[index].Length);
        State v = Complex.Exp(new Complex(0, -2 * (start + match * width)) * lambda) * phi[match];
        for (int index = match; index < steps; index++)
        {
            v = Complex.Exp(new Complex(0, -2 * width) * lambda) * Step(v, lambda, index, 1);
            State unit = 1 / chi[index + 1].Length * chi[index + 1];
            v += -(unit.U * v.U + unit.W.X * v.W.X + unit.W.Y * v.W.Y) * new State(Complex.Conjugate(unit.U), unit.W.Conjugate());
        }

        return v.W;
    }

    /// <summary>φ exp(iλt) after each step.</summary>
    private State[] Path(Complex lambda)
    {
        var path = new State[steps + 1];
        path[0] = new(1, default);
        for (int index = 0; index < steps; index++)
        {
            path[index + 1] = Step(path[index], lambda, index, 1);
        }

        return path;
    }

    /// <summary>Takes a column forward, or a row back.</summary>
    private State Step(State from, Complex lambda, int index, int direction)
    {
        Complex rate = new Complex(0, 2) * lambda;
        State Slope(State v, int tick)
        {
            Jones q = samples[index * Ticks + direction * tick], r = -kappa * q.Conjugate();
            (q, r) = direction > 0 ? (q, r) : (r, q);
            return new(q.X * v.W.X + q.Y * v.W.Y, rate * v.W + v.U * r);
        }

        State change = default;
        for (int level = 0; level < Counts.Length; level++)
        {
            double h = width / Counts[level];
            State before = default, now = h * Slope(from, 0);
            for (int i = 1; i < Counts[level]; i++)
            {
                (before, now) = (now, before + 2 * h * Slope(from + now, i * Ticks / Counts[level]));
            }

            change += Weights[level] * now;
        }

        return from + change;
    }

    private readonly record struct State(Complex U, Jones W)
    {
        public double Length => double.Hypot(U.Magnitude, W.Length);

        public static State operator +(State x, State y) => new(x.U + y.U, x.W + y.W);

        public static State operator *(Complex factor, State v) => new(factor * v.U, factor * v.W);
    }
}
