using System.Runtime.CompilerServices;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Peeling;

/// <summary>
/// The signal that scatters as a row of impulses h p, h apart, does. Averaging over one step shows that up to h⁴ it is those
/// impulses, each moved by -w ∫|p|² dt and turned by -w ∫ Im(p* p') dt. Here w = κh²/6, and the integrals count from their midpoints.
/// <see cref="DualCorrection"/> has the form for two polarizations.
/// </summary>
internal static unsafe class ImpulseModel
{
    /// <summary>p = -κ F* atan|F| / (|F| h), with the Padé form of the arctangent: any odd function keeps the expansion in h².</summary>
    /// <remarks>The impulses are given with alternating signs.</remarks>
    public static void ToField(ComplexRows impulses, double kappa, double step, int firstSign) => Simd.Run(new Angles(impulses, kappa, firstSign * step));

    /// <summary>Replaces p by the Fourier coefficients of q. It is zero outside a stretch that leaves out the first sample.</summary>
    public static void ToModes(ComplexRows field, int start, int length, int kappa, double step)
    {
        using var scratch = Scratch.Open();
        ComplexRows moved = scratch.ZeroRows(field.Count, field.Length), integrals = scratch.Rows(field.Count * field.Count, length);
        ComplexRows withEarlier = field.Slice(start - 1, length + 1), p = field.Slice(start, length);
        double rate = -kappa * step * step / 6, scale = 1.0 / field.Length;
        if (field.Count == 1)
        {
            Complex middle = Integrate(withEarlier[0], integrals[0]) / 2;
            Simd.Run(new Correction(p[0], integrals[0], middle, rate, scale, moved[0].Slice(start, length)));
        }
        else
        {
            Complex middle = DualCorrection.Integrate(withEarlier, kappa * step * step, integrals) / 2;
            Simd.Run(new DualCorrection(p, integrals, middle, rate, scale, moved.Slice(start, length)));
        }

        Fft.Forward(field);
        Fft.Forward(moved);

        // The moves are a small part of a step, so one term of their Taylor series serves.
        for (int row = 0; row < field.Count; row++)
        {
            Simd.Run(new Shift(field[row], moved[row]));
        }
    }

    /// <summary>Running sums of |p|² and of Im(p* p') h, as real and imaginary parts, for all samples but the first. Returns the totals.</summary>
    [MethodImpl(Simd.Hot)]
    private static Complex Integrate(ComplexBuffer p, ComplexBuffer integrals)
    {
        double energy = 0, momentum = 0;
        for (int i = 1; i < p.Length; i++)
        {
            double power = p.Re[i] * p.Re[i] + p.Im[i] * p.Im[i];
            momentum += p.Re[i - 1] * p.Im[i] - p.Im[i - 1] * p.Re[i];
            (integrals.Re[i - 1], integrals.Im[i - 1]) = (energy + power / 2, momentum);
            energy += power;
        }

        return new(energy, momentum);
    }

    private readonly struct Angles(ComplexRows impulses, double kappa, double step) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            T scale = T.All(-kappa / step) * T.Round(Wide<T>.Turn(T.Indices * T.All(0.5)).Re);
            for (int i = 0; i < impulses.Length; i += T.Count)
            {
                T x = T.All(kappa) * impulses.Norm<T>(i);
                T gain = scale * (T.All(105) + T.All(55) * x) / (T.All(105) + x * (T.All(90) + T.All(9) * x));
                for (int row = 0; row < impulses.Count; row++)
                {
                    impulses[row].Store(i, impulses[row].Load<T>(i).Conjugate() * gain);
                }
            }
        }
    }

    /// <summary>Turns and scales p, and writes p times its move in steps. Past the end p is zero, so whole vectors do no harm.</summary>
    private readonly struct Correction(ComplexBuffer p, ComplexBuffer integrals, Complex middle, double rate, double scale, ComplexBuffer moved) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int i = 0; i < p.Length; i += T.Count)
            {
                Wide<T> change = (integrals.Load<T>(i) - Wide<T>.All(middle)) * T.All(rate);
                Wide<T> turned = p.Load<T>(i) * Wide<T>.Cis(change.Im) * T.All(scale);
                p.Store(i, turned);
                moved.Store(i, turned * change.Re);
            }
        }
    }

    private readonly struct Shift(ComplexBuffer modes, ComplexBuffer moved) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int k = 0; k < modes.Length; k += T.Count)
            {
                T frequency = (T.Indices + T.All(Fft.SignedBin(k, modes.Length))) * T.All(Math.Tau / modes.Length);
                modes.Store(k, modes.Load<T>(k).Minus(moved.Load<T>(k), new Wide<T>(default, frequency)));
            }
        }
    }
}
