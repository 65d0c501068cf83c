using System.Runtime.CompilerServices;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Interpolation;

/// <summary>
/// Continues samples smoothly past their end and fades them out, so that Fourier interpolation holds right up to an edge
/// where the signal has not died. Linear prediction does it: unlike a polynomial, it follows noise that fills much of the band.
/// </summary>
internal static unsafe class EdgeExtension
{
    private const int History = 112;
    private const int MaxOrder = 28;

    // A row of the least-squares triangle, with its right-hand side last.
    private const int Stride = MaxOrder + 1;

    private const int MostNepers = 36;

    private static readonly double[]?[] HighPasses = new double[MostNepers + 1][];

    /// <summary>The samples needed to fade out without spreading the spectrum by more than a radian a sample.</summary>
    public static int Length(double relativeError) => (int)(4 * Nepers(relativeError));

    /// <summary>Fills <paramref name="extension"/> with what follows the last sample, or with what precedes the first.</summary>
    /// <param name="samples">The samples.</param>
    /// <param name="beforeStart">Which end to continue.</param>
    /// <param name="relativeError">What <see cref="Length"/> was given.</param>
    /// <param name="goal">An error of a sample that is small enough to stop at.</param>
    /// <param name="extension">The new samples.</param>
    /// <returns>The likely error of the first new sample.</returns>
    public static double Extend(ComplexBuffer samples, bool beforeStart, double relativeError, double goal, ComplexBuffer extension)
    {
        using var scratch = Scratch.Open();
        int known = Math.Min(History, samples.Length);
        int maxOrder = Math.Clamp(Math.Min((known - 1) / 2, 2 + known / 4), 1, MaxOrder), rows = known - maxOrder;
        ComplexBuffer history = scratch.Copy(samples.Slice(beforeStart ? 0 : samples.Length - known, known), known);
        if (beforeStart)
        {
            history.Reverse();
        }

        double nepers = Nepers(relativeError);
        double[] highPass = HighPasses[(int)nepers] ??= HighPass((int)nepers);
        ComplexBuffer fade = Fade(scratch, extension.Length, nepers);
        ComplexBuffer trial = scratch.Copy(history, known + extension.Length + highPass.Length);
        double doubt = Elementwise.Measure(history.Slice(known - 2)).Peak, least = Roughness(trial, known, highPass) + doubt, leverage = 0;
        extension.Clear();

        // Least squares by Gram–Schmidt, one lag at a time, so that every order is a candidate.
        ComplexBuffer weights = Weights(scratch, history.Slice(maxOrder)), residual = scratch.Buffer(rows);
        Elementwise.Multiply(history.Slice(maxOrder), weights, residual);
        var columns = new ComplexBuffer[maxOrder];
        ComplexBuffer triangle = scratch.Buffer(MaxOrder * Stride);
        double negligible = 1e-31 * Elementwise.Measure(residual).Energy * known / rows;
        for (int order = 1; order <= maxOrder && least > goal; order++)
        {
            ComplexBuffer column = columns[order - 1] = scratch.Buffer(rows);
            Elementwise.Multiply(history.Slice(maxOrder - order, rows), weights, column);
            for (int lag = 0; lag < order - 1; lag++)
            {
                triangle[lag * Stride + order - 1] = RemoveComponent(column, columns[lag]);
            }

            double energy = Elementwise.Measure(column).Energy;
            if (energy <= negligible)
            {
                break;
            }

            triangle[(order - 1) * Stride + order - 1] = Math.Sqrt(energy);
            Elementwise.Scale(column, 1 / Math.Sqrt(energy));
            triangle[(order - 1) * Stride + MaxOrder] = RemoveComponent(residual, column);
            leverage += column[rows - 1].Norm();
            if (order <= 4 || order % 4 == 0 || order == maxOrder || Elementwise.Measure(residual).Peak < goal)
            {
                // How far off the last sample would be had the fit not seen it. An overfitted predictor is smooth, but fails this.
                double heldOut = Elementwise.Measure(residual.Slice(Math.Max(0, rows - 2))).Peak / Math.Max(1 - leverage, rows > order ? 1e-12 : 1);
                if (!(heldOut < least))
                {
                    continue;
                }

                Predict(trial, known, triangle, order, fade);
                double score = Roughness(trial, known, highPass) + heldOut;
                if (score < least)
                {
                    (least, doubt) = (score, heldOut);
                    trial.Slice(known, extension.Length).CopyTo(extension);
                }
            }
        }

        if (beforeStart)
        {
            extension.Reverse();
        }

        return doubt;
    }

    /// <summary>Fades samples that are known beyond an end, away from the signal.</summary>
    public static void FadeKnown(ComplexBuffer known, bool beforeStart)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer fade = Fade(scratch, known.Length, MostNepers);
        if (beforeStart)
        {
            fade.Reverse();
        }

        Elementwise.Multiply(known, fade, known);
    }

    /// <summary>Scales down the samples that are far larger than the last ones, or a pulse's flank would rule the fit of its tail.</summary>
    [MethodImpl(Simd.Hot)]
    private static ComplexBuffer Weights(Scratch scratch, ComplexBuffer samples)
    {
        // Noise stays within this factor of its last few samples.
        const double Range = 10;
        ComplexBuffer weights = scratch.Zeros(samples.Length);
        double level = Range * Elementwise.Measure(samples.Slice(Math.Max(0, samples.Length - 4))).Peak, largest = level * level;
        for (int i = samples.Length - 1; i >= 0; i--)
        {
            largest = Math.Max(largest, samples[i].Norm());
            weights.Re[i] = level > 0 ? level / Math.Sqrt(largest) : 1;
        }

        return weights;
    }

    private static ComplexBuffer Fade(Scratch scratch, int length, double nepers) =>
        Taper.Erfc(scratch, length, length / 2.0, length / (2 * Math.Sqrt(nepers)));

    private static double Nepers(double relativeError) => Math.Clamp(-Math.Log(relativeError), 10, MostNepers);

    /// <summary>A filter that passes the Nyquist frequency and stops the lower half of the band.</summary>
    private static double[] HighPass(int nepers)
    {
        var taps = new double[Simd.Pad((int)(4 * nepers / Math.PI))];
        for (int i = 0; i < taps.Length; i++)
        {
            taps[i] = (i % 2 == 0 ? 1 : -1) * KaiserKernel.Window(nepers, (2.0 * i + 1) / taps.Length - 1) * 2 * nepers / taps.Length;
        }

        return taps;
    }

    private static Complex RemoveComponent(ComplexBuffer x, ComplexBuffer unit)
    {
        Complex component = 0;
        Simd.Run(new Projection(x, unit, ref component));
        return component;
    }

    [MethodImpl(Simd.Hot)]
    private static void Predict(ComplexBuffer trial, int known, ComplexBuffer triangle, int order, ComplexBuffer fade)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer weights = scratch.Buffer(order);
        for (int lag = order - 1; lag >= 0; lag--)
        {
            Complex sum = triangle[lag * Stride + MaxOrder];
            for (int later = lag + 1; later < order; later++)
            {
                sum -= triangle[lag * Stride + later] * weights[later];
            }

            weights[lag] = sum / triangle[lag * Stride + lag].Real;
        }

        Simd.Run(new Recursion(trial, known, weights, fade));
    }

    /// <summary>The size of what the extension adds near the Nyquist frequency; NaN if it overflowed.</summary>
    private static double Roughness(ComplexBuffer trial, int known, double[] highPass)
    {
        double energy = 0;
        Simd.Run(new Filter(trial, known, highPass, ref energy));
        return Math.Sqrt(energy);
    }

    private readonly ref struct Projection(ComplexBuffer x, ComplexBuffer unit, ref Complex component) : IKernel
    {
        private readonly ref Complex component = ref component;

        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            var (own, along) = (x, unit);
            Wide<T> sum = default;
            for (nint i = 0; i < own.Length; i += T.Count)
            {
                sum += own.Load<T>(i).TimesConjugate(along.Load<T>(i));
            }

            sum = Wide<T>.All(component = sum.Sum());
            for (nint i = 0; i < own.Length; i += T.Count)
            {
                own.Store(i, own.Load<T>(i).Minus(sum, along.Load<T>(i)));
            }
        }
    }

    /// <summary>Runs the predictor on from the known samples and fades its output. Each sample adds its share to the sums of those to come.</summary>
    private readonly struct Recursion(ComplexBuffer trial, int known, ComplexBuffer weights, ComplexBuffer fade) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            const int Row = Simd.ComplexRow;
            using var scratch = Scratch.Open();
            int vectors = (weights.Length + T.Count - 1) / T.Count, last = vectors * T.Count - 1;

            // Sums move up a lane with each sample, and are complete when they reach the last.
            double* sums = scratch.Doubles(2 * vectors * Row), factors = sums + vectors * Row;
            new Span<double>(sums, 2 * vectors * Row).Clear();
            for (int lag = 0; lag < weights.Length; lag++)
            {
                double* lane = factors + (last - lag) / T.Count * Row + (last - lag) % T.Count;
                (lane[0], lane[Simd.MaxLanes]) = (weights.Re[lag], weights.Im[lag]);
            }

            double* complete = sums + (vectors - 1) * Row + T.Count - 1;
            for (int i = known - weights.Length; i < known + fade.Length; i++)
            {
                Complex sample = i < known ? trial[i] : new(complete[0], complete[Simd.MaxLanes]);
                trial[i] = i < known ? sample : sample * fade.Re[i - known];
                Wide<T> x = Wide<T>.All(sample), below = default;
                for (nint row = 0; row < vectors * Row; row += Row)
                {
                    Wide<T> own = Wide<T>.LoadRows(sums + row), moved = new(T.ShiftUp(own.Re, below.Re), T.ShiftUp(own.Im, below.Im));
                    moved.Plus(Wide<T>.LoadRows(factors + row), x).StoreRows(sums + row);
                    below = own;
                }
            }
        }
    }

    private readonly ref struct Filter(ComplexBuffer trial, int known, double[] taps, ref double energy) : IKernel
    {
        private readonly ref double energy = ref energy;

        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            // A history shorter than the filter is looked at through a filter position that starts with it.
            ComplexBuffer x = trial;
            T sum = default, end = T.All(x.Length - taps.Length + 1);
            for (int start = Math.Max(0, known - taps.Length); start + taps.Length <= x.Length; start += T.Count)
            {
                Wide<T> even = default, odd = default;
                for (int i = 0; i < taps.Length; i += 2)
                {
                    even = even.Plus(x.Load<T>(start + i), T.All(taps[i]));
                    odd = odd.Plus(x.Load<T>(start + i + 1), T.All(taps[i + 1]));
                }

                sum += T.IfLess(T.Indices + T.All(start), end, (even + odd).Norm(), default);
            }

            // The output is narrow in band, so every other position would hold all of it.
            energy = T.Sum(sum) / 2;
        }
    }
}
