using MathNet.Numerics.LinearAlgebra;
using Nft.Fourier;
using Nft.Periodic;
using Nft.Vectors;

namespace Nft.FiniteGap;

/// <summary>Finds the phases, at the first sample, with which a curve gives the samples of a transform back.</summary>
internal sealed class PhaseFit(PeriodicTransform transform, Curve curve, FiniteGapSignal synthesis)
{
    // The signal is compared at this many samples, and may differ by this factor more at the others.
    private const int Checks = 16;
    private const double Caution = 2;

    private const int Origins = 3, Rounds = 4;

    // Keeps a phase that the samples hardly show where it is.
    private const double Damping = 1e-7;

    // A few samples may stand for many more cuts, which could match those and nothing between them.
    private readonly Complex[] samples = Upsampled(transform.Samples, 8 * curve.Cuts.Length + 4 * Checks);

    private double Spacing => transform.Samples.Period / samples.Length;

    /// <summary>The phases by the Abel map, and the error of their signal.</summary>
    public (Complex[] Phases, double Error) Read(double goal)
    {
        int[] checks = Spread(Checks);
        var map = new AbelMap(curve, transform.Samples.Period);
        (Complex[] Phases, double Error) best = ([], double.PositiveInfinity);

        // An auxiliary point runs off to infinity as the signal at the origin nears 0.
        int factor = samples.Length / transform.Samples.Values.Length;
        foreach (int origin in checks.Select(index => index / factor).Distinct().OrderByDescending(index => samples[index * factor].Norm()).Take(Origins))
        {
            Complex[] phases = map.Phases(lambda => transform.MonodromyFrom(origin, lambda), synthesis.Unit);
            phases = curve.Advance(phases, -origin * factor * Spacing);
            double error = ErrorOf(Misses(phases, checks));
            best = error < best.Error ? (phases, error) : best;
            if (best.Error < goal)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>
    /// Gauss–Newton steps on the samples. Where cuts nearly touch, the monodromy hardly tells where a soliton far from the origin is,
    /// though the samples show it plainly.
    /// </summary>
    public (Complex[] Phases, double Error) Polish(Complex[] phases, double error, double goal)
    {
        double leastRadius = goal / error * curve.Mesh.Amplitude / 10;
        int[] free = [.. Enumerable.Range(0, phases.Length).Where(j => !curve.Cuts[j].IsOwnConjugate || curve.Cuts[j].Radius.Magnitude > leastRadius)];
        int[] fitted = Spread(2 * free.Length + Checks);
        Complex[] misses = Misses(phases, fitted);
        error = ErrorOf(misses);
        for (int round = 0; round < Rounds && error > goal; round++)
        {
            Complex[] next = Step(phases, free, fitted, misses);
            misses = Misses(next, fitted);
            double smaller = ErrorOf(misses);
            bool isConverging = smaller < error / 4;
            (phases, error) = smaller < error ? (next, smaller) : (phases, error);
            if (!isConverging)
            {
                break;
            }
        }

        return (phases, error);
    }

    private static Complex[] Upsampled(PeriodicSamples given, int least)
    {
        int count = given.Values.Length;
        if (count >= least)
        {
            return given.Values;
        }

        using var scratch = Scratch.Open();
        ComplexBuffer fine = scratch.Zeros(count * (least / count + 1));
        for (int k = -count / 2; k <= count / 2; k++)
        {
            // Both signs share the Nyquist harmonic.
            fine[(k + fine.Length) % fine.Length] = given.Harmonics[(k + count) % count] / (2 * Math.Abs(k) == count ? 2 : 1);
        }

        Fft.Backward(fine);
        return fine.ToArray();
    }

    private static double ErrorOf(Complex[] misses) => misses.All(Complex.IsFinite) ? Caution * misses.Max(miss => miss.Magnitude) : double.PositiveInfinity;

    private Complex[] Step(Complex[] phases, int[] free, int[] fitted, Complex[] misses)
    {
        Complex[][] slopes = synthesis.Slopes(phases, [.. fitted.Select(index => index * Spacing)]);
        double[] sizes = [.. free.Select(j => Math.Sqrt(slopes.Sum(row => row[j].Norm())))];
        Complex Entry(int row, int k) => row < fitted.Length ? slopes[row][free[k]] / sizes[k] : row - fitted.Length == k ? Damping : 0;
        var matrix = Matrix<Complex>.Build.Dense(fitted.Length + free.Length, free.Length, Entry);
        var changes = matrix.QR().Solve(CreateVector.DenseOfArray<Complex>([.. misses, .. new Complex[free.Length]]));
        Complex[] next = [.. phases];
        for (int k = 0; k < free.Length; k++)
        {
            next[free[k]] += changes[k] / sizes[k];
        }

        return curve.Reduce(next);
    }

    /// <summary>Samples from the peak on, in steps of the golden ratio, which fall in with no harmonic.</summary>
    private int[] Spread(int count)
    {
        int peak = Array.IndexOf(samples, samples.MaxBy(sample => sample.Norm()));
        return [.. Enumerable.Range(0, count).Select(i => (int)((peak + (long)(i * 0.618034 * samples.Length)) % samples.Length)).Distinct()];
    }

    private Complex[] Misses(Complex[] phases, int[] indices) =>
        [.. indices.Zip(synthesis.At(phases, [.. indices.Select(index => index * Spacing)]), (index, value) => samples[index] - value)];
}
