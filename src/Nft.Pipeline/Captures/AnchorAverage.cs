using Nft.Modem.Metrics;
using Nft.Modem.Synchronization;
using Nft.Pipeline.Links;

namespace Nft.Pipeline.Captures;

/// <summary>Averages what a capture's preambles say about it, in memory that does not grow with their number.</summary>
internal sealed record AnchorAverage
{
    private Alignment? first;
    private BranchSums x, y;
    private double step, frequency, secondDelay, noiseDensity;

    public int Count { get; private set; }

    /// <summary>The capture's samples per sample of the link, as the frames were cut.</summary>
    public double Step => step / Count;

    public void Add(Neighborhood home)
    {
        Alignment alignment = home.Anchor.Alignment;
        first ??= alignment;
        Count++;
        step += home.After.Alignment.Step;
        frequency += alignment.Frequency;
        noiseDensity += home.Anchor.NoiseDensity;
        x = x.With(alignment, home.Anchor.Skew);
        if (home.Anchor.Diversity is { } diversity)
        {
            y = y.With(diversity.Second, diversity.SecondSkew);
            secondDelay += diversity.Second.Position - alignment.Position;
        }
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
        BranchEstimates ofX = Mean(x, 0);
        return new CaptureEstimates
        {
            SampleRateGHz = rate / 1e9,
            Preambles = Count,
            DelayNs = (first!.Position - lead * trueStep) / rate * 1e9,
            FrequencyOffsetMHz = frequency / Count * rate / (isReversed ? -1e6 : 1e6),
            ClockOffsetPpm = (trueStep * design.Layout.SampleRate / rate - 1) * 1e6,
            ConjugatedAtReceiver = ofX.ConjugatedAtReceiver,
            ConjugatedAtTransmitter = isReversed,
            Dc = ofX.Dc,
            GainImbalanceDb = ofX.GainImbalanceDb,
            PhaseImbalanceDegrees = ofX.PhaseImbalanceDegrees,
            SkewPs = ofX.SkewPs,
            UnitsPerRootWatt = ofX.UnitsPerRootWatt,
            SnrDb = ErrorRatios.Decibels(design.Physics.LaunchPower / (noiseDensity / Count * pattern.Band)),
            Y = y.Gain > 0 ? Mean(y, secondDelay) : null,
        };

        BranchEstimates Mean(BranchSums sums, double delay) => new()
        {
            ConjugatedAtReceiver = 2 * sums.Conjugated > Count != isReversed,
            Dc = sums.Dc / Count,
            GainImbalanceDb = sums.GainImbalanceDb / Count,
            PhaseImbalanceDegrees = double.RadiansToDegrees(sums.PhaseImbalance / Count),
            SkewPs = sums.Skew / Count / rate * 1e12,
            DelayPs = delay / Count / rate * 1e12,
            UnitsPerRootWatt = sums.Gain / Count / PowerChange.Gain(design),
        };
    }

    private readonly record struct BranchSums(int Conjugated, Complex Dc, double GainImbalanceDb, double PhaseImbalance, double Skew, double Gain)
    {
        public BranchSums With(Alignment alignment, double skew) => new(
            Conjugated + (alignment.Conjugated ? 1 : 0),
            Dc + (alignment.Conjugated ? Complex.Conjugate(alignment.Offset) : alignment.Offset),
            GainImbalanceDb + 20 * Math.Log10(alignment.Imbalance().Magnitude),
            PhaseImbalance + alignment.Imbalance().Phase,
            Skew + skew,
            Gain + alignment.Gain.Magnitude);
    }
}
