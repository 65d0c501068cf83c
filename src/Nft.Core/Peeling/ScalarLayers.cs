using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Peeling;

/// <summary>
/// The kernels of <see cref="LayerPeeler"/> for one polarization. The transfer matrix has the first column (x, r), with the leading
/// coefficient x[n] = 1. The second column is (-κ r, x), reversed and conjugated.
/// </summary>
internal static unsafe class ScalarLayers
{
    /// <summary>The spectrum of a delay by some layers, for one vector of the bins of a transform.</summary>
    [MethodImpl(Simd.Inline)]
    public static Wide<T> Delay<T>(int firstBin, int layers, int length)
        where T : unmanaged, ISimd<T>
    {
        T steps = (T.Indices + T.All(firstBin)) * T.All(-layers), scale = T.All(1.0 / length);
        return Wide<T>.Turn((steps - T.Round(steps * scale) * T.All(length)) * scale);
    }

    public readonly struct Product(ComplexBuffer x, ComplexBuffer r, int layers, double kappa, ComplexBuffer a, ComplexBuffer b) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            T scale = T.All(1.0 / x.Length), sign = T.All(kappa);
            bool half = 2 * layers == x.Length;
            Wide<T> delay = Wide<T>.Turn(T.Indices * T.All(0.5));
            for (int i = 0; i < x.Length; i += T.Count)
            {
                if (!half)
                {
                    delay = Delay<T>(i, layers, x.Length);
                }

                Wide<T> first = a.Load<T>(i) * scale, second = b.Load<T>(i) * scale * delay, xi = x.Load<T>(i), ri = r.Load<T>(i);
                a.Store(i, (xi * first).MinusConjugate(second * sign, ri));
                b.Store(i, (ri * first).PlusConjugate(second, xi));
            }
        }
    }

    /// <summary>(x, r) obey the recurrence of (A, B) and grow as those shrink, so the two pairs share their arrays.</summary>
    public readonly struct Direct(ComplexBuffer seriesA, ComplexBuffer seriesB, double kappa, ComplexBuffer impulses, bool wantTransfer) : IKernel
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

            a[0] = 1;
        }
    }
}
