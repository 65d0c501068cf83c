using System.Diagnostics;
using Nft.Peeling;
using Nft.Seeds;
using Nft.Solitons;
using Nft.Spps;
using Nft.Vectors;

namespace Nft.Synthesis;

/// <summary>One inverse transform: the seed from b, then the solitons, then the account of its errors.</summary>
internal sealed unsafe class InverseTransform(Spectrum spectrum, Grid time, InverseOptions options)
{
    // Below this |a|, the reflection counts as total, and auto prefers SPPS.
    private const double TotalReflection = 1e-6;

    // The most terms times instants for which auto tries SPPS: about a second.
    private const double AffordableWork = 1e6;

    private readonly Workers workers = new(options);
    private readonly Findings findings = new(options.Tolerance);
    private readonly int kappa = (int)spectrum.Nonlinearity;
    private TransformMethod method = options.Method == TransformMethod.Spps ? TransformMethod.Spps : TransformMethod.Fast;

    public Signal Run()
    {
        long start = Stopwatch.GetTimestamp();
        var solitons = new SolitonSet(spectrum.Discrete, spectrum.Continuous);
        using var scratch = Scratch.Open();
        double seedTolerance = (solitons.Count > 0 ? 0.7 : 0.9) * options.Tolerance / solitons.Amplification, bandCenter = 0;
        Seed? seed = null;
        if (spectrum.Continuous is { } continuous)
        {
            var radiation = new Radiation(scratch, continuous, new Interval(time.First, time.Last), Math.Max(seedTolerance / 30, 1e-17));
            CheckPeak(continuous, radiation.Peak);
            seed = FindSeed(scratch, continuous, radiation, seedTolerance, solitons.Amplification);
            bandCenter = seed is null ? 0 : radiation.BandCenter;
        }

        double* times = Elementwise.Ramp(scratch, time.First - (seed?.Origin ?? 0), time.Step, time.Count);
        ComplexBuffer field = scratch.Zeros(time.Count);
        if (seed is not null)
        {
            int first = (int)Math.Clamp(Math.Ceiling((seed.Support.Low - times[0]) / time.Step), 0, time.Count);
            int end = (int)Math.Clamp(Math.Floor((seed.Support.High - times[0]) / time.Step) + 1, first, time.Count);
            seed.Sample(times + first, field.Slice(first, end - first));
        }

        if (solitons.Count > 0)
        {
            findings.Add(solitons.AddTo(seed, times, time.Step, field, 0.2 * options.Tolerance, workers));
        }

        if (bandCenter != 0)
        {
            Elementwise.Modulate(field, Elementwise.Turn(-bandCenter * time.First / Math.PI), -bandCenter * time.Step / Math.PI, 0, field);
        }

        double captured = Elementwise.Measure(field).Energy * time.Step, radiated = seed?.Energy ?? 0, total = radiated + solitons.Energy;
        if (!double.IsFinite(captured))
        {
            throw new InvalidInputException(
                "The spectrum is too ill-conditioned to invert in double precision. Move its eigenvalues apart, or lower |b|.");
        }

        if (captured < 0.98 * total)
        {
            findings.Warn(WarningCause.Truncated,
                $"The time grid holds only {100 * captured / total:F1}% of the signal's energy: the signal is cut off by this window, or falls between its samples.",
                "Widen or refine the grid.");
        }

        return Signal.Adopt(time, field.ToArray(), findings.ToDiagnostics(method, new EnergySplit(total, radiated, solitons.Energy), start));
    }

    private void CheckPeak(ContinuousSpectrum continuous, double peak)
    {
        // A computed b may pass 1 by its own error.
        double slack = Math.Clamp(Math.Max(options.Tolerance, 2 * (spectrum.Diagnostics?.EstimatedError ?? 0)), 1e-12, 1e-4);
        for (int i = 0; kappa > 0 && peak > 1 + slack && i < continuous.B.Length; i++)
        {
            if (continuous.B[i].Magnitude > 1 + slack)
            {
                throw new InvalidInputException(FormattableString.Invariant(
                    $"|b| is {continuous.B[i].Magnitude:G9} at ξ = {continuous.Xi[i]:G6} (index {i}), but it cannot exceed 1 in a focusing fiber.")
                    + " Scale b down, or set kappa to -1.");
            }
        }
    }

    private Seed? FindSeed(Scratch scratch, ContinuousSpectrum continuous, Radiation radiation, double tolerance, double amplification)
    {
        findings.Add(amplification * radiation.CutError, WarningCause.Truncated,
            "b has not died out at the ends of its ξ grid, and counts as zero beyond them. Give b on a wider band.");

        // A cut band rings for ever, so its alias has the same cause.
        WarningCause aliasCause = radiation.CutError > radiation.AliasError ? WarningCause.Truncated : WarningCause.Undersampled;
        findings.Add(amplification * 2 * radiation.AliasError, aliasCause,
            "b is undersampled or noisy: the signal does not die out within the time span π/Δξ that the spacing of ξ allows. "
            + "Give b on a finer grid.");
        findings.Add(amplification * Math.Min(tolerance / 10, radiation.Area));
        if (radiation.IsNegligible)
        {
            return null;
        }

        var modulus = new ModulusOfA(continuous, radiation, kappa);
        SeedSolution solution = Solve(scratch, radiation, modulus, 0.8 * tolerance);
        method = solution.Method;
        findings.Add(amplification * modulus.Error, WarningCause.RealAxisZero,
            "|b| reaches 1, so a has a zero on the real axis that b alone fixes only to the square root of its rounding. "
            + "Give a as well, on a fine grid.");
        findings.Add(modulus.OpacityError(), kappa > 0 ? WarningCause.RealAxisZero : WarningCause.OutOfRange,
            "The signal reflects a whole band so nearly totally that the rounding of b hides its middle.");
        if (modulus.Least < 1e-3)
        {
            findings.Add(amplification * solution.Error, WarningCause.RealAxisZero,
                "|b| comes so close to 1 that a nearly has a zero on the real axis, which magnifies every error. "
                + "Give a as well as b, on a finer ξ grid.");
        }
        else
        {
            findings.Add(amplification * solution.Error);
        }

        return new Seed(scratch, radiation, solution, tolerance / 30);
    }

    private SeedSolution Solve(Scratch scratch, Radiation radiation, ModulusOfA modulus, double tolerance)
    {
        if (options.Method == TransformMethod.Spps)
        {
            return new SppsInverse(radiation, modulus, kappa, tolerance, workers).Solve(scratch);
        }

        var peeling = new FastInverse(scratch, radiation, modulus, kappa, tolerance, workers);

        // A second method cannot mend what the samples themselves lack.
        bool wellSampled = radiation.Floor <= Math.Max(10 * tolerance, 1e-7 * radiation.HalfBand);
        if (options.Method == TransformMethod.Fast || !wellSampled || SppsInverse.WorkFor(radiation) > AffordableWork)
        {
            return peeling.Solve(scratch);
        }

        double reachable = Math.Max(tolerance, 10 * Math.Max(radiation.AliasError, radiation.CutError));
        bool sppsFirst = modulus.Least < TotalReflection;
        SeedSolution Run(Scratch memory, bool spps) =>
            spps ? new SppsInverse(radiation, modulus, kappa, tolerance, workers).Solve(memory) : peeling.Solve(memory);
        SeedSolution first = Run(scratch, sppsFirst);
        if (first.Error <= Math.Max(reachable, 1e-12 * first.Peak) || (!sppsFirst && modulus.Least > 0.05))
        {
            return first;
        }

        SeedSolution second = Run(scratch, !sppsFirst);
        return second.Error < first.Error || double.IsNaN(first.Error) ? second : first;
    }
}
