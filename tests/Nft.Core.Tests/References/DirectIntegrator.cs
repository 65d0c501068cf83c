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

    private (Complex A, Complex B) Integrate((Complex Early, Complex Late)[] field, Complex lambda)
    {
        double h = (end - start) / field.Length, weight = Math.Sqrt(3) * h * h / 12;
        Complex d = -Complex.ImaginaryOne * lambda, u = 1, v = 0;
        foreach (var (q1, q2) in field)
        {
            Complex r1 = -kappa * Complex.Conjugate(q1), r2 = -kappa * Complex.Conjugate(q2);
            Complex diagonal = h * d + weight * (q2 * r1 - q1 * r2);
            Complex upper = h * (q1 + q2) / 2 + 2 * weight * d * (q1 - q2), lower = h * (r1 + r2) / 2 + 2 * weight * d * (r2 - r1);
            Complex square = diagonal * diagonal + upper * lower, cosh = 1, sinhc = 1;
            for (int k = 7; k > 0; k--)
            {
                cosh = 1 + cosh * square * (1.0 / (2 * k * (2 * k - 1)));
                sinhc = 1 + sinhc * square * (1.0 / (2 * k * (2 * k + 1)));
            }

            (u, v) = (cosh * u + sinhc * (diagonal * u + upper * v), cosh * v + sinhc * (lower * u - diagonal * v));
        }

        return (u * Complex.Exp(-d * (end - start)), v * Complex.Exp(d * (end + start)));
    }
}
