using System.Collections.Immutable;
using Nft.Modem;
using Nft.Modem.Metrics;
using Nft.Modem.Recovery;
using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Links;

/// <summary>The end of a link: decisions, and all the figures. It alone compares frames with what was sent.</summary>
internal sealed class FrameCounter
{
    /// <summary>The name under which the times of the stages after decoding add up.</summary>
    public const string Total = "tally";

    private const int KeptSymbols = 4096;

    /// <summary>Frames are judged as lost in groups of at least this many bits, in which chance rarely gets <see cref="LostBer"/> of them wrong.</summary>
    private const int JudgedBits = 128;

    private const double LostBer = 0.35;

    /// <summary>With fewer blocks than this, their spread says too little, and that of single frames is taken.</summary>
    private const int LeastBlocks = 4;

    private readonly LinkDesign design;
    private readonly LinkScheme scheme;
    private readonly SymbolTally symbols;
    private readonly PolarizationTally polarizations;
    private readonly WaveformMeter launched;
    private readonly List<Complex> keptSent = [], keptReceived = [], keptEigenvalues = [];
    private readonly CodeTally corrected = new();
    private Signal[]? sentFrame, receivedFrame;
    private long inaccurate;
    private string? firstRefusal;
    private (long Frames, long BitErrors) judged;

    public FrameCounter(LinkDesign design, LinkScheme scheme)
    {
        (this.design, this.scheme) = (design, scheme);
        int blockFrames = design.Layout.BlockFrames;
        symbols = new SymbolTally(scheme.Carriers, design.Config.Frames >= LeastBlocks * blockFrames ? blockFrames : 1);
        polarizations = new PolarizationTally(design.Polarizations);
        launched = new WaveformMeter(design.Layout.Samples, design.Layout.SampleRate, design.Layout.Margin > 0 ? blockFrames : 1);
    }

    /// <summary>The parallel work that comes before <see cref="Add"/>.</summary>
    public IEnumerable<BatchStage> Stages =>
    [
        new(Total, "decide", BatchStage.EachFrame(Decide)),
        new(Total, "score", BatchStage.EachFrame(frame => frame.Score = symbols.Score(frame.SentLabels, frame.Symbols, frame.DecidedLabels))),
    ];

    public long Frames => symbols.Frames;

    public long BitErrors => symbols.BitErrors;

    /// <summary>Whether the config's number of bit errors has been reached.</summary>
    public bool HasEnoughErrors => symbols.BitErrors >= design.Config.StopAtBitErrors;

    /// <summary>The frames whose bits are little better than guesses.</summary>
    public long LostFrames { get; private set; }

    /// <summary>The frames with a symbol that could not be estimated.</summary>
    public long FailedFrames { get; private set; }

    /// <summary>What the receiver had met when it settled the frames last counted.</summary>
    public RecoveryTotals Recovery { get; set; }

    /// <summary>What the receiver undid of the polarizations in the frames last counted; null if there was nothing to undo.</summary>
    public JonesResponse? Polarization { get; set; }

    /// <summary>The <see cref="LinkFrame.Index"/> of the first frame counted.</summary>
    public long FirstIndex { get; private set; }

    /// <summary>The <see cref="LinkFrame.Index"/> of the frame in the snapshot; null if there is none.</summary>
    public long? ShownIndex { get; private set; }

    /// <summary>Counts the next frame.</summary>
    public void Add(LinkFrame frame)
    {
        Complex[] sent = scheme.ToSymbols(frame.SentLabels);
        FirstIndex = Frames == 0 ? frame.Index : FirstIndex;
        symbols.Add(sent, frame.Symbols, frame.Score!);
        polarizations.Add(frame, sent);
        FailedFrames += frame.Reception == Reception.Failed ? 1 : 0;
        inaccurate += frame.Reception == Reception.Inaccurate ? 1 : 0;
        firstRefusal ??= frame.Refusal;
        JudgeLoss();
        if (frame.Data is { } data)
        {
            corrected.Add(data);
        }

        if (keptSent.Count < KeptSymbols)
        {
            keptSent.AddRange(sent);
            keptReceived.AddRange(frame.Symbols);
            keptEigenvalues.AddRange(frame.Eigenvalues);
        }

        if (receivedFrame is null && !frame.IsDark && frame.Filtered.Length > 0)
        {
            (receivedFrame, ShownIndex) = (ToSignals(frame.Filtered), frame.Index);
        }

        if (frame.Launched.Length > 0)
        {
            AddLaunched(frame.Launched);
        }
    }

    /// <summary>Measures power, PAPR and bandwidth on a frame as launched, in √W. The first is kept for the snapshot.</summary>
    public void AddLaunched(ArraySegment<Complex>[] frame)
    {
        launched.Add(frame);
        sentFrame ??= ToSignals(frame);
    }

    /// <summary>The result so far. The caller adds what only it knows, such as the times.</summary>
    public LinkResult ToResult() => new(design.Config)
    {
        Frames = Frames,
        FailedFrames = FailedFrames,
        Bits = symbols.Bits,
        BitErrors = BitErrors,
        BerInterval = symbols.BerInterval,
        PostFecBits = design.Config.Fec.HasCode ? corrected.Bits : null,
        PostFecBitErrors = design.Config.Fec.HasCode ? corrected.BitErrors : null,
        Symbols = symbols.Symbols,
        SymbolErrors = symbols.SymbolErrors,
        EvmDb = symbols.EvmDb,
        EvmPerCarrierDb = [.. symbols.EvmPerCarrierDb],
        Polarization = Polarization is null ? null : polarizations.ToResult(Polarization, symbols.Bits),
        GmiBitsPerSymbol = symbols.Gmi,
        LaunchPowerDbm = LinkPhysics.ToDbm(launched.MeanPower),
        PaprDb = ErrorRatios.Decibels(launched.PeakToAverage),
        BandwidthGHz = launched.OccupiedBandwidth / 1e9,
        BitRateGbps = scheme.BitsPerFrame / design.Config.Modem.FrameNs,
        SampleRateGHz = design.Layout.SampleRate / 1e9,
        Normalization = design.Physics.Normalization,
        Warnings = [.. Warnings(), .. design.Config.Fec.HasCode && Frames > 0 && corrected.Bits == 0 ? [CodeTally.NothingDecoded] : (string[])[]],
        Snapshot = sentFrame is null || receivedFrame is null
            ? null
            : new LinkSnapshot([.. keptSent], [.. keptReceived], sentFrame, receivedFrame) { ReceivedEigenvalues = keptEigenvalues.ToImmutableArray() },
    };

    /// <summary>What is wrong with the frames so far.</summary>
    public IEnumerable<string> Warnings()
    {
        if (corrected.Warning is { } ofCode)
        {
            yield return ofCode;
        }

        if (inaccurate > 0)
        {
            yield return $"In {inaccurate} of {Frames} frames a transform's own error may show in the results. "
                + "This is usual near the highest power that a scheme reaches.";
        }

        if (FailedFrames > 0)
        {
            yield return firstRefusal is not null ? $"{FailedFrames} of {Frames} frames could not be decoded. The first said: {firstRefusal}"
                : design.UsesOwnScheme
                    ? $"In {FailedFrames} of {Frames} frames solitons were lost: no eigenvalue arrived near one that was sent. Noise, a filter or the "
                        + "frame's ends can cause that, and so can solitons that change within a span. "
                        + "Try another modem.launchPowerDbm or modem.frameNs."
                : $"In {FailedFrames} of {Frames} frames the scheme could not estimate all symbols.";
        }
    }

    private Signal[] ToSignals(ArraySegment<Complex>[] frame) => Array.ConvertAll(frame, samples => new Signal(design.Layout.Times, samples));

    private void Decide(LinkFrame frame)
    {
        frame.DropNonFiniteSymbols();
        frame.DecidedLabels = new int[frame.Symbols.Length];
        for (int k = 0; k < frame.Symbols.Length; k++)
        {
            frame.DecidedLabels[k] = scheme.Carriers[k].Decide(frame.Symbols[k]);
        }
    }

    private void JudgeLoss()
    {
        long frames = Frames - judged.Frames, bits = frames * scheme.BitsPerFrame;
        if (bits >= JudgedBits)
        {
            LostFrames += BitErrors - judged.BitErrors > LostBer * bits ? frames : 0;
            judged = (Frames, BitErrors);
        }
    }
}
