using System.Runtime.CompilerServices;
using Nft.Seeds;
using Nft.Vectors;

namespace Nft.Solitons;

/// <summary>A checked discrete spectrum, in the order that Darboux steps need.</summary>
internal sealed unsafe class SolitonSet
{
    // Jost solutions are kept for this many pairs of an eigenvalue and a time at once.
    private const int KeptSolutions = 1 << 22;

    private readonly Complex[] eigenvalues, amplitudes;
    private readonly bool areResidues;

    public SolitonSet(DiscreteSpectrum? spectrum, ContinuousSpectrum? radiation)
    {
        Energy = spectrum?.Energy ?? 0;
        areResidues = spectrum?.NormingConstants.IsEmpty ?? false;
        eigenvalues = spectrum is null ? [] : spectrum.Eigenvalues.AsSpan().ToArray();
        amplitudes = spectrum is null ? [] : (areResidues ? spectrum.LogResidues : spectrum.LogNormingConstants).AsSpan().ToArray();
        for (int k = 0; k < Count; k++)
        {
            if (amplitudes[k] == Amplitudes.LogOfZero)
            {
                throw new InvalidInputException(
                    $"The {(areResidues ? "residue" : "norming constant")} at index {k} is zero, which puts its soliton at infinity. "
                    + "Give it a value, or remove the eigenvalue.");
            }

            int twin = Array.IndexOf(eigenvalues, eigenvalues[k], 0, k);
            if (twin >= 0)
            {
                throw new InvalidInputException(
                    $"The eigenvalue at index {k} repeats the one at index {twin}. "
                    + "The inverse transform needs distinct eigenvalues: remove or move one.");
            }
        }

        Order();
        Amplification = Count == 0 ? 1 : 2 + 2 * eigenvalues[0].Imaginary * Math.Sqrt(Count);
        if (Count > 0 && radiation is not null)
        {
            // A stack of N solitons stretches the seed's tails, and what was cut from them, by a further power of N.
            double stack = 0;
            foreach (Complex eigenvalue in eigenvalues)
            {
                stack += Math.Abs(eigenvalue.Real - eigenvalues[0].Real) < eigenvalues[0].Imaginary
                    ? 2 * eigenvalue.Imaginary / eigenvalues[0].Imaginary
                    : 0;
            }

            Amplification = Amplification * Math.Max(1, stack * stack / 25) + 3 * Shading(radiation);
        }
    }

    public int Count => eigenvalues.Length;

    public double Energy { get; }

    /// <summary>How much the steps may magnify an error in the seed or in its Jost solutions.</summary>
    public double Amplification { get; }

    /// <summary>Adds the solitons to the seed's samples, and returns the error that doing so causes.</summary>
    /// <param name="seed">The seed, or null for none. Times and the field are in its frame: from its origin, and shifted to its band.</param>
    /// <param name="times">Evenly spaced times.</param>
    /// <param name="step">Their spacing.</param>
    /// <param name="field">The samples.</param>
    /// <param name="tolerance">The error allowed.</param>
    /// <param name="workers">The threads.</param>
    public double AddTo(Seed? seed, double* times, double step, ComplexBuffer field, double tolerance, Workers workers)
    {
        var shifted = new Complex[Count];
        for (int k = 0; k < Count; k++)
        {
            shifted[k] = seed?.Shift(eigenvalues[k]) ?? eigenvalues[k];
        }

        double error = 0;
        int stretch = seed is null ? field.Length : Simd.Pad(KeptSolutions / Simd.Pad(Count));
        for (int first = 0; first < field.Length; first += stretch)
        {
            using var scratch = Scratch.Open();
            ComplexBuffer part = field.Slice(first, Math.Min(stretch, field.Length - first));
            SeedSolutions? solutions = seed is null
                ? null
                : new(scratch, seed, shifted, times[first], step, part.Length, tolerance / Amplification, workers);
            var darboux = new Darboux(scratch, shifted, LogNormingConstants(solutions, shifted, seed?.Origin ?? 0));
            error = Math.Max(error, darboux.Dress(times + first, solutions, part, workers) + Amplification * (solutions?.Error ?? 0));
        }

        // The phase and position of a soliton are known only to the rounding of its exponent.
        double reach = Math.Max(Math.Abs(times[0]), Math.Abs(times[field.Length - 1]));
        return error + 1e-16 * (Energy + Amplification * reach * shifted[0].Magnitude / Math.Sqrt(Count));
    }

    /// <summary>
    /// Rounding in Darboux steps depends on their order. Going down in Im λ is essential where heights differ, but a row of equal
    /// heights must be taken in scattered (Leja) order. This greedy rule blends the two; its weight was fitted on both kinds of sets.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Order()
    {
        var scores = new double[Count];
        for (int k = 0; k < Count; k++)
        {
            scores[k] = (32 + 0.6 * Count) * Math.Log(eigenvalues[k].Imaginary);
        }

        for (int k = 0; k < Count; k++)
        {
            int best = k;
            for (int j = k; j < Count; j++)
            {
                scores[j] += k == 0 ? 0
                    : Math.Log((eigenvalues[j] - eigenvalues[k - 1]).Norm() / (eigenvalues[j] - Complex.Conjugate(eigenvalues[k - 1])).Norm()) / 2;
                best = scores[j] > scores[best] ? j : best;
            }

            (eigenvalues[k], eigenvalues[best]) = (eigenvalues[best], eigenvalues[k]);
            (amplitudes[k], amplitudes[best], scores[best]) = (amplitudes[best], amplitudes[k], scores[k]);
        }
    }

    /// <summary>
    /// The largest 4 Im λ (1/|a| - 1), with the seed's |a(λ)| from Poisson's integral. Under strong radiation that is small,
    /// φ and ψ are nearly parallel, and their difference magnifies errors.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private double Shading(ContinuousSpectrum radiation)
    {
        ReadOnlySpan<double> xi = radiation.Xi.AsSpan();
        var depths = new double[Count];
        for (int i = 1; i < xi.Length; i++)
        {
            double reflected = radiation.B[i].Norm();
            double weight = reflected < 0.01 ? 0 : -Math.Log(Math.Max(1e-16, 1 - reflected)) * (xi[i] - xi[i - 1]) / Math.Tau;
            for (int k = 0; k < Count && weight > 0; k++)
            {
                double height = Math.Max(eigenvalues[k].Imaginary, xi[i] - xi[i - 1]), offset = xi[i] - eigenvalues[k].Real;
                depths[k] += weight * height / (offset * offset + height * height);
            }
        }

        double largest = 0;
        for (int k = 0; k < Count; k++)
        {
            largest = Math.Max(largest, 4 * eigenvalues[k].Imaginary * (Math.Exp(depths[k]) - 1));
        }

        return largest;
    }

    private Complex[] LogNormingConstants(SeedSolutions? seed, Complex[] shifted, double origin)
    {
        var logs = new Complex[Count];
        for (int k = 0; k < Count; k++)
        {
            logs[k] = amplitudes[k] + new Complex(0, 2 * origin) * shifted[k];
            for (int j = 0; areResidues && j < Count; j++)
            {
                // a' at λk is the seed's a times the derivative of the Blaschke product.
                Complex top = j == k ? 1 : eigenvalues[k] - eigenvalues[j];
                logs[k] += Complex.Log(top / (eigenvalues[k] - Complex.Conjugate(eigenvalues[j]))) + (j == k && seed is not null ? seed.LogA(k) : 0);
            }
        }

        return logs;
    }
}
