using System.Runtime.CompilerServices;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Spps;

/// <summary>
/// The scattering relations on the unit circle as equations for the coefficients Vr of ψ at one instant. Keeping the negative powers
/// of z removes φ, and leaves (1 + κ H†H) Vr = κ f*, where f holds the negative powers of b exp(2iξt) / (a (1 + z)) and H is the
/// Hankel matrix of those of b exp(2iξt) / a. The division by a is one of power series, so a zero of a on the circle does no harm.
/// </summary>
internal sealed unsafe class CoefficientSystem
{
    private const int MaxIterations = 400, TailTerms = 8;

    // A term counts 12 s times in the estimate, so one below tolerance / (this × s) takes a fifth of the tolerance.
    private const double NegligibleTerm = 60;

    private const double SolverShare = 0.2;

    private readonly double* offsets;
    private readonly ComplexBuffer fromRightRows, fromLeftRows;
    private readonly double scale, dualGain;
    private readonly int kappa;

    // b is zero at this many nodes at either end, in whole vectors.
    private readonly int outside;

    /// <summary>b and a are given at θ = 2π (j + ½) / count - π, for counts of their own. a is known up to a phase, and is destroyed.</summary>
    public CoefficientSystem(Scratch scratch, double* offsets, ComplexBuffer b, ComplexBuffer a, double scale, int terms, int kappa)
    {
        this.offsets = offsets;
        (this.scale, Terms, this.kappa) = (scale, terms, kappa);

        // |H| is at most max |b/a|, and the dual solution is |H| / (1 + κ|H|²) times as large as the source.
        double peak = Elementwise.Measure(b).Peak;
        dualGain = kappa > 0 ? Math.Min(0.5, 2 * peak) : peak * Math.Sqrt(1 + peak * peak);
        Energy = EnergyOf(a, scale);
        var (first, last) = Magnitudes.Above(Elementwise.Moduli(scratch, b), 0);
        outside = Math.Min(first, b.Length - 1 - last) & -Simd.MaxLanes;

        // a is 1 at ξ = ∞, which lies midway between the last node and the first.
        Complex atInfinity = 0;
        for (int j = 0; j < 6; j++)
        {
            atInfinity += ((ReadOnlySpan<double>)[320166, -76230, 22869, -5445, 847, -63])[j] * (a[j] + a[a.Length - 1 - j]);
        }

        Fft.Forward(a);
        ComplexBuffer series = a.Slice(0, terms + 1);
        Elementwise.Modulate(series, atInfinity.Magnitude / atInfinity / a.Length, 0.5 - 0.5 / a.Length, 0, series);
        (fromRightRows, fromLeftRows) = (scratch.Zeros(b.Length), scratch.Buffer(b.Length));
        ComplexBuffer reciprocal = fromRightRows;
        Invert(series, reciprocal);
        Elementwise.Modulate(reciprocal, 1, 0.5 + 0.5 / b.Length, 0, reciprocal);
        Fft.Backward(reciprocal);
        for (int j = 0; j < b.Length; j++)
        {
            Complex divisor = reciprocal[j] * new Complex(0.5, -0.5 * offsets[j] / scale);
            (fromRightRows[j], fromLeftRows[j]) = (b[j] * divisor, Complex.Conjugate(b[j]) * divisor);
        }
    }

    public int Terms { get; }

    /// <summary>∫|q|² dt.</summary>
    public double Energy { get; }

    /// <summary>q at one instant, from ψ or, by the mirror symmetry q*(-t) ↔ b*, from φ; and the error that the last terms suggest.</summary>
    public (Complex Field, double Error) Solve(double time, bool fromLeft, double tolerance)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer circle = scratch.Copy(fromLeft ? fromLeftRows : fromRightRows, fromLeftRows.Length);
        Elementwise.Rotate(circle.Slice(outside, circle.Length - 2 * outside), offsets + outside, fromLeft ? -2 * time : 2 * time);
        Fft.Backward(circle);
        ComplexBuffer source = scratch.Buffer(Terms + 1);
        Elementwise.Modulate(circle.Slice(1, Terms + 1), -Elementwise.Turn(0.5 / circle.Length) / circle.Length,
            0.5 + 0.5 / circle.Length, 0, source);

        // Away from the signal's middle the series is shorter, and so are the transforms that it needs.
        Span<double> moduli = Elementwise.Moduli(scratch, source);
        int terms = Math.Min(Magnitudes.Above(moduli, tolerance / (NegligibleTerm * scale)).Last + 2 * TailTerms, Terms);
        double tail = Magnitudes.Summarize(moduli[(terms - TailTerms)..]).Largest;
        var (sum, leftover, solutionTail) = SumRule(source.Slice(0, terms + 1), SolverShare * tolerance / (4 * scale));
        sum *= -4 * scale * kappa;
        return (fromLeft ? Complex.Conjugate(sum) : sum, 4 * scale * (3 * Math.Max(tail, solutionTail) + leftover));
    }

    /// <summary>Far out, arg a = ∓E / 2ξ plus higher odd powers of 1/ξ. The two outermost pairs of nodes give E.</summary>
    private static double EnergyOf(ComplexBuffer a, double scale)
    {
        double At(int j) => (a[j] * Complex.Conjugate(a[a.Length - 1 - j])).Phase * scale / double.TanPi((j + 0.5) / a.Length);
        return Math.Abs(9 * At(0) - At(1)) / 8;
    }

    /// <summary>Σ (-1)^n x[n], and Σ x[n] y[n]*.</summary>
    [MethodImpl(Simd.Hot)]
    private static (Complex Alternating, Complex Inner) Sums(ComplexBuffer alternating, ComplexBuffer x, ComplexBuffer y)
    {
        double re = 0, im = 0, innerRe = 0, innerIm = 0;
        for (int n = x.Length - 1; n >= 0; n--)
        {
            (re, im) = (alternating.Re[n] - re, alternating.Im[n] - im);
            innerRe += x.Re[n] * y.Re[n] + x.Im[n] * y.Im[n];
            innerIm += x.Im[n] * y.Re[n] - x.Re[n] * y.Im[n];
        }

        return (new(re, im), new(innerRe, innerIm));
    }

    [MethodImpl(Simd.Hot)]
    private static void Invert(ComplexBuffer series, ComplexBuffer inverse)
    {
        Complex first = 1 / series[0];
        for (int n = 0; n < series.Length; n++)
        {
            Complex sum = n == 0 ? 1 : 0;
            for (int k = 0; k < n; k++)
            {
                sum -= inverse[k] * series[n - k];
            }

            inverse[n] = sum * first;
        }
    }

    /// <summary>K x = (H x)*, in place on the first <paramref name="terms"/> entries. H is symmetric, so H†H = K².</summary>
    private static void ApplyK(ComplexBuffer hankel, int terms, ComplexBuffer work)
    {
        work.Slice(terms).Clear();
        Fft.Backward(work);
        Elementwise.Multiply(work, hankel, work);
        Fft.Backward(work);
        Elementwise.Conjugate(work.Slice(0, terms));
    }

    /// <summary>
    /// Σ (-1)^n x[n] for (1 + κK²) x = g = f*, by conjugate gradients. H takes the alternating signs to f, so the sum is
    /// Σ (-1)^n g[n] - κ (Kx)†(g + r) but for a term in the square of the residual r. That halves the digits to be iterated for.
    /// </summary>
    private (Complex Sum, double Error, double Tail) SumRule(ComplexBuffer f, double goal)
    {
        using var scratch = Scratch.Open();
        int terms = f.Length - 1;
        ComplexBuffer g = scratch.Copy(f, terms), hankel = scratch.Zeros(Fft.FastLength(2 * terms + 2)), work = scratch.Buffer(hankel.Length);
        Elementwise.Conjugate(g);
        ComplexBuffer residual = scratch.Copy(g, terms), direction = scratch.Copy(g, terms), dual = scratch.Zeros(terms);
        ComplexBuffer image = work.Slice(0, terms), half = scratch.Buffer(terms);
        double energy = Elementwise.Measure(g).Energy, enough = Math.Max(goal / dualGain, 1e-20 * energy);
        if (energy > enough)
        {
            Elementwise.Combine(f.Slice(0, terms), 1.0 / hankel.Length, f.Slice(1), 1.0 / hankel.Length, hankel);
            Fft.Forward(hankel);
        }

        for (int iteration = 0; iteration < MaxIterations && energy > enough; iteration++)
        {
            direction.CopyTo(work);
            ApplyK(hankel, terms, work);
            image.CopyTo(half);
            double length = energy / (Elementwise.Measure(direction).Energy + kappa * Elementwise.Measure(half).Energy);
            Elementwise.Combine(dual, 1, half, length, dual);
            ApplyK(hankel, terms, work);
            Elementwise.Combine(image, kappa, direction, 1, image);
            Elementwise.Combine(residual, 1, image, -length, residual);
            (double previous, energy) = (energy, Elementwise.Measure(residual).Energy);
            Elementwise.Combine(direction, energy / previous, residual, 1, direction);
        }

        Elementwise.Combine(residual, 1, g, 1, residual);
        var (alternating, inner) = Sums(g, residual, dual);
        return (alternating - kappa * inner, dualGain * energy, Elementwise.Measure(dual.Slice(terms - TailTerms)).Peak);
    }
}
