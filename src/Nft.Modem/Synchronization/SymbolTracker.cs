using Nft.Vectors;

namespace Nft.Modem.Synchronization;

/// <summary>
/// Follows phase and delay outward from a preamble, through its pilot frames and then from its own decisions. Both only multiply
/// each symbol by a factor, in the nonlinear spectrum as in the linear one, so they are removed after the transform.
/// </summary>
/// <param name="carriers">The constellation of each symbol.</param>
/// <param name="delayResponse">The change in each symbol's logarithm per unit of delay. Symbols past its end carry no phase and are left alone.</param>
internal sealed class SymbolTracker(IReadOnlyList<Constellation> carriers, Complex[] delayResponse)
{
    /// <summary>The lasers' wander is chosen from this many frames.</summary>
    private const int CalibrationFrames = 400;

    /// <summary>The variances of the phase's step from frame to frame that are tried.</summary>
    private static readonly double[] Wanders = [1e-6, 1e-5, 1e-4, 5e-4, 2e-3, 6e-3, 2e-2, 6e-2];

    private readonly FrameJudge judge = new(carriers, delayResponse);
    private readonly int size = carriers.Count;

    /// <summary>The square of the delay that turns a typical symbol by a radian.</summary>
    private readonly double delayUnit = delayResponse.Any(response => response != 0) ? 1 / delayResponse.Average(response => response.Norm()) : 1;
    private readonly double[] costs = new double[Wanders.Length];
    private readonly List<(Ramp Phase, Ramp Delay)> path = [];
    private double wander = 2e-3;
    private int calibrated;

    /// <summary>Learns each carrier's gain from pilot frames that <see cref="Track"/> has corrected.</summary>
    public void LearnGains(ReadOnlySpan<Complex> symbols, ReadOnlySpan<Complex> pilots)
    {
        for (int first = 0; first < symbols.Length; first += size)
        {
            judge.LearnGains(symbols[first..], pilots[first..]);
        }
    }

    /// <summary>Corrects frames in place, and returns the delay at the last of them.</summary>
    /// <param name="symbols">Frame after frame, from the preamble outward.</param>
    /// <param name="pilots">What was sent in the first frames.</param>
    /// <param name="driftError">The standard deviation of the delay's change per frame.</param>
    public double Track(Span<Complex> symbols, ReadOnlySpan<Complex> pilots, double driftError)
    {
        if (delayResponse.Length == 0 || symbols.IsEmpty)
        {
            return 0;
        }

        if (calibrated < CalibrationFrames)
        {
            Calibrate(symbols[..Math.Min(symbols.Length, CalibrationFrames * size)], pilots, driftError);
        }

        Follow(symbols, pilots, driftError, wander);
        Review(symbols, pilots, correct: true);
        return path[^1].Delay.Value;
    }

    private void Calibrate(Span<Complex> symbols, ReadOnlySpan<Complex> pilots, double driftError)
    {
        // The pilots give the noise first, since decisions would misjudge it from a wrong start.
        for (int round = 0; round < 4 && calibrated == 0; round++)
        {
            Span<Complex> part = round < 3 ? symbols[..Math.Min(symbols.Length, pilots.Length)] : symbols;
            Follow(part, pilots, driftError, wander);
            Review(part, pilots, correct: false);
        }

        for (int i = 0; i < Wanders.Length; i++)
        {
            costs[i] += Follow(symbols, pilots, driftError, Wanders[i]);
        }

        wander = Wanders[Array.IndexOf(costs, costs.Min())];
        calibrated += symbols.Length / size;
    }

    private ReadOnlySpan<Complex> Known(ReadOnlySpan<Complex> pilots, int frame) => frame * size < pilots.Length ? pilots.Slice(frame * size, size) : default;

    /// <summary>Filters forward into <see cref="path"/>, and returns the negative logarithm of the frames' likelihood.</summary>
    private double Follow(ReadOnlySpan<Complex> symbols, ReadOnlySpan<Complex> pilots, double driftError, double phaseWander)
    {
        // The Kerr effect turns frames and preamble differently, so the phase is taken afresh from the first pilots.
        judge.Load(symbols, 0);
        Ramp phase = new(judge.Judge(pilots, 0).Turn, 0.1, 1e-5 + phaseWander / 4, phaseWander);
        Ramp delay = new(0, 1e-3 * delayUnit, driftError * driftError, 1e-6 * delayUnit);
        double cost = 0;
        path.Clear();
        for (int frame = 0; frame * size < symbols.Length; frame++)
        {
            ReadOnlySpan<Complex> known = Known(pilots, frame);
            (phase, delay) = (phase.Next(), delay.Next());
            judge.Load(symbols[(frame * size)..], delay.Value);
            double efficiency = known.IsEmpty ? judge.Efficiency : 1, guess = known.IsEmpty ? Search(phase) : phase.Value;
            Verdict verdict = judge.Judge(known, guess);

            // A guess that is far off spoils the decisions, so they are made again from a better one.
            for (int round = 0; round < 3; round++)
            {
                double better = phase.Given(guess + verdict.Turn, verdict.TurnPrecision).Value;
                if (Math.Abs(better - guess) < 0.01)
                {
                    break;
                }

                (guess, verdict) = (better, judge.Judge(known, better));
            }

            double precision = efficiency * verdict.TurnPrecision, pull = verdict.Turn * verdict.TurnPrecision - (guess - phase.Value) / phase.Variance;
            Ramp updated = phase.Given(guess + verdict.Turn / efficiency, precision);
            double surprise = Math.Pow(guess - phase.Value, 2) / phase.Variance - pull * pull * updated.Variance;
            cost += verdict.Cost + (surprise + Math.Log(1 + phase.Variance * precision)) / 2;
            (phase, delay) = (updated, delay.Given(delay.Value + verdict.Delay / efficiency, efficiency * verdict.DelayPrecision));
            path.Add((phase, delay));
        }

        return cost;
    }

    /// <summary>Smooths the path backward, learns the noise along it, and corrects the frames if asked.</summary>
    private void Review(Span<Complex> symbols, ReadOnlySpan<Complex> pilots, bool correct)
    {
        for (int frame = path.Count - 2; frame >= 0; frame--)
        {
            path[frame] = (path[frame].Phase.Before(path[frame + 1].Phase), path[frame].Delay.Before(path[frame + 1].Delay));
        }

        for (int frame = 0; frame < path.Count; frame++)
        {
            ReadOnlySpan<Complex> known = Known(pilots, frame);
            judge.Load(symbols[(frame * size)..], path[frame].Delay.Value);
            judge.Judge(known, path[frame].Phase.Value);
            if (correct)
            {
                judge.Correct(path[frame].Phase, symbols[(frame * size)..]);
            }

            judge.Learn(decided: known.IsEmpty);
        }
    }

    /// <summary>Where the phase may have jumped too far for decisions to pull it back, tries starts on either side.</summary>
    private double Search(Ramp phase)
    {
        const double Stride = 0.15;
        int trials = (int)(Math.Min(2.5 * Math.Sqrt(phase.Variance), Math.PI / 4) / Stride);
        var (best, least) = (0.0, double.PositiveInfinity);
        for (int trial = -trials; trial <= trials && trials > 0; trial++)
        {
            double jump = trial * Stride, cost = judge.Judge([], phase.Value + jump).Cost + jump * jump / (2 * phase.Variance);
            (best, least) = cost < least ? (jump, cost) : (best, least);
        }

        return phase.Value + best;
    }
}
