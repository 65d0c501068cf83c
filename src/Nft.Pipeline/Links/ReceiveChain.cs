using Nft.Modem.Recovery;
using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Links;

/// <summary>The one receiver, for a simulated link, a recording and live samples alike. It sees only the waveform and the pilots.</summary>
internal sealed class ReceiveChain
{
    /// <summary>The pilot frames from which a simulated receiver first learns a phase.</summary>
    private const int PhasePilots = 16;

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

        FrameTracking? tracking = !isSimulated || design.Config.TracksPhase ? new(scheme, tracksDelay: !isSimulated, receiver.Equalizer) : null;
        Equalizer? equalizer = receiver.Equalizer ? new Equalizer(scheme.Carriers.Count, receiver.EqualizerTaps) : null;
        bool removesCommonPhase = scheme.Traits.IsLinear && design.Physics.Fiber.Gamma != 0 && equalizer is null && tracking is null;
        var recovery = new SymbolRecovery(tracking, equalizer, removesCommonPhase, keepsWaveforms);
        LeadingPilots = equalizer is not null ? receiver.TrainingFrames : tracking is not null || removesCommonPhase ? PhasePilots : 0;
        Stages =
        [
            BatchStage.At(LinkStage.Normalize, Total, normalizer.Normalize),
            BatchStage.At(LinkStage.ForwardNft, Total, demodulator.Transform),
            BatchStage.At(LinkStage.Decode, Total, demodulator.Decode),
            BatchStage.At(LinkStage.Recover, FrameCounter.Total, recovery.Run, inOrder: true),
        ];
    }

    /// <summary>From the field as it arrived to the final estimates of the frames of data.</summary>
    public IReadOnlyList<BatchStage> Stages { get; }

    /// <summary>The pilot frames that a simulation should send first.</summary>
    public int LeadingPilots { get; }
}
