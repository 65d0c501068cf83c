namespace Nft.Core.Tests.References;

/// <summary>The scattering problem by fourth-order Magnus steps and one extrapolation: slow, and sharing no code with the library.</summary>
internal sealed class DirectIntegrator
{
    private readonly (Complex Early, Complex Late)[][] samples;
    private readonly double start, end;
    private readonly int kappa;

    public DirectIntegrator(Func<double, Complex> field, double start, double end, int steps, int kappa = 1)
    {
        (this.start, this.end, this.kappa) = (start, end, kappa);
        double offset = Math.Sqrt(3) / 6;
        samples = [.. new[] { steps, 2 * steps }.Select(count => Enumerable.Range(0, count)
            .Select(i => (field(start + (end - start) * (i + 0.5 - offset) / count), field(start + (end - start) * (i + 0.5 + offset) / count)))
            .ToArray())];
    }

    /// <summary>a and b; b is the norming constant at an eigenvalue, as long as exp(Im λ · duration) is modest.</summary>
    public (Complex A, Complex B) At(Complex lambda)
    {
        var (coarseA, coarseB) = Integrate(samples[0], lambda);
        var (fineA, fineB) = Integrate(samples[1], lambda);
        return ((16 * fineA - coarseA) / 15, (16 * fineB - coarseB) / 15);
    }

    /// <summary>Newton's step towards the nearest zero of a, and a'.</summary>
    public (Complex Step, Complex Slope) Newton(Complex lambda)
    {
        Complex slope = (At(lambda + 1e-5).A - At(lambda - 1e-5).A) / 2e-5;
        return (-At(lambda).A / slope, slope);
    }

    /// <summary>The eigenvalue next to a close point, with its norming constant and residue.</summary>
    public (Complex Eigenvalue, Complex Norming, Complex Residue) BoundState(Complex lambda)
    {
        // A circle of six points gives the slope to sixth order, which close neighbors need.
        double radius = 1e-3 * Math.Min(1, Math.Max(Math.Abs(lambda.Imaginary), 5 / (end - start)));
        Complex[] turns = [.. Enumerable.Range(0, 6).Select(k => Complex.FromPolarCoordinates(1, k * Math.Tau / 6))];
        Complex[] values = [.. turns.Select(turn => At(lambda + radius * turn).A)];
        Complex Taylor(int order) => turns.Zip(values, (turn, a) => a / Complex.Pow(radius * turn, order)).Aggregate(Complex.Add) / turns.Length;
        Complex step = -At(lambda).A / Taylor(1), slope = Taylor(1) + 2 * step * Taylor(2);
        lambda -= At(lambda).A / (Taylor(1) + step * Taylor(2));
        Complex norming = (16 * Ratio(samples[1], lambda) - Ratio(samples[0], lambda)) / 15;
        return (lambda, norming, norming / slope);
    }

    private (Complex A, Complex B) Integrate((Complex Early, Complex Late)[] field, Complex lambda)
    {
        Complex u = 1, v = 0, turn = Complex.ImaginaryOne * lambda;
        for (int i = 0; i < field.Length; i++)
        {
            (u, v) = Step(field, i, lambda, 1, u, v);
        }

        return (u * Complex.Exp(turn * (end - start)), v * Complex.Exp(-turn * (end + start)));
    }

    /// <summary>φ / ψ where their product is largest, among the times that both step sizes share.</summary>
    private Complex Ratio((Complex Early, Complex Late)[] field, Complex lambda)
    {
        var phi = new (Complex U, Complex V)[field.Length + 1];
        phi[0] = (1, 0);
        for (int i = 0; i < field.Length; i++)
        {
            phi[i + 1] = Step(field, i, lambda, 1, phi[i].U, phi[i].V);
        }

        Complex u = 0, v = 1, ratio = 0;
        double largest = 0;
        for (int i = field.Length - 1; i >= 0; i--)
        {
            (u, v) = Step(field, i, lambda, -1, u, v);
            double norm = (u * Complex.Conjugate(u) + v * Complex.Conjugate(v)).Real;
            Complex overlap = phi[i].U * Complex.Conjugate(u) + phi[i].V * Complex.Conjugate(v);
            if (overlap.Magnitude > largest && i % (field.Length / samples[0].Length) == 0)
            {
                (largest, ratio) = (overlap.Magnitude, overlap / norm);
            }
        }

        return ratio * Complex.Exp(-Complex.ImaginaryOne * lambda * (end + start));
    }

    private (Complex U, Complex V) Step((Complex Early, Complex Late)[] field, int index, Complex lambda, int direction, Complex u, Complex v)
    {
        double h = (end - start) / field.Length, weight = Math.Sqrt(3) * h * h / 12;
        var (q1, q2) = field[index];
        Complex d = -Complex.ImaginaryOne * lambda, r1 = -kappa * Complex.Conjugate(q1), r2 = -kappa * Complex.Conjugate(q2);
        Complex diagonal = h * d + weight * (q2 * r1 - q1 * r2);
        Complex upper = h * (q1 + q2) / 2 + 2 * weight * d * (q1 - q2), lower = h * (r1 + r2) / 2 + 2 * weight * d * (r2 - r1);
        Complex square = diagonal * diagonal + upper * lower, cosh = 1, sinhc = 1;
        for (int k = 7; k > 0; k--)
        {
            cosh = 1 + cosh * square * (1.0 / (2 * k * (2 * k - 1)));
            sinhc = 1 + sinhc * square * (1.0 / (2 * k * (2 * k + 1)));
        }

        sinhc *= direction;
        return (cosh * u + sinhc * (diagonal * u + upper * v), cosh * v + sinhc * (lower * u - diagonal * v));
    }
}
