using System.Runtime.CompilerServices;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Eigenvalues;

/// <summary>
/// Guesses from the real axis. Without the share of the radiation and of the eigenvalues already known, the phase of a rises by 2π
/// past each one that is missing, over a width like its height. Those too high to show inside the band share the energy that is left.
/// </summary>
internal static unsafe class StartingPoints
{
    /// <summary>Fills <paramref name="points"/> after the first <paramref name="known"/>.</summary>
    public static void Complete(AxisScan scan, Complex[] points, int known, double solitonEnergy, double height)
    {
        using var scratch = Scratch.Open();
        int cells = scan.Cells;
        double* rise = SolitonPhase(scratch, scan);
        RemoveKnown(scan, points.AsSpan(0, known), rise);
        double total = rise[cells - 1];
        int visible = Math.Min(points.Length - known, (int)(total / Math.Tau + 0.25));
        for (int k = 0, low = 0, center = 0, high = 0; k < visible; k++)
        {
            // A lone eigenvalue gains a quarter of its phase between its real part and one height to either side.
            double level = total * (k + 0.5) / visible;
            (low, center, high) = (Reach(rise, cells, low, level - Math.PI / 2), Reach(rise, cells, center, level),
                Reach(rise, cells, high, level + Math.PI / 2));
            double real = scan.Centers[center] - (0.4 - 1e-3 * k / visible) * scan.Step;
            points[known + k] = new(real, Math.Min(height, Math.Max(0.5, Math.Min(high - center, center - low)) * scan.Step));
        }

        int hidden = points.Length - known - visible;
        for (int k = 0; k < known + visible; k++)
        {
            solitonEnergy -= 4 * points[k].Imaginary;
        }

        double mean = Math.Clamp(solitonEnergy / (4 * hidden), 0.1 * height, 0.7 * height), spread = Math.Min(mean, 0.95 * height - mean);
        double middle = scan.Centers[Reach(rise, cells, 0, total / 2)];
        for (int k = 0; k < hidden; k++)
        {
            // A slight zigzag keeps the points of a symmetric signal from being trapped on its axis of symmetry.
            double zigzag = (k % 2 == 0 ? 0.2 : -0.15) * Math.Min(mean / hidden, scan.Band.Length / 2);
            points[known + visible + k] = new(middle + zigzag, mean + spread * ((2.0 * k + 1) / hidden - 1));
        }
    }

    private static int Reach(double* rise, int cells, int index, double level)
    {
        while (index < cells - 1 && rise[index] < level)
        {
            index++;
        }

        return index;
    }

    /// <summary>The phase of a less the radiation's, which is the Hilbert transform of ln|a|.</summary>
    private static double* SolitonPhase(Scratch scratch, AxisScan scan)
    {
        ComplexBuffer outer = scratch.Zeros(Fft.FastLength(2 * scan.Cells)), hilbert = scratch.Zeros(outer.Length);
        new ReadOnlySpan<double>(scan.LogModulus, scan.Cells).CopyTo(outer.Reals);
        for (int lag = 1; lag < scan.Cells; lag += 2)
        {
            hilbert.Re[outer.Length - lag] = -(hilbert.Re[lag] = 2 / (Math.PI * lag));
        }

        Fft.Forward(outer);
        Fft.Forward(hilbert);
        Elementwise.Multiply(outer, hilbert, outer);
        Fft.Inverse(outer);
        for (int cell = 0; cell < scan.Cells; cell++)
        {
            outer.Re[cell] = (scan.Phase[cell] + scan.Phase[cell + 1]) / 2 - outer.Re[cell];
        }

        return outer.Re;
    }

    /// <summary>Also starts the phase at 0 and makes it monotonic, so that a glitch at an unresolved dip counts half.</summary>
    [MethodImpl(Simd.Hot)]
    private static void RemoveKnown(AxisScan scan, ReadOnlySpan<Complex> known, double* rise)
    {
        using var scratch = Scratch.Open();
        foreach (Complex zero in known)
        {
            double height = Math.Max(zero.Imaginary, scan.Step / 4);
            for (int cell = 0; cell < scan.Cells; cell++)
            {
                double x = (scan.Centers[cell] - zero.Real) / height;
                rise[cell] -= 2 * (Math.Abs(x) > 10 ? Math.CopySign(Math.PI / 2, x) - 1 / x : Math.Atan(x));
            }
        }

        double* lower = scratch.Doubles(scan.Cells);
        double start = rise[0], upper = start, least = double.PositiveInfinity;
        for (int cell = scan.Cells - 1; cell >= 0; cell--)
        {
            lower[cell] = least = Math.Min(least, rise[cell]);
        }

        for (int cell = 0; cell < scan.Cells; cell++)
        {
            upper = Math.Max(upper, rise[cell]);
            rise[cell] = Math.Max(0, (upper + lower[cell]) / 2 - start);
        }
    }
}
