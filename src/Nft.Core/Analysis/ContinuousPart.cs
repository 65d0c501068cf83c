using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Nft.Potentials;
using Nft.Scattering;
using Nft.Spps;
using Nft.Vectors;

namespace Nft.Analysis;

/// <summary>a and b at the caller's values of ξ, and their errors.</summary>
/// <param name="Spectrum">The values.</param>
/// <param name="Error">The method's largest absolute error.</param>
/// <param name="RelativeError">Its largest error relative to max(1, |a|) at the same ξ.</param>
/// <param name="Size">The largest max(1, |a|), by which a defocusing signal magnifies errors.</param>
internal sealed record ContinuousResult(ContinuousSpectrum Spectrum, double Error, double RelativeError, double Size);

/// <summary>Computes a and b on a grid, and chooses the grid if the caller has not.</summary>
internal sealed unsafe class ContinuousPart(Potential potential, int kappa, TransformMethod method, double tolerance, Workers workers)
{
    private const int MostDefaultXi = 1 << 22, MaxWidenings = 3;

    // A band is split only where |a| differs by more than this over it.
    private const double WorthSplitting = 16;

    // Each piece of a split band costs a pass over the signal; this much duration times band in all takes a few seconds.
    private const double SplittingWork = 4e6;

    /// <summary>
    /// The default grid is for the inverse, which sums the errors of b over the band. So a band much wider than a unit pulse's is computed
    /// more accurately, and ends fainter.
    /// </summary>
    public static double ToleranceForInverse(Potential potential, double tolerance)
    {
        const double UnitBand = 3, Finest = 1e-13;
        double band = potential.Linear.Band(0.01 * potential.Linear.Peak).Length / potential.TimeUnit;
        return Math.Max(tolerance / Math.Max(1, band / UnitBand), Math.Min(tolerance, Finest));
    }

    /// <summary>A grid fine enough for the signal to spread over a few windows, and widened until b has died out at its ends.</summary>
    public ContinuousResult OnDefaultGrid()
    {
        double faint = Math.Max(tolerance / 300, 1e-14 * potential.Linear.Peak), nyquist = potential.Linear.Nyquist;
        Interval band = potential.Linear.Band(faint);
        for (int widening = 0; ; widening++)
        {
            band = band.Widen(0.1 * band.Length + 4 / potential.Window);
            band = new(Math.Max(band.Low, -nyquist), Math.Min(band.High, nyquist));
            double step = Math.PI / (4 * potential.Window);
            step *= Math.Clamp(band.Length / step / (MostDefaultXi / 16), 1, 2);
            step = Math.Max(step, band.Length / (Limits.Samples - 4));
            double first = Math.Floor(band.Low / step), last = Math.Ceiling(band.High / step), callerStep = step / potential.TimeUnit;
            ContinuousResult result = OnGrid(new Grid(first * callerStep, last * callerStep, (int)(last - first) + 1).Values());
            double edge = Math.Max(AtEnds(result.Spectrum.B), AtEnds(result.Spectrum.B2));
            if (edge <= Math.Max(3 * faint, result.RelativeError / 10) || band.Length >= 2 * nyquist || widening == MaxWidenings)
            {
                return result;
            }

            band = band.Widen(0.25 * band.Length);
        }
    }

    public ContinuousResult OnGrid(ImmutableArray<double> xi)
    {
        var column = new Complex[potential.Polarizations + 1][];
        for (int row = 0; row < column.Length; row++)
        {
            column[row] = GC.AllocateUninitializedArray<Complex>(xi.Length);
        }

        // One series serves the whole axis, so only the tree gains from splitting the band.
        double work = 1 + (xi[^1] - xi[0]) * potential.TimeUnit * potential.Support.Length;
        double pieces = method == TransformMethod.Spps ? 1 : Math.Clamp(SplittingWork / work, 16, 1024);
        var (error, relativeError, size) = Fill(xi.AsSpan(), column, 0, 1, pieces);
        var placement = new Placement((potential.Origin + potential.Bulk.Center) * potential.TimeUnit, Duration: potential.Bulk.Length * potential.TimeUnit);
        var spectrum = ContinuousSpectrum.Adopt(xi, column[1], column[0], placement, second: column.Length > 2 ? column[2] : null);
        return new(spectrum, error, relativeError, size);
    }

    /// <summary>The largest modulus among the first and the last few values.</summary>
    private static double AtEnds(ImmutableArray<Complex> b)
    {
        double edge = 0;
        for (int i = 0; i < Math.Min(8, b.Length); i++)
        {
            edge = Math.Max(edge, Math.Max(b[i].Magnitude, b[^(i + 1)].Magnitude));
        }

        return edge;
    }

    /// <summary>
    /// Writes a and each component of b from an index on.
    /// The error of a band follows its largest |a|. In a defocusing signal that can swamp the rest, and then each half is done by itself.
    /// </summary>
    private (double Error, double RelativeError, double Size) Fill(ReadOnlySpan<double> xi, Complex[][] column, int first, double expectedSize,
        double pieces)
    {
        var (error, size) = Evaluate(xi, column, first, expectedSize);
        if (size == 1)
        {
            return (error, error, size);
        }

        double least = double.PositiveInfinity;
        foreach (Complex value in column[0].AsSpan(first, xi.Length))
        {
            least = Math.Min(least, Math.Max(1, value.Magnitude - error));
        }

        if (error > tolerance * least && size > WorthSplitting * least && xi.Length > 1 && pieces >= 2)
        {
            int half = xi.Length / 2;
            var low = Fill(xi[..half], column, first, size, pieces / 2);
            var high = Fill(xi[half..], column, first + half, size, pieces / 2);
            return (Math.Max(low.Error, high.Error), Math.Max(low.RelativeError, high.RelativeError), Math.Max(low.Size, high.Size));
        }

        // Only a size that was not known before gains from a second pass.
        return error > 0.9 * tolerance && expectedSize == 1 ? Fill(xi, column, first, size, pieces) : (error, error / least, size);
    }

    [MethodImpl(Simd.Hot)]
    private double* InOwnUnits(Scratch scratch, ReadOnlySpan<double> xi)
    {
        double* points = scratch.Doubles(xi.Length);
        double unit = potential.TimeUnit;
        for (int i = 0; i < xi.Length; i++)
        {
            points[i] = xi[i] * unit;
        }

        return points;
    }

    private (double Error, double Size) Evaluate(ReadOnlySpan<double> xi, Complex[][] column, int first, double expectedSize)
    {
        if (potential.Peak == 0)
        {
            for (int row = 0; row < column.Length; row++)
            {
                Array.Fill(column[row], row == 0 ? 1 : 0, first, xi.Length);
            }

            return (0, 1);
        }

        using var scratch = Scratch.Open();
        double* points = InOwnUnits(scratch, xi);
        var band = new Interval(points[0], points[xi.Length - 1]);
        double goal = Math.Clamp(0.8 * tolerance / expectedSize, 1e-15, 1e-3);
        IBandSpectrum spectrum = method == TransformMethod.Spps
            ? new SppsSpectrum(scratch, potential, kappa, band, xi.Length, goal, workers)
            : new TreeSpectrum(scratch, potential, kappa, band, goal, workers, xi.Length);
        if (!double.IsFinite(spectrum.Size))
        {
            throw new InvalidInputException("|a| of this defocusing signal, which grows as exp ∫|q| dt, is too large for double precision. "
                + "Lower the amplitude, or shorten the signal.");
        }

        Transfer values = spectrum.Evaluate(scratch, points, xi.Length);
        values.Delay(points, potential.Origin);
        for (int row = 0; row < column.Length; row++)
        {
            values[row].CopyTo(column[row].AsSpan(first));
        }

        // The phase 2ξt of a pulse far from t = 0 is rounded.
        double turning = 4e-16 * band.Reach * Math.Abs(potential.Origin);
        return (spectrum.Size * (spectrum.Error + potential.TrimmingError + turning), spectrum.Size);
    }
}
