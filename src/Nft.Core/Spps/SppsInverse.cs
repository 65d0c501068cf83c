using Nft.Fourier;
using Nft.Interpolation;
using Nft.Seeds;
using Nft.Vectors;

namespace Nft.Spps;

/// <summary>
/// The SPPS inverse of a continuous spectrum: a linear system for the series' coefficients at each of a few instants, and
/// Fourier interpolation between them. It takes no steps in time, so nothing accumulates where |b| reaches 1.
/// Each instant is solved from the nearer end. Two polarizations that cannot be mirrored take the right end alone, and longer series.
/// </summary>
internal sealed unsafe class SppsInverse(Radiation radiation, ModulusOfA modulus, int kappa, double tolerance, Workers workers)
{
    /// <summary>The most terms times instants that are taken on: a few minutes' work.</summary>
    public const double MaxWork = 3e8;

    private const int MaxNodes = 1 << 22, DualCost = 4;

    private readonly double goal = Math.Max(tolerance, radiation.Floor);

    // The nodes on which two polarizations are mirrored.
    private int mirrorNodes;
    private bool isOneSided;

    private Interval Window => new(-radiation.Duration / 2, radiation.Duration / 2);

    /// <summary>A bound on the terms times the instants, in the cost of one polarization's.</summary>
    public static double WorkFor(Radiation radiation) => (radiation.Polarizations > 1 ? DualCost : 1) * Math.Pow(radiation.Duration * radiation.HalfBand, 2);

    /// <param name="scratch">Holds the solution.</param>
    /// <param name="wanted">The times, from the radiation's center, if nothing else is needed of the seed. A few are solved for directly.</param>
    public SeedSolution Solve(Scratch scratch, EvenTimes? wanted)
    {
        if (WorkFor(radiation) > MaxWork)
        {
            throw new InvalidInputException("The signal is too long and wide for the spps inverse, whose cost grows with the square of that "
                + "product. Use the method fast or auto.");
        }

        FourierSeries[] reflection = radiation.ToSeries(scratch);
        Complex[] zeros = FindZeros();
        var (circle, terms) = ChooseScale(reflection);
        if (radiation.Polarizations > 1)
        {
            mirrorNodes = circle.NodesToMirror(NodesFor(circle.Scale), 0.1 * goal, zeros.Length > 0);
            isOneSided = mirrorNodes == 0;
            (circle, terms) = isOneSided ? ChooseScale(reflection) : (circle, terms);
        }

        wanted = wanted is { } asked && IsFew(asked) ? wanted : null;
        double middle = Math.Clamp(radiation.Middle, Window.Low, Window.High);
        Interval solved = wanted is { } few ? new(Math.Clamp(few.First, Window.Low, middle), Math.Clamp(few.Last, middle, Window.High)) : Window;
        double reach = isOneSided ? 0 : solved.FarthestFrom(Interval.At(middle));
        SeedSolution best = default;
        for (int attempt = 0; attempt < 5; attempt++, terms += terms / 2)
        {
            var (system, outerError) = BuildSystem(scratch, circle, zeros, terms, NodesFor(circle.Scale, terms, reach));
            var (mismatch, tailError) = Try(system, middle);
            double error = 2 * mismatch + tailError + outerError;
            bool improved = attempt == 0 || error < 0.5 * best.Error;
            if (error <= 0.5 * goal || !improved || attempt == 4 || terms > 1 << 14)
            {
                best = wanted is { } times ? SolveAt(scratch, system, times, middle) : Interpolate(scratch, system, middle);
                return best with { Error = best.Error + 2 * mismatch + outerError };
            }

            best = best with { Error = error };
        }

        return best;
    }

    /// <summary>The highest power, of either sign, at which the series of b exp(2iξt) is above a size.</summary>
    private static int SeriesLength(ComplexRows b, double* offsets, double time, double negligible)
    {
        using var scratch = Scratch.Open();
        ComplexRows series = scratch.Copy(b, b.Length);
        Rowwise.Rotate(series, offsets, 2 * time);
        Fft.Forward(series);
        Span<double> moduli = Rowwise.Moduli(scratch, series);
        int half = b.Length / 2;
        return half - Math.Min(Magnitudes.CountQuiet(moduli, half, -1, negligible * b.Length), Magnitudes.CountQuiet(moduli, half, 1, negligible * b.Length));
    }

    /// <summary>
    /// Solves where the series have the most to do. In the middle the two sides must agree, though they share no coefficients. One side
    /// alone must find nothing at the far end.
    /// </summary>
    private (double Mismatch, double Error) Try(CoefficientSystem system, double middle)
    {
        using var scratch = Scratch.Open();
        ComplexRows left = scratch.ZeroRows(radiation.Polarizations, 1), right = scratch.ZeroRows(radiation.Polarizations, 1);
        double leftError = isOneSided ? 0 : system.Solve(middle, fromLeft: true, goal, left);
        double rightError = system.Solve(isOneSided ? Window.Low : middle, fromLeft: false, goal, right);
        return (Rowwise.Distance(left, right), Math.Max(leftError, rightError));
    }

    private Complex[] FindZeros()
    {
        using var scratch = Scratch.Open();
        int refinement = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Ceiling(6 * radiation.Duration / radiation.Period));
        double step = radiation.Step / refinement;
        ComplexRows b = scratch.Rows(radiation.Polarizations, radiation.CountFor(1, refinement));
        radiation.SampleEvenly(1, refinement, b);
        return modulus.FindZeros(Elementwise.Ramp(scratch, -b.Length / 2 * step, step, b.Length), b);
    }

    /// <summary>The nodes needed to hold b exp(2iξt) on the circle for every t of the window that a series may start from.</summary>
    private int NodesFor(double scale) => Fft.FastLength((int)Math.Min(MaxNodes, (isOneSided ? 2 : 1) * radiation.Duration * TermsPerTime(scale) + 64));

    /// <summary>
    /// The nodes that keep the wanted terms free of aliases within some time of the middle. There the series of b/a reaches
    /// twice as far as that of b.
    /// </summary>
    private int NodesFor(double scale, int terms, double reach) => Fft.FastLength((int)Math.Min(MaxNodes, 3.0 * terms + reach * TermsPerTime(scale) + 64));

    /// <summary>How far a unit of time moves the series of b exp(2iξt), at most.</summary>
    private double TermsPerTime(double scale) => scale + radiation.HalfBand * radiation.HalfBand / scale;

    /// <summary>The s for which the series of b is shortest, and that length; the Jost solutions' series are alike.</summary>
    private (CircleSpectrum Circle, int Terms) ChooseScale(FourierSeries[] reflection)
    {
        (double Scale, int Terms) best = (radiation.HalfBand, int.MaxValue);
        for (double scale = radiation.HalfBand; scale > radiation.HalfBand / 10; scale /= 1.5)
        {
            using var scratch = Scratch.Open();
            var (offsets, b) = new CircleSpectrum(radiation, reflection, modulus, scale).Sample(scratch, NodesFor(scale));
            int LengthAt(double time) => SeriesLength(b, (double*)offsets, time, Math.Max(goal / (20 * scale), 1e-15 * radiation.Peak));
            int terms = isOneSided ? Math.Max(LengthAt(Window.Low), LengthAt(Window.High)) : LengthAt(radiation.Middle);
            if (terms >= best.Terms)
            {
                break;
            }

            best = (scale, Math.Max(terms, 0));
        }

        return (new(radiation, reflection, modulus, best.Scale), best.Terms + best.Terms / 4 + 24);
    }

    private (CoefficientSystem System, double OuterError) BuildSystem(Scratch scratch, CircleSpectrum circle, Complex[] zeros, int terms, int least)
    {
        double previous = double.PositiveInfinity;
        for (int count = least; ; count *= 2)
        {
            var (_, a, error) = circle.Factorize(scratch, count, zeros);
            if (error <= 0.1 * goal || error > 0.6 * previous || count >= Math.Min(MaxNodes, 64 * least))
            {
                var (offsets, b) = circle.Sample(scratch, least);
                var (mirrored, mirrorError) = isOneSided ? default : circle.Mirror(scratch, b, mirrorNodes, workers);
                return (new CoefficientSystem(scratch, (double*)offsets, b, mirrored, a, circle.Scale, terms, kappa), Math.Max(error, mirrorError));
            }

            previous = error;
        }
    }

    /// <summary>Whether interpolation would need more instants, as it mostly takes twice its first count.</summary>
    private bool IsFew(EvenTimes times)
    {
        var (first, end) = times.Inside(Window);
        return end - first <= 1.5 * FirstCount(Window);
    }

    private int FirstCount(Interval span) => Fft.FastLength((int)(2.5 * radiation.HalfBand * span.Length / Math.PI));

    private SeedSolution SolveAt(Scratch scratch, CoefficientSystem system, EvenTimes times, double middle)
    {
        ComplexRows field = scratch.ZeroRows(radiation.Polarizations, times.Count);
        double error = Fill(system, times, middle, 1, field);
        return new(default, Window, Rowwise.Measure(field).Peak, error, TransformMethod.Spps) { Samples = field, Energy = system.Energy };
    }

    /// <summary>Solves at the last of every <paramref name="stride"/> times inside the window, and returns the largest error.</summary>
    private double Fill(CoefficientSystem system, EvenTimes times, double middle, int stride, ComplexRows field)
    {
        var (first, end) = times.Inside(Window);
        var errors = new double[end - first];
        workers.For(errors.Length, 1e5 * errors.Length, job =>
        {
            int i = first + job;
            if (i % stride == stride - 1)
            {
                errors[job] = system.Solve(times[i], times[i] < middle && !isOneSided, goal, field.Slice(i, 1));
            }
        });
        return Magnitudes.Summarize(errors).Largest;
    }

    /// <summary>Solves at evenly spaced instants, halving their spacing until q's spectrum has died out.</summary>
    private SeedSolution Interpolate(Scratch scratch, CoefficientSystem system, double middle)
    {
        double error = 0, previousTail = double.PositiveInfinity;
        Interval span = Window.Widen(0.025 * Window.Length);
        ComplexRows known = default;
        for (int count = FirstCount(span); ; count *= 2)
        {
            ComplexRows field = scratch.ZeroRows(radiation.Polarizations, count);
            for (int i = 0; i < known.Length; i++)
            {
                known.Slice(i, 1).CopyTo(field.Slice(2 * i, 1));
            }

            error = Math.Max(error, Fill(system, new EvenTimes(span.Low, span.Length / count, count), middle, known.Length > 0 ? 2 : 1, field));
            known = field;

            ComplexRows modes = scratch.Copy(field, count);
            Fft.Forward(modes);
            Rowwise.Scale(modes, 1.0 / count);
            double tail = Math.Sqrt(Rowwise.Energy(modes.Slice(count / 2 - count / 16, count / 8)) * count / 8);
            if (tail <= Math.Max(0.3 * goal, error) || tail > 0.1 * previousTail || (double)count * system.Terms > MaxWork)
            {
                return new(modes, span, Rowwise.Measure(field).Peak, error + tail, TransformMethod.Spps);
            }

            previousTail = tail;
        }
    }
}
