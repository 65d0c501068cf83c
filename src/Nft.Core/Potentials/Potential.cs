using Nft.Vectors;

namespace Nft.Potentials;

/// <summary>
/// A signal as the scattering problem sees it: smooth between breakpoints, zero outside, and known at any time.
/// Times count from <see cref="Origin"/>, so a pulse far from t = 0 loses no digits, and in a <see cref="TimeUnit"/> of its own, so
/// that no scale overflows.
/// </summary>
internal abstract unsafe class Potential
{
    /// <summary>Low enough to take in a weak pulse beside a strong one, and high enough to leave out long faint tails.</summary>
    protected const double BulkShare = 1e-3;

    /// <summary>1 or 2. For two, |q| is the length of the vector.</summary>
    public int Polarizations { get; protected init; } = 1;

    /// <summary>The caller's time in one unit of this potential's. It is a power of two, so converting is exact. q and λ scale as its inverse.</summary>
    public double TimeUnit { get; protected init; } = 1;

    /// <summary>The time from the caller's t = 0 to this potential's.</summary>
    public double Origin { get; protected init; }

    /// <summary>Increasing times that start and end the support and mark its jumps and kinks.</summary>
    public double[] Breakpoints { get; protected init; } = [];

    public Interval Support => new(Breakpoints[0], Breakpoints[^1]);

    /// <summary>The times outside which |q| stays below <see cref="BulkShare"/> of its peak.</summary>
    public Interval Bulk { get; protected init; }

    /// <summary>max |q|.</summary>
    public double Peak { get; protected init; }

    /// <summary>∫|q| dt.</summary>
    public double Area { get; protected init; }

    /// <summary>∫|q|² dt.</summary>
    public double Energy { get; protected init; }

    /// <summary>The larger |q| at the two ends of the window.</summary>
    public double Edge { get; protected init; }

    /// <summary>The length of the window, with any negligible tails that the support leaves out.</summary>
    public double Window { get; protected init; }

    /// <summary>A bound on the error in a and b, at any ξ, that comes from not knowing q between its samples.</summary>
    public double SamplingError { get; protected init; }

    /// <summary>The error in a and b from leaving out the tails.</summary>
    public double TrimmingError { get; protected init; }

    /// <summary>About how much of ∫|q| dt the window has cut off.</summary>
    public double CutArea { get; protected init; }

    public LinearSpectrum Linear { get; protected init; } = null!;

    /// <summary>Fills <paramref name="values"/> with q, or its first component, at as many times inside the support.</summary>
    public abstract void Sample(double* times, ComplexBuffer values);

    /// <summary>The same for the second polarization.</summary>
    public virtual void SampleSecond(double* times, ComplexBuffer values) => values.Clear();

    /// <summary>Names what is wrong with the signal itself, given its sampling's error in the result, and the share of a cut that shows there.</summary>
    public void Report(Findings findings, double samplingError, double cutGain = 1)
    {
        findings.Add(samplingError, WarningCause.Undersampled,
            "The signal is undersampled: its spectrum reaches the Nyquist frequency, through noise, a jump or too few samples, so the samples do "
            + "not fix it between them. Sample faster, or filter it.");
        if (cutGain * CutArea > findings.Tolerance && Edge > 1e-15 * Peak)
        {
            findings.Warn(WarningCause.Truncated,
                $"The signal is cut off by its window: |q| is still {Edge / TimeUnit:0.#e0} at an end.",
                "The result is that of a signal that is zero outside; widen the window if it is not.");
        }
    }

    /// <summary>
    /// The time over which a solution turns once, for λ over a band of real parts and up to a height. Weak content far out in
    /// the spectrum counts for less, since it need not be integrated to as many digits.
    /// </summary>
    public virtual double ShortestPeriod(Interval band, double height, double tolerance)
    {
        double strong = band.FarthestFrom(Linear.Band(3e-3 * Linear.Peak));
        double weak = band.FarthestFrom(Linear.Band(Math.Max(tolerance, 1e-14 * Linear.Peak)));
        return Math.PI / Math.Max(Math.Sqrt(strong * strong + height * height + Peak * Peak), weak / 2);
    }

    /// <summary>The unit in which a window is 32 to 64 long.</summary>
    protected static double UnitFor(double window) => Math.ScaleB(1, Math.Clamp(Math.ILogB(window), -1000, 1000) - 5);
}
