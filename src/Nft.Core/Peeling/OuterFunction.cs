using System.Runtime.CompilerServices;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Peeling;

/// <summary>
/// Spectral factorization: the function of a given modulus that has no zeros above the axis, on an evenly spaced periodic grid.
/// It is the a of a signal without solitons.
/// </summary>
internal static unsafe class OuterFunction
{
    /// <summary>In place: on entry the real parts hold ln|a|, on return the buffer holds a.</summary>
    public static void FromLogModulus(ComplexBuffer x) => FromLogModulus(x, []);

    /// <summary>
    /// As above, with known zeros on or just below the axis, given in grid steps from index 0. Their logarithmic dips would need an
    /// endlessly fine grid, so they are divided out first and multiplied back at the end.
    /// </summary>
    /// <returns>The largest Fourier coefficient of ln|a| near the highest mode, which measures how well the grid resolves it.</returns>
    public static double FromLogModulus(ComplexBuffer x, ReadOnlySpan<Complex> zeros)
    {
        using var scratch = Scratch.Open();
        int count = x.Length;
        ComplexBuffer cepstrum = scratch.Copy(x, count), factors = zeros.IsEmpty ? default : scratch.Buffer(count);
        cepstrum.Imaginaries.Clear();
        if (!zeros.IsEmpty)
        {
            DivideOut(cepstrum, zeros, factors);
        }

        Fft.Forward(cepstrum);
        int half = (count + 1) / 2, tailLength = Math.Max(1, count / 32);
        double tail = Elementwise.Measure(cepstrum.Slice(half - tailLength, tailLength)).Peak / count;
        cepstrum.Slice(count / 2 + 1).Clear();
        cepstrum[0] /= 2;
        cepstrum[count / 2] /= 2 - count % 2;
        Fft.Backward(cepstrum);
        Simd.Run(new Exponential(cepstrum, 2.0 / count));
        if (!zeros.IsEmpty)
        {
            Elementwise.Multiply(cepstrum, factors, cepstrum);
        }

        cepstrum.CopyTo(x);
        return tail;
    }

    private static void DivideOut(ComplexBuffer logModulus, ReadOnlySpan<Complex> zeros, ComplexBuffer factors)
    {
        using var scratch = Scratch.Open();
        int count = logModulus.Length;
        Simd.Run(new Deflation(logModulus, scratch.Copy(zeros), factors));
        foreach (Complex zero in zeros)
        {
            // The sample nearest to a zero is 0/0 or close to it; the quotient is smooth, so its neighbors give it.
            int nearest = (int)Math.Round(zero.Real);
            if ((zero - nearest).Magnitude < 0.1)
            {
                double sum = 0, weight = -1;
                for (int distance = 1; distance <= 8; distance++)
                {
                    weight *= -(9.0 - distance) / (8 + distance);
                    sum += weight * (logModulus.Re[Wrap(nearest - distance, count)] + logModulus.Re[Wrap(nearest + distance, count)]);
                }

                logModulus.Re[Wrap(nearest, count)] = sum;
            }
        }
    }

    private static int Wrap(int index, int count) => (index % count + count) % count;

    private readonly struct Deflation(ComplexBuffer logModulus, ComplexBuffer zeros, ComplexBuffer factors) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            // The factor is (1 - w) / (1 - ρw), with w = exp(2πi (j - zero) / count). The pole, well resolved by the grid,
            // keeps a product of many factors near 1.
            int count = logModulus.Length;
            T pole = T.All(Math.Exp(-Math.Tau * Math.Min(16.0 / count, 1))), one = T.All(1), period = T.All(count);
            factors.Reals.Fill(1);
            factors.Imaginaries.Clear();
            for (int k = 0; k < zeros.Length; k++)
            {
                T radius = T.All(Math.Exp(Math.Tau * zeros.Im[k] / count));
                for (int i = 0; i < count; i += T.Count)
                {
                    T offset = T.Indices + T.All(i - zeros.Re[k]);
                    Wide<T> w = Wide<T>.Turn(offset / period) * radius;
                    Wide<T> top = new(one - w.Re, -w.Im), bottom = new(one - pole * w.Re, -pole * w.Im);
                    factors.Store(i, (factors.Load<T>(i) * top).TimesConjugate(bottom) * (one / bottom.Norm()));
                }
            }

            for (int i = 0; i < count; i += T.Count)
            {
                T norm = T.Max(factors.Load<T>(i).Norm(), T.All(1e-300));
                T.Store(logModulus.Re + i, T.Load(logModulus.Re + i) - T.All(0.5) * T.Log(norm));
            }
        }
    }

    private readonly struct Exponential(ComplexBuffer x, double scale) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int i = 0; i < x.Length; i += T.Count)
            {
                T modulus = T.Exp(T.Load(x.Re + i) * T.All(scale));
                x.Store(i, Wide<T>.Cis(T.Load(x.Im + i) * T.All(scale)) * modulus);
            }
        }
    }
}
