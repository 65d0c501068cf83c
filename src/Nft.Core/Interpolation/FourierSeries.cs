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

    /// <summary>A series for each row of coefficients. The other arguments are the constructor's.</summary>
    public static FourierSeries[] OfRows(Scratch scratch, ComplexRows coefficients, int highestMode, Interval span, double relativeError)
    {
        var series = new FourierSeries[coefficients.Count];
        for (int row = 0; row < series.Length; row++)
        {
            series[row] = new(scratch, coefficients[row], highestMode, span, relativeError);
        }

        return series;
    }

    /// <summary>Fills a row of values from each series.</summary>
    public static void Evaluate(FourierSeries[] series, double* points, ComplexRows values)
    {
        for (int row = 0; row < series.Length; row++)
        {
            series[row].Evaluate(points, values[row]);
        }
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

    [SkipLocalsInit]
    private readonly struct Gridding(FourierSeries series, double* points, ComplexBuffer values) : IKernel
    {
        private const int Lanes = Simd.MaxLanes;

        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            // A row each of cells and of places within them, a square each of real and imaginary sums, and room to transpose those.
            double* work = stackalloc double[2 * Lanes + 4 * Lanes * Lanes];
            double* sums = work + 2 * Lanes, columns = sums + 2 * Lanes * Lanes;
            T origin = T.All(series.origin), density = T.All(series.cells / series.period), cells = T.All(series.cells), half = T.All(0.5);
            T perCell = T.All(1.0 / series.cells);
            ComplexBuffer result = values;
            fixed (double* table = series.kernel.Coefficients)
            {
                for (int i = 0; i < result.Length; i += T.Count)
                {
                    // Neither the points nor the values need be padded.
                    int count = Math.Min(T.Count, result.Length - i);
                    for (int lane = 0; count < T.Count && lane < T.Count; lane++)
                    {
                        work[lane] = points[i + Math.Min(lane, count - 1)];
                    }

                    T position = (T.Load(count < T.Count ? work : points + i) - origin) * density, cell = T.Round(position - half);
                    T.Store(work + Lanes, (position - cell - half) * T.All(2));
                    cell = T.SubtractProduct(cell, cells, T.Round((cell + half) * perCell - half));
                    T.Store(work, T.IfLess(T.Abs(cell), cells, T.Abs(cell), default));
                    SumTaps<T>(series.fine, table, series.kernel.Taps, series.kernel.Terms, work, sums);
                    T.Transpose(sums, Lanes, columns, Lanes);
                    T.Transpose(sums + Lanes * Lanes, Lanes, columns + Lanes * Lanes, Lanes);
                    Wide<T> value = default;
                    for (double* column = columns; column < columns + T.Count * Lanes; column += Lanes)
                    {
                        value += new Wide<T>(T.Load(column), T.Load(column + Lanes * Lanes));
                    }

                    if (count == T.Count)
                    {
                        result.Store(i, value);
                    }
                    else
                    {
                        value.StoreRows(work);
                        new ComplexBuffer(work, work + Lanes, count).CopyTo(result.Slice(i));
                    }
                }
            }
        }

        /// <summary>For each of a vector of points, leaves a row whose lanes add up to its value.</summary>
        [MethodImpl(Simd.Hot)]
        private static void SumTaps<T>(ComplexBuffer fine, double* table, nint taps, nint terms, double* places, double* sums)
            where T : unmanaged, ISimd<T>
        {
            double* end = table + terms * taps, firstRe = fine.Re + Margin + 1 - taps / 2, firstIm = fine.Im + Margin + 1 - taps / 2;
            for (double* last = places + T.Count; places < last; places++, sums += Lanes)
            {
                long cell = double.ConvertToIntegerNative<long>(places[0]);
                double* re = firstRe + cell, im = firstIm + cell;
                T x = T.All(places[Lanes]), square = x * x;
                Wide<T> sum = default;
                for (nint tap = 0, mirrored = taps - T.Count; tap <= mirrored; tap += T.Count, mirrored -= T.Count)
                {
                    double* row = table + tap;
                    T odd = T.Load(row), even = T.Load(row + taps);
                    for (row += 2 * taps; row < end; row += 2 * taps)
                    {
                        odd = T.AddProduct(T.Load(row), odd, square);
                        even = T.AddProduct(T.Load(row + taps), even, square);
                    }

                    // The kernel is even, so the mirrored taps differ only in the sign of the odd powers.
                    sum = sum.Plus(new Wide<T>(T.Load(re + tap), T.Load(im + tap)), T.AddProduct(even, odd, x));
                    if (mirrored > tap)
                    {
                        sum = sum.Plus(new Wide<T>(T.Load(re + mirrored), T.Load(im + mirrored)), T.Reverse(T.SubtractProduct(even, odd, x)));
                    }
                }

                T.Store(sums, sum.Re);
                T.Store(sums + Lanes * Lanes, sum.Im);
            }
        }
    }
}
