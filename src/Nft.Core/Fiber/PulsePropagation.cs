using System.Collections.Immutable;
using System.Diagnostics;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Fiber;

/// <summary>
/// Propagates one signal to a tolerance: doubles the steps until two runs agree, and widens or refines the working grid
/// while the field reaches its ends. Of the options it reads the tolerance, the periodicity and the cancellation.
/// </summary>
internal sealed class PulsePropagation(Signal signal, FiberModel fiber, double distance, SplitStepOptions options)
{
    private const int MaxPadding = 24, MaxOversampling = 4, MaxLength = 1 << 25;

    /// <summary>Samples times steps in one run: about ten seconds.</summary>
    private const double MaxWork = 2e8;

    private readonly int count = signal.Grid.Count;
    private double padding = 1.5;
    private int oversampling = 1, steps;

    /// <summary>The largest fields seen in the last run far out in the padding, and near the working grid's highest frequencies.</summary>
    private double wrapped, aliased;

    /// <summary>The period of the working grid, in samples of the signal.</summary>
    private int Period => options.Periodic ? count : Fft.FastLength((int)(padding * count));

    private int Length => Period * oversampling;

    private double Sections => Math.Max(1, Math.Ceiling(distance / fiber.Span.Length));

    public Signal Run(RandomStream? noise)
    {
        Require.Positive(options.Tolerance, "tolerance");
        Require.AtMost(count, Limits.Samples, "samples");
        Require.AtMost((long)Math.Min(Sections, 1e18), 1_000_000, "spans");
        long started = Stopwatch.GetTimestamp();
        var (cut, rough) = InputFlaws();

        // Steps far finer than the input's own flaws would buy nothing.
        double target = Math.Max(options.Tolerance, 0.01 * Math.Max(cut, rough)), stepError, gain = 1;
        steps = (int)Math.Ceiling(32 / Sections);
        Complex[] field;
        while (true)
        {
            (field, stepError, gain) = Converge(target, gain);
            bool refine = aliased > Math.Max(target, oversampling == 1 ? cut : cut + rough) && oversampling < MaxOversampling;

            // Aliased waves run to the far padding too, so they go first.
            bool widen = !refine && wrapped > Math.Max(target, cut + rough) && padding < MaxPadding;
            if (!(widen || refine) || stepError > target || 4L * Length > MaxLength)
            {
                break;
            }

            (padding, oversampling, steps) = (widen ? 2 * padding : padding, refine ? 2 * oversampling : oversampling, steps / 2);
        }

        if (!double.IsFinite(stepError))
        {
            throw new InvalidInputException("The field overflows on the way. Check the units of the signal, the distance and the loss.");
        }

        double error = stepError + wrapped + aliased + cut + rough;
        var diagnostics = new Diagnostics("split-step", error) { Warnings = Warn(field, cut, rough, error) };
        field = noise is null ? field : Solve(noise);
        Complex[] samples = [.. Enumerable.Range(0, count).Select(i => field[i * oversampling])];
        return Signal.Adopt(signal.Grid, samples, diagnostics with { Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds });
    }

    /// <summary>The peak of the part of a field that lies above a share of its grid's highest frequency.</summary>
    private static double PeakAbove(ComplexBuffer coefficients, double share)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer high = scratch.Zeros(coefficients.Length);
        int first = (int)Math.Ceiling(share * coefficients.Length / 2), width = Math.Max(0, coefficients.Length - 2 * first + 1);
        coefficients.Slice(first, width).CopyTo(high.Slice(first));
        Fft.Backward(high);
        return Elementwise.Measure(high).Peak;
    }

    private static ComplexBuffer Coefficients(Scratch scratch, ReadOnlySpan<Complex> samples, int length)
    {
        ComplexBuffer buffer = scratch.Zeros(length);
        buffer.CopyFrom(samples);
        Fft.Forward(buffer);
        Elementwise.Scale(buffer, 1.0 / length);
        return buffer;
    }

    /// <summary>How large the signal is at the ends of its window, and at the ends of its band.</summary>
    private (double Cut, double Rough) InputFlaws()
    {
        using var scratch = Scratch.Open();
        double cut = options.Periodic ? 0 : Math.Max(signal.Samples[0].Magnitude, signal.Samples[^1].Magnitude);
        return (cut, PeakAbove(Coefficients(scratch, signal.Samples.AsSpan(), Period), 0.95));
    }

    /// <summary>The gain is how much closer the finer of two runs is to the truth than to the coarser. It carries over to the next grid.</summary>
    private (Complex[] Field, double Error, double Gain) Converge(double target, double gain)
    {
        Complex[] coarse = Solve(null);
        for (double previous = 0; ;)
        {
            steps *= 2;
            Complex[] fine = Solve(null);
            double change = 0;
            for (int i = 0; i < fine.Length; i++)
            {
                change = Math.Max(change, (fine[i] - coarse[i]).Magnitude);
            }

            // The sixth order gives 63 in the limit, but only half of the convergence seen so far is trusted.
            gain = previous > 0 && change > 0 ? Math.Clamp(previous / change / 2, 1, 16) : gain;
            double error = change / gain;
            bool atRoundoff = change < 1e-15 * steps * Sections * fine.Max(sample => sample.Magnitude);
            if (!(error > target / 2) || atRoundoff || 2.0 * steps * Sections * Math.Max(Length, 256) > MaxWork)
            {
                return (fine, error, gain);
            }

            (coarse, previous) = (fine, change);
        }
    }

    private Complex[] Solve(RandomStream? noise)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer given = Coefficients(scratch, signal.Samples.AsSpan(), Period), field = scratch.Zeros(Length);
        int negative = Period / 2;
        given.Slice(0, Period - negative).CopyTo(field);
        given.Slice(Period - negative).CopyTo(field.Slice(Length - negative));
        Fft.Backward(field);

        (wrapped, aliased) = (0, 0);
        var line = new FiberLine(fiber, distance, Length, signal.Grid.Step / oversampling, steps, Splitting.SixthOrder) { NoiseBins = Period };
        line.Propagate(field, noise, Observe, options.Cancellation);
        return field.ToArray();
    }

    private void Observe(ComplexBuffer coefficients)
    {
        aliased = Math.Max(aliased, PeakAbove(coefficients, 0.9));
        int outside = Length - count * oversampling;
        if (outside > 0)
        {
            using var scratch = Scratch.Open();
            ComplexBuffer field = scratch.Copy(coefficients, Length);
            Fft.Backward(field);
            wrapped = Math.Max(wrapped, Elementwise.Measure(field.Slice(Length - 3 * outside / 4, outside / 2)).Peak);
        }
    }

    private ImmutableArray<Warning> Warn(Complex[] field, double cut, double rough, double error)
    {
        using var scratch = Scratch.Open();
        double peak = signal.Samples.Max(sample => sample.Magnitude), tolerance = options.Tolerance;
        double escaped = Math.Max(wrapped, Elementwise.Measure(scratch.Copy(field.AsSpan(count * oversampling))).Peak);
        double beyond = oversampling == 1 ? aliased : Math.Max(aliased, PeakAbove(Coefficients(scratch, field, Length), 1.0 / oversampling));
        var warnings = ImmutableArray.CreateBuilder<Warning>();
        if (cut > tolerance)
        {
            Add(WarningCause.Truncated, cut, "The signal has not died out at the ends of its window",
                "Widen the window, or propagate it as periodic.");
        }
        else if (escaped > tolerance && escaped > rough)
        {
            Add(WarningCause.Truncated, escaped, "The signal spreads beyond its window, and the part outside is lost", "Widen the window.");
        }

        if (rough > Math.Max(tolerance, cut))
        {
            Add(WarningCause.Undersampled, rough, "The signal reaches the highest frequency that its samples can hold", "Sample it more finely.");
        }
        else if (beyond > Math.Max(tolerance, cut))
        {
            Add(WarningCause.Undersampled, beyond, "The spectrum broadens beyond what the sample rate can hold", "Sample the signal more finely.");
        }

        if (error > tolerance && (warnings.Count == 0 || error > 10 * (cut + rough + wrapped + aliased)))
        {
            Add(WarningCause.ToleranceNotReached, error, "The estimated error is above the tolerance",
                "Loosen the tolerance or shorten the distance.");
        }

        return warnings.ToImmutable();

        void Add(WarningCause cause, double level, string trouble, string remedy) =>
            warnings.Add(new Warning(cause, FormattableString.Invariant($"{trouble} ({level / peak:0.0e0} of the input's peak). {remedy}")));
    }
}
