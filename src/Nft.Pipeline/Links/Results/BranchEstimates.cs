using System.Text.Json.Nodes;
using static System.FormattableString;

namespace Nft.Pipeline.Captures;

/// <summary>What was found and corrected in the channels YI and YQ of a recording. The names are those of <see cref="CaptureEstimates"/>.</summary>
public sealed record BranchEstimates
{
    internal BranchEstimates()
    {
    }

    /// <summary>Whether the two channels are swapped, or one is inverted.</summary>
    public bool ConjugatedAtReceiver { get; internal init; }

    /// <summary>The DC of the first channel as the real part and of the second as the imaginary part, in the recording's units.</summary>
    public Complex Dc { get; internal init; }

    /// <summary>The second channel's gain over the first's, in dB.</summary>
    public double GainImbalanceDb { get; internal init; }

    /// <summary>How far the channels are from a right angle, in degrees: positive if the second holds some of the first.</summary>
    public double PhaseImbalanceDegrees { get; internal init; }

    /// <summary>How much later the second channel is than the first, in ps.</summary>
    public double SkewPs { get; internal init; }

    /// <summary>How much later both are than XI and XQ, in ps. It is 0 where that is so little that it counts as differential delay.</summary>
    public double DelayPs { get; internal init; }

    /// <summary>The recording's units per √W.</summary>
    public double UnitsPerRootWatt { get; internal init; }

    internal JsonObject ToTree() => new()
    {
        ["conjugatedAtReceiver"] = ConjugatedAtReceiver,
        ["dcI"] = Dc.Real,
        ["dcQ"] = Dc.Imaginary,
        ["gainImbalanceDb"] = GainImbalanceDb,
        ["phaseImbalanceDegrees"] = PhaseImbalanceDegrees,
        ["skewPs"] = SkewPs,
        ["delayPs"] = DelayPs,
        ["unitsPerRootWatt"] = UnitsPerRootWatt,
    };

    /// <summary>Names and values for people.</summary>
    internal IEnumerable<string[]> Rows() =>
    [
        ["Y: I and Q", ConjugatedAtReceiver ? "swapped or inverted at the receiver" : "in order at the receiver"],
        ["Y: I/Q imbalance", Invariant($"{GainImbalanceDb:0.00} dB, {PhaseImbalanceDegrees:0.0} degrees")],
        ["Y: skew", Invariant($"{SkewPs:0.00} ps") + (DelayPs == 0 ? "" : Invariant($", and both {DelayPs:0} ps after X"))],
        ["Y: DC", Invariant($"{Dc.Real:G3}, {Dc.Imaginary:G3}")],
        ["Y: scale", Invariant($"{UnitsPerRootWatt:G4} per sqrt(W)")],
    ];
}
