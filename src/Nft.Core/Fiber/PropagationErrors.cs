using System.Collections.Immutable;
using Nft.Vectors;

namespace Nft.Fiber;

/// <summary>The errors of a propagation, by their causes.</summary>
/// <param name="Cut">The input at the ends of its window.</param>
/// <param name="Rough">The input at the ends of its band.</param>
/// <param name="Step">The error of the steps.</param>
/// <param name="RanOut">Whether more steps would have lessened that, but were over the limit.</param>
/// <param name="Run">The last run, which knows what reached the ends of the working grid.</param>
internal sealed record PropagationErrors(double Cut, double Rough, double Step, bool RanOut, PropagationRun Run)
{
    public double Total => Step + Run.Wrapped + Run.Aliased + Cut + Rough;

    /// <summary>Names what is above a tolerance. Levels are quoted as shares of the input's peak.</summary>
    public ImmutableArray<Warning> Warn(double tolerance, double peak)
    {
        double escaped = Math.Max(Run.Wrapped, Run.Field.Max(PeakOutsideWindow));
        double beyond = Math.Max(Run.Aliased, Run.Field.Max(PeakOutsideBand));

        // Steps that are too long shed waves of their own, for which the window and the samples are not to blame.
        // They can throw whole solitons out of the window, while two such runs differ by less than one.
        const double ShedOverStep = 10;
        double least = Math.Max(tolerance, RanOut ? ShedOverStep * Step : Step);
        var warnings = ImmutableArray.CreateBuilder<Warning>();
        if (Cut > tolerance)
        {
            Add(WarningCause.Truncated, Cut, "The signal has not died out at the ends of its window",
                "Widen the window, or propagate it as periodic.");
        }
        else if (escaped > least && escaped > Rough)
        {
            Add(WarningCause.Truncated, escaped, "The signal spreads beyond its window, and the part outside is lost", "Widen the window.");
        }

        if (Rough > Math.Max(tolerance, Cut))
        {
            Add(WarningCause.Undersampled, Rough, "The signal reaches the highest frequency that its samples can hold", "Sample it more finely.");
        }
        else if (beyond > Math.Max(least, Cut))
        {
            Add(WarningCause.Undersampled, beyond, "The spectrum broadens beyond what the sample rate can hold", "Sample the signal more finely.");
        }

        const string AskForLess = "Loosen the tolerance or shorten the distance.";
        if (RanOut && Step > tolerance)
        {
            Add(WarningCause.ToleranceNotReached, Total, $"The solver ran out of steps at {Run.Steps}, and its error is above the tolerance", AskForLess);
        }
        else if (Total > tolerance && (warnings.Count == 0 || Total > 10 * (Cut + Rough)))
        {
            Add(WarningCause.ToleranceNotReached, Total, "The estimated error is above the tolerance", AskForLess);
        }

        return warnings.ToImmutable();

        void Add(WarningCause cause, double level, string trouble, string remedy) =>
            warnings.Add(new Warning(cause, FormattableString.Invariant($"{trouble} ({level / peak:0.0e0} of the input's peak). {remedy}")));
    }

    private double PeakOutsideWindow(Complex[] samples)
    {
        using var scratch = Scratch.Open();
        return Elementwise.Measure(scratch.Copy(samples.AsSpan(Run.Grid.Length - Run.Grid.Outside))).Peak;
    }

    private double PeakOutsideBand(Complex[] samples)
    {
        using var scratch = Scratch.Open();
        WorkingGrid grid = Run.Grid;
        return grid.Length <= grid.Period
            ? 0
            : WorkingGrid.PeakAbove(WorkingGrid.Coefficients(scratch, samples, grid.Length), (double)grid.Period / grid.Length);
    }
}
