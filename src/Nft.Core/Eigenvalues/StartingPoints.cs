using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Eigenvalues;

/// <summary>
/// First guesses from the real axis. Without the radiation's share, the phase of a rises by 2π past each eigenvalue, over a width
/// like its height. Those too high to show inside the band share the energy that the others leave.
/// </summary>
internal static unsafe class StartingPoints
{
    public static Complex[] From(AxisScan scan, int count, double solitonEnergy, double height)
    {
        using var scratch = Scratch.Open();
        int cells = scan.Cells;
        double* rise = SolitonPhase(scratch, scan);
        var points = new Complex[count];
        double total = rise[cells - 1];
        int visible = Math.Min(count, (int)(total / Math.Tau + 0.25));
        for (int k = 0, low = 0, center = 0, high = 0; k < visible; k++)
        {
            // A lone eigenvalue gains a quarter of its phase between its real part and one height to either side.
            double level = total * (k + 0.5) / visible;
            (low, center, high) = (Reach(rise, cells, low, level - Math.PI / 2), Reach(rise, cells, center, level), Reach(rise, cells, high, level + Math.PI / 2));
            points[k] = new(scan.Centers[center] - 0.4 * scan.Step, Math.Min(height, Math.Max(0.5, Math.Min(high - center, center - low)) * scan.Step));
            points[k] += new Complex(1e-3 * scan.Step * k / visible, 0);
            solitonEnergy -= 4 * points[k].Imaginary;
        }

        int hidden = count - visible;
        double mean = Math.Clamp(solitonEnergy / (4 * hidden), 0.1 * height, 0.7 * height), spread = Math.Min(mean, 0.95 * height - mean);
        double middle = scan.Centers[Reach(rise, cells, 0, total / 2)];
        for (int k = 0; k < hidden; k++)
        {
            // A slight zigzag keeps the points of a symmetric signal from being trapped on its axis of symmetry.
            double zigzag = (k % 2 == 0 ? 0.2 : -0.15) * Math.Min(mean / hidden, scan.Band.Length / 2);
            points[visible + k] = new(middle + zigzag, mean + spread * ((2.0 * k + 1) / hidden - 1));
        }

        return points;
    }

    private static int Reach(double* rise, int cells, int index, double level)
    {
        while (index < cells - 1 && rise[index] < level)
        {
            index++;
        }

        return index;
    }

    private static double* SolitonPhase(Scratch scratch, AxisScan scan)
    {
        // The radiation's phase is the Hilbert transform of ln|a|.
        ComplexBuffer outer = scratch.Zeros(Fft.FastLength(4 * scan.Cells));
        new ReadOnlySpan<double>(scan.LogModulus, scan.Cells).CopyTo(outer.Reals);
        Fft.Forward(outer);
        outer.Slice(outer.Length / 2).Clear();
        Fft.Inverse(outer);
        double* rise = scratch.Doubles(scan.Cells);
        for (int cell = 0; cell < scan.Cells; cell++)
        {
            double phase = (scan.Phase[cell] + scan.Phase[cell + 1]) / 2 - 2 * (outer.Im[cell] - outer.Im[0]);
            rise[cell] = Math.Max(phase, cell == 0 ? 0 : rise[cell - 1]);
        }

        return rise;
    }
}
