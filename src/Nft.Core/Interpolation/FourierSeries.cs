using System.Runtime.CompilerServices;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Interpolation;

/// <summary>f(x) = Σ c[k] exp(2πi k (x - origin) / period), evaluated anywhere in constant time a point (a nonuniform FFT).</summary>
internal sealed unsafe class FourierSeries
{
    private const int Margin = Simd.MaxLanes;

    private readonly KaiserKernel kernel;
    private readonly ComplexBuffer fine;
    private readonly int cells;
    private readonly double origin, period;

    /// <param name="scratch">Holds the series for as long as it is open.</param>
    /// <param name="coefficients">c in FFT order: k = 0, 1, …, -2, -1.</param>
    /// <param name="highestMode">Modes beyond ± this are left out; at most half the number of coefficients.</param>
    /// <param name="span">One period, starting at the origin.</param>
    /// <param name="relativeError">The error allowed, relative to the size of f.</param>
    public FourierSeries(Scratch scratch, ComplexBuffer coefficients, int highestMode, Interval span, double relativeError)
    {
        (kernel, origin, period) = (KaiserKernel.For(relativeError), span.Low, span.Length);
        cells = Fft.FastLength(4 * highestMode + 2 * Margin);
        fine = scratch.Zeros(cells + 2 * Margin);
        ComplexBuffer grid = fine.Slice(Margin, cells);
        Fft.CopyModes(coefficients, highestMode, grid);
        Simd.Run(new Deconvolution(grid, highestMode, kernel));
        Fft.Backward(grid);
        grid.Slice(cells - Margin).CopyTo(fine);
        grid.Slice(0, Margin).CopyTo(fine.Slice(Margin + cells));
    }

    public void Evaluate(double* points, ComplexBuffer values) => Simd.Run(new Gridding(this, points, values));

    private readonly struct Deconvolution(ComplexBuffer grid, int highestMode, KaiserKernel kernel) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            T shape = T.All(kernel.Shape), perMode = T.All(Math.PI * kernel.Taps / grid.Length), scale = T.All(2.0 / kernel.Taps);
            for (int k = 0; k <= highestMode; k += T.Count)
            {
                // The kernel's transform is exp(root - shape) taps / (2 root), written so that nothing cancels.
                T frequency = (T.Indices + T.All(k)) * perMode, square = frequency * frequency, root = T.Sqrt(shape * shape - square);
                T gain = T.Exp(square / (shape + root)) * root * scale;
                grid.Store(k, grid.Load<T>(k) * gain);

                // Modes -k downward; the slot of mode "-0" lies in the margin, which is filled afterwards.
                int mirrored = grid.Length - k - T.Count + 1;
                grid.Store(mirrored, grid.Load<T>(mirrored) * T.Reverse(gain));
            }
        }
    }

    private readonly struct Gridding(FourierSeries series, double* points, ComplexBuffer values) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            nint taps = series.kernel.Taps, terms = series.kernel.Terms, cells = series.cells;
            double origin = series.origin, density = cells / series.period;
            double* re = series.fine.Re + Margin + 1 - taps / 2, im = series.fine.Im + Margin + 1 - taps / 2;
            fixed (double* table = series.kernel.Coefficients)
            {
                // Two points at a time hide the latency of Horner's rule; an odd last point is done twice.
                for (int i = 0; i < values.Length; i += 2)
                {
                    int j = Math.Min(i + 1, values.Length - 1);
                    T first = T.All(Locate((points[i] - origin) * density, cells, out nint firstCell));
                    T second = T.All(Locate((points[j] - origin) * density, cells, out nint secondCell));
                    Wide<T> firstSum = default, secondSum = default;
                    for (nint tap = 0; tap < taps; tap += T.Count)
                    {
                        T firstWeight = T.Load(table + tap), secondWeight = firstWeight;
                        for (double* row = table + tap + taps, end = table + terms * taps; row < end; row += taps)
                        {
                            T coefficient = T.Load(row);
                            firstWeight = T.AddProduct(coefficient, firstWeight, first);
                            secondWeight = T.AddProduct(coefficient, secondWeight, second);
                        }

                        firstSum = firstSum.Plus(new Wide<T>(T.Load(re + firstCell + tap), T.Load(im + firstCell + tap)), firstWeight);
                        secondSum = secondSum.Plus(new Wide<T>(T.Load(re + secondCell + tap), T.Load(im + secondCell + tap)), secondWeight);
                    }

                    (values.Re[i], values.Im[i]) = (T.Sum(firstSum.Re), T.Sum(firstSum.Im));
                    (values.Re[j], values.Im[j]) = (T.Sum(secondSum.Re), T.Sum(secondSum.Im));
                }
            }
        }

        [MethodImpl(Simd.Inline)]
        private static double Locate(double position, nint cells, out nint cell)
        {
            double floor = Math.Floor(position);
            cell = (nint)double.ConvertToIntegerNative<long>(floor);
            cell += cells & (cell >> 63);
            if ((nuint)cell >= (nuint)cells)
            {
                cell = (cell % cells + cells) % cells;
            }

            return 2 * (position - floor) - 1;
        }
    }
}
