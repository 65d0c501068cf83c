using Nft.Vectors;

namespace Nft.Modem.Recovery;

/// <summary>One frame as the tracker sees it.</summary>
/// <param name="Symbols">The estimates, which are corrected in place.</param>
/// <param name="Pilots">What was sent, if it is a pilot frame; otherwise null.</param>
internal readonly record struct TrackedFrame(Complex[] Symbols, Complex[]? Pilots);

/// <summary>
/// Follows phase and delay through pilot frames and then from its own decisions. Both only multiply each symbol by a factor,
/// in the nonlinear spectrum as in the linear one, so they are removed after the transform.
/// </summary>
/// <param name="carriers">The constellation of each symbol.</param>
/// <param name="delayResponse">The change in each symbol's logarithm per unit of delay. Symbols past its end carry no phase and are left alone.</param>
internal sealed class SymbolTracker(IReadOnlyList<Constellation> carriers, Complex[] delayResponse)
{
    /// <summary>The lasers' wander is chosen from this many frames.</summary>
    private const int CalibrationFrames = 400;

    /// <summary>The variance of a phase, and of its rate, that was read from the first pilots alone.</summary>
    private const double RoughVariance = 0.1;

    /// <summary>The variance of the phase's rate once a preamble has measured the frequency offset.</summary>
    private const double SettledRateVariance = 1e-5;

    /// <summary>The variances of the phase's step from frame to frame that are tried.</summary>
    private static readonly double[] Wanders = [1e-6, 1e-5, 1e-4, 5e-4, 2e-3, 6e-3, 2e-2, 6e-2];

    private readonly FrameJudge judge = new(carriers, delayResponse);
    private readonly SlipFinder slipFinder = new(carriers.Take(delayResponse.Length));

    /// <summary>The square of the delay that turns a typical symbol by a radian.</summary>
    private readonly double delayUnit = delayResponse.Any(response => response != 0) ? 1 / delayResponse.Average(response => response.Norm()) : 1;
    private readonly double[] costs = new double[Wanders.Length];
    private readonly List<(DriftFilter Phase, DriftFilter Delay)> path = [];

    /// <summary>Where <see cref="TrackOn"/> left the phase.</summary>
    private DriftFilter? carried;
    private double wander = 2e-3;
    private int calibrated;

    /// <summary>The filters before the first frame, for a given wander of the phase.</summary>
    private delegate (DriftFilter Phase, DriftFilter Delay) Start(double phaseWander);

    /// <summary>The slips that <see cref="TrackOn"/> has found and mended.</summary>
    public long Slips { get; private set; }

    /// <summary>Learns each carrier's gain from pilot frames that have been corrected.</summary>
    public void LearnGains(ReadOnlySpan<TrackedFrame> pilotFrames)
    {
        foreach (TrackedFrame frame in pilotFrames)
        {
            judge.LearnGains(frame.Symbols, frame.Pilots);
        }
    }

    /// <summary>Corrects frames that lead away from a preamble, and returns the delay at the last of them.</summary>
    /// <param name="frames">From the preamble outward, pilots first.</param>
    /// <param name="driftError">The standard deviation of the delay's change per frame.</param>
    /// <param name="followsRotation">Whether the symbols are those of two polarizations in turn, whose state may drift.</param>
    public double TrackOutward(TrackedFrame[] frames, double driftError, bool followsRotation = false)
    {
        if (delayResponse.Length == 0 || frames.Length == 0)
        {
            return 0;
        }

        // The Kerr effect turns frames and preamble differently, so the phase is taken afresh from the first pilots.
        Start start = phaseWander => (
            new(PilotPhase(frames[0]), RoughVariance, SettledRateVariance + phaseWander / 4, phaseWander), StartDelay(driftError));
        if (followsRotation)
        {
            LearnFirstNoise(frames[..LeadingPilots(frames)], start);
            Follow(frames, start(wander), new RotationTracker(delayResponse));
        }

        Calibrate(frames, start);
        Follow(frames, start(wander));
        Review(frames, correct: true);
        return path[^1].Delay.Value;
    }

    /// <summary>
    /// Corrects the next frames of an unbroken stream, whose first call begins with pilots. The frequency offset need not be known.
    /// Pilots at the end of <paramref name="frames"/> show whether the phase slipped before them.
    /// </summary>
    public void TrackOn(TrackedFrame[] frames)
    {
        if (delayResponse.Length == 0 || frames.Length == 0)
        {
            return;
        }

        DriftFilter first = carried ?? Acquire(frames);
        Start start = phaseWander => (first with { Wander = phaseWander }, StartDelay(0));
        Calibrate(frames, start);
        double slipped = MendSlips(frames, start(wander));
        Follow(frames, start(wander));
        carried = path[^1].Phase with { Value = path[^1].Phase.Value + slipped };
        Review(frames, correct: true);
    }

    private static int LeadingPilots(TrackedFrame[] frames) => frames.TakeWhile(frame => frame.Pilots is not null).Count();

    private DriftFilter StartDelay(double driftError) => new(0, 1e-3 * delayUnit, driftError * driftError, 1e-6 * delayUnit);

    private double PilotPhase(TrackedFrame frame)
    {
        judge.Load(frame.Symbols, 0);
        return judge.Judge(frame.Pilots, 0).Turn;
    }

    /// <summary>A phase and a rate, of up to half a turn a frame, from the leading pilots.</summary>
    private DriftFilter Acquire(TrackedFrame[] frames)
    {
        double[] phases = [.. frames[..Math.Max(LeadingPilots(frames), 1)].Select(PilotPhase)];
        Complex advance = 0;
        for (int frame = 1; frame < phases.Length; frame++)
        {
            advance += Complex.FromPolarCoordinates(1, phases[frame] - phases[frame - 1]);
        }

        return new DriftFilter(phases[0] - advance.Phase, RoughVariance, RoughVariance / phases.Length, wander) { Rate = advance.Phase };
    }

    /// <summary>The pilots give the noise first, since decisions would misjudge it from a wrong start.</summary>
    private void LearnFirstNoise(TrackedFrame[] pilots, Start start)
    {
        const int Rounds = 3;
        for (int round = 0; round < Rounds && calibrated == 0; round++)
        {
            Follow(pilots, start(wander));
            Review(pilots, correct: false);
        }
    }

    private void Calibrate(TrackedFrame[] frames, Start start)
    {
        if (calibrated >= CalibrationFrames)
        {
            return;
        }

        TrackedFrame[] sample = frames[..Math.Min(frames.Length, CalibrationFrames)];
        LearnFirstNoise(sample[..LeadingPilots(sample)], start);
        if (calibrated == 0)
        {
            Follow(sample, start(wander));
            Review(sample, correct: false);
        }

        for (int i = 0; i < Wanders.Length; i++)
        {
            costs[i] += Follow(sample, start(Wanders[i]));
        }

        wander = Wanders[Array.IndexOf(costs, costs.Min())];
        calibrated += sample.Length;
    }

    /// <summary>Turns the frames after each slip back, so that decisions and closing pilots agree. Returns the angle by which the last were turned.</summary>
    private double MendSlips(TrackedFrame[] frames, (DriftFilter Phase, DriftFilter Delay) start)
    {
        int closing = Array.FindLastIndex(frames, frame => frame.Pilots is null) + 1;
        if (closing == 0 || closing == frames.Length)
        {
            return 0;
        }

        Follow(frames.AsSpan(0, closing), start);
        List<Verdict> verdicts = [];
        DriftFilter expected = path[^1].Phase;
        foreach (TrackedFrame frame in frames.AsSpan(closing))
        {
            expected = expected.Next();
            judge.Load(frame.Symbols, 0);

            // Pilots that are far off count as wild and lose their weight, so their precision is taken where they fit.
            double turn = judge.Judge(frame.Pilots, expected.Value).Turn;
            verdicts.Add(judge.Judge(frame.Pilots, expected.Value + turn) with { Turn = turn });
        }

        double total = 0;
        foreach (var (place, angle) in slipFinder.Find([start.Phase, .. path.Select(step => step.Phase)], verdicts))
        {
            Complex back = Complex.FromPolarCoordinates(1, -angle);
            foreach (TrackedFrame frame in frames.AsSpan(place))
            {
                foreach (ref Complex symbol in frame.Symbols.AsSpan(0, delayResponse.Length))
                {
                    symbol *= back;
                }
            }

            total += angle;
            Slips++;
        }

        return total;
    }

    /// <summary>Filters forward into <see cref="path"/>, and returns the negative logarithm of the frames' likelihood.</summary>
    /// <remarks>With a <paramref name="rotation"/>, the frames' polarizations are also turned back, in place.</remarks>
    private double Follow(ReadOnlySpan<TrackedFrame> frames, (DriftFilter Phase, DriftFilter Delay) start, RotationTracker? rotation = null)
    {
        var (phase, delay) = start;
        double cost = 0;
        path.Clear();
        foreach (var (symbols, pilots) in frames)
        {
            (phase, delay) = (phase.Next(), delay.Next());
            rotation?.Undo(symbols);
            judge.Load(symbols, delay.Value);
            var (guess, verdict) = Settle(phase, pilots);
            double efficiency = pilots is null ? judge.Efficiency : 1;
            double precision = efficiency * verdict.TurnPrecision;
            DriftFilter updated = phase.Given(guess + verdict.Turn / efficiency, precision);
            if (rotation is not null)
            {
                rotation.Learn(judge, guess, precision);
                judge.Learn(decided: pilots is null);
            }

            double jump = guess - phase.Value;
            double pull = verdict.Turn * verdict.TurnPrecision - jump / phase.Variance;
            double surprise = jump * jump / phase.Variance - pull * pull * updated.Variance;
            cost += verdict.Cost + (surprise + Math.Log(1 + phase.Variance * precision)) / 2;

            phase = updated;
            delay = delay.Given(delay.Value + verdict.Delay / efficiency, efficiency * verdict.DelayPrecision);
            path.Add((phase, delay));
        }

        return cost;
    }

    /// <summary>The phase at which to judge the loaded frame, and its verdict. A guess that is far off spoils the decisions, so they are made again.</summary>
    private (double Guess, Verdict Verdict) Settle(DriftFilter phase, Complex[]? pilots)
    {
        const int MaxRounds = 4;
        const double CloseEnough = 0.01;
        double guess = pilots is null ? Search(phase) : phase.Value;
        Verdict verdict = judge.Judge(pilots, guess);
        for (int round = 0; round < MaxRounds; round++)
        {
            double better = phase.Given(guess + verdict.Turn, verdict.TurnPrecision).Value;
            if (Math.Abs(better - guess) < Math.Min(CloseEnough, 1 / Math.Sqrt(verdict.TurnPrecision)))
            {
                break;
            }

            guess = better;
            verdict = judge.Judge(pilots, guess);
        }

        return (guess, verdict);
    }

    /// <summary>Smooths the path backward, learns the noise along it, and corrects the frames if asked.</summary>
    private void Review(TrackedFrame[] frames, bool correct)
    {
        for (int frame = path.Count - 2; frame >= 0; frame--)
        {
            path[frame] = (path[frame].Phase.Before(path[frame + 1].Phase), path[frame].Delay.Before(path[frame + 1].Delay));
        }

        foreach (var ((symbols, pilots), (phase, delay)) in frames.Zip(path))
        {
            judge.Load(symbols, delay.Value);
            judge.Judge(pilots, phase.Value);
            if (correct)
            {
                judge.Correct(phase, symbols);
            }

            judge.Learn(decided: pilots is null);
        }
    }

    /// <summary>Where the phase may have jumped too far for decisions to pull it back, tries starts on either side.</summary>
    private double Search(DriftFilter phase)
    {
        const double Stride = 0.15;
        int trials = (int)(Math.Min(2.5 * Math.Sqrt(phase.Variance), Math.Min(slipFinder.SymmetryAngle / 2, Math.PI / 4)) / Stride);
        var (best, least) = (0.0, double.PositiveInfinity);
        for (int trial = -trials; trial <= trials && trials > 0; trial++)
        {
            double jump = trial * Stride;
            double cost = judge.Judge([], phase.Value + jump).Cost + jump * jump / (2 * phase.Variance);
            if (cost < least)
            {
                (best, least) = (jump, cost);
            }
        }

        return phase.Value + best;
    }
}
