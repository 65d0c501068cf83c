using Nft.Modem.Metrics;
using Nft.Modem.Synchronization;
using Nft.Pipeline.Links;

namespace Nft.Pipeline.Captures;

/// <summary>Averages what a capture's preambles say about it, in memory that does not grow with their number.</summary>
internal sealed record AnchorAverage
{
    private Alignment? first;
    private Complex dc;
    private double step, frequency, skew, gainImbalanceDb, phaseImbalance, gain, noiseDensity;

    public int Count { get; private set; }

    /// <summary>The capture's samples per sample of the link, as the frames were cut.</summary>
    public double Step => step / Count;

    public void Add(Neighborhood home)
    {
        Alignment alignment = home.Anchor.Alignment;
        first ??= alignment;
        Count++;
        dc += alignment.Offset;
        step += home.After.Alignment.Step;
        frequency += alignment.Frequency;
        skew += home.Anchor.Skew;
        gainImbalanceDb += 20 * Math.Log10(alignment.Imbalance().Magnitude);
        phaseImbalance += alignment.Imbalance().Phase;
        gain += alignment.Gain.Magnitude;
        noiseDensity += home.Anchor.NoiseDensity;
    }

    /// <summary>The estimates in the user's units.</summary>
    /// <param name="design">The link.</param>
    /// <param name="pattern">What the generator repeats.</param>
    /// <param name="rate">The capture's stated sample rate in Hz.</param>
    /// <param name="trueStep">The best known value of its samples per sample of the link.</param>
    /// <param name="isReversed">Whether the transmitter launched the pattern's conjugate.</param>
    public CaptureEstimates ToEstimates(LinkDesign design, Pattern pattern, double rate, double trueStep, bool isReversed)
    {
        double lead = pattern.PreambleFrames * pattern.FrameSamples / 2.0;
        return new CaptureEstimates
        {
            SampleRateGHz = rate / 1e9,
            Preambles = Count,
            DelayNs = (first!.Position - lead * trueStep) / rate * 1e9,
            FrequencyOffsetMHz = frequency / Count * rate / (isReversed ? -1e6 : 1e6),
            ClockOffsetPpm = (trueStep * design.Layout.SampleRate / rate - 1) * 1e6,
            ConjugatedAtReceiver = first.Conjugated != isReversed,
            ConjugatedAtTransmitter = isReversed,
            Dc = (first.Conjugated ? Complex.Conjugate(dc) : dc) / Count,
            GainImbalanceDb = gainImbalanceDb / Count,
            PhaseImbalanceDegrees = double.RadiansToDegrees(phaseImbalance / Count),
            SkewPs = skew / Count / rate * 1e12,
            UnitsPerRootWatt = gain / Count / PowerChange.Gain(design),
            SnrDb = ErrorRatios.Decibels(design.Physics.LaunchPower / (noiseDensity / Count * pattern.Band)),
        };
    }
}
