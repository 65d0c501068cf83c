using Nft.Fourier;
using Nft.Interpolation;
using Nft.Vectors;

namespace Nft.Seeds;

/// <summary>
/// A sampled b, made known at every ξ, with the band and the time window in which it lives. The window is that of b's Fourier
/// transform, which a signal without solitons shares. b is handed out with that window centered on t = 0.
/// </summary>
internal sealed unsafe class Radiation
{
    private readonly ComplexBuffer samples, kernel;
    private readonly int centerSample;
    private readonly double kernelCenter;

    /// <param name="scratch">Holds the samples for as long as it is open.</param>
    /// <param name="spectrum">The caller's samples.</param>
    /// <param name="wanted">The times asked for. Samples fix time only up to a period, and these settle which is meant.</param>
    /// <param name="negligible">An error in q that the caller will not notice.</param>
    public Radiation(Scratch scratch, ContinuousSpectrum spectrum, Interval wanted, double negligible)
    {
        EvenSamples even = EvenSamples.Of(scratch, spectrum);
        Step = even.Step;
        Span<double> moduli = Elementwise.Moduli(scratch, even.B);
        (Peak, double sum) = Magnitudes.Summarize(moduli);
        Area = sum * Step / Math.PI;
        IsNegligible = Area <= negligible;
        CutError = (CutArea(moduli, 0, 1) + CutArea(moduli, moduli.Length - 1, -1)) * Step / Math.PI;

        // A nearly total reflection amplifies whatever is dropped.
        negligible *= Math.Sqrt(Math.Clamp(Math.Abs(1 - Peak * Peak), 1e-8, 1)) / Math.Max(1, Peak);
        var (first, last) = Magnitudes.Trim(moduli, negligible * Math.PI / Step / 2);
        centerSample = (last - first) / 2;
        samples = even.B.Slice(first, last - first + 1);
        BandCenter = even.First + (first + centerSample) * Step;
        HalfBand = (samples.Length - centerSample) * Step;

        kernel = scratch.Zeros(Fft.FastLength(samples.Length + samples.Length / 8 + 16));
        samples.Slice(centerSample).CopyTo(kernel);
        samples.Slice(0, centerSample).CopyTo(kernel.Slice(kernel.Length - centerSample));
        Fft.Backward(kernel);
        Span<double> envelope = Elementwise.Moduli(scratch, kernel);
        var (start, length, quiet) = FindPulse(envelope, negligible * Math.PI / Step);
        InterpolationError = quiet + 2e-16;
        AliasError = even.Error + quiet * Step / Math.PI;

        double tick = Period / kernel.Length;
        Span<double> pulse = new(scratch.Doubles(length), length);
        int head = Math.Min(length, envelope.Length - start);
        envelope.Slice(start, head).CopyTo(pulse);
        envelope[..(length - head)].CopyTo(pulse[head..]);
        Duration = length * tick;
        kernelCenter = start + length / 2;
        Middle = (Magnitudes.EnergyMedian(pulse) - length / 2) * tick;
        double center = Math.IEEERemainder(kernelCenter * tick + Middle, Period) - Middle;
        bool inView = center + Middle >= wanted.Low && center + Middle <= wanted.High;
        TimeCenter = inView ? center : center + Period * Math.Round((wanted.Center - center - Middle) / Period);
    }

    /// <summary>The spacing of the samples in ξ.</summary>
    public double Step { get; }

    /// <summary>The period in time that this spacing implies.</summary>
    public double Period => Math.PI / Step;

    /// <summary>max |b| over the samples.</summary>
    public double Peak { get; }

    /// <summary>∫|b| dξ / π, which bounds a weak q.</summary>
    public double Area { get; }

    public bool IsNegligible { get; }

    /// <summary>The middle of the band. Offsets in ξ count from here.</summary>
    public double BandCenter { get; }

    public double HalfBand { get; }

    /// <summary>The middle of the time window.</summary>
    public double TimeCenter { get; }

    public double Duration { get; }

    /// <summary>The time that halves the energy, from <see cref="TimeCenter"/>.</summary>
    public double Middle { get; }

    /// <summary>The error in q from samples too far apart: what is left of the signal where one period meets the next.</summary>
    public double AliasError { get; }

    /// <summary>The error of b between its samples.</summary>
    public double InterpolationError { get; }

    /// <summary>The error in q from a band that ends before b has died out.</summary>
    public double CutError { get; }

    /// <summary>The error in q below which more work is lost on samples like these.</summary>
    public double Floor => Math.Max(AliasError, 1e-3 * CutError);

    /// <summary>The fast FFT length that covers the band for <see cref="SampleEvenly"/>.</summary>
    public int CountFor(int stride, int refinement) => refinement > 1 ? kernel.Length * refinement : Fft.FastLength((int)(2.1 * HalfBand / Step / stride));

    /// <summary>b at the offsets j Step · stride / refinement, for j from -count/2 up. One of stride and refinement is 1.</summary>
    public void SampleEvenly(int stride, int refinement, ComplexBuffer values)
    {
        values.Clear();
        if (refinement > 1)
        {
            using (var scratch = Scratch.Open())
            {
                Fft.CopyModes(CenteredKernel(scratch), kernel.Length / 2, values);
            }

            // Alternating signs put the offset 0 in the middle.
            Elementwise.Modulate(values, 1, 0.5, 0, values);
            Fft.Forward(values);
            return;
        }

        int half = values.Length / 2, low = Math.Min(half, centerSample / stride);
        int high = Math.Min(values.Length - half - 1, (samples.Length - 1 - centerSample) / stride);
        ComplexBuffer filled = values.Slice(half - low, low + high + 1);
        Elementwise.Gather(samples.Slice(centerSample - low * stride), stride, filled);
        double turns = kernelCenter * stride % kernel.Length / kernel.Length;
        Elementwise.Modulate(filled, Elementwise.Turn(-(kernelCenter * stride * low % kernel.Length) / kernel.Length), turns, 0, filled);
    }

    /// <summary>b as a function of minus the offset, valid inside the band.</summary>
    public FourierSeries ToSeries(Scratch scratch) =>
        new(scratch, CenteredKernel(scratch), kernel.Length / 2, new Interval(0, kernel.Length * Step), 0);

    /// <summary>The sum of |b| past one end, supposing that it goes on falling as it does there.</summary>
    private static double CutArea(ReadOnlySpan<double> moduli, int end, int direction)
    {
        int reach = Math.Min(4, moduli.Length), steps = reach;
        double edge = Magnitudes.Summarize(direction > 0 ? moduli[..reach] : moduli[^reach..]).Largest;
        while (steps < moduli.Length / 8 && moduli[end + direction * steps] < Math.E * edge)
        {
            steps++;
        }

        return edge * steps;
    }

    /// <summary>The cyclic stretch outside the longest quiet one, and the level that is left in the quietest part.</summary>
    private static (int Start, int Length, double Quiet) FindPulse(ReadOnlySpan<double> envelope, double negligible)
    {
        int count = envelope.Length, block = count / 32, quietest = 0;
        double quiet = double.PositiveInfinity;
        for (int start = 0; start < count; start += block)
        {
            double level = Magnitudes.Summarize(envelope.Slice(start, block)).Largest;
            (quiet, quietest) = level < quiet ? (level, start + block / 2) : (quiet, quietest);
        }

        double threshold = Math.Max(Math.Max(negligible, 3 * quiet), 1e-15 * Magnitudes.Summarize(envelope).Largest);
        int before = Magnitudes.CountQuiet(envelope, quietest, -1, threshold), after = Magnitudes.CountQuiet(envelope, quietest, 1, threshold);
        if (after == count)
        {
            return (count / 2, count, quiet);
        }

        (before, after) = (Math.Max(0, before - 3), Math.Max(0, after - 2));
        return ((quietest + after) % count, count - before - after, quiet);
    }

    private ComplexBuffer CenteredKernel(Scratch scratch)
    {
        ComplexBuffer centered = scratch.Buffer(kernel.Length);
        int shift = (int)kernelCenter % kernel.Length;
        kernel.Slice(shift).CopyTo(centered);
        kernel.Slice(0, shift).CopyTo(centered.Slice(kernel.Length - shift));
        Elementwise.Scale(centered, 1.0 / kernel.Length);
        return centered;
    }
}
