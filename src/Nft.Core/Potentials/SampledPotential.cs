using Nft.Fourier;
using Nft.Interpolation;
using Nft.Vectors;

namespace Nft.Potentials;

/// <summary>The band-limited interpolant of a signal's samples, without the tails that cannot matter at a tolerance.</summary>
internal sealed unsafe class SampledPotential : Potential
{
    private readonly FourierSeries series;

    /// <param name="scratch">Holds the potential for as long as it is open.</param>
    /// <param name="signal">The samples.</param>
    /// <param name="negligible">An error in a and b that the caller will not notice.</param>
    /// <param name="trim">Whether to leave out negligible tails.</param>
    public SampledPotential(Scratch scratch, Signal signal, double negligible, bool trim = true)
    {
        int count = signal.Grid.Count;
        double step = signal.Grid.Step;
        ComplexBuffer samples = scratch.Copy(signal.Samples.AsSpan());
        Span<double> moduli = Elementwise.Moduli(scratch, samples);
        (Peak, double sum) = Magnitudes.Summarize(moduli);
        Area = step * (sum - (moduli[0] + moduli[^1]) / 2);
        Edge = Math.Max(moduli[0], moduli[^1]);
        Window = signal.Grid.Last - signal.Grid.First;

        var (first, last) = trim ? Magnitudes.Trim(moduli, negligible / (2 * step)) : (0, count - 1);
        (first, last) = (Math.Max(0, first - 2), Math.Min(count - 1, last + 2));
        TrimmingError = step * (Magnitudes.Summarize(moduli[..first]).Sum + Magnitudes.Summarize(moduli[(last + 1)..]).Sum);
        double half = (last - first) * step / 2;
        (Origin, Breakpoints) = ((signal.Grid[first] + signal.Grid[last]) / 2, [-half, half]);

        double relativeError = Area > negligible ? Math.Max(1e-16, negligible / Area) : 1;
        bool extendStart = IsAlive(moduli[..Math.Min(4, count)], step, negligible);
        bool extendEnd = IsAlive(moduli[^Math.Min(4, count)..], step, negligible);
        int margin = EdgeExtension.Length(relativeError);
        ComplexBuffer modes = scratch.Copy(samples, Fft.FastLength(count + (extendStart ? margin : 0) + (extendEnd ? margin : 0)));
        double edgeDoubt = (extendEnd ? EdgeExtension.Extend(samples, beforeStart: false, relativeError, modes.Slice(count, margin)) : 0)
            + (extendStart ? EdgeExtension.Extend(samples, beforeStart: true, relativeError, modes.Slice(modes.Length - margin)) : 0);
        Fft.Forward(modes);
        Elementwise.Scale(modes, 1.0 / modes.Length);
        double period = modes.Length * step, start = -(first + last) * step / 2;
        Linear = new LinearSpectrum(scratch, modes, period);

        // Computed samples carry a floor of rounding noise that is no sign of undersampling.
        SamplingError = Math.Max(0, 3 * Linear.NearNyquist + step * edgeDoubt - 4e-14 * Linear.Peak);
        int highestMode = Linear.HighestMode(Math.Max(negligible / 10, 3e-16 * Linear.Peak));
        series = new FourierSeries(scratch, modes, highestMode, new Interval(start, start + period), relativeError);

        // The trapezoid rule is exact for a pulse that has died out; Euler–Maclaurin's first term serves one that has not.
        double slopes = count < 3 ? 0 : EndSlope(moduli[0], moduli[1], moduli[2]) + EndSlope(moduli[^1], moduli[^2], moduli[^3]);
        Energy = step * (Elementwise.Measure(samples).Energy - (moduli[0] * moduli[0] + moduli[^1] * moduli[^1]) / 2 + slopes / 12);
        CutArea = Peak > 0 ? Edge * Energy / (2 * Peak * Peak) : 0;
    }

    public override void Sample(double* times, ComplexBuffer values) => series.Evaluate(times, values);

    private static bool IsAlive(ReadOnlySpan<double> edge, double step, double negligible) =>
        Magnitudes.Summarize(edge).Largest * step > negligible / 10;

    private static double EndSlope(double end, double next, double third) => (4 * next * next - 3 * end * end - third * third) / 2;
}
