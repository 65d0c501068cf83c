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
    private const int MaxIterations = 400;

    private readonly double* offsets;
    private readonly ComplexBuffer fromRightRows, fromLeftRows, reciprocal;
    private readonly double scale;
    private readonly int kappa;

    /// <summary>b and a are given at θ = 2π (j + ½) / count - π, for counts of their own. a is known up to a phase, and is destroyed.</summary>
    public CoefficientSystem(Scratch scratch, double* offsets, ComplexBuffer b, ComplexBuffer a, double scale, int terms, int kappa)
    {
        this.offsets = offsets;
        (this.scale, Terms, this.kappa) = (scale, terms, kappa);
        (fromRightRows, fromLeftRows) = (scratch.Buffer(b.Length), scratch.Buffer(b.Length));
        for (int j = 0; j < b.Length; j++)
        {
            var inverse = new Complex(0.5, -0.5 * offsets[j] / scale);
            (fromRightRows[j], fromLeftRows[j]) = (b[j] * inverse, Complex.Conjugate(b[j]) * inverse);
        }

        // a is 1 at ξ = ∞, which lies midway between the last node and the first.
        Complex atInfinity = 0;
        for (int j = 0; j < 6; j++)
        {
            atInfinity += ((ReadOnlySpan<double>)[320166, -76230, 22869, -5445, 847, -63])[j] * (a[j] + a[a.Length - 1 - j]);
        }

        Fft.Forward(a);
        ComplexBuffer series = a.Slice(0, terms + 1);
        Elementwise.Modulate(series, atInfinity.Magnitude / atInfinity / a.Length, 0.5 - 0.5 / a.Length, 0, series);
        reciprocal = scratch.Zeros(Fft.FastLength(2 * terms + 2));
        Invert(series, reciprocal);
        Fft.Backward(reciprocal);
    }

    public int Terms { get; }

    /// <summary>q at one instant, from ψ or, by the mirror symmetry q*(-t) ↔ b*, from φ; and the error that the last terms suggest.</summary>
    public (Complex Field, double Error) Solve(double time, bool fromLeft, double tolerance)
    {
        using var scratch = Scratch.Open();
        int size = reciprocal.Length;
        ComplexBuffer circle = scratch.Copy(fromLeft ? fromLeftRows : fromRightRows, fromLeftRows.Length);
        Elementwise.Rotate(circle, offsets, fromLeft ? -2 * time : 2 * time);
        Fft.Backward(circle);
        ComplexBuffer source = scratch.Zeros(size);
        Elementwise.Modulate(circle.Slice(1, Terms + 1), -Elementwise.Turn(0.5 / circle.Length) / circle.Length,
            0.5 + 0.5 / circle.Length, 0, source);
        double tail = Elementwise.Measure(source.Slice(Terms - 8, 8)).Peak;
        Fft.Forward(source);
        Elementwise.Multiply(source, reciprocal, source);
        Fft.Inverse(source);
        source.Slice(Terms + 1).Clear();

        ComplexBuffer hankel = scratch.Zeros(size);
        Elementwise.Combine(source.Slice(0, Terms), 1.0 / size, source.Slice(1, Terms), 1.0 / size, hankel);
        Fft.Forward(hankel);
        ComplexBuffer residual = source.Slice(0, Terms), solution = scratch.Zeros(Terms);
        Elementwise.Conjugate(residual);
        double leftover = ConjugateGradients(hankel, residual, solution, tolerance / (100 * scale * Math.Sqrt(Terms)));
        tail = Math.Max(tail, Elementwise.Measure(solution.Slice(Terms - 8)).Peak);

        // The sum rule: q = -4s Σ (-1)^n Vr[n].
        Complex sum = 0;
        for (int n = Terms - 1; n >= 0; n--)
        {
            sum = solution[n] - sum;
        }

        sum *= -4 * scale * kappa;
        return (fromLeft ? Complex.Conjugate(sum) : sum, 4 * scale * (3 * tail + leftover * Math.Sqrt(Terms)));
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

    /// <summary>Returns the norm of what is left of the residual.</summary>
    private double ConjugateGradients(ComplexBuffer hankel, ComplexBuffer residual, ComplexBuffer solution, double goal)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer direction = scratch.Copy(residual, Terms), work = scratch.Buffer(hankel.Length), image = work.Slice(0, Terms);
        double energy = Elementwise.Measure(residual).Energy, enough = Math.Max(goal * goal, 1e-34 * energy);
        for (int iteration = 0; iteration < MaxIterations && energy > enough; iteration++)
        {
            // H is symmetric, so H†H is (H, then conjugation) done twice.
            direction.CopyTo(work);
            ApplyConjugated(hankel, work);
            double curvature = Elementwise.Measure(direction).Energy + kappa * Elementwise.Measure(image).Energy;
            ApplyConjugated(hankel, work);
            double length = energy / curvature;
            Elementwise.Combine(solution, 1, direction, length, solution);
            Elementwise.Combine(image, kappa, direction, 1, image);
            Elementwise.Combine(residual, 1, image, -length, residual);
            (double previous, energy) = (energy, Elementwise.Measure(residual).Energy);
            Elementwise.Combine(direction, energy / previous, residual, 1, direction);
        }

        return Math.Sqrt(energy);
    }

    private void ApplyConjugated(ComplexBuffer hankel, ComplexBuffer work)
    {
        work.Slice(Terms).Clear();
        Fft.Backward(work);
        Elementwise.Multiply(work, hankel, work);
        Fft.Backward(work);
        Elementwise.Conjugate(work.Slice(0, Terms));
    }
}
