using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Potentials;

/// <summary>
/// What a sampled spectrum's end says of the signal beyond it. That of a pulse goes on falling as it has, and folds back into the band.
/// White noise is part of the samples themselves, and only its last few modes are in doubt.
/// </summary>
internal sealed class Aliasing
{
    // Noise is flat to within this over the outer three tenths, and so much weaker than the signal's peak; what is stronger may be the signal.
    private const double Flatness = 2, Faintness = 5;

    // The share of the band over which the spectrum's end is looked at in time. One jump then lasts about as many samples as given.
    private const double EndZone = 0.12, SamplesOfJump = 7;

    // Noise lasts as long as this many jumps at least.
    private const double LeastEvents = 5;

    // A falling spectrum is in doubt over the stretch in which it falls by this much, up to a share of the band.
    private const double DoubtfulNepers = 0.4, WidestDoubt = 0.15;

    // The modes of noise that are in doubt, counted in those of the unpadded samples.
    private const double DoubtfulModes = 3;

    // Jumps and kinks give tails like a low power of ξ. One that is twice as steep as this is taken for a smooth pulse's, and exponential.
    private const double SteepestPowerLaw = 4;

    // An end that is this much below the extrapolated level has cancelled, and its modes then count up to so many times.
    private const double Cancelled = 3, MostCancellation = 4;

    private readonly double nyquist, level, exponent, doubtfulShare, cancellation;
    private readonly bool isNoise;

    /// <param name="samples">The samples.</param>
    /// <param name="modes">The Fourier coefficients of the samples and their extensions.</param>
    /// <param name="linear">Their moduli.</param>
    public Aliasing(ComplexBuffer samples, ComplexBuffer modes, LinearSpectrum linear)
    {
        nyquist = linear.Nyquist;
        var (outer, outerMean) = linear.Zone(0, 0.1);
        var (area, events) = EndInTime(modes, samples.Length);
        isNoise = events >= LeastEvents && linear.Zone(0.2, 0.3).Mean < Flatness * outerMean && Faintness * outerMean < linear.Peak
            && !HasQuietGaps(samples);

        // The two halves of a spectrum may cancel at its very end, so the level there is also extrapolated from farther in.
        double extrapolated = outer * Math.Min(1, outer / linear.Zone(0.1, 0.2).Largest), end = Math.Max(extrapolated, linear.Zone(0, 0.02).Largest);
        double last = modes[modes.Length / 2].Magnitude * Math.PI * modes.Length / (2 * nyquist);
        cancellation = isNoise || !(end > Cancelled * last) ? 1 : Math.Min(end / (Cancelled * last), MostCancellation);
        double nepersInTenth = isNoise || !(outer > end) ? 0 : Math.Log(outer / end);

        // What only the extensions hold cannot fold into the signal.
        level = double.IsNaN(end) ? 0 : Math.Max(0, Math.Min(end, area * Math.PI / (2 * nyquist)) - 2e-14 * linear.Peak);
        exponent = nepersInTenth / Math.Log(1 / 0.9);
        doubtfulShare = isNoise
            ? 2 * DoubtfulModes / samples.Length
            : Math.Max(2.0 / modes.Length, Math.Min(DoubtfulNepers / 10 / nepersInTenth, WidestDoubt));
    }

    /// <summary>The error in b from what folds onto any |ξ| up to a reach.</summary>
    public double ErrorAt(double reach)
    {
        const double Caution = 2;
        double source = Math.Max(1, 2 - reach / nyquist);
        double smoothness = Math.Clamp(exponent / SteepestPowerLaw - 1, 0, 1);
        double nepers = exponent * double.Lerp(Math.Log(source), source - 1, smoothness);
        return isNoise && source > 1 + doubtfulShare ? 0 : Caution * level * Math.Exp(-nepers);
    }

    /// <summary>Subtracts from <paramref name="target"/> the part of the modes that could as well lie beyond the Nyquist frequency.</summary>
    public void RemoveDoubtful(ComplexBuffer modes, ComplexBuffer target) => AddEnd(modes, doubtfulShare, -cancellation, target);

    /// <summary>Adds the modes under a bell around the Nyquist frequency, whose width is a share of that.</summary>
    private static void AddEnd(ComplexBuffer modes, double share, double weight, ComplexBuffer target)
    {
        const double Extent = 6;
        int middle = modes.Length / 2, reach = (int)Math.Min(middle - 1, Extent * share * middle);
        for (int k = -reach; k <= reach; k++)
        {
            double x = k / (share * middle);
            target[middle + k] += modes[middle + k] * (weight * Math.Exp(-x * x));
        }
    }

    /// <summary>The sum of the moduli of the spectrum's end over the samples, and the number of jumps that would last as long.</summary>
    private static (double Sum, double Events) EndInTime(ComplexBuffer modes, int count)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer end = scratch.Zeros(modes.Length);
        AddEnd(modes, EndZone, 1, end);
        Fft.Backward(end);
        double sum = 0, squares = 0, fourths = 0;
        foreach (double modulus in Elementwise.Moduli(scratch, end)[..count])
        {
            double square = modulus * modulus;
            (sum, squares, fourths) = (sum + modulus, squares + square, fourths + square * square);
        }

        return (sum, squares * squares / fourths / SamplesOfJump);
    }

    /// <summary>Whether the fourth differences come in short bursts, as between the jumps of a staircase. In noise they never pause.</summary>
    private static bool HasQuietGaps(ComplexBuffer q)
    {
        // Gaussian noise keeps between a third and a half of its energy when each difference is cut to the size of the one four samples on.
        const double LeastKept = 0.15;
        double Energy(int i) => (q[i] + q[i + 4] - 4 * (q[i + 1] + q[i + 3]) + 6 * q[i + 2]).Norm();
        double kept = 0, total = 0;
        for (int i = 0; i + 8 < q.Length; i++)
        {
            double own = Energy(i);
            (kept, total) = (kept + Math.Min(own, Energy(i + 4)), total + own);
        }

        return kept < LeastKept * total;
    }
}
