using System.Runtime.CompilerServices;
using Nft.Fourier;
using Nft.Seeds;
using Nft.Vectors;

namespace Nft.Peeling;

/// <summary>
/// Spectral factorization: the function of a given modulus that has no zeros above the axis, on an evenly spaced periodic grid.
/// It is the a of a signal without solitons.
/// </summary>
internal static unsafe class OuterFunction
{
    // In grid steps: how far apart a factor's poles lie, and the stretch on which it is applied, at least and for all zeros together.
    private const int PoleSpacing = 10, MinReach = 4096, SharedReach = 1 << 20;

    // A transition this many delays wide spreads the smooth factor by under 5% of the band.
    private const int SplitWidth = 80;

    /// <summary>
    /// In place: on entry the real parts hold ln|a|, on return the buffer holds a. Known zeros on or just below the axis are given in
    /// grid steps from index 0. Their logarithmic dips would need an endlessly fine grid, so they are divided out first and
    /// multiplied back at the end. The length must be whole vectors.
    /// </summary>
    /// <returns>The <see cref="Tail(ComplexBuffer, ReadOnlySpan{Complex}, double)"/>.</returns>
    public static double FromLogModulus(ComplexBuffer x, ReadOnlySpan<Complex> zeros)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer factors = DivideOut(scratch, x, zeros);
        Fft.Forward(x);
        double tail = Tail(x, Radiation.OuterTail);
        ToCausal(x);
        Exponentiate(x, x.Length, factors);
        return tail;
    }

    /// <summary>
    /// As above, but on the whole line, where |a| is 1 beyond the samples. Those must take up at most half of the buffer.
    /// </summary>
    public static double FromLogModulusOnLine(ComplexBuffer x, ReadOnlySpan<Complex> zeros, double tailShare)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer factors = DivideOut(scratch, x, zeros), kernel = scratch.Zeros(x.Length);

        // The identity plus i times the Hilbert transform of a band-limited function.
        kernel[0] = 0.5;
        for (int n = 1; n < x.Length / 2; n += 2)
        {
            (kernel.Im[n], kernel.Im[x.Length - n]) = (1 / (Math.PI * n), -1 / (Math.PI * n));
        }

        Fft.Forward(kernel);
        Fft.Forward(x);
        double tail = Tail(x, tailShare);
        Elementwise.Multiply(x, kernel, x);
        Fft.Backward(x);
        Exponentiate(x, x.Length, factors);
        return tail;
    }

    /// <summary>
    /// The largest Fourier coefficient of ln|a| in a share of them next to the highest, which measures how well the grid resolves it.
    /// The input, of whole vectors, is destroyed.
    /// </summary>
    public static double Tail(ComplexBuffer logModulus, ReadOnlySpan<Complex> zeros, double share)
    {
        using (var scratch = Scratch.Open())
        {
            DivideOut(scratch, logModulus, zeros);
        }

        Fft.Forward(logModulus);
        return Tail(logModulus, share);
    }

    /// <summary>
    /// Splits a in two factors. One, of short delays, is smooth and has all of the phase that reaches beyond b's band. The other has
    /// the fine detail, and is 1 outside the band, so it is the same whatever the period in ξ.
    /// </summary>
    /// <param name="x">ln|a|, of whole vectors. It is destroyed.</param>
    /// <param name="zeros">As for <see cref="FromLogModulus(ComplexBuffer, ReadOnlySpan{Complex})"/>.</param>
    /// <param name="smoothLog">Gets the smooth factor's ln|a| on a grid over the same band, of at least 2048 points.</param>
    /// <param name="detail">Gets the detailed factor on that grid, which takes every n-th point of x.</param>
    public static void Split(ComplexBuffer x, ReadOnlySpan<Complex> zeros, ComplexBuffer smoothLog, ComplexBuffer detail)
    {
        using var scratch = Scratch.Open();
        int stride = x.Length / detail.Length;
        ComplexBuffer factors = zeros.IsEmpty ? default : scratch.Buffer(detail.Length);
        using (var temporary = Scratch.Open())
        {
            Elementwise.Gather(DivideOut(temporary, x, zeros), stride, factors);
        }

        Fft.Forward(x);
        ComplexBuffer share = Taper.Erfc(scratch, 12 * SplitWidth, 6 * SplitWidth, SplitWidth);
        smoothLog.Clear();
        for (int n = 0; n < share.Length; n++)
        {
            smoothLog[n] = x[n] * (share.Re[n] * (n == 0 ? 1 : 2) / x.Length);
            x[n] *= 1 - share.Re[n];
        }

        Fft.Backward(smoothLog);
        ToCausal(x);
        Elementwise.Gather(x, stride, detail);
        Exponentiate(detail, x.Length, factors);
    }

    /// <summary>Keeps the positive powers of a function on the circle, and half of its mean.</summary>
    public static void KeepCausal(ComplexBuffer x)
    {
        Fft.Forward(x);
        ToCausal(x);
        Elementwise.Scale(x, 1.0 / x.Length);
    }

    private static double Tail(ComplexBuffer cepstrum, double share)
    {
        int length = Math.Max(1, (int)(share * cepstrum.Length));
        return Elementwise.Measure(cepstrum.Slice((cepstrum.Length + 1) / 2 - length, length)).Peak / cepstrum.Length;
    }

    /// <summary>From the cepstrum to ln a, times half the length.</summary>
    private static void ToCausal(ComplexBuffer cepstrum)
    {
        int count = cepstrum.Length;
        cepstrum.Slice(count / 2 + 1).Clear();
        cepstrum[0] /= 2;
        cepstrum[count / 2] /= 2 - count % 2;
        Fft.Backward(cepstrum);
    }

    private static void Exponentiate(ComplexBuffer x, int transformLength, ComplexBuffer factors)
    {
        Simd.Run(new Exponential(x, 2.0 / transformLength));
        if (factors.Length > 0)
        {
            Elementwise.Multiply(x, factors, x);
        }
    }

    /// <summary>Leaves a real, smooth logarithm, and returns the product of the zeros' factors; empty if there are none.</summary>
    private static ComplexBuffer DivideOut(Scratch scratch, ComplexBuffer logModulus, ReadOnlySpan<Complex> zeros)
    {
        logModulus.Imaginaries.Clear();
        if (zeros.IsEmpty)
        {
            return default;
        }

        int count = logModulus.Length;
        ComplexBuffer factors = scratch.Buffer(count);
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

        return factors;
    }

    private static int Wrap(int index, int count) => (index % count + count) % count;

    [MethodImpl(Simd.Inline)]
    private static Wide<T> Deeper<T>(ref Wide<T> minusW, T rho)
        where T : unmanaged, ISimd<T>
    {
        minusW *= rho;
        return new(T.All(1) + minusW.Re, minusW.Im);
    }

    private readonly struct Deflation(ComplexBuffer logModulus, ComplexBuffer zeros, ComplexBuffer factors) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            // With w = exp(2πi (j - zero) / count) and n_k = 1 - ρ^k w, a zero's factor is n0 n2^6 n4 / (n1 n3)^4. Its other zeros and
            // poles are deep enough for the grid to resolve, and make it tend to 1 so fast that it is needed only nearby.
            int count = logModulus.Length, length = Math.Min(count, Simd.Pad(Math.Max(MinReach, SharedReach / zeros.Length)));
            T one = T.All(1), period = T.All(count), rho = T.All(Math.Exp(-Math.Tau * PoleSpacing / count));
            factors.Reals.Fill(1);
            factors.Imaginaries.Clear();
            for (int k = 0; k < zeros.Length; k++)
            {
                T radius = T.All(-Math.Exp(Math.Tau * zeros.Im[k] / count));
                int first = ((int)zeros.Re[k] - length / 2) & -Simd.MaxLanes;
                for (int i = first, at = Wrap(first, count); i < first + length; i += T.Count, at = at + T.Count < count ? at + T.Count : 0)
                {
                    Wide<T> w = Wide<T>.Turn((T.Indices + T.All(i - zeros.Re[k])) / period) * radius, n0 = new(one + w.Re, w.Im);
                    Wide<T> n1 = Deeper(ref w, rho), n2 = Deeper(ref w, rho), n3 = Deeper(ref w, rho), n4 = Deeper(ref w, rho);
                    Wide<T> square = n2 * n2, bottom = n1 * n3, ratio = square.TimesConjugate(bottom) * (one / bottom.Norm());
                    ratio *= ratio;
                    factors.Store(at, factors.Load<T>(at) * (ratio * ratio) * ((n0 * n4).TimesConjugate(square) * (one / square.Norm())));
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
