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

    /// <summary>The samples needed to fade out without spreading the spectrum by more than a radian a sample.</summary>
    public static int Length(double relativeError) => (int)(4 * Nepers(relativeError));

    /// <summary>Fills <paramref name="extension"/> with what follows the last sample, or with what precedes the first.</summary>
    /// <returns>The likely error of the first new sample.</returns>
    public static double Extend(ComplexBuffer samples, bool beforeStart, double relativeError, ComplexBuffer extension)
    {
        using var scratch = Scratch.Open();
        int known = Math.Min(History, samples.Length);
        int maxOrder = Math.Clamp(Math.Min((known - 1) / 2, 2 + known / 4), 1, MaxOrder), rows = known - maxOrder;
        ComplexBuffer history = scratch.Copy(samples.Slice(beforeStart ? 0 : samples.Length - known, known), known);
        if (beforeStart)
        {
            history.Reverse();
        }

        double nepers = Nepers(relativeError), goal = relativeError * Elementwise.Measure(history).Peak;
        ReadOnlySpan<double> highPass = HighPass(scratch, nepers);
        ComplexBuffer fade = Taper.Erfc(scratch, extension.Length, extension.Length / 2.0, extension.Length / (2 * Math.Sqrt(nepers)));
        ComplexBuffer trial = scratch.Copy(history, known + extension.Length + highPass.Length);
        double doubt = Elementwise.Measure(history.Slice(known - 2)).Peak, least = Roughness(trial, known, highPass) + doubt, leverage = 0;
        extension.Clear();

        // Least squares by Gram–Schmidt, one lag at a time, so that every order is a candidate.
        ComplexBuffer residual = scratch.Copy(history.Slice(maxOrder), rows);
        Span<ComplexBuffer> columns = stackalloc ComplexBuffer[maxOrder];
        ComplexBuffer triangle = scratch.Buffer(MaxOrder * Stride);
        double negligible = 1e-31 * Elementwise.Measure(history).Energy;
        for (int order = 1; order <= maxOrder && least > goal; order++)
        {
            ComplexBuffer column = columns[order - 1] = scratch.Copy(history.Slice(maxOrder - order, rows), rows);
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
                Predict(trial, known, triangle, order, fade);

                // How far off the last sample would be had the fit not seen it. An overfitted predictor is smooth, but fails this.
                double heldOut = Elementwise.Measure(residual.Slice(Math.Max(0, rows - 2))).Peak / Math.Max(1 - leverage, rows > order ? 1e-12 : 1);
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

    private static double Nepers(double relativeError) => Math.Clamp(-Math.Log(relativeError), 10, 36);

    /// <summary>A filter that passes the Nyquist frequency and stops the lower half of the band.</summary>
    private static Span<double> HighPass(Scratch scratch, double nepers)
    {
        int count = Simd.Pad((int)(4 * nepers / Math.PI));
        var taps = new Span<double>(scratch.Doubles(count), count);
        for (int i = 0; i < taps.Length; i++)
        {
            taps[i] = (i % 2 == 0 ? 1 : -1) * KaiserKernel.Window(nepers, (2.0 * i + 1) / taps.Length - 1) * 2 * nepers / taps.Length;
        }

        return taps;
    }

    [MethodImpl(Simd.Hot)]
    private static Complex RemoveComponent(ComplexBuffer x, ComplexBuffer unit)
    {
        double re = 0, im = 0;
        for (int i = 0; i < x.Length; i++)
        {
            re += x.Re[i] * unit.Re[i] + x.Im[i] * unit.Im[i];
            im += x.Im[i] * unit.Re[i] - x.Re[i] * unit.Im[i];
        }

        for (int i = 0; i < x.Length; i++)
        {
            x.Re[i] -= re * unit.Re[i] - im * unit.Im[i];
            x.Im[i] -= re * unit.Im[i] + im * unit.Re[i];
        }

        return new(re, im);
    }

    [MethodImpl(Simd.Hot)]
    private static void Predict(ComplexBuffer trial, int known, ComplexBuffer triangle, int order, ComplexBuffer fade)
    {
        Span<Complex> weights = stackalloc Complex[order];
        for (int lag = order - 1; lag >= 0; lag--)
        {
            Complex sum = triangle[lag * Stride + MaxOrder];
            for (int later = lag + 1; later < order; later++)
            {
                sum -= triangle[lag * Stride + later] * weights[later];
            }

            weights[lag] = sum / triangle[lag * Stride + lag].Real;
        }

        for (int i = known; i < known + fade.Length; i++)
        {
            Complex next = 0;
            for (int lag = order - 1; lag >= 0; lag--)
            {
                next += weights[lag] * trial[i - 1 - lag];
            }

            trial[i] = next;
        }

        for (int i = 0; i < fade.Length; i++)
        {
            trial[known + i] *= fade.Re[i];
        }
    }

    /// <summary>The size of what the extension adds near the Nyquist frequency; NaN if it overflowed.</summary>
    [MethodImpl(Simd.Hot)]
    private static double Roughness(ComplexBuffer trial, int known, ReadOnlySpan<double> highPass)
    {
        // A history shorter than the filter is looked at through a filter position that starts with it.
        double energy = 0;
        for (int start = Math.Max(0, known - highPass.Length); start + highPass.Length <= trial.Length; start += 2)
        {
            double re = 0, im = 0;
            for (int i = 0; i < highPass.Length; i++)
            {
                re += highPass[i] * trial.Re[start + i];
                im += highPass[i] * trial.Im[start + i];
            }

            energy += re * re + im * im;
        }

        return Math.Sqrt(energy);
    }
}
