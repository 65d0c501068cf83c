using System.Runtime.CompilerServices;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Peeling;

/// <summary>
/// Schur's algorithm. With A and B the power series of a* and b in the delay of one step, the next impulse is F = B[0] / A[0], and
/// removing it maps (A, B) to (delay · (A + κF*B), B - FA). Halving with FFTs makes n layers cost O(n log² n).
/// </summary>
internal static unsafe class LayerPeeler
{
    private const int DirectLayers = 128;

    /// <summary>Fills <paramref name="impulses"/> from as many terms of A and B.</summary>
    public static void Peel(ComplexBuffer a, ComplexBuffer b, int kappa, ComplexBuffer impulses, Workers workers)
    {
        using var scratch = Scratch.Open();
        Peel(scratch.Copy(a, impulses.Length), scratch.Copy(b, impulses.Length), kappa, impulses, wantTransfer: false, workers);
    }

    /// <summary>
    /// Overwrites A and B. If wanted, they end as the first column (x, r) of the n layers' transfer matrix, without the leading
    /// coefficient x[n] = 1. The second column is (-κ r, x), reversed and conjugated.
    /// </summary>
    private static void Peel(ComplexBuffer a, ComplexBuffer b, int kappa, ComplexBuffer impulses, bool wantTransfer, Workers workers)
    {
        int count = impulses.Length;
        if (count <= DirectLayers)
        {
            Simd.Run(new Direct(a, b, kappa, impulses, wantTransfer));
            return;
        }

        workers.ThrowIfCanceled();
        using var scratch = Scratch.Open();

        // The first part needs its transfer matrix and the rest may not, so the first is the shorter.
        int first = Math.Max(DirectLayers, 1 << BitOperations.Log2((uint)count / 2)), size = Fft.FastLength(count), rest = count - first;
        ComplexBuffer x = scratch.Copy(a.Slice(0, first), size), r = scratch.Copy(b.Slice(0, first), size);
        Peel(x.Slice(0, first), r.Slice(0, first), kappa, impulses.Slice(0, first), wantTransfer: true, workers);
        x[first] = 1;
        Fft.Forward(x);
        Fft.Forward(r);

        ComplexBuffer laterA = scratch.Copy(a, size), laterB = scratch.Copy(b, size);
        Fft.Forward(laterA);
        Fft.Forward(laterB);
        Apply(x, r, first, kappa, laterA, laterB);
        ComplexBuffer secondA = laterA.Slice(first, rest), secondB = laterB.Slice(first, rest);
        Peel(secondA, secondB, kappa, impulses.Slice(first), wantTransfer, workers);
        if (!wantTransfer)
        {
            return;
        }

        // Here count = size = 2 first, so the product's leading 1 wraps to index 0, where x is 0.
        secondA.CopyTo(laterA);
        secondB.CopyTo(laterB);
        secondA.Clear();
        secondB.Clear();
        laterA[rest] = 1;
        Fft.Forward(laterA);
        Fft.Forward(laterB);
        Apply(laterA, laterB, rest, kappa, x, r);
        x[0] = 0;
        x.CopyTo(a);
        r.CopyTo(b);
    }

    /// <summary>Multiplies the spectra (a, b) by the transfer matrix of some layers and returns them to coefficients.</summary>
    private static void Apply(ComplexBuffer x, ComplexBuffer r, int layers, int kappa, ComplexBuffer a, ComplexBuffer b)
    {
        Simd.Run(new Product(x, r, layers, kappa, a, b));
        Fft.Backward(a);
        Fft.Backward(b);
    }

    private readonly struct Product(ComplexBuffer x, ComplexBuffer r, int layers, double kappa, ComplexBuffer a, ComplexBuffer b) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            T scale = T.All(1.0 / x.Length), size = T.All(x.Length), sign = T.All(kappa);
            bool half = 2 * layers == x.Length;
            Wide<T> delay = Wide<T>.Turn(T.Indices * T.All(0.5));
            for (int i = 0; i < x.Length; i += T.Count)
            {
                if (!half)
                {
                    T steps = (T.Indices + T.All(i)) * T.All(-layers);
                    delay = Wide<T>.Turn((steps - T.Round(steps * scale) * size) * scale);
                }

                Wide<T> first = a.Load<T>(i) * scale, second = b.Load<T>(i) * scale * delay, xi = x.Load<T>(i), ri = r.Load<T>(i);
                a.Store(i, (xi * first).MinusConjugate(second * sign, ri));
                b.Store(i, (ri * first).PlusConjugate(second, xi));
            }
        }
    }

    /// <summary>(x, r) obey the recurrence of (A, B) and grow as those shrink, so the two pairs share their arrays.</summary>
    private readonly struct Direct(ComplexBuffer seriesA, ComplexBuffer seriesB, double kappa, ComplexBuffer impulses, bool wantTransfer) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            var (a, b) = (seriesA, seriesB);
            int count = impulses.Length;
            for (int layer = 0; layer < count; layer++)
            {
                double scale = 1 / (a.Re[layer] * a.Re[layer] + a.Im[layer] * a.Im[layer]);
                double re = (b.Re[layer] * a.Re[layer] + b.Im[layer] * a.Im[layer]) * scale;
                double im = (b.Im[layer] * a.Re[layer] - b.Re[layer] * a.Im[layer]) * scale;
                (impulses.Re[layer], impulses.Im[layer]) = (re, im);
                Wide<T> impulse = new(T.All(re), T.All(im)), dual = new(T.All(kappa * re), T.All(kappa * im)), below = default;
                for (int i = wantTransfer ? 0 : layer & -T.Count; i < count; i += T.Count)
                {
                    Wide<T> oldA = a.Load<T>(i), oldB = b.Load<T>(i), newA = oldA.PlusConjugate(oldB, dual);
                    b.Store(i, oldB.Minus(oldA, impulse));
                    a.Store(i, new Wide<T>(T.ShiftUp(newA.Re, below.Re), T.ShiftUp(newA.Im, below.Im)));
                    below = newA;
                }

                (b.Re[layer], b.Im[layer]) = (-re, -im);
            }
        }
    }
}
