using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Solitons;

/// <summary>A checked discrete spectrum, in the order that Darboux steps need.</summary>
internal sealed class SolitonSet
{
    private readonly Complex[] eigenvalues, amplitudes;
    private readonly bool areResidues;
    private readonly double origin;

    // The heights of the solitons that overlap the tallest in frequency, summed in units of its own.
    private readonly double stack;

    // The largest 1/|a| - 1 of the seed at an eigenvalue. Where a is small, φ and ψ are nearly parallel, and their difference magnifies errors.
    private readonly double shading;

    /// <summary>Takes the solitons into a time that counts from <paramref name="origin"/>.</summary>
    public SolitonSet(Spectrum whole, double origin)
    {
        var (spectrum, radiation) = (whole.Discrete, whole.Continuous);
        this.origin = origin;
        Energy = spectrum?.Energy ?? 0;
        areResidues = spectrum?.NormingConstants.IsEmpty ?? false;
        eigenvalues = spectrum is null ? [] : spectrum.Eigenvalues.AsSpan().ToArray();
        (amplitudes, Directions) = spectrum is null ? ([], []) : Direction.Split(spectrum, isComputed: whole.Diagnostics is not null);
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
        Crowding = LargestLogGain();
        shading = Count > 0 && radiation is not null ? LargestShading(radiation) : 0;
        foreach (Complex eigenvalue in eigenvalues)
        {
            stack += Math.Abs(eigenvalue.Real - eigenvalues[0].Real) < eigenvalues[0].Imaginary ? eigenvalue.Imaginary / eigenvalues[0].Imaginary : 0;
        }
    }

    public IReadOnlyList<Complex> Eigenvalues => eigenvalues;

    /// <summary>The polarization of each soliton; empty where there is only one.</summary>
    public Direction[] Directions { get; }

    public int Count => eigenvalues.Length;

    public double Energy { get; }

    /// <summary>How much the steps may magnify an error in the seed. A residue needs the seed's a to a relative precision.</summary>
    public double Amplification => 1 + stack * Math.Sqrt(Count) / 2 + (areResidues ? 4 * shading : 0);

    /// <summary>The largest ln Π |(λj - λk*) / (λj - λk)|: how many nepers the steps can lose, and how far they push a soliton.</summary>
    public double Crowding { get; }

    /// <summary>Whether the steps can lose four digits or more.</summary>
    public bool AreClustered => Crowding > Math.Log(1e4);

    /// <summary>
    /// The error in q from a unit error in the seed's Jost solutions that is smooth in λ, but belongs to no potential.
    /// Its growth with the size of a stack was measured on A sech t.
    /// </summary>
    public double JostAmplification => eigenvalues[0].Imaginary * (Math.Max(2 * Math.Sqrt(Count), Math.Exp(Math.Min(Crowding / 3, stack))) + shading);

    /// <summary>The error in q from rounding the exponents ln bk + 2iλk t, for times up to a modulus.</summary>
    public double ExponentError(double reach)
    {
        double sum = 0;
        for (int k = 0; k < Count; k++)
        {
            // A soliton is gone a few widths from where the others can push it.
            double height = eigenvalues[k].Imaginary, farthest = Math.Min(reach, (Math.Abs(amplitudes[k].Real) + Crowding + 2) / (2 * height));
            double error = 2 * height * (2 * eigenvalues[k].Magnitude * farthest + Math.Abs(amplitudes[k].Imaginary));
            sum += error * error;
        }

        return 2e-16 * (Energy + Math.Sqrt(sum));
    }

    /// <summary>About the most that q moves when the solitons, all of one polarization, are turned out of it by some small angles.</summary>
    public double TurningError(double angle) => angle > 0 ? Math.Min(Energy, 2 * eigenvalues[0].Imaginary * angle * Math.Exp(Crowding)) : 0;

    public Direction[] DirectionsRoundedAgain() => Directions.Length == 0 ? [] : [.. Directions.Select((direction, k) => direction.RoundedAgain(k))];

    /// <summary>ln bk, or that of its larger component. Residues need the seed's a.</summary>
    public Complex[] LogNormingConstants(SeedSolutions? seed)
    {
        var logs = new Complex[Count];
        for (int k = 0; k < Count; k++)
        {
            logs[k] = amplitudes[k] + new Complex(0, 2 * origin) * eigenvalues[k];
            for (int j = 0; areResidues && j < Count; j++)
            {
                // a' at λk is the seed's a times the derivative of the Blaschke product.
                Complex top = j == k ? 1 : eigenvalues[k] - eigenvalues[j];
                logs[k] += Complex.Log(top / (eigenvalues[k] - Complex.Conjugate(eigenvalues[j]))) + (j == k && seed is not null ? seed.LogA(k) : 0);
            }
        }

        return logs;
    }

    [MethodImpl(Simd.Hot)]
    private double LargestLogGain()
    {
        double largest = 0;
        for (int k = 0; k < Count; k++)
        {
            double product = 1;
            for (int j = 0; j < Count; j++)
            {
                product *= j == k ? 1 : Math.Sqrt((eigenvalues[j] - Complex.Conjugate(eigenvalues[k])).Norm() / (eigenvalues[j] - eigenvalues[k]).Norm());
            }

            largest = Math.Max(largest, Math.Log(product));
        }

        return largest;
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
            if (Directions.Length > 0)
            {
                (Directions[k], Directions[best]) = (Directions[best], Directions[k]);
            }
        }
    }

    /// <summary>ln |a| at each eigenvalue is Poisson's integral of its values on the axis.</summary>
    [MethodImpl(Simd.Hot)]
    private double LargestShading(ContinuousSpectrum radiation)
    {
        ReadOnlySpan<double> xi = radiation.Xi.AsSpan();
        var depths = new double[Count];
        for (int i = 1; i < xi.Length; i++)
        {
            double reflected = radiation.PowerAt(i);
            reflected = radiation.IsReflection ? 1 - 1 / (1 + reflected) : reflected;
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
            // The grid cannot follow a zero of a that mirrors an eigenvalue closer to the axis than its spacing.
            double unresolved = areResidues && depths[k] > 1 ? Math.Max(1, (xi[^1] - xi[0]) / xi.Length / eigenvalues[k].Imaginary) : 1;
            largest = Math.Max(largest, unresolved * Math.Exp(depths[k]) - 1);
        }

        return largest;
    }
}
