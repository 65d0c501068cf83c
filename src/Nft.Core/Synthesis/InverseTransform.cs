using System.Diagnostics;
using Nft.Seeds;
using Nft.Solitons;
using Nft.Vectors;

namespace Nft.Synthesis;

/// <summary>One inverse transform: the seed from b, then the solitons, then the account of its errors.</summary>
internal sealed unsafe class InverseTransform
{
    // An absolute tolerance means little for a spectrum smaller than this, so it is also taken relative to the spectrum's size.
    private const double TinySize = 1e-2, FinestRelative = 1e-9;

    private readonly long start = Stopwatch.GetTimestamp();
    private readonly Spectrum spectrum;
    private readonly Grid callerTimes;
    private readonly InverseOptions options;
    private readonly Workers workers;
    private readonly Findings findings;
    private readonly SolitonSet solitons;
    private readonly CommonPolarization? common;
    private readonly int kappa, polarizations;

    // All of these but the factor are in the rescaled units, and the times count from the spectrum's own origin.
    private readonly EvenTimes times;
    private readonly double factor, origin, tolerance, rounding;
    private double spent;
    private TransformMethod method;

    private InverseTransform(Spectrum given, Grid time, InverseOptions options)
    {
        polarizations = given.Polarizations;
        common = polarizations > 1 ? CommonPolarization.Of(given) : null;
        given = common?.Spectrum ?? given;
        var scale = new TimeScale(given);
        (spectrum, callerTimes, this.options, factor) = (scale.Apply(given), time, options, scale.Factor);
        (workers, findings, kappa) = (new(options), new(options.Tolerance), (int)given.Nonlinearity);
        method = options.Method == TransformMethod.Spps ? TransformMethod.Spps : TransformMethod.Fast;
        origin = spectrum.Continuous?.Placement.Center ?? 0;
        times = new(time.First * factor - origin, time.Step * factor, time.Count);
        solitons = new(spectrum, origin);

        double size = scale.Size / factor;
        double relative = scale.Size < TinySize ? Math.Max(options.Tolerance, FinestRelative) * size : double.PositiveInfinity;
        rounding = 1e-16 * size;
        tolerance = Math.Max(Math.Min(options.Tolerance / factor, relative), rounding);
    }

    /// <summary>The largest |t|, which bounds the rounding of every time.</summary>
    private double Reach => Math.Max(Math.Abs(callerTimes.First), Math.Abs(callerTimes.Last)) * factor;

    private Interval Wanted => new(times.First, times.Last);

    /// <summary>The samples of each polarization, and how far to trust them.</summary>
    public static (Complex[][] Fields, Diagnostics Diagnostics) Run(Spectrum spectrum, Grid time, InverseOptions options) =>
        new InverseTransform(spectrum, time, options).Run();

    private (Complex[][] Fields, Diagnostics Diagnostics) Run()
    {
        using var scratch = Scratch.Open();
        ComplexRows field = scratch.ZeroRows(spectrum.Polarizations, times.Count);
        (Seed? seed, double radiated, double bandCenter) = spectrum.Continuous is { } continuous ? FillRadiation(scratch, continuous, field) : default;
        if (solitons.Count > 0)
        {
            AddSolitons(seed, field);
        }

        if (bandCenter != 0)
        {
            Rowwise.Modulate(field, Elementwise.Turn(-bandCenter * times.First / Math.PI), -bandCenter * times.Step / Math.PI, 0, field);
        }

        CountInSeed((common?.DroppedArea ?? 0) / factor);
        Count(solitons.TurningError(common?.Deviation ?? 0), WarningCause.ClusteredEigenvalues,
            "The solitons share one polarization to within rounding, and the result has just that one. With eigenvalues this clustered, the "
            + "rounding could hide a signal in the other. If there is none, turn the spectrum so that its second component is exactly 0.");
        double total = radiated + solitons.Energy;
        CheckEnergy(Rowwise.Measure(field).Energy * times.Step, total);
        if (factor != 1)
        {
            Rowwise.Scale(field, factor);
        }

        var energy = new EnergySplit(factor * total, factor * radiated, factor * solitons.Energy);
        Complex[][] fields = field.Count > 1 ? [field[0].ToArray(), field[1].ToArray()] : common?.Spread(field[0].ToArray()) ?? [field[0].ToArray()];
        return (fields, findings.ToDiagnostics(method, energy, start));
    }

    /// <summary>Counts an error of q, in the rescaled units, with its cause if it has one.</summary>
    private void Count(double error, WarningCause? cause = null, string message = "")
    {
        spent += error;
        if (cause is { } named)
        {
            findings.Add(factor * error, named, message);
        }
        else
        {
            findings.Add(factor * error);
        }
    }

    private void CountInSeed(double error, WarningCause? cause = null, string message = "") => Count(solitons.Amplification * error, cause, message);

    /// <summary>Fills the field with the signal that has no solitons, shifted to its band's center. The seed is null unless solitons need it.</summary>
    private (Seed? Seed, double Energy, double BandCenter) FillRadiation(Scratch scratch, ContinuousSpectrum continuous, ComplexRows field)
    {
        double seedTolerance = (solitons.Count > 0 ? 0.7 : 0.9) * tolerance / solitons.Amplification;
        continuous = continuous.IsReflection ? FromReflection(continuous, seedTolerance) : continuous;
        Radiation radiation = Locator.Find(scratch, continuous, kappa, Wanted, Math.Max(seedTolerance / 30, rounding / 100));
        CheckPeak(continuous, radiation.Peak);
        CountSampling(radiation, seedTolerance);
        if (radiation.IsNegligible)
        {
            return default;
        }

        SeedSolution solution = FindSeed(scratch, continuous, radiation, seedTolerance);
        if (solution.Samples.Length > 0)
        {
            solution.Samples.CopyTo(field);
            return (null, solution.Energy, radiation.BandCenter);
        }

        var seed = new Seed(scratch, radiation, solution, seedTolerance / 30);
        EvenTimes seedTimes = times.From(seed.Origin);
        var (first, end) = seedTimes.Inside(seed.Support);
        seed.Sample(Elementwise.Ramp(scratch, seedTimes[first], times.Step, end - first), field.Slice(first, end - first));
        return (seed, solution.Energy, radiation.BandCenter);
    }

    private ContinuousSpectrum FromReflection(ContinuousSpectrum given, double seedTolerance)
    {
        var conversion = ReflectionConversion.Of(given, solitons.Eigenvalues, kappa, seedTolerance / 30, workers);
        CountInSeed(conversion.Error, WarningCause.Undersampled,
            "b/a does not fix a well enough: the time span π/Δξ must hold the signal twice, and a defocusing |b/a| must stay clear of 1. "
            + "Give b, or b/a on a finer grid.");
        CountInSeed(conversion.ZeroError, WarningCause.RealAxisZero,
            "b/a has a pole on or next to the real axis, whose place its modulus fixes only to the square root of its rounding. Give a and b.");
        return conversion.Spectrum;
    }

    private void AddSolitons(Seed? seed, ComplexRows field)
    {
        Count(solitons.ExponentError(Reach));

        // A costlier way is worth it only while these steps are what misses the tolerance.
        double goal = Math.Max(0.2 * tolerance, 1e-15 * solitons.Energy), allowance = Math.Max(goal, Math.Abs(tolerance - spent));
        double error = new Dressing(solitons, seed, goal, allowance, workers).AddTo(times.From(seed?.Origin ?? 0), field);
        Count(error, solitons.AreClustered ? WarningCause.ClusteredEigenvalues : null,
            field.Count == 1
                ? "The eigenvalues are so clustered that adding their solitons loses more digits than there are. Use fewer, or move them apart."
                : "The eigenvalues are so clustered that the digits of their norming constants do not fix the signal. Use fewer, or move them or "
                    + "their polarizations apart.");
    }

    private void CheckEnergy(double captured, double total)
    {
        if (!double.IsFinite(captured))
        {
            throw new InvalidInputException(
                "The spectrum is too ill-conditioned to invert in double precision. Move its eigenvalues apart, or lower |b|.");
        }

        if (captured < 0.98 * total)
        {
            findings.Warn(WarningCause.Truncated,
                $"The time grid holds only {100 * captured / total:F1}% of the signal's energy:",
                "the signal is cut off by this window, or falls between its samples. Widen or refine the grid.");
        }
    }

    private void CheckPeak(ContinuousSpectrum continuous, double peak)
    {
        // A computed b may pass 1 by its own error.
        double slack = Math.Clamp(Math.Max(options.Tolerance, 2 * (spectrum.Diagnostics?.EstimatedError ?? 0)), 1e-12, 1e-4);
        for (int i = 0; kappa > 0 && peak > 1 + slack && i < continuous.Xi.Length; i++)
        {
            if (continuous.ModulusAt(i) > 1 + slack)
            {
                string name = polarizations == 1 ? "|b|" : "The joint |b| = √(|b1|² + |b2|²)";
                throw new InvalidInputException(FormattableString.Invariant(
                    $"{name} is {continuous.ModulusAt(i):G9} at ξ = {continuous.Xi[i] * factor:G6} (index {i}), but it cannot exceed 1 in a focusing fiber.")
                    + " Scale b down, or set kappa to -1.");
            }
        }
    }

    private void CountSampling(Radiation radiation, double seedTolerance)
    {
        CountInSeed(radiation.CutError, WarningCause.Truncated,
            "b has not died out at the ends of its ξ grid, and counts as zero beyond them. Give b on a wider band.");

        // A cut band rings for ever, so its alias has the same cause.
        WarningCause aliasCause = radiation.CutError > radiation.AliasError ? WarningCause.Truncated : WarningCause.Undersampled;
        CountInSeed(2 * radiation.AliasErrorAt(Wanted), aliasCause,
            "b is undersampled, noisy or has a jump: the signal does not die out within the time span π/Δξ that the spacing of ξ allows. "
            + "Give b on a finer grid.");
        CountInSeed(Math.Min(seedTolerance / 10, radiation.Area));
    }

    private SeedSolution FindSeed(Scratch scratch, ContinuousSpectrum continuous, Radiation radiation, double seedTolerance)
    {
        var modulus = new ModulusOfA(continuous, radiation, kappa);
        EvenTimes? wanted = solitons.Count == 0 ? times.From(radiation.TimeCenter) : null;
        SeedSolution solution = new SeedSolver(radiation, modulus, kappa, 0.8 * seedTolerance, workers).Solve(scratch, options.Method, wanted);
        method = solution.Method;
        CountInSeed(modulus.Error, WarningCause.RealAxisZero,
            "|b| reaches 1, so a has a zero on the real axis that b alone fixes only to the square root of its rounding. "
            + "Give a as well, on a fine grid.");
        Count(modulus.OpacityError(), kappa > 0 ? WarningCause.RealAxisZero : WarningCause.OutOfRange,
            "The signal reflects a whole band so nearly totally that the rounding of b hides its middle.");
        CountInSeed(solution.Error, modulus.Least < 1e-3 ? WarningCause.RealAxisZero : null,
            "|b| comes so close to 1 that a nearly has a zero on the real axis, which magnifies every error. "
            + "Give a as well as b, on a finer ξ grid.");

        // Each time is rounded, and q turns at twice its ξ.
        double farthest = Math.Min(Reach, Math.Abs(origin + radiation.TimeCenter) + radiation.Duration);
        Count(4e-16 * farthest * solution.Peak * (Math.Abs(radiation.MeanXi) + radiation.RmsBand));
        return solution;
    }
}
