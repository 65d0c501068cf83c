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

    // A kink midway between two samples cancels with its own alias at the Nyquist frequency. Its spectrum then halves in the last tenth,
    // and looks steep though it is not. Up to this fall, the end is read as such a one.
    private const double SteepestCancelledFall = 3, KinkCaution = 2;

    // Several kinks give lobes, which can feign a fall of up to this much. Wider zones see through them.
    private const double DeepestLobe = 12;

    private readonly double nyquist, level, exponent, doubtfulShare, cancellation;
    private readonly bool isNoise;

    /// <param name="samples">The samples of each polarization.</param>
    /// <param name="modes">The Fourier coefficients of the samples and their extensions.</param>
    /// <param name="linear">Their moduli.</param>
    public Aliasing(ComplexBuffer[] samples, ComplexBuffer[] modes, LinearSpectrum linear)
    {
        int count = samples[0].Length, modeCount = modes[0].Length;
        nyquist = linear.Nyquist;
        var (outer, outerMean) = linear.Zone(0, 0.1);
        var (area, events) = EndInTime(modes, count);
        isNoise = events >= LeastEvents && linear.Zone(0.2, 0.3).Mean < Flatness * outerMean && Faintness * outerMean < linear.Peak
            && !HasQuietGaps(samples);

        // The two halves of a spectrum may cancel at its very end, so the level there is also extrapolated from farther in.
        double extrapolated = outer * Math.Min(1, outer / linear.Zone(0.1, 0.2).Largest), end = Math.Max(extrapolated, linear.Zone(0, 0.02).Largest);
        double last = Components.Length(modes, modeCount / 2) * Math.PI * modeCount / (2 * nyquist);
        cancellation = isNoise || !(end > Cancelled * last) ? 1 : Math.Min(end / (Cancelled * last), MostCancellation);
        double nepersInTenth = isNoise || !(outer > end) ? 0 : Math.Log(outer / end);

        // What only the extensions hold cannot fold into the signal.
        level = double.IsNaN(end) ? 0 : Math.Max(0, Math.Min(end, area * Math.PI / (2 * nyquist)) - 2e-14 * linear.Peak);
        exponent = nepersInTenth / Math.Log(1 / 0.9);
        double fall = Math.Exp(nepersInTenth);
        if (!isNoise && ExponentOfKink(samples, linear, fall) is double power)
        {
            // The alias hides a level of up to the end's times the square of its fall.
            (level, exponent) = (level * KinkCaution * fall * fall, Math.Min(exponent, power));
        }

        doubtfulShare = isNoise
            ? 2 * DoubtfulModes / count
            : Math.Max(2.0 / modeCount, Math.Min(DoubtfulNepers / 10 / nepersInTenth, WidestDoubt));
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

    /// <summary>The power of ξ by which a spectrum truly falls, if it may be a kink's that its alias makes look steeper.</summary>
    /// <param name="samples">The samples.</param>
    /// <param name="linear">Their spectrum.</param>
    /// <param name="fall">The factor by which it is seen to fall over the last tenth of the band.</param>
    private static double? ExponentOfKink(ComplexBuffer[] samples, LinearSpectrum linear, double fall)
    {
        // ξ^-p less its alias falls by about 2 cosh(0.16 p) in the last tenth, which is 1.3 times the root of its fall over the fifth before.
        const double NepersOfPower = 0.16, EndOverEnvelope = 1.3, LeastExponent = 2;

        // A power of ξ falls faster farther in by at least this much, which the spectrum of a smooth pulse does not.
        const double Convexity = 1.2;
        double FallInto(int fifth) => linear.Zone(0.2 * (fifth + 1), 0.2 * (fifth + 2)).Largest / linear.Zone(0.2 * fifth, 0.2 * (fifth + 1)).Largest;
        double lastFall = FallInto(0), envelope = fall < DeepestLobe ? Math.Min(fall, EndOverEnvelope * Math.Sqrt(lastFall)) : fall;
        bool isKink = envelope < SteepestCancelledFall && (Math.Max(FallInto(1), FallInto(2)) > Convexity * lastFall || HasQuietGaps(samples));

        // A carrier moves the cancellation a little, so the reading is good only to within one power.
        return isKink ? Math.Max(LeastExponent, Math.Acosh(Math.Max(1, envelope / 2)) / NepersOfPower - 1) : null;
    }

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
    private static (double Sum, double Events) EndInTime(ComplexBuffer[] modes, int count)
    {
        using var scratch = Scratch.Open();
        var end = new ComplexBuffer[modes.Length];
        for (int p = 0; p < end.Length; p++)
        {
            end[p] = scratch.Zeros(modes[p].Length);
            AddEnd(modes[p], EndZone, 1, end[p]);
            Fft.Backward(end[p]);
        }

        double sum = 0, squares = 0, fourths = 0;
        foreach (double modulus in Components.Lengths(scratch, end)[..count])
        {
            double square = modulus * modulus;
            (sum, squares, fourths) = (sum + modulus, squares + square, fourths + square * square);
        }

        return (sum, squares * squares / fourths / SamplesOfJump);
    }

    /// <summary>Whether the fourth differences come in short bursts, as between the jumps of a staircase. In noise they never pause.</summary>
    private static bool HasQuietGaps(ComplexBuffer[] samples)
    {
        // Gaussian noise keeps between a third and a half of its energy when each difference is cut to the size of the one four samples on.
        const double LeastKept = 0.15;
        static double Fourth(ComplexBuffer q, int i) => (q[i] + q[i + 4] - 4 * (q[i + 1] + q[i + 3]) + 6 * q[i + 2]).Norm();
        double Energy(int i) => Fourth(samples[0], i) + (samples.Length > 1 ? Fourth(samples[1], i) : 0);
        double kept = 0, total = 0;
        for (int i = 0; i + 8 < samples[0].Length; i++)
        {
            double own = Energy(i);
            (kept, total) = (kept + Math.Min(own, Energy(i + 4)), total + own);
        }

        return kept < LeastKept * total;
    }
}
