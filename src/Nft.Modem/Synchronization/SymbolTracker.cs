using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Modem.Synchronization;

/// <summary>
/// Follows phase and delay outward from a preamble, through its pilot frames and then from its own decisions. Both only multiply
/// each symbol by a factor, in the nonlinear spectrum as in the linear one, so they are removed after the transform.
/// </summary>
/// <param name="carriers">The constellation of each symbol.</param>
/// <param name="delayResponse">For each symbol, the change in its logarithm per unit of delay.</param>
/// <param name="hasPhase">How many symbols, from the first, carry a phase. The rest are left alone.</param>
internal sealed class SymbolTracker(IReadOnlyList<Constellation> carriers, Complex[] delayResponse, int hasPhase)
{
    /// <summary>The lasers' wander is chosen from this many frames.</summary>
    private const int CalibrationFrames = 400;

    /// <summary>A symbol's error counts for at most this many times the noise.</summary>
    private const double Outlier = 9;

    /// <summary>The variances of the phase's step from frame to frame that are tried.</summary>
    private static readonly double[] Wanders = [1e-6, 1e-5, 1e-4, 5e-4, 2e-3, 6e-3, 2e-2, 6e-2];

    private readonly double delayUnit = 1 / Math.Max(delayResponse.Average(response => response.Norm()), 1e-30);
    private readonly double[] costs = new double[Wanders.Length], errorEnergy = new double[hasPhase], pilotEnergy = new double[hasPhase];
    private readonly double[] noise = [.. Enumerable.Repeat(0.01, hasPhase)], weights = new double[hasPhase];
    private readonly Complex[] gains = [.. Enumerable.Repeat(Complex.One, hasPhase)], pilotSums = new Complex[hasPhase];
    private readonly Complex[] aligned = new Complex[hasPhase], expected = new Complex[hasPhase];
    private long noiseFrames;
    private int calibrated;

    /// <summary>The variance of the phase's step from frame to frame that fits best so far.</summary>
    public double Wander { get; private set; } = 2e-3;

    /// <summary>Learns each carrier's gain from tracked pilot frames, so that decisions hold ahead of an equalizer.</summary>
    public void LearnGains(ReadOnlySpan<Complex> symbols, ReadOnlySpan<Complex> pilots)
    {
        for (int i = 0; i < symbols.Length; i++)
        {
            if (i % carriers.Count is var k && k < hasPhase)
            {
                pilotSums[k] += symbols[i] * Complex.Conjugate(pilots[i]);
                pilotEnergy[k] += pilots[i].Norm();
                gains[k] = pilotSums[k] == 0 ? 1 : pilotSums[k] / pilotEnergy[k];
            }
        }
    }

    /// <summary>Corrects frames in place, and returns the delay at the last of them.</summary>
    /// <param name="symbols">Frame after frame, from the preamble outward.</param>
    /// <param name="pilots">What was sent in the first frames.</param>
    /// <param name="driftError">The standard deviation of the delay's change per frame.</param>
    public double Track(Span<Complex> symbols, ReadOnlySpan<Complex> pilots, double driftError)
    {
        if (hasPhase == 0 || symbols.IsEmpty)
        {
            return 0;
        }

        if (calibrated < CalibrationFrames)
        {
            Span<Complex> sample = symbols[..Math.Min(symbols.Length, CalibrationFrames * carriers.Count)];
            calibrated += sample.Length / carriers.Count;
            Follow(sample, pilots, driftError, Wander, Pass.MeasureNoise);
            for (int i = 0; i < Wanders.Length; i++)
            {
                costs[i] += Follow(sample, pilots, driftError, Wanders[i], Pass.Try).Cost;
            }

            Wander = Wanders[Array.IndexOf(costs, costs.Min())];
        }

        return Follow(symbols, pilots, driftError, Wander, Pass.Correct).Delay;
    }

    /// <summary>One pass over the frames. The cost is the negative logarithm of their likelihood.</summary>
    [MethodImpl(Simd.Hot)]
    private (double Cost, double Delay) Follow(Span<Complex> symbols, ReadOnlySpan<Complex> pilots, double driftError, double wander, Pass pass)
    {
        int size = carriers.Count;
        Complex start = 0;
        for (int k = 0; k < hasPhase; k++)
        {
            start += symbols[k] * Complex.Conjugate(pilots[k] * gains[k]);
        }

        // The Kerr effect turns frames and preamble differently, so the phase is taken afresh from the first pilots.
        Ramp phase = new(start.Phase, 0.1, 1e-4 + wander / 4, wander), delay = new(0, 1e-3 * delayUnit, driftError * driftError, 1e-6 * delayUnit);
        double cost = 0;
        for (int first = 0; first < symbols.Length; first += size)
        {
            Span<Complex> frame = symbols.Slice(first, hasPhase);
            ReadOnlySpan<Complex> known = first < pilots.Length ? pilots.Slice(first, hasPhase) : default;
            phase.Predict();
            delay.Predict();
            Align(frame, delay.Value);
            double guess = known.IsEmpty ? Search(phase) : phase.Value;
            Comparison seen = Compare(known, guess);
            guess = Likeliest(phase, guess + seen.Turn, seen.TurnPrecision);
            seen = Compare(known, guess);
            cost += seen.Cost + (Math.Pow(guess - phase.Value, 2) / phase.Variance + Math.Log(1 + phase.Variance * seen.TurnPrecision)) / 2;
            phase.Update(guess + seen.Turn - phase.Value, seen.TurnPrecision);
            delay.Update(seen.Delay, seen.DelayPrecision);
            if (pass != Pass.Try)
            {
                Align(frame, delay.Value);
                Finish(phase, pass == Pass.Correct ? frame : default);
            }
        }

        return (cost, delay.Value);
    }

    private static double Likeliest(Ramp prior, double measured, double precision) =>
        double.Lerp(prior.Value, measured, prior.Variance * precision / (1 + prior.Variance * precision));

    [MethodImpl(Simd.Hot)]
    private void Align(ReadOnlySpan<Complex> frame, double delay)
    {
        for (int k = 0; k < frame.Length; k++)
        {
            aligned[k] = frame[k] * Complex.Exp(-delay * delayResponse[k]);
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
            double jump = trial * Stride, cost = Compare([], phase.Value + jump).Cost + jump * jump / (2 * phase.Variance);
            (best, least) = cost < least ? (jump, cost) : (best, least);
        }

        return phase.Value + best;
    }

    /// <summary>Compares the aligned symbols, less a phase, with the pilots or else with the nearest points.</summary>
    [MethodImpl(Simd.Hot)]
    private Comparison Compare(ReadOnlySpan<Complex> known, double phase)
    {
        Complex back = Complex.FromPolarCoordinates(1, -phase), sum = 0;
        double cost = 0, turnPrecision = 0, pull = 0, delayPrecision = 0;
        for (int k = 0; k < aligned.Length; k++)
        {
            Complex symbol = aligned[k] * back, gain = gains[k];
            expected[k] = gain * (known.IsEmpty ? carriers[k].Points[carriers[k].Decide(gain == 1 ? symbol : symbol / gain)] : known[k]);
            Complex error = symbol - expected[k], change = delayResponse[k] * expected[k];
            double ratio = error.Norm() / noise[k], weight = weights[k] = symbol == 0 ? 0 : 2 / (noise[k] * Math.Max(1, ratio / Outlier));
            cost += ratio <= Outlier ? ratio : Outlier * (1 + Math.Log(Math.Min(ratio / Outlier, 1e30)));
            sum += weight * symbol * Complex.Conjugate(expected[k]);
            turnPrecision += weight * expected[k].Norm();
            pull += weight * (error * Complex.Conjugate(change)).Real;
            delayPrecision += weight * change.Norm();
        }

        return new(cost, sum.Phase, turnPrecision, delayPrecision > 0 ? pull / delayPrecision : 0, delayPrecision);
    }

    /// <summary>
    /// Removes the phase and updates the noise. Each symbol gets the phase that the others imply: one fitted to its own noise
    /// would flatter the EVM, badly so with few symbols in a frame.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Finish(Ramp phase, Span<Complex> corrected)
    {
        Complex back = Complex.FromPolarCoordinates(1, -phase.Value);
        double total = 0;
        for (int k = 0; k < aligned.Length; k++)
        {
            Complex symbol = aligned[k] * back;
            double others = Math.Max(1 / phase.Variance - weights[k] * expected[k].Norm(), 1);
            symbol *= Complex.FromPolarCoordinates(1, weights[k] * (symbol * Complex.Conjugate(expected[k])).Imaginary / others);
            total += errorEnergy[k] += Math.Min((symbol - expected[k]).Norm(), 1);
            if (!corrected.IsEmpty)
            {
                corrected[k] = symbol;
            }
        }

        // Until it has a history of its own, a carrier leans on the mean of all.
        const int Leaning = 8;
        double mean = total / (++noiseFrames * aligned.Length);
        for (int k = 0; k < aligned.Length; k++)
        {
            noise[k] = Math.Max((errorEnergy[k] + Leaning * mean) / (noiseFrames + Leaning), 1e-10);
        }
    }

    private enum Pass
    {
        MeasureNoise,
        Try,
        Correct,
    }

    /// <summary>The phase and the delay that a frame's errors suggest, each with the inverse of its variance.</summary>
    private readonly record struct Comparison(double Cost, double Turn, double TurnPrecision, double Delay, double DelayPrecision);
}
