using System.Text.Json.Nodes;
using static System.FormattableString;

namespace Nft.Pipeline.Captures;

/// <summary>What was found in a recording and corrected, averaged over its preambles. "Units" are the recording's own, such as volts.</summary>
public sealed record CaptureEstimates
{
    internal CaptureEstimates()
    {
    }

    /// <summary>The recording's file, as it was named; null for live samples.</summary>
    public string? Recording { get; internal init; }

    /// <summary>The channels and times that were read from it, and how they were conditioned, in a line for people; null for live samples.</summary>
    public string? Reading { get; internal init; }

    /// <summary>The recording's stated sample rate in GS/s.</summary>
    public double SampleRateGHz { get; internal init; }

    /// <summary>The carrier in GHz that was taken off before all else, as from a heterodyne receiver's one channel; null if none was.</summary>
    public double? CarrierGHz { get; internal init; }

    /// <summary>The number of preambles found.</summary>
    public int Preambles { get; internal init; }

    /// <summary>When the period with the first preamble found begins, in ns after the first sample. It is negative if it began earlier.</summary>
    public double DelayNs { get; internal init; }

    /// <summary>The place in the pattern, from 0, of the first frame decoded.</summary>
    public int FirstFrame { get; internal init; }

    /// <summary>The offset f in MHz that turned the field as exp(+2πi f t), once any conjugation is undone: the signal lay f below the local oscillator.</summary>
    public double FrequencyOffsetMHz { get; internal init; }

    /// <summary>How much faster the recorder's clock runs than the generator's, in parts per million.</summary>
    public double ClockOffsetPpm { get; internal init; }

    /// <summary>Whether the recording is the conjugate of the field that arrived: I and Q are swapped, or one is inverted.</summary>
    public bool ConjugatedAtReceiver { get; internal init; }

    /// <summary>Whether the field launched was the conjugate of the pattern.</summary>
    public bool ConjugatedAtTransmitter { get; internal init; }

    /// <summary>The DC of the first channel as the real part and of the second as the imaginary part, in units.</summary>
    public Complex Dc { get; internal init; }

    /// <summary>The second channel's gain over the first's, in dB.</summary>
    public double GainImbalanceDb { get; internal init; }

    /// <summary>How far the channels are from a right angle, in degrees: positive if the second holds some of the first.</summary>
    public double PhaseImbalanceDegrees { get; internal init; }

    /// <summary>How much later the second channel, Q, is than the first, in ps.</summary>
    public double SkewPs { get; internal init; }

    /// <summary>The share, from 0 to 1, of the values that are clipped, in the channel that has most of them.</summary>
    public double ClippedShare { get; internal init; }

    /// <summary>The units per √W, at the power that the config says was launched.</summary>
    public double UnitsPerRootWatt { get; internal init; }

    /// <summary>The launch power over all that differs from the expected preamble in the signal's band, in dB.</summary>
    public double SnrDb { get; internal init; }

    /// <summary>The same for YI and YQ of a recording with four channels, where the values above are those of XI and XQ; otherwise null.</summary>
    public BranchEstimates? Y { get; internal init; }

    internal JsonObject ToTree() => new()
    {
        ["recording"] = Recording,
        ["reading"] = Reading,
        ["sampleRateGHz"] = SampleRateGHz,
        ["carrierGHz"] = CarrierGHz,
        ["preambles"] = Preambles,
        ["delayNs"] = DelayNs,
        ["firstFrame"] = FirstFrame,
        ["frequencyOffsetMHz"] = FrequencyOffsetMHz,
        ["clockOffsetPpm"] = ClockOffsetPpm,
        ["conjugatedAtReceiver"] = ConjugatedAtReceiver,
        ["conjugatedAtTransmitter"] = ConjugatedAtTransmitter,
        ["dcI"] = Dc.Real,
        ["dcQ"] = Dc.Imaginary,
        ["gainImbalanceDb"] = GainImbalanceDb,
        ["phaseImbalanceDegrees"] = PhaseImbalanceDegrees,
        ["skewPs"] = SkewPs,
        ["clippedShare"] = ClippedShare,
        ["unitsPerRootWatt"] = UnitsPerRootWatt,
        ["snrDb"] = SnrDb,
        ["y"] = Y?.ToTree(),
    };

    /// <summary>Names and values for people.</summary>
    internal IEnumerable<string[]> Rows() =>
    [
        ["Recording", Path.GetFileName(Recording) ?? "live samples"],
        ["Preambles", Invariant($"{Preambles}, the first at {DelayNs:0.0000} ns")],
        ["Frequency offset", Invariant($"{FrequencyOffsetMHz:0.00} MHz")
            + (CarrierGHz is null ? "" : Invariant($" from a carrier of {CarrierGHz:0.000} GHz"))],
        ["Clock offset", Invariant($"{ClockOffsetPpm:0.0} ppm")],
        ["I and Q", (ConjugatedAtTransmitter, ConjugatedAtReceiver) switch
        {
            (false, false) => "in order",
            (false, true) => "swapped or inverted at the receiver",
            (true, false) => "swapped or inverted at the transmitter",
            _ => "swapped or inverted at both ends",
        }],
        ["I/Q imbalance", Invariant($"{GainImbalanceDb:0.00} dB, {PhaseImbalanceDegrees:0.0} degrees")],
        ["Skew", Invariant($"{SkewPs:0.00} ps")],
        ["Clipped", Invariant($"{100 * ClippedShare:0.00}%")],
        ["DC", Invariant($"{Dc.Real:G3}, {Dc.Imaginary:G3}")],
        ["Scale", Invariant($"{UnitsPerRootWatt:G4} per sqrt(W)")],
        .. Y?.Rows() ?? [],
        ["Preamble SNR", Invariant($"{SnrDb:0.0} dB")],
    ];
}
