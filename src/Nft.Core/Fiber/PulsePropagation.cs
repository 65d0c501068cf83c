using System.Diagnostics;
using Nft.Vectors;

namespace Nft.Fiber;

/// <summary>
/// Propagates the polarizations of one signal to a tolerance. It adds steps until two runs agree, on a short grid that it refines while
/// the spectrum reaches its ends, and only then widens the grid as far as the field travels. Of the options it reads the tolerance, the
/// periodicity, the progress and the cancellation.
/// </summary>
internal sealed class PulsePropagation(Signal[] signal, FiberModel fiber, double distance, SplitStepOptions options)
{
    private const double FirstPadding = 1.5, MaxPadding = 24, MaxDensity = 4, Refinement = 1.5;
    private const int MaxLength = 1 << 25, FirstSteps = 32, MostWatchfulSteps = 1021;

    // However long the signal, it may take one step in each of this many spans.
    private const int LongestLink = 1000;

    // A step on fewer points costs about as much as one on this many.
    private const int LeastLength = 256;

    // The error falls as the sixth power of the steps in the limit, but only this power is trusted.
    private const double TrustedOrder = 4.5;

    // The share of the field that rounding changes in a step. It does so the same way in each, so two runs hardly differ by it.
    private const double RoundingOfStep = 8e-15;

    // Runs may stop coming closer for this growth of the steps before rounding is blamed, and then only if it needs no more than this
    // share of the field in a step. That leaves room for an instability to magnify it.
    private const double StalledGrowth = 6, MostRounding = 1e-11;

    private readonly int count = signal[0].Grid.Count;
    private readonly double peak = signal.Peak();
    private double cut, rough, gap, target, workDone, shareShown;

    /// <summary>The most points times steps of a run, about half a minute. A job whose first run needs twice that is refused.</summary>
    public double MaxWork { get; init; } = 2e8;

    private double Sections => Math.Max(1, Math.Ceiling(distance / fiber.Span.Length));

    public Signal[] Run(RandomStream? noise)
    {
        Require.Positive(options.Tolerance, "tolerance");
        Require.AtMost(count, Limits.Samples, "samples");
        Require.AtMost((long)Math.Min(Sections, 1e18), 1_000_000, "spans");
        long started = Stopwatch.GetTimestamp();
        WorkingGrid grid = Survey();
        var (run, stepError, ranOut) = Converge(grid, LeastSteps(grid));
        run = stepError > target ? run : Widen(run);
        var errors = new PropagationErrors(cut, rough, stepError, ranOut, run);
        if (!double.IsFinite(errors.Total))
        {
            throw new InvalidInputException("The field overflows on the way. Check the units of the signal, the distance and the loss.");
        }

        var diagnostics = new Diagnostics("split-step", errors.Total) { Warnings = errors.Warn(options.Tolerance, peak) };

        // Noise fills the whole band of the samples.
        run = noise is null ? run : Solve(run.Grid.WithDensity(Math.Max(1, run.Grid.Density)), run.Steps, 0, noise);
        diagnostics = diagnostics with { Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds };
        return [.. run.Field.Select(samples => Signal.Adopt(signal[0].Grid, run.Grid.Unload(samples), diagnostics))];
    }

    /// <summary>Measures the signal at the ends of its window and its band, and gives a grid that holds twice the band that it uses.</summary>
    private WorkingGrid Survey()
    {
        const double LeastDensity = 1.0 / 64;
        using var scratch = Scratch.Open();
        var grid = new WorkingGrid(count, count, 1);
        grid = options.Periodic ? grid : grid.WithPadding(FirstPadding);
        var modes = new ComplexBuffer[signal.Length];
        for (int p = 0; p < modes.Length; p++)
        {
            modes[p] = WorkingGrid.Coefficients(scratch, signal[p].Samples.AsSpan(), grid.Period);
        }

        double PeakAbove(double share) => modes.Max(component => WorkingGrid.PeakAbove(component, share));
        cut = options.Periodic ? 0 : signal.Max(component => Math.Max(component.Samples[0].Magnitude, component.Samples[^1].Magnitude));
        rough = PeakAbove(0.95);

        // Steps far finer than the input's own flaws would buy nothing.
        target = Math.Max(options.Tolerance, 0.01 * Math.Max(cut, rough));
        gap = modes.Max(component => WorkingGrid.WidestGap(component, Math.Max(target, rough) / 1e4));
        double density = 1;
        while (density > LeastDensity && PeakAbove(density / 4) < target / 100)
        {
            density /= 2;
        }

        return grid.WithDensity(density);
    }

    /// <summary>Steps are equal, and one that turns the peak by more than a radian gets no digit right.</summary>
    private int LeastSteps(WorkingGrid grid)
    {
        double steps = Math.Max(Math.Max(FirstSteps, Sections), Math.Abs(fiber.Gamma) * peak * peak * distance);
        double limit = Math.Max(Math.Clamp(Sections, FirstSteps, LongestLink), 2 * MaxWork / Math.Max(grid.Length, LeastLength));
        if (!(steps <= limit))
        {
            throw new InvalidInputException(
                FormattableString.Invariant($"The distance needs at least {steps:G2} steps at this power, and the limit for this signal is {limit:G2}.")
                + " Shorten it, or check the units of the signal and the distance. A spectrum can be evolved to any distance.");
        }

        // The padding is watched only between steps, so the fastest wave should not cross half the grid in one.
        double period = grid.Period * signal[0].Grid.Step, drift = Math.Abs(fiber.Beta2) * (Math.PI * grid.Length / period) * distance;
        double watchful = options.Periodic ? 0 : Math.Min(2 * drift / period, Math.Min(MostWatchfulSteps, limit / 8));
        return (int)Math.Ceiling(Math.Max(steps, watchful) / Sections);
    }

    private int MostSteps(WorkingGrid grid) => (int)(MaxWork / (Sections * Math.Max(grid.Length, LeastLength)));

    private (PropagationRun Run, double Error, bool RanOut) Converge(WorkingGrid grid, int steps)
    {
        const double LeastGrowth = 1.3, MostGrowth = 3, RunsAhead = 6, HopelessRoom = 4;
        PropagationRun coarse = Solve(grid, steps, RunsAhead);
        double growth = 2, order = 0, lastGrowth = 0, lastChange = 0;
        (PropagationRun Run, double Change) best = (coarse, double.PositiveInfinity);
        while (true)
        {
            PropagationRun fine = Solve(grid, (int)Math.Ceiling(growth * coarse.Steps), growth < 2 ? 2 : RunsAhead);
            double change = fine.DistanceTo(coarse), largest = fine.Field.Max(samples => samples.Max(sample => sample.Magnitude));

            // The gain is how much closer the finer run is to the truth than to the coarser. Half of the convergence seen so far is trusted.
            order = lastChange > 0 && change > 0 ? Math.Log(lastChange / change) / Math.Log(lastGrowth) : order;
            double gain = Math.Clamp(Math.Pow(growth, order) / 2, growth - 1, Math.Max(growth - 1, Math.Pow(growth, TrustedOrder) - 1));
            double error = change / (order > 1 ? gain : Math.Min(1, gain));
            double rounding = RoundingOfStep * fine.Steps * Sections * largest;
            bool isDone = !(error > target / 2) || change < rounding;
            if (NeedsFinerGrid(fine, isDone ? 0 : error))
            {
                grid = grid.WithDensity(Math.Min(MaxDensity, Refinement * grid.Length / grid.Period));
                (coarse, lastChange, best.Change) = (Solve(grid, coarse.Steps, RunsAhead), 0, double.PositiveInfinity);
                continue;
            }

            // Rounding grows with the steps. Once it has outweighed their error over several runs, more of them only do harm.
            best = change < best.Change ? (coarse, change) : best;
            if (!isDone && fine.Steps >= StalledGrowth * best.Run.Steps && best.Change < MostRounding * best.Run.Steps * Sections * largest)
            {
                return (best.Run, 2 * best.Change, false);
            }

            // The finer run's likely error says how many steps are still missing.
            double likely = change / Math.Pow(growth, Math.Clamp(order, 0, 6));
            (lastChange, lastGrowth) = (change, growth);
            growth = order > 3 ? Math.Clamp(Math.Pow(4 * likely / target, 1 / TrustedOrder), LeastGrowth, MostGrowth) : 2;
            double room = (double)MostSteps(grid) / fine.Steps;
            growth = Math.Min(growth, room);

            // Runs that have nothing in common are not worth the last and longest ones, unless those could still meet the tolerance.
            bool isHopeless = change > peak / 4 && change > target * Math.Pow(room, 6) && room < HopelessRoom;
            if (isDone || isHopeless || growth < LeastGrowth)
            {
                return (fine, Math.Max(error, rounding), !isDone);
            }

            coarse = fine;
        }
    }

    /// <summary>Steps that are too long shed waves of all frequencies, so only what is above their error counts.</summary>
    private bool NeedsFinerGrid(PropagationRun run, double stepError)
    {
        WorkingGrid grid = run.Grid;
        double flaws = grid.Density <= 1 ? cut : cut + rough;
        return run.Aliased > Math.Max(Math.Max(target / 4, flaws), stepError) && grid.Density < MaxDensity && 2L * grid.Length <= MaxLength;
    }

    private PropagationRun Widen(PropagationRun run)
    {
        const double LeastGrowth = 1.5, MostGrowth = 8;
        double level = Math.Max(target / 4, cut + rough);
        for (double padding = FirstPadding; run.Wrapped > level && padding < MaxPadding;)
        {
            // The front has crossed half the window and a quarter of the padding in a share of the way, and keeps its speed as it fades.
            double reached = 0.5 + (padding - 1) / 4, needed = 1 + 4 * (reached / run.ShareUntil(level) - 0.5);
            double affordable = Math.Min(MaxLength, 4 * MaxWork / (Sections * run.Steps)) * padding / run.Grid.Length;
            double next = Math.Min(Math.Clamp(needed, LeastGrowth * padding, MostGrowth * padding), Math.Min(MaxPadding, affordable));
            if (next < 1.2 * padding)
            {
                break;
            }

            (run, padding) = (Solve(run.Grid.WithPadding(next), run.Steps, 0.1), next);
        }

        return run;
    }

    /// <summary>One run. The progress assumes that some number of runs like it will follow.</summary>
    private PropagationRun Solve(WorkingGrid grid, int steps, double runsAhead, RandomStream? noise = null)
    {
        steps = fiber.WholeSteps(steps);
        double work = (double)steps * grid.Length, before = workDone;
        workDone += work;
        void Report(double share)
        {
            shareShown = Math.Max(shareShown, (before + share * work) / (workDone + runsAhead * work));
            options.Progress?.Invoke(shareShown, $"{steps * Sections} steps on {grid.Length} points");
        }

        return new PropagationRun(grid, steps, gap).Solve(signal, fiber, distance, noise, Report, options.Cancellation);
    }
}
