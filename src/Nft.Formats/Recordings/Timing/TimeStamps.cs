using System.Globalization;

namespace Nft.Pipeline.Recordings.Timing;

/// <summary>
/// Checks in one pass that time stamps are an even grid that was merely rounded, and recovers that grid.
/// A stamp may miss by its own rounding and a little more; a dropped or repeated row may not.
/// </summary>
internal sealed class TimeStamps
{
    private const double DoubleNoise = 1e-15;

    // Instruments compute times in single precision, a few roundings deep, and arrays have often been through text with seven digits.
    private const double SingleNoise = 1e-6;
    private const double LargestJitter = 0.05;
    private const double Jump = 0.45;

    // Two pairs may be a coincidence of rounding.
    private const int FewestPaired = 6;

    private LineBundle? exact;
    private LineBundle? tolerant;
    private double first, last, lastStep, firstResolution;
    private bool allSingle = true;
    private long changes, secondPlace, lastPlace, jumpPlace = -1;
    private double jumpFrom, jumpTo;
    private string problem = "";
    private bool isPaired = true, hasFailed;
    private double previous;

    /// <summary>The stamps taken so far.</summary>
    public long Taken { get; private set; }

    /// <summary>Whether each time has come exactly twice, as with the minima and maxima of peak detection.</summary>
    public bool ArePairs => isPaired && Taken >= FewestPaired;

    /// <summary>The stamps that fit the grid.</summary>
    private long Count { get; set; }

    /// <summary>Takes the next stamp, and tells whether the grid can still be even.</summary>
    /// <param name="time">The stamp.</param>
    /// <param name="resolution">The value of its last digit; 0 for a binary number.</param>
    /// <param name="place">Its line or index.</param>
    public bool Add(double time, double resolution, long place)
    {
        isPaired = isPaired && (Taken == 0 || (Taken % 2 == 1 ? time == previous : time > previous));
        secondPlace = Taken == 1 ? place : secondPlace;
        (previous, Taken) = (time, Taken + 1);
        hasFailed = hasFailed || !Fit(time, resolution, place);
        return !hasFailed || isPaired;
    }

    /// <summary>The grid of at least two stamps, divided by <paramref name="perSecond"/>; null if it has a gap.</summary>
    public TimeAxis? Finish(double perSecond)
    {
        if (hasFailed || ArePairs)
        {
            return null;
        }

        if (last == first)
        {
            problem = $"{lastPlace}: the time never advances";
            return null;
        }

        if (HasLoneJump)
        {
            Fail(jumpPlace, jumpFrom, jumpTo);
            return null;
        }

        LineBundle bundle = exact!.IsEmpty ? tolerant! : exact;
        double step = (last - first) / (Count - 1);
        bool endsFit = bundle.Contains(0, step)
            || Math.Abs(bundle.Offset) + Math.Abs(bundle.Slope - step) * Count <= 16 * DoubleNoise * (Math.Abs(first) + Math.Abs(last));
        TimeAxis axis = endsFit ? TimeAxis.FromEnds(first, last, Count) : Simplest(bundle);
        return new TimeAxis(axis.First / perSecond, axis.Last / perSecond, axis.Step / perSecond, Count);
    }

    /// <summary>What is wrong, once <see cref="Add"/> or <see cref="Finish"/> has failed; the stamp's place follows the prefix.</summary>
    public InvalidInputException Error(string prefix) => new((ArePairs
        ? FormattableString.Invariant($"{prefix} {secondPlace}: each time stands twice, so these are pairs of minimum and maximum, at {(Taken + 1) / 2} times ")
            + FormattableString.Invariant($"{(previous - first) / ((Taken - 1) / 2):G4} apart. {Acquisition.MinMaxAdvice}")
        : $"{prefix} {problem}. Restore missing samples or resample evenly.") + " If only the stamps are wrong, give --sample-rate.");

    private bool Fit(double time, double resolution, long place)
    {
        allSingle = allSingle && Math.Abs((float)time - time) <= resolution / 2 + DoubleNoise * Math.Abs(time);
        if (Count == 0)
        {
            (first, last, firstResolution, Count) = (time, time, resolution, 1);
            return true;
        }

        double step = time - last, elapsed = time - first, size = Math.Abs(Math.Abs(time) > Math.Abs(first) ? time : first);
        double rounding = DoubleNoise * size + (allSingle ? 6e-8 * Math.Abs(time) : 0);
        double jitter = SingleNoise * size + resolution, most = LargestJitter * elapsed / Count;
        jitter = jitter < most ? jitter : most;
        if (step < 0)
        {
            return Fail(place, last, time);
        }

        if (Count == 1)
        {
            exact = new LineBundle(firstResolution / 2 + rounding, elapsed, resolution / 2 + rounding);
            tolerant = new LineBundle(firstResolution / 2 + rounding + jitter, elapsed, resolution / 2 + rounding + jitter);
        }
        else
        {
            exact!.Add(Count, elapsed, resolution / 2 + rounding);
            tolerant!.Add(Count, elapsed, resolution / 2 + rounding + jitter);
            double change = Math.Abs(step - lastStep);
            changes += change > 0.01 * lastStep ? 1 : 0;
            if (jumpPlace < 0 && change > Jump * lastStep)
            {
                (jumpPlace, jumpFrom, jumpTo) = (place, last, time);
            }

            if (tolerant.IsEmpty)
            {
                return Fail(place, last, time);
            }
        }

        (last, lastStep, lastPlace) = (time, step, place);
        Count++;
        return true;
    }

    // In 0, 1, 2, 4, 5 the rounding could hide the gap; but rounding that coarse changes the step again and again.
    private bool HasLoneJump => jumpPlace >= 0 && changes <= Math.Max(6, Count / 50);

    private static double Round(double value, int digits) =>
        double.Parse(value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    // People choose round steps, rates or spans, so of the grids that fit the one with the fewest digits is the likeliest.
    private TimeAxis Simplest(LineBundle bundle)
    {
        double start = first + bundle.Offset, slope = bundle.Slope;
        for (int total = 2; total <= 16; total++)
        {
            for (int digits = 1; digits < total; digits++)
            {
                double[] steps = [Round(slope, digits), 1 / Round(1 / slope, digits), Round(slope * Count, digits) / Count];
                foreach (double step in steps)
                {
                    double[] starts = [Round(first, 1), Round(start, total - digits), Math.Round(2 * start / step) * step / 2];
                    foreach (double candidate in starts)
                    {
                        if (bundle.Contains(candidate - first, step))
                        {
                            return TimeAxis.FromStep(candidate, step, Count);
                        }
                    }
                }
            }
        }

        return TimeAxis.FromStep(start, slope, Count);
    }

    private bool Fail(long place, double from, double to)
    {
        (place, from, to) = HasLoneJump && to >= from ? (jumpPlace, jumpFrom, jumpTo) : (place, from, to);
        problem = to <= from
            ? FormattableString.Invariant($"{place}: the time must increase, but {to} follows {from}")
            : FormattableString.Invariant(
                $"{place}: the times are not evenly spaced: {to} follows {from}, while the usual step is {(last - first) / (Count - 1):G4}");
        return false;
    }
}
