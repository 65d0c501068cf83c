using System.Collections.Immutable;
using Nft.Fourier;
using Nft.Interpolation;
using Nft.Peeling;
using Nft.Seeds;
using Nft.Vectors;

namespace Nft.Synthesis;

/// <summary>
/// a and b from r = b/a. |a|² = 1 / (1 + κ|r|²), and a is the outer function of that modulus times a factor for each eigenvalue.
/// Near a zero of a, r has a pole and ln|a| a dip, but |b|² stays smooth, so that is what is interpolated.
/// </summary>
/// <param name="Spectrum">a and b at the caller's ξ.</param>
/// <param name="Error">The error in q from a grid too coarse for the phase of a.</param>
/// <param name="ZeroError">The error in q from not knowing how far a zero of a lies from the axis.</param>
internal readonly record struct ReflectionConversion(ContinuousSpectrum Spectrum, double Error, double ZeroError)
{
    private const int MaxLength = 1 << 22;

    // The factors of zeros near the axis need this many samples to die out.
    private const int LeastLengthWithZeros = 1 << 15;

    // Where |a| is below this, the phases of r and a are mostly rounding.
    private const double LostPhase = 1e-6;

    /// <param name="given">The reflection coefficient.</param>
    /// <param name="eigenvalues">The zeros of a above the axis.</param>
    /// <param name="kappa">The sign of the nonlinearity.</param>
    /// <param name="goal">The error in q to aim at.</param>
    /// <param name="workers">The cancellation.</param>
    public static ReflectionConversion Of(ContinuousSpectrum given, IReadOnlyList<Complex> eigenvalues, int kappa, double goal, Workers workers)
    {
        ImmutableArray<double> xi = given.Xi;
        var (a, moduli) = Moduli(given, kappa);

        // An error in the phase of b that is confined to a dip of |a| makes |b| wrong between the samples, where 1/|a|² magnifies it.
        goal *= Math.Clamp(a.Min(modulus => modulus.Norm()), 1e-4, 1);
        var (phases, error, zeroError) = OuterPhases(ContinuousSpectrum.Adopt(xi, moduli, []), kappa, goal, workers);
        Complex[][] b = [.. new[] { given.Given, given.Given2 }.Take(given.Polarizations).Select(r => r.ToArray())];
        for (int i = 0; i < xi.Length; i++)
        {
            Complex phase = phases[i];
            foreach (Complex eigenvalue in eigenvalues)
            {
                phase *= (xi[i] - eigenvalue) / (xi[i] - Complex.Conjugate(eigenvalue));
            }

            a[i] *= phase;
            foreach (Complex[] component in b)
            {
                component[i] *= a[i];
            }
        }

        MendLostPhases(xi, a, moduli, b);

        // Where a defocusing |r| nears 1, its rounding leaves |a| a relative error of a few 1e-16 |a|².
        double rounding = kappa > 0 ? 0 : 1e-15 * Enumerable.Range(1, xi.Length - 1).Sum(i => moduli[i].Norm() * (xi[i] - xi[i - 1]));
        return new(ContinuousSpectrum.Adopt(xi, b[0], a, given.Placement, second: b.ElementAtOrDefault(1)), error + rounding, zeroError);
    }

    private static Complex Direction(Complex z) => z == 0 ? 1 : z / z.Magnitude;

    private static (Complex[] A, Complex[] B) Moduli(ContinuousSpectrum given, int kappa)
    {
        var (a, b) = (new Complex[given.Xi.Length], new Complex[given.Xi.Length]);
        for (int i = 0; i < a.Length; i++)
        {
            double r = given.ModulusAt(i);
            if (kappa < 0 && r >= 1)
            {
                throw new InvalidInputException(FormattableString.Invariant(
                    $"{(given.Polarizations > 1 ? "The joint " : "")}|b/a| is {r:G9} at ξ = {given.Xi[i]:G6} (index {i}), ")
                    + "but it must stay below 1 in a defocusing fiber. Scale it down, give b instead, or set kappa to 1.");
            }

            a[i] = 1 / (kappa > 0 ? double.Hypot(1, r) : Math.Sqrt((1 - r) * (1 + r)));
            b[i] = r * a[i];
        }

        return (a, b);
    }

    /// <summary>a/|a| of the signal without solitons, from |b|, on ever finer grids until one resolves ln|a|.</summary>
    private static (Complex[] Phases, double Error, double ZeroError) OuterPhases(ContinuousSpectrum moduli, int kappa, double goal, Workers workers)
    {
        using var scratch = Scratch.Open();
        Complex[] squares = [.. moduli.B.Select(b => b * b)];
        EvenSamples even = EvenSamples.Of(scratch, moduli.Xi.AsSpan(), scratch.Copy(squares), kappa);
        var power = new Radiation(scratch, even, new Whereabouts(0, IsKnown: true), 0);

        // A unit error in one Fourier coefficient of the phase moves q by about ∫|b| dξ / π; a few neighbors are as large.
        double toField = 4 * moduli.B.Zip(moduli.Xi.Skip(1).Zip(moduli.Xi), (b, pair) => Math.Min(1, b.Real) * (pair.First - pair.Second)).Sum() / Math.PI;
        (Complex[] Phases, double Error, double ZeroError) best = ([], double.PositiveInfinity, 0);
        for (int refinement = 1, misses = 0; misses < 3; refinement *= 2)
        {
            workers.ThrowIfCanceled();
            var (phases, tail, zeroError) = OnGrid(moduli, power, kappa, refinement, goal / toField);
            double error = toField * tail + even.Error + (refinement > 1 ? toField * power.InterpolationError / Math.Max(1, power.Peak) : 0);
            double share = (error + zeroError) / (best.Error + best.ZeroError);
            misses += share < 0.6 ? 0 : 1;
            best = share < 1 || refinement == 1 ? (phases, error, zeroError) : best;
            if (error + zeroError <= goal || 4L * power.CountFor(1, refinement) > MaxLength)
            {
                break;
            }
        }

        return best;
    }

    private static unsafe (Complex[] Phases, double Tail, double ZeroError) OnGrid(ContinuousSpectrum moduli, Radiation power, int kappa,
        int refinement, double goal)
    {
        using var scratch = Scratch.Open();
        int count = power.CountFor(1, refinement);
        double step = power.Step / refinement;
        ComplexBuffer b = scratch.Buffer(count);
        power.SampleEvenly(1, refinement, b);
        for (int i = 0; i < count; i++)
        {
            b[i] = Math.Sqrt(b[i].Magnitude);
        }

        var modulus = new ModulusOfA(moduli, power, kappa);
        double* offsets = Elementwise.Ramp(scratch, -count / 2 * step, step, count);
        (ComplexBuffer A, double Tail) Factorize(Scratch memory, Complex[] zeros)
        {
            ComplexBuffer outer = memory.Zeros(Fft.FastLength(Math.Max(2 * count, zeros.Length > 0 ? LeastLengthWithZeros : 0)));
            modulus.LogModulus(offsets, b, outer.Slice(0, count));
            double tail = OuterFunction.FromLogModulusOnLine(outer, Array.ConvertAll(zeros, zero => zero / step + count / 2),
                power.TailShare(Math.PI / step));
            return (outer.Slice(0, count), tail * outer.Length / count);
        }

        var (a, tail) = Factorize(scratch, []);
        double zeroError = 0;
        if (tail > goal && modulus.FindZeros(offsets, b) is { Length: > 0 } found && Factorize(scratch, found) is var deflated && deflated.Tail < tail)
        {
            (a, tail, zeroError) = (deflated.A, deflated.Tail, modulus.Error);
        }

        var (phases, interpolationError) = PhasesAt(moduli, power.BandCenter, new ReadOnlySpan<double>(offsets, count), a.ToArray());
        return (phases, tail + interpolationError, zeroError);
    }

    /// <summary>a/|a| at the caller's ξ, and the mean error of its phase where b matters.</summary>
    private static (Complex[] Phases, double Error) PhasesAt(ContinuousSpectrum moduli, double center, ReadOnlySpan<double> offsets, Complex[] a)
    {
        var phases = new Complex[moduli.Xi.Length];
        var polynomial = new LocalPolynomial();
        double step = (offsets[^1] - offsets[0]) / (offsets.Length - 1), errors = 0, weights = double.Epsilon;
        for (int i = 0; i < phases.Length; i++)
        {
            double offset = moduli.Xi[i] - center, weight = moduli.B[i].Real;
            int nearest = (int)Math.Clamp(Math.Round((offset - offsets[0]) / step), 0, a.Length - 1);
            Complex value = a[nearest];
            if (weight > 0 && Math.Abs(offset - offsets[nearest]) > 1e-11 * step)
            {
                polynomial.Fit(offsets, a, offset);
                (value, double error) = polynomial.AtCenter();
                errors += weight * error / Math.Max(value.Magnitude, LostPhase);
            }

            phases[i] = Direction(value);
            weights += weight;
        }

        return (phases, errors / weights);
    }

    /// <summary>b is smooth across a zero of a, so its other samples give the phase of one that lies on such a zero.</summary>
    private static void MendLostPhases(ImmutableArray<double> xi, Complex[] a, Complex[] moduli, Complex[][] b)
    {
        ILookup<bool, int> isLost = Enumerable.Range(0, a.Length).ToLookup(i => a[i].Magnitude < LostPhase);
        if (!isLost.Contains(true) || !isLost.Contains(false))
        {
            return;
        }

        double[] soundXi = [.. isLost[false].Select(i => xi[i])];
        var polynomial = new LocalPolynomial();
        foreach (Complex[] component in b)
        {
            Complex[] sound = [.. isLost[false].Select(i => component[i])];
            foreach (int i in isLost[true])
            {
                polynomial.Fit(soundXi, sound, xi[i]);
                component[i] = polynomial.AtCenter().Value;
            }
        }

        foreach (int i in isLost[true])
        {
            double found = Math.Sqrt(b.Sum(component => component[i].Norm()));
            Array.ForEach(b, component => component[i] *= found > 0 ? moduli[i] / found : 0);
        }
    }
}
