using System.Runtime.CompilerServices;
using Nft.Fourier;
using Nft.Interpolation;
using Nft.Vectors;

namespace Nft.Seeds;

/// <summary>
/// A sampled b, made known at every ξ, with the band and the time window in which it lives. The window is that of b's Fourier
/// transform, which a signal without solitons shares. b is handed out with that window centered on t = 0.
/// In two polarizations b has two rows, and |b| is their joint modulus.
/// </summary>
internal sealed unsafe class Radiation
{
    /// <summary>The <see cref="TailShare"/> of a signal without gaps.</summary>
    public const double OuterTail = 1.0 / 32;

    // A dip of |a| below this depth may go far deeper between the samples.
    private const double DipDepth = 0.1, DipMargin = 30;

    // One sample on a lone zero of a would make the mean of 1/|a| far larger than its integral.
    private const double MostOpacity = 5;

    private readonly ComplexRows samples, kernel;
    private readonly int centerSample;
    private readonly double kernelCenter, aliasLevel, aliasDecay, longestGap;

    /// <param name="scratch">Holds the samples for as long as it is open.</param>
    /// <param name="even">The samples.</param>
    /// <param name="expected">Where the signal should be. Samples fix time only up to a period, and the copy nearest this is taken.</param>
    /// <param name="negligible">An error in q that the caller will not notice.</param>
    public Radiation(Scratch scratch, EvenSamples even, Whereabouts expected, double negligible)
    {
        Step = even.Step;
        Span<double> moduli = Rowwise.Moduli(scratch, even.B);
        (Peak, double sum) = Magnitudes.Summarize(moduli);
        Area = sum * Step / Math.PI;
        IsNegligible = Area <= negligible;
        CutError = (CutArea(moduli, 0, 1) + CutArea(moduli, moduli.Length - 1, -1)) * Step / Math.PI;

        // A nearly total reflection amplifies whatever is dropped.
        double negligibleSum = negligible * Math.PI / Step / Math.Max(1, Peak);
        double leastA = LeastA(Peak) < DipDepth ? LeastA(Peak) / DipMargin : LeastA(Peak);
        var (first, last) = Magnitudes.Trim(moduli, negligibleSum * leastA / 2);
        centerSample = (last - first) / 2;
        samples = even.B.Slice(first, last - first + 1);
        BandCenter = even.First + (first + centerSample) * Step;
        HalfBand = (samples.Length - centerSample) * Step;
        (double mean, double spread, MeanSquare, double opacity) = Moments(moduli[first..(last + 1)]);
        Opacity = Peak < 1.01 ? Math.Min(opacity, MostOpacity) : 1;
        (MeanXi, RmsBand) = (even.First + (first + mean) * Step, spread * Step);

        kernel = scratch.ZeroRows(Polarizations, Fft.FastLength(samples.Length + samples.Length / 8 + 16));
        samples.Slice(centerSample).CopyTo(kernel);
        samples.Slice(0, centerSample).CopyTo(kernel.Slice(kernel.Length - centerSample));
        Fft.Backward(kernel);
        Span<double> envelope = Rowwise.Moduli(scratch, kernel);
        double tick = Period / kernel.Length, highest = Magnitudes.Summarize(envelope).Largest;
        var (start, length, quiet, rise) = PulseWindow.Find(envelope, highest, 1.5 * negligibleSum / Math.Max(1, opacity / 2), expected with { Time = expected.Time / tick });
        (aliasLevel, aliasDecay) = (quiet * Step / Math.PI, rise / tick);
        LinearPeak = highest * Step / Math.PI;
        InterpolationError = quiet + 2e-16;
        AliasError = even.Error + aliasLevel;

        Span<double> pulse = new(scratch.Doubles(length), length);
        int head = Math.Min(length, envelope.Length - start);
        envelope.Slice(start, head).CopyTo(pulse);
        envelope[..(length - head)].CopyTo(pulse[head..]);
        Duration = length * tick;
        longestGap = Duration * PulseWindow.LongestGap(pulse, negligibleSum);
        kernelCenter = start + length / 2;
        Middle = (Magnitudes.EnergyMedian(pulse) - length / 2) * tick;
        TimeCenter = kernelCenter * tick;
        MoveNear(expected.Time);
    }

    public int Polarizations => samples.Count;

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

    /// <summary>The mean of ξ, weighted by |b|².</summary>
    public double MeanXi { get; }

    /// <summary>The standard deviation of ξ under that weight.</summary>
    public double RmsBand { get; }

    /// <summary>The mean of |b|² under that weight, which tells how nonlinear the signal is.</summary>
    public double MeanSquare { get; }

    /// <summary>The mean of 1/|a| under that weight, by which a focusing signal magnifies errors. It is 1 where |b| passes 1.</summary>
    public double Opacity { get; }

    /// <summary>max |q| if the signal were weak.</summary>
    public double LinearPeak { get; }

    /// <summary>The middle of the time window.</summary>
    public double TimeCenter { get; private set; }

    public double Duration { get; }

    /// <summary>The time that halves the energy, from <see cref="TimeCenter"/>.</summary>
    public double Middle { get; }

    /// <summary>The error in q from samples too far apart: what is left of the signal where one period meets the next.</summary>
    public double AliasError { get; private set; }

    /// <summary>The error of b between its samples.</summary>
    public double InterpolationError { get; }

    /// <summary>The error in q from a band that ends before b has died out.</summary>
    public double CutError { get; set; }

    /// <summary>The error in q below which more work is lost on samples like these.</summary>
    public double Floor => Math.Max(AliasError, 1e-3 * CutError);

    /// <summary>
    /// The <see cref="AliasError"/> at some times. A neighboring copy's tail goes on falling past where the two meet, though a
    /// floor may hide under it, so it is trusted for only one more digit, and less where a small |a| spreads errors in time.
    /// </summary>
    public double AliasErrorAt(Interval times)
    {
        double margin = Duration / 2 - Math.Max(times.High - TimeCenter, TimeCenter - times.Low);
        return AliasError - aliasLevel + aliasLevel * Opacity * Math.Clamp(Math.Exp(-aliasDecay * margin), Math.Min(1, 0.1 / LeastA(Peak)), 1);
    }

    /// <summary>
    /// The share of the Fourier coefficients of ln|a| in which to look for their tail, on a grid of some period. Pulses with gaps
    /// between them make those coefficients come in echoes, and the look must be longer than the silence between two.
    /// </summary>
    public double TailShare(double period) => Math.Min(0.4, OuterTail + 1.5 * longestGap / period);

    /// <summary>Counts all of the signal as alias if it is known to outlast the period. Pulses can fold into each other's gaps unseen.</summary>
    public void ExpectDuration(double duration) => AliasError += duration > Period ? LinearPeak : 0;

    /// <summary>Takes the copy of the signal that lies nearest to a time.</summary>
    public void MoveNear(double time) => TimeCenter += Period * Math.Round((time - TimeCenter - Middle) / Period);

    /// <summary>The fast FFT length that covers the band for <see cref="SampleEvenly"/>.</summary>
    public int CountFor(int stride, int refinement) => refinement > 1 ? kernel.Length * refinement : Fft.FastLength((int)(2.1 * HalfBand / Step / stride));

    /// <summary>b at the offsets j Step · stride / refinement, for j from -count/2 up. One of stride and refinement is 1.</summary>
    public void SampleEvenly(int stride, int refinement, ComplexRows values)
    {
        values.Clear();
        if (refinement > 1)
        {
            using (var scratch = Scratch.Open())
            {
                Fft.CopyModes(CenteredKernel(scratch), kernel.Length / 2, values);
            }

            // Alternating signs put the offset 0 in the middle.
            Rowwise.Modulate(values, 1, 0.5, 0, values);
            Fft.Forward(values);
            return;
        }

        int half = values.Length / 2, low = Math.Min(half, centerSample / stride);
        int high = Math.Min(values.Length - half - 1, (samples.Length - 1 - centerSample) / stride);
        ComplexRows filled = values.Slice(half - low, low + high + 1);
        Rowwise.Gather(samples.Slice(centerSample - low * stride), stride, filled);
        double turns = kernelCenter * stride % kernel.Length / kernel.Length;
        Rowwise.Modulate(filled, Elementwise.Turn(-(kernelCenter * stride * low % kernel.Length) / kernel.Length), turns, 0, filled);
    }

    /// <summary>Each component of b as a function of minus the offset, valid inside the band.</summary>
    public FourierSeries[] ToSeries(Scratch scratch) =>
        FourierSeries.OfRows(scratch, CenteredKernel(scratch), kernel.Length / 2, new Interval(0, kernel.Length * Step), 0);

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

    /// <summary>|a| in a focusing fiber, down to where rounding hides it. It is only cautious in a defocusing one.</summary>
    [MethodImpl(Simd.Inline)]
    private static double LeastA(double modulus) => Math.Sqrt(double.MinNative(double.MaxNative(Math.Abs(1 - modulus * modulus), 1e-8), 1));

    /// <summary>The means, weighted by |b|², of the index, of its deviation, of |b|² and of 1/|a|.</summary>
    [MethodImpl(Simd.Hot)]
    private static (double Mean, double Spread, double MeanSquare, double Opacity) Moments(ReadOnlySpan<double> moduli)
    {
        double total = double.Epsilon, first = 0, second = 0, square = 0, opacity = double.Epsilon;
        for (int i = 0; i < moduli.Length; i++)
        {
            double weight = moduli[i] * moduli[i];
            total += weight;
            first += weight * i;
            second += weight * i * i;
            square += weight * weight;
            opacity += weight / LeastA(moduli[i]);
        }

        double mean = first / total;
        return (mean, Math.Sqrt(Math.Max(second / total - mean * mean, 0)), square / total, opacity / total);
    }

    private ComplexRows CenteredKernel(Scratch scratch)
    {
        ComplexRows centered = scratch.Rows(Polarizations, kernel.Length);
        int shift = (int)kernelCenter % kernel.Length;
        kernel.Slice(shift).CopyTo(centered);
        kernel.Slice(0, shift).CopyTo(centered.Slice(kernel.Length - shift));
        Rowwise.Scale(centered, 1.0 / kernel.Length);
        return centered;
    }
}
