using System.Collections.Immutable;
using Nft.Modem.Metrics;
using Nft.Pipeline.Captures;
using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Links;

/// <summary>What a run measured. Ratios and levels are NaN if it was canceled before its first frame.</summary>
public sealed record LinkResult
{
    /// <summary>Raise it in any release in which the same config gives other figures, so that sweeps can tell their older points.</summary>
    internal const int CurrentModelRevision = 2;

    internal LinkResult(LinkConfig config) => Config = config;

    /// <summary>
    /// The revision of the models and formulas behind the figures. Those of different revisions may differ for the same config.
    /// A stored result that names none is of revision 1.
    /// </summary>
    public int ModelRevision { get; } = CurrentModelRevision;

    /// <summary>The config that ran.</summary>
    public LinkConfig Config { get; internal init; }

    /// <summary>Whether the run was canceled. The figures then cover the frames counted until then.</summary>
    public bool Canceled { get; internal init; }

    /// <summary>The frames counted.</summary>
    public long Frames { get; internal init; }

    /// <summary>The frames in which some symbol could not be estimated. They count in all other figures too.</summary>
    public long FailedFrames { get; internal init; }

    /// <summary>The bits counted.</summary>
    public long Bits { get; internal init; }

    /// <summary>The bits decided wrongly.</summary>
    public long BitErrors { get; internal init; }

    /// <summary>The bit error ratio.</summary>
    public double Ber => (double)BitErrors / Bits;

    /// <summary>The 95% interval of the bit error ratio: Wilson's, widened by as much as the errors are seen to come in bursts.</summary>
    public (double Low, double High) BerInterval { get; internal init; } = (0, 1);

    /// <summary>The slips of the tracked phase that pilots showed and the receiver mended; null unless a simulated link tracked it.</summary>
    public long? PhaseSlips { get; internal init; }

    /// <summary>The bits of data that the code gave; null without one.</summary>
    public long? PostFecBits { get; internal init; }

    /// <summary>Those of them that are wrong; null without a code.</summary>
    public long? PostFecBitErrors { get; internal init; }

    /// <summary>The bit error ratio after the code; null without one.</summary>
    public double? PostFecBer => (double?)PostFecBitErrors / PostFecBits;

    /// <summary>The symbols counted.</summary>
    public long Symbols { get; internal init; }

    /// <summary>The symbols decided wrongly.</summary>
    public long SymbolErrors { get; internal init; }

    /// <summary>The symbol error ratio.</summary>
    public double Ser => (double)SymbolErrors / Symbols;

    /// <summary>10 log10 of error energy over symbol energy.</summary>
    public double EvmDb { get; internal init; } = double.NaN;

    /// <summary>The EVM of each symbol's place in the frame: carriers by increasing ξ, then eigenvalues as configured. Two polarizations take turns.</summary>
    public ImmutableArray<double> EvmPerCarrierDb { get; internal init; } = [];

    /// <summary>The figures of each polarization, and what the channel did to them; null if the receiver had only one.</summary>
    public PolarizationResult? Polarization { get; internal init; }

    /// <summary>20 log10(√2 erfc⁻¹(2 BER)); null without errors, or with half the bits wrong.</summary>
    public double? QFactorDb => ErrorRatios.QFactorDb(Ber);

    /// <summary>The generalized mutual information in bits a symbol, for a bitwise decoder that assumes Gaussian noise of the best variance.</summary>
    public double GmiBitsPerSymbol { get; internal init; } = double.NaN;

    /// <summary>The measured mean launch power in dBm, guard included.</summary>
    public double LaunchPowerDbm { get; internal init; } = double.NaN;

    /// <summary>The highest launched power of the run over the mean, in dB.</summary>
    public double PaprDb { get; internal init; } = double.NaN;

    /// <summary>The launch power over the noise in 12.5 GHz and two polarizations, in dB; null without simulated noise.</summary>
    public double? OsnrDb { get; internal init; }

    /// <summary>The gross bit rate in Gb/s, guard included.</summary>
    public double BitRateGbps { get; internal init; } = double.NaN;

    /// <summary>The rate in Gb/s that an ideal code would reach: the GMI times the symbols a second, with guard, pilots and preamble taken off.</summary>
    public double GmiRateGbps { get; internal init; } = double.NaN;

    /// <summary>The rate of data in Gb/s, with parity, guard, pilots and preamble taken off; null without a code.</summary>
    public double? NetBitRateGbps { get; internal init; }

    /// <summary>The band in GHz that holds 99% of the launched power.</summary>
    public double BandwidthGHz { get; internal init; } = double.NaN;

    /// <summary>The gross bit rate over the 99% bandwidth, in b/s/Hz. It counts wrong bits too.</summary>
    public double SpectralEfficiency => BitRateGbps / BandwidthGHz;

    /// <summary>The sample rate that the link ran at, in GS/s.</summary>
    public double SampleRateGHz { get; internal init; } = double.NaN;

    /// <summary>The fourth-order split steps in a span; null where no split-step channel ran.</summary>
    public int? StepsPerSpan { get; internal init; }

    /// <summary>The units of the link's transforms; null if the run was canceled before they were settled.</summary>
    public Normalization? Normalization { get; internal init; }

    /// <summary>The wall-clock time of the whole run, in seconds.</summary>
    public double Seconds { get; internal init; }

    /// <summary>
    /// The seconds spent in each stage, in the stages' order, added up over all threads. A name with a dot, such as receiver.forwardNft,
    /// is a part of the total before the dot.
    /// </summary>
    public ImmutableArray<KeyValuePair<string, double>> StageSeconds { get; internal init; } = [];

    /// <summary>Reasons to doubt the figures, each with its remedy.</summary>
    public ImmutableArray<string> Warnings { get; internal init; } = [];

    /// <summary>What was found in the recording; null for a simulation.</summary>
    public CaptureEstimates? Capture { get; internal init; }

    /// <summary>A bounded sample of the run, for plots; null if no frame was counted.</summary>
    public LinkSnapshot? Snapshot { get; internal init; }

    /// <summary>The text of result.json.</summary>
    public string ToJson() => ConfigTree.Format(ResultFile.ToTree(this));
}

/// <summary>The first frames of a run.</summary>
public sealed class LinkSnapshot
{
    internal LinkSnapshot(ImmutableArray<Complex> sentSymbols, ImmutableArray<Complex> receivedSymbols, Signal[] sent, Signal[] received)
    {
        (SentSymbols, ReceivedSymbols, Sent, Received) = (sentSymbols, receivedSymbols, sent[0], received[0]);
        (Sent2, Received2) = (sent.ElementAtOrDefault(1), received.ElementAtOrDefault(1));
    }

    /// <summary>The symbols of the first whole frames, about 4096 in all, frame after frame.</summary>
    public ImmutableArray<Complex> SentSymbols { get; }

    /// <summary>The receiver's final estimates of <see cref="SentSymbols"/>.</summary>
    public ImmutableArray<Complex> ReceivedSymbols { get; }

    /// <summary>The eigenvalues that the receiver found in those frames, normalized; empty if it sought none.</summary>
    public ImmutableArray<Complex> ReceivedEigenvalues { get; internal init; } = [];

    /// <summary>The first frame as launched, in s and √W.</summary>
    public Signal Sent { get; }

    /// <summary>The first frame after the receive filter, in s and √W. Two polarizations have been parted.</summary>
    public Signal Received { get; }

    /// <summary>The second polarization of <see cref="Sent"/>; null if there is only one.</summary>
    public Signal? Sent2 { get; }

    /// <summary>The second polarization of <see cref="Received"/>; null if there is only one.</summary>
    public Signal? Received2 { get; }
}
