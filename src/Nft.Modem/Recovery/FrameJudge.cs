using System.Runtime.CompilerServices;
using Nft.Fiber;
using Nft.Vectors;

namespace Nft.Modem.Recovery;

/// <summary>What a frame says about a trial phase and delay.</summary>
/// <param name="Cost">The negative logarithm of their likelihood.</param>
/// <param name="Turn">The phase that remains if the decisions are right.</param>
/// <param name="TurnPrecision">The inverse of its variance.</param>
/// <param name="Delay">The delay that remains if the decisions are right.</param>
/// <param name="DelayPrecision">The inverse of its variance.</param>
internal readonly record struct Verdict(double Cost, double Turn, double TurnPrecision, double Delay, double DelayPrecision);

/// <summary>
/// Compares a frame's symbols with its pilots, or by soft decisions with their constellations, and learns their noise.
/// The noise is taken as Student's t, since a nonlinear spectrum has wild symbols that would throw a Gaussian estimate off.
/// </summary>
internal sealed class FrameJudge(IReadOnlyList<Constellation> carriers, Complex[] delayResponse)
{
    /// <summary>The likelihood of an error e is (1 + |e|² / (Tails noise))^-(Tails + 1).</summary>
    private const double Tails = 4;

    /// <summary>Until it has a history of its own, a carrier leans on the mean of all as on this many frames.</summary>
    private const int Leaning = 16;

    /// <summary>The noise is an average over about this many frames.</summary>
    private const double Memory = 256;

    private readonly int count = delayResponse.Length;
    private readonly Complex[] aligned = new Complex[delayResponse.Length], pilotSums = new Complex[delayResponse.Length];
    private readonly Complex[] gains = [.. delayResponse.Select(_ => Complex.One)];
    private readonly double[] noise = [.. delayResponse.Select(_ => 0.02)], pilotEnergy = new double[delayResponse.Length];
    private readonly double[] errorEnergy = new double[delayResponse.Length];
    private readonly Share[] shares = new Share[delayResponse.Length];
    private readonly Complex[] neighbors = new Complex[Lattice.Neighbors];
    private double frames, squaredPulls, curvatures, precisions;

    /// <summary>
    /// How much of a pilot's information a symbol gives whose decision may be wrong. The pulls' variance and the likelihood's curvature
    /// both measure it if the noise is as assumed. Otherwise one falls short, and the tracker, which divides by this, would overshoot.
    /// </summary>
    public double Efficiency => precisions > 0 ? Math.Clamp(Math.Max(squaredPulls, curvatures) / precisions, 0.02, 1) : 1;

    /// <summary>Learns each carrier's gain from a tracked pilot frame, so that decisions hold ahead of an equalizer.</summary>
    public void LearnGains(ReadOnlySpan<Complex> frame, ReadOnlySpan<Complex> pilots)
    {
        for (int k = 0; k < count; k++)
        {
            pilotSums[k] += frame[k] * Complex.Conjugate(pilots[k]);
            pilotEnergy[k] += pilots[k].Norm();
            gains[k] = pilotSums[k] == 0 ? 1 : pilotSums[k] / pilotEnergy[k];
        }
    }

    /// <summary>Takes up a frame, less a delay.</summary>
    [MethodImpl(Simd.Hot)]
    public void Load(ReadOnlySpan<Complex> frame, double delay)
    {
        for (int k = 0; k < count; k++)
        {
            aligned[k] = frame[k] * Complex.Exp(-delay * delayResponse[k]) / gains[k];
        }
    }

    /// <summary>Judges the frame less a phase. <paramref name="known"/> is empty unless it is a pilot frame.</summary>
    [MethodImpl(Simd.Hot)]
    public Verdict Judge(ReadOnlySpan<Complex> known, double phase)
    {
        Complex back = Complex.FromPolarCoordinates(1, -phase), sum = 0;
        double cost = 0, turnPrecision = 0, delayPull = 0, delayPrecision = 0;
        for (int k = 0; k < count; k++)
        {
            Complex symbol = aligned[k] * back;
            shares[k] = new(0, 0, 0, noise[k]);
            if (symbol == 0 || !(symbol.Norm() < 1e6))
            {
                continue;
            }

            double scale = 1 / (Tails * noise[k]), likelihood = 0, weights = 0, energy = 0, re = 0, im = 0, squaredLeans = 0;
            foreach (Complex point in known.IsEmpty ? carriers[k].Around(symbol, neighbors) : known.Slice(k, 1))
            {
                double near = 1 / (1 + scale * (symbol - point).Norm()), chance = near * near * (near * near) * near, weight = chance * near;
                (likelihood, weights, energy) = (likelihood + chance, weights + weight, energy + weight * point.Norm());
                (re, im) = (re + weight * point.Real, im + weight * point.Imaginary);
                double lean = symbol.Imaginary * point.Real - symbol.Real * point.Imaginary;
                squaredLeans += weight * near * lean * lean;
            }

            double factor = 2 * (Tails + 1) * scale / likelihood, precision = factor * energy;
            Complex agreement = factor * symbol * new Complex(re, -im);
            double pull = agreement.Imaginary;
            double curvature = precision + pull * pull - (1 + 1 / (Tails + 1)) * factor * factor * likelihood * squaredLeans;
            shares[k] = new(pull, precision, curvature, (Tails + 1) * noise[k] * (1 - weights / likelihood))
            {
                Slope = factor * (new Complex(re, im) - weights * symbol),
            };
            (cost, sum, turnPrecision) = (cost - Math.Log(likelihood), sum + agreement, turnPrecision + precision);
            delayPull += ((agreement - precision) * Complex.Conjugate(delayResponse[k])).Real;
            delayPrecision += precision * delayResponse[k].Norm();
        }

        return new(cost, sum.Phase, turnPrecision, delayPrecision > 0 ? delayPull / delayPrecision : 0, delayPrecision);
    }

    /// <summary>
    /// For two polarizations whose symbols take turns: one pair of the frame last judged, times the adjoint of its log-likelihood's slope.
    /// Less the phase at which it was judged, this says which rotation remains.
    /// </summary>
    public Jones PullOnPair(int pair)
    {
        var (x, y) = (shares[2 * pair], shares[2 * pair + 1]);
        return x.Precision > 0 && y.Precision > 0 ? Jones.Outer(aligned[2 * pair], aligned[2 * pair + 1], x.Slope, y.Slope) : default;
    }

    /// <summary>Learns the noise from the frame last judged, and if it had no pilots, the efficiency.</summary>
    [MethodImpl(Simd.Hot)]
    public void Learn(bool decided)
    {
        const double Kept = 1 - 1 / Memory;
        double total = 0;
        frames = Kept * frames + 1;
        (squaredPulls, curvatures, precisions) = (Kept * squaredPulls, Kept * curvatures, Kept * precisions);
        for (int k = 0; k < count; k++)
        {
            total += errorEnergy[k] = Kept * errorEnergy[k] + shares[k].Error;
            if (decided)
            {
                squaredPulls += shares[k].Pull * shares[k].Pull;
                curvatures += shares[k].Curvature;
                precisions += shares[k].Precision;
            }
        }

        for (int k = 0; k < count; k++)
        {
            noise[k] = Math.Max((errorEnergy[k] + Leaning * total / (frames * count)) / (frames + Leaning), 1e-6);
        }
    }

    /// <summary>
    /// Writes the frame last judged, less its final phase. Each symbol gets the phase that all the others imply:
    /// one fitted to its own noise would flatter the EVM, badly so with few symbols in a frame.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Correct(DriftFilter phase, Span<Complex> frame)
    {
        double efficiency = Efficiency;
        for (int k = 0; k < count; k++)
        {
            double others = Math.Max(1 / phase.Variance - efficiency * shares[k].Precision, 1 / (phase.Variance + phase.Wander));
            frame[k] = aligned[k] * gains[k] * Complex.FromPolarCoordinates(1, shares[k].Pull / others - phase.Value);
        }
    }

    /// <summary>What one symbol says about the phase.</summary>
    /// <param name="Pull">The slope of its log-likelihood.</param>
    /// <param name="Precision">The curvature that the log-likelihood would have if the symbol were known.</param>
    /// <param name="Curvature">The curvature that it has.</param>
    /// <param name="Error">Its estimate of the noise.</param>
    private readonly record struct Share(double Pull, double Precision, double Curvature, double Error)
    {
        /// <summary>The gradient of its log-likelihood in the complex plane.</summary>
        public Complex Slope { get; init; }
    }
}
