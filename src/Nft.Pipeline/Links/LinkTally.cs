using System.Collections.Immutable;
using Nft.Modem;
using Nft.Modem.Detection;
using Nft.Modem.Metrics;

namespace Nft.Pipeline.Links;

/// <summary>The end of the receiver, which takes frames in order: phase tracking, equalization, decisions and all the metrics.</summary>
internal sealed class LinkTally
{
    private const int KeptSymbols = 4096, PhasePilots = 16;

    private readonly LinkPlan plan;
    private readonly SymbolTally symbols;
    private readonly WaveformMeter launched;
    private readonly Equalizer? equalizer;
    private readonly PhaseTracker? tracker;
    private readonly int[] decided;
    private readonly Complex[] sent;
    private readonly List<Complex> keptSent = [], keptReceived = [];
    private Signal? sentFrame, receivedFrame;
    private long failed, inaccurate;

    /// <summary>Its argument is the phase to remove from all symbols: the mean rotation that the Kerr effect gives OFDM.</summary>
    private Complex commonPhase;

    public LinkTally(LinkPlan plan)
    {
        this.plan = plan;
        var (carriers, receiver) = (plan.Transmitter.Carriers, plan.Config.Receiver);
        symbols = new SymbolTally(carriers);
        launched = new WaveformMeter(plan.Layout.Samples, plan.Layout.SampleRate);
        equalizer = receiver.Equalizer ? new Equalizer(carriers.Count, receiver.EqualizerTaps) : null;
        bool drifts = receiver.LinewidthKHz > 0 || receiver.FrequencyOffsetMHz != 0 || plan.Config.Transmitter.LinewidthKHz > 0;
        tracker = receiver.PhaseTracking ?? drifts ? new PhaseTracker(carriers) : null;
        (decided, sent) = (new int[carriers.Count], new Complex[carriers.Count]);
    }

    /// <summary>The pilot frames that <see cref="Train"/> should see first.</summary>
    public int PilotFrames => equalizer is not null ? plan.Config.Receiver.TrainingFrames : tracker is not null || LearnsCommonPhase ? PhasePilots : 0;

    public long Frames => symbols.Frames;

    public long BitErrors => symbols.BitErrors;

    /// <summary>Whether the config's number of bit errors has been reached.</summary>
    public bool HasEnoughErrors => symbols.BitErrors >= plan.Config.StopAtBitErrors;

    private bool LearnsCommonPhase => plan.IsLinearScheme && plan.Physics.Fiber.Gamma != 0 && equalizer is null && tracker is null;

    /// <summary>Learns from a pilot frame, which is not counted.</summary>
    public void Train(ReadOnlySpan<int> labels, Span<Complex> received)
    {
        plan.Transmitter.ToSymbols(labels, sent);
        tracker?.Apply(received, sent);
        equalizer?.Train(sent, received);
        for (int k = 0; k < sent.Length && LearnsCommonPhase; k++)
        {
            commonPhase += sent[k] * Complex.Conjugate(received[k]);
        }
    }

    /// <summary>Corrects a frame's symbols in place and counts it. Returns the labels decided, which stay valid until the next call.</summary>
    public ReadOnlySpan<int> Add(ReadOnlySpan<int> labels, Span<Complex> received, Reception reception)
    {
        for (int k = 0; k < received.Length && commonPhase != 0; k++)
        {
            received[k] *= commonPhase / commonPhase.Magnitude;
        }

        equalizer?.Apply(received);
        tracker?.Apply(received);
        symbols.Add(labels, received, decided);
        failed += reception == Reception.Failed ? 1 : 0;
        inaccurate += reception == Reception.Inaccurate ? 1 : 0;
        if (keptSent.Count < KeptSymbols)
        {
            plan.Transmitter.ToSymbols(labels, sent);
            keptSent.AddRange(sent);
            keptReceived.AddRange(received);
        }

        return decided;
    }

    /// <summary>Measures power, PAPR and bandwidth on a frame as launched, in √W. The first pair of frames is kept for the snapshot.</summary>
    public void AddWaveforms(ReadOnlySpan<Complex> launchedFrame, ReadOnlySpan<Complex> filteredFrame)
    {
        launched.Add(launchedFrame);
        sentFrame ??= new Signal(plan.Layout.Times, launchedFrame);
        receivedFrame ??= new Signal(plan.Layout.Times, filteredFrame);
    }

    /// <summary>The result so far. The caller adds what only it knows, such as the times.</summary>
    public LinkResult ToResult(IEnumerable<string> warnings)
    {
        string[] own = inaccurate == 0 ? [] :
        [
            $"In {inaccurate} of {Frames} frames a transform's own error may show in the results. This is usual near the highest power that a scheme reaches.",
        ];
        return new LinkResult(plan.Config)
        {
            Frames = Frames,
            FailedFrames = failed,
            Bits = symbols.Bits,
            BitErrors = BitErrors,
            Symbols = symbols.Symbols,
            SymbolErrors = symbols.SymbolErrors,
            EvmDb = symbols.EvmDb,
            EvmPerCarrierDb = [.. symbols.EvmPerCarrierDb],
            GmiBitsPerSymbol = symbols.Gmi,
            LaunchPowerDbm = LinkPhysics.ToDbm(launched.MeanPower),
            PaprDb = ErrorRatios.Decibels(launched.PeakToAverage),
            BandwidthGHz = launched.OccupiedBandwidth / 1e9,
            BitRateGbps = plan.Transmitter.BitsPerFrame / plan.Config.Modem.FrameNs,
            SampleRateGHz = plan.Layout.SampleRate / 1e9,
            Normalization = plan.Physics.Normalization,
            Warnings = [.. LinkWarnings.OfModem(plan), .. warnings, .. own],
            Snapshot = sentFrame is null ? null : new LinkSnapshot(keptSent.ToImmutableArray(), keptReceived.ToImmutableArray(), sentFrame, receivedFrame!),
        };
    }
}
