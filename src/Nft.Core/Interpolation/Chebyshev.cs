using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Interpolation;

/// <summary>
/// Polynomials on [-1, 1] held by their values at the m Chebyshev nodes, in the order cos(2π (j + ¼) / m).
/// In that order one FFT of length m links the values to the coefficients.
/// </summary>
internal static unsafe class Chebyshev
{
    // A tree joins short stretches thousands of times, and long ones too seldom to be worth the memory.
    private const int MostCachedTwiddles = 4096;

    private static readonly ConcurrentDictionary<int, double[]> CachedTwiddles = new();

    public static double Node(int index, int count) => double.CosPi((4.0 * index + 1) / (2 * count));

    /// <summary>The nodes needed for a function that oscillates no faster than exp(i rate x), from Debye's form of J_m(rate).</summary>
    public static int NodesFor(double rate, double error)
    {
        double nepers = Math.Log(2 / Math.Clamp(error, 1e-17, 1e-3));
        int count = (int)(rate + Math.Cbrt(1.125 * nepers * nepers * rate)) + 1;
        while (count * (Math.Acosh(count / rate) - Math.Sqrt(1 - rate * rate / count / count)) < nepers)
        {
            count++;
        }

        return count;
    }

    /// <summary>exp(iπk / 2m) for k up to m - 1, which the two conversions need.</summary>
    public static ComplexBuffer Twiddles(Scratch scratch, int count)
    {
        if (CachedTwiddles.TryGetValue(count, out double[]? storage))
        {
            var start = (double*)Unsafe.AsPointer(ref storage[0]);
            return new ComplexBuffer(start, start + count, count);
        }

        ComplexBuffer twiddles = scratch.Zeros(count);
        twiddles.Reals.Fill(1);
        Elementwise.Modulate(twiddles, 1, 0.25 / count, 0, twiddles);
        if (count <= MostCachedTwiddles)
        {
            storage = GC.AllocateArray<double>(2 * count + Simd.MaxLanes, pinned: true);
            twiddles.Reals.CopyTo(storage);
            twiddles.Imaginaries.CopyTo(storage.AsSpan(count));
            CachedTwiddles.TryAdd(count, storage);
        }

        return twiddles;
    }

    /// <summary>
    /// The c of f(cos θ) = Σ c[|k|] exp(ikθ), into the start of <paramref name="coefficients"/>.
    /// The values are destroyed, and must have their own padding.
    /// </summary>
    public static void ToCoefficients(ComplexBuffer values, ComplexBuffer twiddles, ComplexBuffer coefficients)
    {
        Fft.Forward(values);

        // Bin k holds m (c[k] - i c[m - k]) times its twiddle; bin 0 stands in for bin m.
        (values.Re[values.Length], values.Im[values.Length]) = (values.Re[0], values.Im[0]);
        Simd.Run(new Fold(values, twiddles, coefficients, 0, values.Length, toValues: false));
    }

    /// <summary>The reverse of <see cref="ToCoefficients"/>, from fewer coefficients than values. Zeros must follow them up to index m.</summary>
    public static void ToValues(ComplexBuffer coefficients, int count, ComplexBuffer twiddles, ComplexBuffer values)
    {
        // Only the bins within the count of either end get anything.
        int low = Math.Min(count, values.Length), high = Math.Max(low, values.Length - count);
        Simd.Run(new Fold(coefficients, twiddles, values, 0, low, toValues: true));
        values.Slice(low, high - low).Clear();
        Simd.Run(new Fold(coefficients, twiddles, values, high, values.Length, toValues: true));
        Fft.Backward(values);
    }

    private readonly struct Fold(ComplexBuffer source, ComplexBuffer twiddles, ComplexBuffer target, int first, int end, bool toValues) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            var (from, factors, to) = (source, twiddles, target);
            T scale = T.All(0.5 / factors.Length);
            bool isToValues = toValues;
            for (nint k = first, last = end; k < last; k += T.Count)
            {
                Wide<T> own = from.Load<T>(k), far = from.Load<T>(factors.Length - k - T.Count + 1), twiddle = factors.Load<T>(k);
                var mirrored = new Wide<T>(T.Reverse(far.Re), T.Reverse(far.Im));
                to.Store(k, isToValues
                    ? new Wide<T>(own.Re + mirrored.Im, own.Im - mirrored.Re) * twiddle
                    : own.TimesConjugate(twiddle).Plus(mirrored, twiddle) * scale);
            }
        }
    }
}
