using System.Diagnostics;
using Nft.Periodic;
using Nft.Vectors;

namespace Nft.FiniteGap;

/// <summary>Adds cuts and phases to the main spectrum of a signal, and measures how well they give the signal back.</summary>
internal static class PhaseAnalysis
{
    // Close cuts magnify the errors of their ends, so those are found again, to this share of the spectrum's scale.
    private const double FinestTolerance = 1e-13;

    // Gaps on the real axis are left out below this share of the tolerance. Each moves the signal by some times its width.
    private const double NegligibleShare = 0.002;

    // However loose the tolerance, it counts as at most this share of the signal's peak.
    private const double FaintestShare = 1e-3;

    // In units of 1/L, in which harmonics are π apart.
    private const double NarrowBand = 0.3;

    // A double point is opened by the square root of this, which changes the signal no more than rounding does.
    private const double Opening = 1e-15;

    // Where rounding keeps points from the finest tolerance, their move between two sets of panels shows only a part of it.
    private const double RoundingCaution = 20;

    public static PeriodicSpectrum AddCuts(Signal signal, PeriodicOptions options, PeriodicSpectrum spectrum)
    {
        long start = Stopwatch.GetTimestamp();
        Warning[] warnings;
        try
        {
            RequireFew(spectrum.Kinds.Count(kind => kind != MainPointKind.Closed) / 2);
            (spectrum, warnings) = Analyze(signal, options, spectrum);
        }
        catch (InvalidInputException trouble)
        {
            warnings = [new(WarningCause.NoPhases, $"The points are as stated, but have no phases, so they cannot be evolved or inverted. {trouble.Message}")];
        }

        Diagnostics diagnostics = spectrum.Diagnostics!;
        double seconds = diagnostics.Seconds + Stopwatch.GetElapsedTime(start).TotalSeconds;
        return spectrum with { Diagnostics = diagnostics with { Warnings = [.. diagnostics.Warnings, .. warnings], Seconds = seconds } };
    }

    /// <summary>Options for a transform whose monodromy has all the digits that there are.</summary>
    public static PeriodicOptions Finest(TransformOptions options, PeriodicSpectrum spectrum, double peak) => new()
    {
        Tolerance = FinestTolerance * Math.Max(peak, 1 / spectrum.Period),
        Nonlinearity = spectrum.Nonlinearity,
        Threads = options.Threads,
        Cancellation = options.Cancellation,
    };

    private static (PeriodicSpectrum Spectrum, Warning[] Warnings) Analyze(Signal signal, PeriodicOptions options, PeriodicSpectrum spectrum)
    {
        double peak = signal.Samples.Max(sample => sample.Magnitude);
        PeriodicOptions finest = Finest(options, spectrum, peak) with { PhaseShift = options.PhaseShift };
        var transform = new PeriodicTransform(signal, finest);
        double negligible = NegligibleShare * Math.Min(options.Tolerance, FaintestShare * peak);
        PeriodicSpectrum fine = transform.Run();
        Cut[] cuts = [.. CutPairing.Join(BranchPoints(fine), spectrum.Nonlinearity).Where(cut => !cut.IsOwnConjugate || cut.Radius.Magnitude > negligible)];
        if (cuts.Length == 0)
        {
            return (spectrum with { CutError = peak }, []);
        }

        RequireFew(cuts.Length);
        RequireApart(cuts);
        var (curve, phases, error) = Fit(transform, cuts, spectrum, options);

        // Rounding can open a closed gap inside a very narrow band, where even a tiny gap has a large effect.
        Cut[] sure = [.. cuts.Where(cut => !IsDoubtful(cut, cuts, fine.Diagnostics!.EstimatedError, spectrum.Period))];
        bool hasDoubts = error > options.Tolerance && sure.Length > 0 && sure.Length < cuts.Length;
        if (hasDoubts && Fit(transform, sure, spectrum, options) is var other && other.Error < error)
        {
            (cuts, (curve, phases, error)) = (sure, other);
        }

        if (!(error < peak))
        {
            throw new InvalidInputException(curve.Mesh.AreTouching ? curve.Mesh.Trouble : "The cuts do not give the signal back.");
        }

        // The transform took the phase shift out from its first sample on, and the cuts take it out from t = 0 on.
        double turned = spectrum.PhaseShift * spectrum.StartTime / spectrum.Period;
        phases = curve.Advance([.. phases.Select(phase => phase - turned)], -Math.IEEERemainder(spectrum.StartTime, spectrum.Period));
        spectrum = spectrum with { Cuts = [.. cuts.Zip(phases, (cut, phase) => new SpectralCut(cut.Start, cut.End, phase))], CutError = error };
        double opened = fine.Main.Select((_, k) => 2 * OpenedRadius(fine, k)).Max();
        double caution = transform.OffAxisError > finest.Tolerance ? RoundingCaution : 1;
        spectrum = spectrum with { EndError = Math.Max(caution * transform.OffAxisError, opened) };
        string miss = FormattableString.Invariant($"The cuts and their phases give the signal back only to {error:0.#e0}.");
        Warning warning = curve.Mesh.AreTouching
            ? new(WarningCause.TouchingCuts, $"{miss} {curve.Mesh.Trouble}")
            : new(WarningCause.ToleranceNotReached, miss);
        return (spectrum, error > options.Tolerance ? [warning] : []);
    }

    // The mesh would refuse these too, but with advice for someone who chose the cuts.
    private static void RequireFew(int cuts)
    {
        if (cuts > CutMesh.MostCuts)
        {
            throw new InvalidInputException($"The {cuts} open gaps are more than the limit of {CutMesh.MostCuts}. Filter the signal, or ask for less.");
        }
    }

    private static void RequireApart(Cut[] cuts)
    {
        if (cuts.Where((cut, j) => cut.Radius == 0 || cuts.Take(j).Any(other => !(cut.DistanceTo(other) > 0))).Any())
        {
            throw new InvalidInputException("Ends of cuts coincide within rounding, as the signal is so strong or long. Split steps carry it better.");
        }
    }

    private static (Curve Curve, Complex[] Phases, double Error) Fit(
        PeriodicTransform transform, Cut[] cuts, PeriodicSpectrum spectrum, PeriodicOptions options)
    {
        using var scratch = Scratch.Open();
        Curve curve = CutSpectrum.CurveOf(cuts, spectrum, new Workers(options), hasLogarithms: true);
        var fit = new PhaseFit(transform, curve, new FiniteGapSignal(scratch, curve, spectrum.Nonlinearity, options.Tolerance));
        var (phases, error) = fit.Read(options.Tolerance / 10);
        if (curve.Mesh.AreTouching && error > options.Tolerance / 2 && error < transform.Samples.Peak)
        {
            (phases, error) = fit.Polish(phases, error, options.Tolerance / 10);
        }

        return (curve, phases, error);
    }

    /// <summary>Whether a gap is no wider than the error of the points, and far nearer to another than harmonics are apart.</summary>
    private static bool IsDoubtful(Cut cut, Cut[] cuts, double pointError, double period) =>
        cut.IsOwnConjugate && cut.Radius.Magnitude < pointError && cuts.Any(other => other != cut && other.DistanceTo(cut) * period < NarrowBand);

    /// <summary>The points that end a cut: all if defocusing, and else those above the axis. A breather's is opened into a tiny cut.</summary>
    private static IEnumerable<Complex> BranchPoints(PeriodicSpectrum spectrum)
    {
        for (int k = 0; k < spectrum.Main.Length; k++)
        {
            Complex point = spectrum.Main[k];
            if (spectrum.Nonlinearity == Nonlinearity.Focusing && point.Imaginary <= 0)
            {
                continue;
            }

            int count = EndsAt(spectrum, k);
            for (int n = 0; n < count; n++)
            {
                yield return point + Complex.FromPolarCoordinates(OpenedRadius(spectrum, k), Math.Tau * (n + 0.5) / count);
            }
        }
    }

    private static int EndsAt(PeriodicSpectrum spectrum, int k) =>
        spectrum.Kinds[k] == MainPointKind.Closed ? spectrum.Multiplicities[k] % 2 : spectrum.Multiplicities[k];

    private static double OpenedRadius(PeriodicSpectrum spectrum, int k) =>
        EndsAt(spectrum, k) is > 1 and var count ? Math.Pow(Opening, 1.0 / count) * spectrum.Main[k].Imaginary : 0;
}
