using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Fiber;

/// <summary>Sees the Fourier coefficients of each polarization, relative to the power profile, along the way.</summary>
internal delegate void FieldObserver(ComplexBuffer[] spectra);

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

    /// <summary>Prepares a number of equal steps, or the next that suits the fiber, for each span, and as many for a last part of one.</summary>
    public FiberLine(FiberModel fiber, double distance, int length, double timeStep, int steps, Splitting? splitting = null)
    {
        splitting ??= Splitting.FourthOrder;
        steps = fiber.WholeSteps(steps);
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
            double size = fiber.ToStepped(extent) / steps;
            double Place(double step) => fiber.FromStepped(Math.Clamp(step, 0, steps) * size);
            double[] noise = [.. Enumerable.Range(0, steps + 1).Select(k => span.HasDistributedNoise ? span.DistributedNoise(Place(k - 0.5), Place(k + 0.5)) : 0)];
            noise[^1] += lumpedNoise;
            return new Section(new Stepper(fiber, splitting, length, timeStep, size), noise, extent);
        }
    }

    /// <summary>How many bins around the carrier receive noise.</summary>
    public int NoiseBins { get; init; }

    /// <summary>Told the share of the steps that <see cref="Propagate"/> has taken, after each.</summary>
    public Action<double>? Progress { get; init; }

    public long TotalSteps => (long)steps * (spans + (rest is null ? 0 : 1));

    /// <summary>Propagates each polarization's samples, in a buffer of their own, in place. Without <paramref name="random"/> there is no noise.</summary>
    public void Propagate(ComplexBuffer[] field, RandomStream? random, FieldObserver? observer, CancellationToken cancellation)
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
                AddBirefringence(field, span, step, section.Length);
                section.Stepper.Step(field, step * section.Stepper.Size);
                AddNoise(field, random, section.Noise[step + 1]);
                taken++;
                Progress?.Invoke((double)taken / TotalSteps);
                if (taken % stride == PlaceOfLook(taken / stride, stride) || taken == TotalSteps)
                {
                    observer?.Invoke(field);
                }
            }
        }

        field.ForEach(Fft.Backward);
        if (rest is not null)
        {
            field.Scale(Math.Sqrt(fiber.Span.Power(rest.Length)));
        }
    }

    /// <summary>The step of a stride at which the observer is called. At even intervals a pulse that circles the grid could seem to stand still.</summary>
    private static long PlaceOfLook(long index, long stride)
    {
        const double GoldenRatio = 1.618033988749895;
        return (long)(index * GoldenRatio % 1 * stride);
    }

    /// <summary>Undoes the whole spans, apart from their birefringence.</summary>
    public void BackPropagate(ComplexBuffer[] field, CancellationToken cancellation)
    {
        Stepper stepper = backward.Value;
        ToCoefficients(field);
        for (long step = 0; step < (long)spans * steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            stepper.Step(field, fiber.Span.Length + step % steps * stepper.Size);
        }

        field.ForEach(Fft.Backward);
    }

    private static void ToCoefficients(ComplexBuffer[] field)
    {
        field.ForEach(Fft.Forward);
        field.Scale(1.0 / field[0].Length);
    }

    private void AddBirefringence(ComplexBuffer[] spectra, int span, int step, double spanLength)
    {
        const int Sections = Birefringence.SectionsPerSpan;
        if (fiber.Birefringence is { } birefringence && spectra.Length == 2 && step % (steps / Sections) == 0)
        {
            birefringence.Apply(spectra, period, (long)span * Sections + step / (steps / Sections), spanLength / Sections);
        }
    }

    private void AddNoise(ComplexBuffer[] spectra, RandomStream? random, double density)
    {
        if (random is null || !(density > 0))
        {
            return;
        }

        foreach (ComplexBuffer spectrum in spectra)
        {
            random.AddNoise(spectrum.Slice(0, NoiseBins - NoiseBins / 2), density / period);
            random.AddNoise(spectrum.Slice(spectrum.Length - NoiseBins / 2), density / period);
        }
    }

    private sealed record Section(Stepper Stepper, double[] Noise, double Length);
}
