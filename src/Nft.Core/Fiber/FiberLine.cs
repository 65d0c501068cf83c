using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Fiber;

/// <summary>Sees the Fourier coefficients of the field, relative to the power profile, along the way.</summary>
internal delegate void FieldObserver(ComplexBuffer spectrum);

/// <summary>Whole spans with their amplifiers and then part of one, prepared for one period of a periodic signal. Threads may share it.</summary>
internal sealed class FiberLine
{
    /// <summary>About how often an observer is called.</summary>
    public const int Observations = 32;

    private readonly FiberModel fiber;
    private readonly double period;
    private readonly int spans, steps;
    private readonly Section? whole, rest;
    private readonly Lazy<Stepper> backward;

    /// <summary>Prepares a number of equal steps for each span, and as many for a last part of one.</summary>
    public FiberLine(FiberModel fiber, double distance, int length, double timeStep, int steps, Splitting? splitting = null)
    {
        splitting ??= Splitting.FourthOrder;
        (this.fiber, this.steps, period, NoiseBins) = (fiber, steps, length * timeStep, length);
        SpanProfile span = fiber.Span;
        spans = (int)(distance / span.Length + 1e-9);
        double remainder = distance - spans * span.Length;
        whole = spans > 0 ? Prepare(span.Length, span.LumpedNoise) : null;
        rest = remainder > 1e-9 * span.Length ? Prepare(remainder, 0) : null;
        backward = new(() => new Stepper(fiber, splitting, length, timeStep, -span.Length / steps));

        // Each end of a step takes the distributed noise of the half steps beside it.
        Section Prepare(double extent, double lumpedNoise)
        {
            double size = extent / steps;
            double[] noise = [.. Enumerable.Range(0, steps + 1)
                .Select(k => span.DistributedNoise(Math.Max(0, k - 0.5) * size, Math.Min(steps, k + 0.5) * size))];
            noise[^1] += lumpedNoise;
            return new Section(new Stepper(fiber, splitting, length, timeStep, size), noise);
        }
    }

    /// <summary>How many bins around the carrier receive noise.</summary>
    public int NoiseBins { get; init; }

    /// <summary>Told the share of the steps that <see cref="Propagate"/> has taken, after each.</summary>
    public Action<double>? Progress { get; init; }

    public long TotalSteps => (long)steps * (spans + (rest is null ? 0 : 1));

    /// <summary>Propagates samples, in a buffer of their own, in place. Without <paramref name="random"/> there is no noise.</summary>
    public void Propagate(ComplexBuffer field, RandomStream? random, FieldObserver? observer, CancellationToken cancellation)
    {
        long taken = 0, stride = Math.Max(1, TotalSteps / Observations);
        ToCoefficients(field);
        for (int span = 0; span <= spans; span++)
        {
            if ((span < spans ? whole : rest) is not { } section)
            {
                break;
            }

            AddNoise(field, random, section.Noise[0]);
            for (int step = 0; step < steps; step++)
            {
                cancellation.ThrowIfCancellationRequested();
                section.Stepper.Step(field, step * section.Stepper.Size);
                AddNoise(field, random, section.Noise[step + 1]);
                taken++;
                Progress?.Invoke((double)taken / TotalSteps);
                if (taken % stride == 0)
                {
                    observer?.Invoke(field);
                }
            }
        }

        Fft.Backward(field);
        if (rest is not null)
        {
            Elementwise.Scale(field, Math.Sqrt(fiber.Span.Power(steps * rest.Stepper.Size)));
        }
    }

    /// <summary>Undoes the whole spans.</summary>
    public void BackPropagate(ComplexBuffer field, CancellationToken cancellation)
    {
        Stepper stepper = backward.Value;
        ToCoefficients(field);
        for (long step = 0; step < (long)spans * steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            stepper.Step(field, fiber.Span.Length + step % steps * stepper.Size);
        }

        Fft.Backward(field);
    }

    private static void ToCoefficients(ComplexBuffer field)
    {
        Fft.Forward(field);
        Elementwise.Scale(field, 1.0 / field.Length);
    }

    private void AddNoise(ComplexBuffer spectrum, RandomStream? random, double density)
    {
        if (random is not null && density > 0)
        {
            random.AddNoise(spectrum.Slice(0, NoiseBins - NoiseBins / 2), density / period);
            random.AddNoise(spectrum.Slice(spectrum.Length - NoiseBins / 2), density / period);
        }
    }

    private sealed record Section(Stepper Stepper, double[] Noise);
}
