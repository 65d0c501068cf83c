using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Periodic;

/// <summary>One period of a signal with its phase shift taken out, in the caller's units, and what is wrong with it.</summary>
internal sealed class PeriodicSamples
{
    // Shares of the peak: what rounding leaves in a harmonic, and how closely a repeated sample, perhaps of single precision, matches the first.
    private const double Rounding = 4e-16, SameSample = 1e-5;

    private readonly bool repeatsEnd;

    public PeriodicSamples(Signal signal, double phaseShift)
    {
        ReadOnlySpan<Complex> given = signal.Samples.AsSpan();
        Require.AtMost(given.Length, Limits.Samples, "samples");
        foreach (Complex sample in given)
        {
            Peak = Math.Max(Peak, sample.Magnitude);
        }

        Values = Unshifted(given, phaseShift);
        Harmonics = HarmonicsOf(Values);
        Complex mismatch = given[^1] - given[0] * Complex.FromPolarCoordinates(1, phaseShift);
        if (given.Length > 3 && mismatch.Magnitude <= SameSample * Peak && SamplingError > 0)
        {
            // A whole period may also end on its first value, so the smoother reading wins.
            Complex[] shorter = Unshifted(given[..^1], phaseShift), harmonics = HarmonicsOf(shorter);
            repeatsEnd = Tail(harmonics) < Tail(Harmonics) / 2;
            (Values, Harmonics) = repeatsEnd ? (shorter, harmonics) : (Values, Harmonics);
        }

        (StartTime, Period) = (signal.Grid.First, signal.Grid.Step * Values.Length);
        Offset = -phaseShift / (2 * Period);
        if (!double.IsNormal(Period) || !double.IsFinite(Offset) || !double.IsFinite(Limits.GapsEachSide / Scale))
        {
            throw new InvalidInputException("The period is too short or too long for double precision. Check that time is in normalized units.");
        }
    }

    public Complex[] Values { get; }

    /// <summary>The Fourier coefficients, in FFT order.</summary>
    public Complex[] Harmonics { get; }

    public double StartTime { get; }

    public double Period { get; }

    /// <summary>What the phase shift adds to every λ.</summary>
    public double Offset { get; }

    /// <summary>The largest modulus of a sample.</summary>
    public double Peak { get; }

    /// <summary>Multiplies q and λ into the units in which the period is π, so that gap n lies near λ = n.</summary>
    public double Scale => Period / Math.PI;

    /// <summary>About how large the harmonics are that the samples cannot show. Each would move a point by as much.</summary>
    public double SamplingError => Tail(Harmonics) is var tail && tail > 4 * Rounding * Peak ? 2 * tail : 0;

    public void Report(Findings findings)
    {
        if (repeatsEnd)
        {
            findings.Warn(WarningCause.RepeatedEnd, $"The last sample repeats the first, so it was left out and the period is {Period:G10}.",
                "Give one period without its end.");
        }

        double error = SamplingError;
        if (error > findings.Tolerance && BreaksAtSeam())
        {
            findings.Add(error);
            findings.Explain($"Most of it is due to the break at the end of the period.");
            findings.Warn(WarningCause.NotPeriodic, $"The signal is not periodic in its window of {Period:G10}: its end does not run smoothly into its start.",
                "Cut out exactly one period, and give the phase shift across it if there is one.");
            return;
        }

        findings.Add(error, WarningCause.Undersampled,
            "The signal is undersampled: its harmonics reach the Nyquist frequency, through noise, a jump or too few samples. The result is that "
            + "of the trigonometric interpolant. Sample faster, or filter the signal.");
    }

    private static Complex[] Unshifted(ReadOnlySpan<Complex> samples, double phaseShift)
    {
        Complex[] values = samples.ToArray();
        for (int n = 0; phaseShift != 0 && n < values.Length; n++)
        {
            values[n] *= Complex.FromPolarCoordinates(1, -phaseShift * n / values.Length);
        }

        return values;
    }

    private static Complex[] HarmonicsOf(Complex[] values)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer buffer = scratch.Copy(values);
        Elementwise.Scale(buffer, 1.0 / values.Length);
        Fft.Forward(buffer);
        return buffer.ToArray();
    }

    /// <summary>The largest of the outermost harmonics. It takes several, since a symmetry may leave out every other one.</summary>
    private static double Tail(Complex[] harmonics)
    {
        int count = harmonics.Length, first = Math.Max(1, count / 2 - (count < 12 ? 0 : Math.Max(1, count / 64)));
        double largest = 0;
        for (int bin = first; bin <= count - first; bin++)
        {
            largest = Math.Max(largest, harmonics[bin].Magnitude);
        }

        return largest;
    }

    /// <summary>Whether the fourth differences across the end of the period dwarf all others.</summary>
    private bool BreaksAtSeam()
    {
        int count = Values.Length;
        double seam = 0, inside = 0;
        for (int n = 0; n < count; n++)
        {
            double size = (At(n) + At(n + 4) - 4 * (At(n + 1) + At(n + 3)) + 6 * At(n + 2)).Magnitude;
            (seam, inside) = n + 4 < count ? (seam, Math.Max(inside, size)) : (Math.Max(seam, size), inside);
        }

        return count >= 8 && seam > 6 * inside;

        Complex At(int index) => Values[index % count];
    }
}
