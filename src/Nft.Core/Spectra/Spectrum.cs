using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Nft.Vectors;

namespace Nft;

/// <summary>The immutable nonlinear Fourier spectrum of a signal, in normalized units.</summary>
public sealed class Spectrum
{
    /// <summary>Joins the two parts. One that is null counts as absent: no radiation, or no solitons.</summary>
    /// <exception cref="InvalidInputException">A defocusing spectrum has eigenvalues.</exception>
    public Spectrum(ContinuousSpectrum? continuous, DiscreteSpectrum? discrete = null, Nonlinearity nonlinearity = Nonlinearity.Focusing)
    {
        if (nonlinearity is not (Nonlinearity.Focusing or Nonlinearity.Defocusing))
        {
            throw new InvalidInputException($"kappa is {(int)nonlinearity}, but it must be 1 (focusing) or -1 (defocusing).");
        }

        if (nonlinearity == Nonlinearity.Defocusing && discrete?.Eigenvalues.Length > 0)
        {
            throw new InvalidInputException("A defocusing spectrum cannot have eigenvalues. Remove them, or set kappa to 1.");
        }

        (Continuous, Discrete, Nonlinearity) = (continuous, discrete, nonlinearity);
    }

    /// <summary>a and b on the real axis; null where that part was not computed or given.</summary>
    public ContinuousSpectrum? Continuous { get; }

    /// <summary>The eigenvalues and their amplitudes; null where that part was not computed or given.</summary>
    public DiscreteSpectrum? Discrete { get; }

    /// <summary>The sign κ of the nonlinearity.</summary>
    public Nonlinearity Nonlinearity { get; }

    /// <summary>How accurate the forward transform was; null for a spectrum given by the caller.</summary>
    public Diagnostics? Diagnostics { get; internal init; }

    /// <summary>
    /// The spectrum after a normalized distance Z of i q_Z + q_tt + 2κ|q|² q = 0: a and the eigenvalues stay, while b,
    /// the norming constants and the residues gain the factor exp(4iλ²Z). Diagnostics are carried over unchanged.
    /// </summary>
    /// <exception cref="InvalidInputException">The distance is not finite, or moves a norming constant out of double precision's range.</exception>
    public Spectrum Evolve(double distance)
    {
        if (!double.IsFinite(distance))
        {
            throw new InvalidInputException("The distance must be a finite number.");
        }

        ContinuousSpectrum? continuous = Continuous is null ? null : Evolve(Continuous, distance);
        DiscreteSpectrum? discrete = Discrete is not { } given ? null : new(
            given.Eigenvalues.AsSpan(), Evolve(given.NormingConstants, given.Eigenvalues, distance),
                Evolve(given.Residues, given.Eigenvalues, distance));
        return new Spectrum(continuous, discrete, Nonlinearity) { Diagnostics = Diagnostics };
    }

    private static unsafe ContinuousSpectrum Evolve(ContinuousSpectrum part, double distance)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer b = scratch.Copy(part.B.AsSpan());
        Simd.Run(new Dispersion(b, scratch.Copy(part.Xi.AsSpan()), 4 * distance));
        return ContinuousSpectrum.Adopt(part.Xi, b.ToArray(), ImmutableCollectionsMarshal.AsArray(part.A)!);
    }

    private static Complex[] Evolve(ImmutableArray<Complex> amplitudes, ImmutableArray<Complex> eigenvalues, double distance)
    {
        var evolved = new Complex[amplitudes.Length];
        for (int k = 0; k < evolved.Length; k++)
        {
            Complex half = Complex.Exp(new Complex(0, 2 * distance) * eigenvalues[k] * eigenvalues[k]);
            evolved[k] = amplitudes[k] * half * half;
            if (amplitudes[k] != 0 && !double.IsNormal(evolved[k].Magnitude))
            {
                throw new InvalidInputException(FormattableString.Invariant(
                    $"Over the distance {distance} the soliton at index {k} travels so far that its norming constant leaves the range of double precision.")
                    + " Use a shorter distance.");
            }
        }

        return evolved;
    }

    private readonly unsafe struct Dispersion(ComplexBuffer b, double* xi, double curvature) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int i = 0; i < b.Length; i += T.Count)
            {
                T x = T.Load(xi + i);
                b.Store(i, b.Load<T>(i) * Wide<T>.Cis(T.All(curvature) * x * x));
            }
        }
    }
}

/// <summary>The sign κ in i q_Z + q_tt + 2κ|q|² q = 0.</summary>
public enum Nonlinearity
{
    /// <summary>κ = -1: normal dispersion, with no solitons.</summary>
    Defocusing = -1,

    /// <summary>κ = +1: anomalous dispersion.</summary>
    Focusing = 1,
}
