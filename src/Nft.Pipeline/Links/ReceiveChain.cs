using Nft.Modem.Recovery;
using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Links;

/// <summary>The one receiver, for a simulated link, a recording and live samples alike. It sees only the waveform and the pilots.</summary>
internal sealed class ReceiveChain
{
    /// <summary>The pilot frames from which a simulated receiver first learns a phase.</summary>
    private const int PhasePilots = 16;

    /// <summary>Two polarizations are parted from at least this many symbols, unless that takes more than the most frames.</summary>
    private const int PartingSymbols = 2048, MostPartingPilots = 128;

    private const string Total = "receiver";

    /// <summary>Prepares the receiver for one run.</summary>
    /// <param name="plan">The link.</param>
    /// <param name="isSimulated">Otherwise the samples have been through a real ADC, and have a phase and a clock that drift.</param>
    /// <param name="keepsWaveforms">Whether every frame's filtered samples are wanted after it.</param>
    public ReceiveChain(LinkPlan plan, bool isSimulated, bool keepsWaveforms)
    {
        var (design, scheme) = (plan.Design, plan.Scheme);
        ReceiverConfig receiver = design.Config.Receiver;
        var adc = isSimulated ? design.CreateConverter(receiver.AdcBits, receiver.AdcRateGHz, receiver.AdcClippingDb) : null;
        var normalizer = new Normalizer(design, scheme, adc, plan.Fiber);
        var demodulator = new Demodulator(scheme, new(plan.BuildReversedScheme));
        PolarizationLearner? polarization = isSimulated && design.Polarizations == 2 ? new(plan, normalizer.Filter) : null;

        FrameTracking? tracking = !isSimulated || design.Config.TracksPhase
            ? new(scheme, tracksDelay: !isSimulated, receiver.Equalizer, design.Polarizations)
            : null;
        Equalizer? equalizer = receiver.Equalizer ? new Equalizer(scheme.Carriers.Count, receiver.EqualizerTaps, design.Polarizations) : null;
        bool hasCommonPhase = polarization is not null || (scheme.Traits.IsLinear && design.Physics.Fiber.Gamma != 0);
        bool removesCommonPhase = hasCommonPhase && equalizer is null && tracking is null;
        var recovery = new SymbolRecovery(tracking, equalizer, removesCommonPhase, keepsWaveforms);
        bool learnsPhase = tracking is not null || (removesCommonPhase && polarization is null);
        LeadingPilots = equalizer is not null ? receiver.TrainingFrames : learnsPhase ? PhasePilots : 0;
        if (polarization is not null)
        {
            int least = Math.Max(LeadingPilots, Math.Min((PartingSymbols - 1) / scheme.Carriers.Count + 1, MostPartingPilots));
            LeadingPilots = (least + design.Layout.BlockFrames - 1) / design.Layout.BlockFrames * design.Layout.BlockFrames;
        }

        BatchStage[] normalizing = polarization is null ? [BatchStage.At(LinkStage.Normalize, Total, (Action<FrameBatch>)normalizer.Detect + normalizer.Cut)] :
        [
            new(Total, "filter", (Action<FrameBatch>)normalizer.Detect + polarization.Compare),
            new(Total, "polarization", polarization.Learn, InOrder: true),
            BatchStage.At(LinkStage.Normalize, Total, normalizer.Cut),
        ];
        var decoding = BatchStage.At(LinkStage.Decode, Total, demodulator.Decode);
        BatchStage? fitting = design.Fits ? new(Total, "fit", new FrameFitter(design, normalizer, demodulator).Fit) { Place = LinkStage.Decode } : null;
        Stages =
        [
            .. normalizing,
            BatchStage.At(LinkStage.ForwardNft, Total, demodulator.Transform),
            .. fitting is null ? [decoding] : (BatchStage[])[decoding with { Place = null }, fitting],
            BatchStage.At(LinkStage.Recover, FrameCounter.Total, recovery.Run, inOrder: true),
        ];
    }

    /// <summary>From the field as it arrived to the final estimates of the frames of data.</summary>
    public IReadOnlyList<BatchStage> Stages { get; }

    /// <summary>The pilot frames that a simulation should send first.</summary>
    public int LeadingPilots { get; }
}
