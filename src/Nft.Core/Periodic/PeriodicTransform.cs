using System.Collections.Immutable;
using System.Diagnostics;
using Nft.Vectors;

namespace Nft.Periodic;

/// <summary>One periodic forward transform. It converts between the caller's units and those of a <see cref="PeriodicPotential"/>.</summary>
internal sealed class PeriodicTransform
{
    // A defocusing M grows as the exponential of ∫|q| dt, and its square must fit a double.
    private const double LargestDefocusingArea = 300;

    private readonly long start = Stopwatch.GetTimestamp();
    private readonly PeriodicOptions options;
    private readonly Workers workers;
    private readonly Findings findings;
    private readonly double scale, tolerance;

    public PeriodicTransform(Signal signal, PeriodicOptions options)
    {
        (this.options, workers, findings) = (options, new(options), new(options.Tolerance));
        Samples = new(signal, options.PhaseShift);
        scale = Samples.Scale;

        // However loose the tolerance, neighboring gaps must stay apart.
        tolerance = Math.Min(options.Tolerance * scale, 1e-3);
    }

    public PeriodicSamples Samples { get; }

    /// <summary>The largest estimated error of a simple point off the real axis, once the transform has run.</summary>
    public double OffAxisError { get; private set; }

    private int Kappa => (int)options.Nonlinearity;

    public PeriodicSpectrum Run()
    {
        using var scratch = Scratch.Open();
        var potential = new PeriodicPotential(scratch, Samples, 0, Kappa);
        if (Kappa < 0 && Math.PI * Math.Sqrt(potential.Power) > LargestDefocusingArea)
        {
            throw new InvalidInputException($"The period times the rms amplitude of a defocusing signal must be below {LargestDefocusingArea}. "
                + "Check that both are in normalized units, and give only the shortest period.");
        }

        var main = new MainSearch(potential, tolerance, Samples.SamplingError * scale, workers);
        List<MainPoint> points = main.Run(scratch);
        points.Sort((x, y) => PointOrder.Compare(ToCaller(x.Value), ToCaller(y.Value)));
        var auxiliary = new AuxiliarySearch(potential, main.Gaps, tolerance, workers);
        auxiliary.Run(scratch, main.Monodromies, main.Sets);
        var (spines, spineError) = options.PointsPerSpine == 0 ? ([], 0) : SpineSearch.Run(scratch, main, options.PointsPerSpine, Kappa, tolerance);
        ImmutableArray<Complex> lambda = [.. options.DiscriminantAt ?? []];
        var (discriminant, discriminantError) = Discriminant(scratch, potential, lambda);

        OffAxisError = points.Max(point => point.Kind == MainPointKind.Simple && point.Value.Imaginary != 0 ? point.Error : 0) / scale;
        Samples.Report(findings);
        Report(main, points, auxiliary);
        double error = Math.Max(Math.Max(points.Max(point => point.Error), main.OpenEnd), Math.Max(auxiliary.Error, spineError));
        double rounding = 4e-16 * (main.Monodromies.Box.Reach / scale + Math.Abs(Samples.Offset));
        findings.Add(Math.Max(Math.Max(error / scale, rounding), discriminantError));
        return new PeriodicSpectrum(Samples.Period, options.Nonlinearity)
        {
            PhaseShift = options.PhaseShift,
            StartTime = Samples.StartTime,
            Main = [.. points.ConvertAll(point => ToCaller(point.Value))],
            Multiplicities = [.. points.ConvertAll(point => point.Multiplicity)],
            Kinds = [.. points.ConvertAll(point => point.Kind)],
            Auxiliary = [.. auxiliary.Points.ConvertAll(ToCaller)],
            Spines = [.. spines.ConvertAll(ToCaller)],
            DiscriminantAt = lambda,
            Discriminant = [.. discriminant],
            Diagnostics = findings.ToDiagnostics(TransformMethod.Fast, null, start),
        };
    }

    /// <summary>M with the period started at a sample, at any λ less the offset.</summary>
    public Matrix2[] MonodromyFrom(int sample, Complex[] lambda)
    {
        using var scratch = Scratch.Open();
        Complex[] points = Array.ConvertAll(lambda, point => point * scale);
        MonodromySeries series = Covering(new PeriodicPotential(scratch, Samples, sample, Kappa), points, tolerance);
        return Array.ConvertAll(series.Get(scratch, 1).Evaluate(points), value => value.Matrix);
    }

    private Complex ToCaller(Complex point) => point / scale + Samples.Offset;

    private MonodromySeries Covering(PeriodicPotential potential, Complex[] points, double accuracy)
    {
        var box = new Box(1, 1);
        foreach (Complex point in points)
        {
            box = new(Math.Max(box.Reach, Math.Abs(point.Real)), Math.Max(box.Height, Math.Abs(point.Imaginary)));
        }

        return Math.Max(box.Reach, box.Height) <= 100 * Limits.GapsEachSide
            ? new(potential, box, accuracy, workers)
            : throw new InvalidInputException(FormattableString.Invariant(
                $"The discriminant can be given up to |λ| = {100 * Limits.GapsEachSide / scale:G3} for this period. Ask for smaller λ."));
    }

    private (Complex[] Values, double Error) Discriminant(Scratch scratch, PeriodicPotential potential, ImmutableArray<Complex> lambda)
    {
        if (lambda.IsEmpty)
        {
            return ([], 0);
        }

        Complex[] points = [.. lambda.Select(point => (point - Samples.Offset) * scale)];
        MonodromySeries series = Covering(potential, points, options.Tolerance);
        Complex[] values = Halves(series.Get(scratch, 0));
        double error = double.PositiveInfinity;
        for (int index = 1; index < MonodromySeries.Length && error > options.Tolerance; index++)
        {
            (Complex[] before, values) = (values, Halves(series.Get(scratch, index)));
            error = values.Zip(before, (value, old) => (value - old).Magnitude / Math.Max(1, value.Magnitude)).Max();
        }

        return (values, error);

        Complex[] Halves(Monodromy monodromy) => [.. points.Chunk(1 << 14).SelectMany(monodromy.Evaluate).Select(Half)];

        static Complex Half(MonodromyValue value) => value.Matrix.Trace / 2 * Math.Exp(value.Excess) is var half && half.Magnitude < 1e300
            ? half
            : throw new InvalidInputException("The discriminant is too large for double precision. Ask for λ nearer the real axis.");
    }

    private void Report(MainSearch main, List<MainPoint> points, AuxiliarySearch auxiliary)
    {
        if (!main.IsCounted)
        {
            findings.Warn(WarningCause.EigenvalueCountUnsettled,
                $"The points of the main spectrum disagree with an independent count.", "Some may be missing or wrong.");
        }

        if (main.OpenEnd > 0)
        {
            findings.Explain($"Gaps are still open at the limit of {Limits.GapsEachSide} on each side. Filter the signal, or ask for less.");
        }

        MainPoint widest = points.MaxBy(point => point.Spread);
        if (widest.Spread > 0)
        {
            Complex at = ToCaller(widest.Value);
            findings.Warn(WarningCause.MultipleEigenvalue,
                $"{widest.Multiplicity} points within {widest.Spread / scale:0.#e0} of {at.Real:G6} ± {Math.Abs(at.Imaginary):G6}i are listed as one.",
                "A change of the signal by less than the tolerance would join them; lower it to tell them apart.");
        }

        if (auxiliary.Missing > 0)
        {
            findings.Warn(WarningCause.AuxiliaryIncomplete, $"{auxiliary.Missing} points of the auxiliary spectrum could not be fixed and are left out.",
                "The main spectrum does not depend on them. Start the period where the signal is strong.");
        }
    }
}
