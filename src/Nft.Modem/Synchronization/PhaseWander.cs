namespace Nft.Modem.Synchronization;

/// <summary>The carrier's phase through a preamble, in radians against time from its center.</summary>
internal sealed class PhaseWander
{
    private readonly double[] times, phases;

    private PhaseWander(double[] times, double[] phases, double middle, double slope) =>
        (this.times, this.phases, Middle, Slope) = (times, phases, middle, slope);

    /// <summary>The best straight line's value at time 0.</summary>
    public double Middle { get; }

    /// <summary>The best straight line's slope.</summary>
    public double Slope { get; }

    /// <summary>From evenly spaced pieces: the time of each, its correlation with the reference, and the reference's energy in it.</summary>
    public static PhaseWander Measure((double Time, Complex Correlation, double Energy)[] pieces)
    {
        // Pieces in the guards hold no phase.
        double least = 0.3 * pieces.Max(piece => piece.Energy);
        var lit = pieces.Where(piece => piece.Energy >= least).ToArray();
        double[] times = [.. lit.Select(piece => piece.Time)], phases = new double[lit.Length];
        phases[0] = lit[0].Correlation.Phase;
        for (int i = 1; i < lit.Length; i++)
        {
            phases[i] = phases[i - 1] + (lit[i].Correlation * Complex.Conjugate(lit[i - 1].Correlation)).Phase;
        }

        var (middle, slope) = lit.Length > 1 ? MathNet.Numerics.Fit.Line(times, phases) : (phases[0], 0);
        return new PhaseWander(times, phases, middle, slope);
    }

    /// <summary>The pieces' phases joined by straight lines, and continued at <see cref="Slope"/>.</summary>
    public double At(double time)
    {
        int next = Array.BinarySearch(times, time) is var found && found < 0 ? ~found : found;
        return next == 0 ? phases[0] + Slope * (time - times[0])
            : next == times.Length ? phases[^1] + Slope * (time - times[^1])
            : double.Lerp(phases[next - 1], phases[next], (time - times[next - 1]) / (times[next] - times[next - 1]));
    }
}
