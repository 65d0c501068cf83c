using System.Runtime.CompilerServices;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Spps;

/// <summary>
/// The scattering relations on the unit circle as equations for the coefficients Vr of ψ at one instant. Keeping the negative powers
/// of z removes φ, and leaves (1 + κ H†H) Vr = κ f*, where f holds the negative powers of b exp(2iξt) / (a (1 + z)) and H is the
/// Hankel matrix of those of b exp(2iξt) / a. The division by a is one of power series, so a zero of a on the circle does no harm.
/// In two polarizations Vr and f have a row for each, and H is the two matrices side by side.
/// </summary>
internal sealed unsafe class CoefficientSystem
{
    private const int MaxIterations = 400, TailTerms = 8;

    // A term counts 12 s times in the estimate, so one below tolerance / (this × s) takes a fifth of the tolerance.
    private const double NegligibleTerm = 60;

    private const double SolverShare = 0.2;

    private readonly double* offsets;
    private readonly ComplexRows fromRightRows, fromLeftRows;
    private readonly double scale, dualGain;
    private readonly int kappa;

    // b is zero at this many nodes at either end, in whole vectors.
    private readonly int outside;

    /// <summary>
    /// b, that of q*(-t) if it is known, and a are given at θ = 2π (j + ½) / count - π. a has a count of its own, and is known up to a phase.
    /// All three are overwritten.
    /// </summary>
    public CoefficientSystem(Scratch scratch, double* offsets, ComplexRows b, ComplexRows mirrored, ComplexBuffer a, double scale, int terms, int kappa)
    {
        this.offsets = offsets;
        (this.scale, Terms, this.kappa) = (scale, terms, kappa);

        // |H| is at most max |b/a|, and the dual solution is |H| / (1 + κ|H|²) times as large as the source.
        double peak = Rowwise.Measure(b).Peak;
        dualGain = kappa > 0 ? Math.Min(0.5, 2 * peak) : peak * Math.Sqrt(1 + peak * peak);
        Energy = EnergyOf(a, scale);
        var (first, last) = Magnitudes.Above(Rowwise.Moduli(scratch, b), 0);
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
        ComplexBuffer reciprocal = scratch.Zeros(b.Length);
        Invert(series, reciprocal);
        Elementwise.Modulate(reciprocal, 1, 0.5 + 0.5 / b.Length, 0, reciprocal);
        Fft.Backward(reciprocal);
        for (int j = 0; j < b.Length; j++)
        {
            reciprocal[j] *= new Complex(0.5, -0.5 * offsets[j] / scale);
        }

        (fromRightRows, fromLeftRows) = (b, mirrored);
        Rowwise.Multiply(fromRightRows, reciprocal);
        Rowwise.Multiply(fromLeftRows, reciprocal);
    }

    public int Terms { get; }

    /// <summary>∫|q|² dt.</summary>
    public double Energy { get; }

    /// <summary>Writes q at one instant, from ψ or, as the mirrored signal's, from φ. Returns the error that the last terms suggest.</summary>
    public double Solve(double time, bool fromLeft, double tolerance, ComplexRows field)
    {
        using var scratch = Scratch.Open();
        ComplexRows circle = scratch.Copy(fromLeft ? fromLeftRows : fromRightRows, fromRightRows.Length);
        Rowwise.Rotate(circle.Slice(outside, circle.Length - 2 * outside), offsets + outside, fromLeft ? -2 * time : 2 * time);
        Fft.Backward(circle);
        ComplexRows source = scratch.Rows(circle.Count, Terms + 1);
        Rowwise.Modulate(circle.Slice(1, Terms + 1), -Elementwise.Turn(0.5 / circle.Length) / circle.Length,
            0.5 + 0.5 / circle.Length, 0, source);

        // Away from the signal's middle the series is shorter, and so are the transforms that it needs.
        Span<double> moduli = Rowwise.Moduli(scratch, source);
        int terms = Math.Min(Magnitudes.Above(moduli, tolerance / (NegligibleTerm * scale)).Last + 2 * TailTerms, Terms);
        double tail = Magnitudes.Summarize(moduli[(terms - TailTerms)..]).Largest;
        var (leftover, solutionTail) = SumRule(source.Slice(0, terms + 1), SolverShare * tolerance / (4 * scale), field);
        for (int row = 0; row < field.Count; row++)
        {
            ComplexBuffer sum = field[row];
            sum[0] = -4 * scale * kappa * (fromLeft ? Complex.Conjugate(sum[0]) : sum[0]);
        }

        return 4 * scale * (3 * Math.Max(tail, solutionTail) + leftover);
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

    /// <summary>(H x)* from the first <paramref name="terms"/> entries of the rows, into those of the first row.</summary>
    private static void ApplyJoined(ComplexRows hankel, int terms, ComplexRows work)
    {
        work.Slice(terms).Clear();
        Fft.Backward(work);
        Elementwise.Multiply(work[0], hankel[0], work[0]);
        for (int row = 1; row < work.Count; row++)
        {
            Elementwise.Multiply(work[row], hankel[row], work[row]);
            Elementwise.Combine(work[0], 1, work[row], 1, work[0]);
        }

        Fft.Backward(work[0]);
        Elementwise.Conjugate(work[0].Slice(0, terms));
    }

    /// <summary>H† y* from the first row into all. Each matrix in H is symmetric, so that is its product with y, conjugated.</summary>
    private static void ApplyEach(ComplexRows hankel, int terms, ComplexRows work)
    {
        work[0].Slice(terms).Clear();
        Fft.Backward(work[0]);
        for (int row = work.Count - 1; row >= 0; row--)
        {
            Elementwise.Multiply(work[0], hankel[row], work[row]);
            Fft.Backward(work[row]);
            Elementwise.Conjugate(work[row].Slice(0, terms));
        }
    }

    /// <summary>
    /// Σ (-1)^n x[n] of each row, for (1 + κH†H) x = g = f*, by conjugate gradients. H takes the alternating signs to f, so the sum is
    /// Σ (-1)^n g[n] - κ (Hx)·g. In one polarization H is symmetric, and adding the residual to the last g leaves only a term in its square.
    /// That halves the digits to be iterated for.
    /// </summary>
    private (double Error, double Tail) SumRule(ComplexRows f, double goal, ComplexRows sums)
    {
        using var scratch = Scratch.Open();
        int terms = f.Length - 1;
        ComplexRows g = scratch.Copy(f, terms), hankel = scratch.ZeroRows(f.Count, Fft.FastLength(2 * terms + 2)), work = scratch.Rows(f.Count, hankel.Length);
        Rowwise.Conjugate(g);
        ComplexRows residual = scratch.Copy(g, terms), direction = scratch.Copy(g, terms), image = work.Slice(0, terms);
        ComplexBuffer dual = scratch.Zeros(terms), half = scratch.Buffer(terms);
        double source = Rowwise.Energy(g), energy = source;
        double Leftover() => dualGain * (f.Count == 1 ? energy : Math.Sqrt(energy * source));
        bool IsRough() => Leftover() > goal && energy > (f.Count == 1 ? 1e-20 : 1e-32) * source;
        if (IsRough())
        {
            Rowwise.Combine(f.Slice(0, terms), 1.0 / hankel.Length, f.Slice(1), 1.0 / hankel.Length, hankel);
            Fft.Forward(hankel);
        }

        for (int iteration = 0; iteration < MaxIterations && IsRough(); iteration++)
        {
            direction.CopyTo(work);
            ApplyJoined(hankel, terms, work);
            image[0].CopyTo(half);
            double length = energy / (Rowwise.Energy(direction) + kappa * Elementwise.Measure(half).Energy);
            Elementwise.Combine(dual, 1, half, length, dual);
            ApplyEach(hankel, terms, work);
            Rowwise.Combine(image, kappa, direction, 1, image);
            Rowwise.Combine(residual, 1, image, -length, residual);
            (double previous, energy) = (energy, Rowwise.Energy(residual));
            Rowwise.Combine(direction, energy / previous, residual, 1, direction);
        }

        Rowwise.Combine(residual, f.Count == 1 ? 1 : 0, g, 1, residual);
        for (int row = 0; row < f.Count; row++)
        {
            var (alternating, inner) = Sums(g[row], residual[row], dual);
            ComplexBuffer sum = sums[row];
            sum[0] = alternating - kappa * inner;
        }

        return (Leftover(), Elementwise.Measure(dual.Slice(terms - TailTerms)).Peak);
    }
}
