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
    private static readonly ConcurrentDictionary<long, double[]> Matrices = new();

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

    /// <summary>Entry [i · to + j] is the weight of old node i at new node j.</summary>
    public static double[] Matrix(int from, int to) => Matrices.TryGetValue(((long)from << 32) + to, out double[]? matrix)
        ? matrix
        : Matrices[((long)from << 32) + to] = BuildMatrix(from, to);

    /// <summary>exp(iπk / 2m) for k up to m - 1, which the two conversions need.</summary>
    public static ComplexBuffer Twiddles(Scratch scratch, int count)
    {
        ComplexBuffer twiddles = scratch.Zeros(count);
        twiddles.Reals.Fill(1);
        Elementwise.Modulate(twiddles, 1, 0.25 / count, 0, twiddles);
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
        Simd.Run(new Fold(values, twiddles, coefficients, toValues: false));
    }

    /// <summary>The reverse of <see cref="ToCoefficients"/>; the coefficients are zero from their count up to and including index m.</summary>
    public static void ToValues(ComplexBuffer coefficients, ComplexBuffer twiddles, ComplexBuffer values)
    {
        Simd.Run(new Fold(coefficients, twiddles, values, toValues: true));
        Fft.Backward(values);
    }

    [MethodImpl(Simd.Hot)]
    private static double[] BuildMatrix(int from, int to)
    {
        var matrix = new double[from * to];
        for (int j = 0; j < to; j++)
        {
            // Barycentric weights, with each difference of cosines as a product of sines so that it keeps its digits.
            double target = (4.0 * j + 1) / (2 * to), sum = 0;
            for (int i = 0; i < from; i++)
            {
                double source = (4.0 * i + 1) / (2 * from), gap = double.SinPi((target + source) / 2) * double.SinPi((target - source) / 2);
                sum += matrix[i * to + j] = double.SinPi(source) / (gap == 0 ? 1e-200 : gap);
            }

            for (int i = 0; i < from; i++)
            {
                matrix[i * to + j] /= sum;
            }
        }

        return matrix;
    }

    private readonly struct Fold(ComplexBuffer source, ComplexBuffer twiddles, ComplexBuffer target, bool toValues) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            var (from, factors, to) = (source, twiddles, target);
            T scale = T.All(0.5 / factors.Length);
            for (int k = 0; k < factors.Length; k += T.Count)
            {
                Wide<T> own = from.Load<T>(k), far = from.Load<T>(factors.Length - k - T.Count + 1), twiddle = factors.Load<T>(k);
                var mirrored = new Wide<T>(T.Reverse(far.Re), T.Reverse(far.Im));
                to.Store(k, toValues
                    ? new Wide<T>(own.Re + mirrored.Im, own.Im - mirrored.Re) * twiddle
                    : own.TimesConjugate(twiddle).Plus(mirrored, twiddle) * scale);
            }
        }
    }
}
