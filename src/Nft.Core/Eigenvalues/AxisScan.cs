using System.Runtime.CompilerServices;
using Nft.Scattering;
using Nft.Vectors;

namespace Nft.Eigenvalues;

/// <summary>
/// Follows a along a band of the real axis: its phase, which counts the eigenvalues, and its modulus, which is the radiation's.
/// Wherever a passes close to 0, the grid is refined until the side on which it passes is certain.
/// </summary>
internal sealed unsafe class AxisScan : IBackground
{
    private const int Split = 8, MaxDepth = 14;

    private readonly IBandSpectrum spectrum;
    private readonly double noise;
    private int refinementsLeft;
    private Complex lastBright;
    private bool crossedDark;
    private double phase;
    private (double Xi, Complex A) previous, beforePrevious;

    /// <param name="scratch">Holds the results.</param>
    /// <param name="spectrum">a.</param>
    /// <param name="band">The band.</param>
    /// <param name="duration">The signal's length, which bounds how fast a varies.</param>
    public AxisScan(Scratch scratch, IBandSpectrum spectrum, Interval band, double duration)
    {
        (this.spectrum, noise, Band) = (spectrum, 3 * spectrum.Error, band);
        Cells = Simd.Pad(32 + (int)(3 * band.Length * duration / Math.PI));
        refinementsLeft = 2000 + 4 * Cells;
        LogModulus = scratch.Doubles(Cells);
        Phase = scratch.Doubles(Cells + 1);
        Centers = Elementwise.Ramp(scratch, band.Low + Step / 2, Step, Cells);
        using var temporary = Scratch.Open();
        ComplexBuffer a = Sample(temporary, band.Low, Step, Cells);
        (lastBright, Phase[0]) = (a[0], 0);
        for (int cell = 0; cell < Cells; cell++)
        {
            LogModulus[cell] = Cross(a, cell, band.Low, Step, 0);
            Phase[cell + 1] = phase;
        }
    }

    public Interval Band { get; }

    public int Cells { get; }

    public double Step => Band.Length / Cells;

    /// <summary>The middle of each cell.</summary>
    public double* Centers { get; }

    /// <summary>The mean of ln|a| over each cell.</summary>
    public double* LogModulus { get; }

    /// <summary>The phase that a has gained at each boundary of a cell. A zero on the axis counts as one just below it.</summary>
    public double* Phase { get; }

    /// <summary>The zeros that lie above the axis by less than about a cell, where only the refined grid sees them.</summary>
    public List<Complex> CloseZeros { get; } = [];

    /// <summary>The least |a|.</summary>
    public double Least { get; private set; } = double.PositiveInfinity;

    /// <summary>Where <see cref="Least"/> is.</summary>
    public double LeastAt { get; private set; }

    /// <summary>The length of axis on which |a| is lost in its own error.</summary>
    public double DarkLength { get; private set; }

    /// <summary>The number of cells that had to be refined.</summary>
    public int RoughCells { get; private set; }

    /// <summary>-(1/π) ∫ ln|a|² dξ over the band.</summary>
    public double Energy => -2 / Math.PI * Step * Magnitudes.Summarize(new ReadOnlySpan<double>(LogModulus, Cells)).Sum;

    public bool HoldsImages => false;

    /// <summary>The radiation's share of a'/a, which is (1/πi) ∫ ln|a| / (ξ - λ)² dξ.</summary>
    public Complex Slope(Complex point)
    {
        Complex slope = 0;
        Simd.Run(new RadiationSlope(this, new(point.Real, Math.Max(point.Imaginary, Step / 2)), ref slope));
        return slope;
    }

    private ComplexBuffer Sample(Scratch scratch, double first, double step, int cells) =>
        spectrum.Evaluate(scratch, Elementwise.Ramp(scratch, first, step, cells + 1), cells + 1).Alpha;

    /// <summary>Advances the phase over one cell and returns the cell's mean of ln|a|.</summary>
    [MethodImpl(Simd.Hot)]
    private double Cross(ComplexBuffer a, int cell, double first, double step, int depth)
    {
        Complex start = a[cell], end = a[cell + 1];
        int middle = Math.Clamp(cell, 1, a.Length - 2), next = Math.Min(cell + 1, a.Length - 2);
        double bend = Math.Max((a[middle - 1] + a[middle + 1] - 2 * a[middle]).Norm(), (a[next - 1] + a[next + 1] - 2 * a[next]).Norm());
        double near = Math.Sqrt(Math.Min(start.Norm(), end.Norm())), far = Math.Sqrt(Math.Max(start.Norm(), end.Norm()));
        if (near < Least)
        {
            (Least, LeastAt) = (near, first + (end.Norm() < start.Norm() ? cell + 1 : cell) * step);
        }

        bool clear = near > 0.75 * Math.Sqrt((end - start).Norm()) + 0.5 * Math.Sqrt(bend);
        if (!clear && far > 10 * noise && depth < MaxDepth && refinementsLeft-- > 0)
        {
            RoughCells += depth == 0 ? 1 : 0;
            return Refine(first + cell * step, step / Split, depth + 1);
        }

        WatchForZero(first + (cell + 1) * step, end);
        if (end.Norm() <= noise * noise || !clear)
        {
            crossedDark = true;
            DarkLength += step;
        }

        if (end.Norm() > noise * noise)
        {
            Complex turn = end * Complex.Conjugate(lastBright);
            double angle = Math.Atan2(turn.Imaginary, turn.Real);
            phase += crossedDark && angle > 0.75 * Math.PI ? angle - Math.Tau : angle;
            (lastBright, crossedDark) = (end, false);
        }

        return Math.Log(Math.Max(near, noise) * Math.Max(far, noise)) / 2;
    }

    /// <summary>At a minimum of |a| among the samples so far, takes the nearer root of the parabola through three of them.</summary>
    [MethodImpl(Simd.Inline)]
    private void WatchForZero(double xi, Complex a)
    {
        if (previous.A.Norm() < a.Norm() && previous.A.Norm() <= beforePrevious.A.Norm() && previous.A.Norm() > noise * noise)
        {
            Complex before = (previous.A - beforePrevious.A) / (previous.Xi - beforePrevious.Xi), after = (a - previous.A) / (xi - previous.Xi);
            Complex bend = (after - before) / (xi - beforePrevious.Xi), slope = before + bend * (previous.Xi - beforePrevious.Xi);
            Complex offset = -2 * previous.A / (slope * (1 + Complex.Sqrt(1 - 4 * previous.A * bend / (slope * slope))));
            if (offset.Imaginary > 0 && offset.Magnitude < 0.6 * Step)
            {
                CloseZeros.Add(previous.Xi + offset);
            }
        }

        (beforePrevious, previous) = (previous, (xi, a));
    }

    private double Refine(double first, double step, int depth)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer a = Sample(scratch, first, step, Split);
        double sum = 0;
        for (int cell = 0; cell < Split; cell++)
        {
            sum += Cross(a, cell, first, step, depth);
        }

        return sum / Split;
    }

    private readonly ref struct RadiationSlope(AxisScan scan, Complex point, ref Complex slope) : IKernel
    {
        private readonly ref Complex slope = ref slope;

        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            // Exact for values that are constant on each cell, which keeps points close to the axis accurate.
            Wide<T> sum = default;
            T quarter = T.All(scan.Step * scan.Step / 4);
            for (int i = 0; i < scan.Cells; i += T.Count)
            {
                Wide<T> offset = new(T.Load(scan.Centers + i) - T.All(point.Real), T.All(point.Imaginary)), square = offset * offset;
                square = new(square.Re - quarter, square.Im);
                sum = sum.Plus(square, T.Load(scan.LogModulus + i) / square.Norm());
            }

            slope = sum.Sum() * new Complex(0, -scan.Step / Math.PI);
        }
    }
}
