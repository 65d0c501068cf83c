using Nft.Fourier;
using Nft.Interpolation;
using Nft.Vectors;

namespace Nft.Potentials;

/// <summary>The band-limited interpolant of a signal's samples, without the tails that cannot matter at a tolerance.</summary>
internal sealed unsafe class SampledPotential : Potential
{
    // So many samples in a row do not fall by chance.
    private const int TailSamples = 12;

    // A predictor's errors are smooth, so they move the window as much as a lone sample that is off by this share of the first.
    private const double RoughShare = 0.25;

    // These hold one entry for each polarization.
    private readonly FourierSeries[] series;
    private readonly ComplexBuffer[] samples = [], modes = [];
    private readonly (double Start, double End)[] doubts = [];

    private readonly Interval period;
    private readonly double negligible, relativeError;
    private Aliasing? aliasing;

    /// <summary>A signal of one polarization, whose surroundings are not known.</summary>
    public SampledPotential(Scratch scratch, Signal signal, double negligible, bool trim = true)
        : this(scratch, [signal], negligible, trim, 0, [null])
    {
    }

    /// <param name="scratch">Holds the potential for as long as it is open.</param>
    /// <param name="signals">The samples of each polarization, on one grid.</param>
    /// <param name="negligible">An error in a and b that the caller will not notice.</param>
    /// <param name="trim">Whether to leave out negligible tails.</param>
    /// <param name="edgeError">The error at which to stop predicting beyond the ends, if that is more. <see cref="Potential.SamplingError"/> counts it.</param>
    /// <param name="surroundings">What need not be predicted, for each polarization. It is equally long in all.</param>
    public SampledPotential(Scratch scratch, ReadOnlySpan<Signal> signals, double negligible, bool trim, double edgeError,
        ReadOnlySpan<Surroundings?> surroundings)
    {
        Grid grid = signals[0].Grid;
        int count = grid.Count;
        (this.negligible, TimeUnit, Polarizations) = (negligible, UnitFor(grid.Last - grid.First), signals.Length);
        double step = grid.Step / TimeUnit;
        (samples, modes, doubts) = (new ComplexBuffer[Polarizations], new ComplexBuffer[Polarizations], new (double, double)[Polarizations]);
        for (int p = 0; p < Polarizations; p++)
        {
            samples[p] = scratch.Copy(signals[p].Samples.AsSpan());
            Elementwise.Scale(samples[p], TimeUnit);
        }

        Span<double> moduli = Components.Lengths(scratch, samples);
        (Peak, double sum) = Magnitudes.Summarize(moduli);
        Area = step * (sum - (moduli[0] + moduli[^1]) / 2);
        Edge = Math.Max(moduli[0], moduli[^1]);
        Window = (grid.Last - grid.First) / TimeUnit;

        var (first, last) = trim ? Magnitudes.Trim(moduli, negligible / (2 * step)) : (0, count - 1);
        (first, last) = (Math.Max(0, first - 2), Math.Min(count - 1, last + 2));
        TrimmingError = step * (Magnitudes.Summarize(moduli[..first]).Sum + Magnitudes.Summarize(moduli[(last + 1)..]).Sum);
        double half = (last - first) * step / 2;
        (Origin, Breakpoints) = (grid.First / TimeUnit + (first + last) * step / 2, [-half, half]);
        var (bulkFirst, bulkLast) = Magnitudes.Above(moduli, BulkShare * Peak);
        Bulk = new((bulkFirst - first) * step - half, (bulkLast - first) * step - half);

        relativeError = Area > negligible ? Math.Max(1e-16, negligible / Area) : 1;
        double goal = Math.Max(1e-16 * Edge, Math.Max(edgeError, negligible / 10) / step);
        double startDoubt = 0, endDoubt = 0;
        for (int p = 0; p < Polarizations; p++)
        {
            (modes[p], doubts[p].Start, doubts[p].End) = Extend(scratch, samples[p], surroundings[p] ?? Surroundings.None, moduli, step, goal);
            (startDoubt, endDoubt) = (double.Hypot(startDoubt, doubts[p].Start), double.Hypot(endDoubt, doubts[p].End));
            Fft.Forward(modes[p]);
            Elementwise.Scale(modes[p], 1.0 / modes[p].Length);
        }

        double start = -(first + last) * step / 2;
        period = new Interval(start, start + modes[0].Length * step);
        (Linear, series) = Interpolate(scratch, modes);

        // Computed samples carry a floor of rounding noise that is no sign of undersampling.
        SamplingError = Math.Max(0, 3 * Linear.NearNyquist + step * (startDoubt + endDoubt) - 4e-14 * Linear.Peak);

        // The trapezoid rule is exact for a pulse that has died out; Euler–Maclaurin's first term serves one that has not.
        double slopes = count < 3 ? 0 : EndSlope(moduli[0], moduli[1], moduli[2]) + EndSlope(moduli[^1], moduli[^2], moduli[^3]);
        Energy = step * (Components.Energy(samples) - (moduli[0] * moduli[0] + moduli[^1] * moduli[^1]) / 2 + slopes / 12);
        double width = Peak > 0 ? Energy / (2 * Peak * Peak) : 0;
        CutArea = Math.Max(TailArea(moduli[0], moduli[..Math.Min(TailSamples, count)], step, width, rising: true),
            TailArea(moduli[^1], moduli[^Math.Min(TailSamples, count)..], step, width, rising: false));
    }

    private SampledPotential(Scratch scratch, SampledPotential like, ComplexBuffer[] modes)
    {
        (TimeUnit, Origin, Breakpoints, Window) = (like.TimeUnit, like.Origin, like.Breakpoints, like.Window);
        (Peak, Area, Energy, Edge, Polarizations) = (like.Peak, like.Area, like.Energy, like.Edge, like.Polarizations);
        (period, negligible, relativeError) = (like.period, like.negligible, like.relativeError);
        (Linear, series) = Interpolate(scratch, modes);
    }

    /// <summary>What the spectrum's end says of the signal beyond it.</summary>
    public Aliasing Aliasing => aliasing ??= new Aliasing(samples, modes, Linear);

    public override void Sample(double* times, ComplexBuffer values) => series[0].Evaluate(times, values);

    public override void SampleSecond(double* times, ComplexBuffer values) => series[1].Evaluate(times, values);

    /// <summary>
    /// A signal that differs from this one by about as much as the true one may: it lacks the content that could as well lie beyond
    /// the Nyquist frequency, and its first predicted samples are off by their likely error.
    /// </summary>
    public Potential Twin(Scratch scratch)
    {
        var twin = new ComplexBuffer[Polarizations];
        int count = samples[0].Length, length = modes[0].Length;
        for (int p = 0; p < Polarizations; p++)
        {
            ComplexBuffer changed = twin[p] = scratch.Zeros(length);
            if (length > count)
            {
                changed[count] = RoughShare * doubts[p].End;
                changed[length - 1] += new Complex(0, RoughShare * doubts[p].Start);
                Fft.Forward(changed);
            }

            Elementwise.Combine(changed, 1.0 / length, modes[p], 1, changed);
            Aliasing.RemoveDoubtful(modes[p], changed);
        }

        return new SampledPotential(scratch, this, twin);
    }

    /// <summary>∫|q| dt beyond an end, for a tail that lasts as long as the pulse does, or less if it is seen to fall faster.</summary>
    private static double TailArea(double end, ReadOnlySpan<double> tail, double step, double width, bool rising)
    {
        double leastRatio = double.PositiveInfinity;
        for (int i = 1; i < tail.Length; i++)
        {
            leastRatio = Math.Min(leastRatio, rising ? tail[i] / tail[i - 1] : tail[i - 1] / tail[i]);
        }

        return end * (leastRatio > 1 && tail.Length == TailSamples ? Math.Min(width, step / Math.Log(leastRatio)) : width);
    }

    private static double EndSlope(double end, double next, double third) => (4 * next * next - 3 * end * end - third * third) / 2;

    /// <summary>
    /// One period that starts with the samples, and goes on from each end that is alive with what is known there and then with what is
    /// predicted. The doubts are the likely errors of that, as if they were in the first new samples.
    /// </summary>
    private (ComplexBuffer Period, double StartDoubt, double EndDoubt) Extend(Scratch scratch, ComplexBuffer own, Surroundings around,
        Span<double> moduli, double step, double goal)
    {
        const int EdgeSamples = 4;
        double startLevel = Magnitudes.Summarize(moduli[..Math.Min(EdgeSamples, moduli.Length)]).Largest;
        double endLevel = Magnitudes.Summarize(moduli[^Math.Min(EdgeSamples, moduli.Length)..]).Largest;
        bool atStart = startLevel * step > negligible / 10, atEnd = endLevel * step > negligible / 10;

        // Faint ends can be faded quickly.
        double fadeError = Math.Max(relativeError, goal / (30 * Math.Max(startLevel, endLevel)));
        int before = atStart ? around.Before.Length : 0, after = atEnd ? around.After.Length : 0, count = own.Length;
        int earlier = atStart && before < Surroundings.Length ? EdgeExtension.Length(fadeError) : 0;
        int later = atEnd && after < Surroundings.Length ? EdgeExtension.Length(fadeError) : 0;
        ComplexBuffer extended = scratch.Zeros(Fft.FastLength(earlier + before + count + after + later));
        using var temporary = Scratch.Open();
        ComplexBuffer known = before + after == 0 ? own : temporary.Buffer(before + count + after);
        if (before + after > 0)
        {
            known.Clear();
            known.CopyFrom(around.Before.AsSpan(0, before));
            known.Slice(before + count).CopyFrom(around.After.AsSpan(0, after));
            Elementwise.Scale(known, TimeUnit);
            own.CopyTo(known.Slice(before));
        }

        known.Slice(before).CopyTo(extended);
        known.Slice(0, before).CopyTo(extended.Slice(extended.Length - before));
        return (extended, Finish(extended.Slice(extended.Length - before), extended.Slice(extended.Length - before - earlier, earlier), beforeStart: true),
            Finish(extended.Slice(count, after), extended.Slice(count + after, later), beforeStart: false));

        double Finish(ComplexBuffer given, ComplexBuffer predicted, bool beforeStart)
        {
            if (given.Length == Surroundings.Length)
            {
                EdgeExtension.FadeKnown(given, beforeStart);
            }

            // Of an error far from the window only the part near the Nyquist frequency reaches it, and that shows in the spectrum.
            return predicted.Length == 0 ? 0 : EdgeExtension.Extend(known, beforeStart, fadeError, goal, predicted) / Math.Pow(1 + given.Length, 2);
        }
    }

    private (LinearSpectrum Linear, FourierSeries[] Series) Interpolate(Scratch scratch, ComplexBuffer[] coefficients)
    {
        var linear = new LinearSpectrum(scratch, coefficients, period.Length);
        int highestMode = linear.HighestMode(Math.Max(negligible / 10, 3e-16 * linear.Peak));

        // The kernel errs by faint copies of the spectrum, so its error follows the spectrum's size and not the area.
        double kernelError = Math.Max(relativeError, negligible / (linear.Peak + negligible));
        var interpolants = new FourierSeries[coefficients.Length];
        for (int p = 0; p < interpolants.Length; p++)
        {
            interpolants[p] = new FourierSeries(scratch, coefficients[p], highestMode, period, kernelError);
        }

        return (linear, interpolants);
    }
}
