using Nft.Fiber;
using Nft.Modem.Metrics;
using Nft.Pipeline.Configuration;
using static System.FormattableString;

namespace Nft.Pipeline.Links;

/// <summary>The transmitter and the channel of a simulated link.</summary>
internal sealed class SimulatedSource : IFrameSource
{
    /// <summary>A long training is handed on in parts of about this many frames, so that memory stays flat.</summary>
    private const int MostHeldPilots = 128;

    /// <summary>Fewer lost frames than this share come with slips and with rare wild frames, and speak for themselves in the BER.</summary>
    private const double NotableLostShare = 0.1;

    /// <summary>More than chance moves the power of a few random frames.</summary>
    private const double NotablePowerErrorDb = 1;

    private readonly LinkPlan plan;
    private readonly LinkConfig config;
    private readonly FrameLayout layout;
    private readonly Payload payload;
    private readonly int leadingPilots;
    private readonly LinkChannel channel;
    private readonly string[] fixedWarnings;
    private bool wasStopped;

    /// <summary><paramref name="isWaveformChanged"/> says that a caller's stage may change the waveform before the channel.</summary>
    public SimulatedSource(LinkPlan plan, Payload payload, int leadingPilots, bool isWaveformChanged)
    {
        (this.plan, this.payload, this.leadingPilots) = (plan, payload, leadingPilots);
        (config, layout) = (plan.Design.Config, plan.Design.Layout);
        LinkPhysics physics = plan.Design.Physics;
        channel = new LinkChannel(plan.Design, config.Channel.Model == ChannelModel.Spectral ? Evolution() : SplitSteps());
        fixedWarnings = [.. LinkWarnings.OfChannel(plan, channel.IsNoisierThanAsked)];

        FiberPassage Evolution()
        {
            bool launchesSpectra = plan.Transmitter.IsTransparent && config.Transmitter.LinewidthKHz == 0 && !isWaveformChanged;
            FiberLine? birefringence = physics.RealFiber.Birefringence is null
                ? null
                : new(physics.RealFiber with { Beta2 = 0, Beta3 = 0, Gamma = 0 }, physics.LengthKm, layout.BlockSamples, layout.TimeStep, 1);
            double noisePower = physics.AmplifierNoise * layout.SampleRate;
            return new SpectralChannel(plan.Scheme, launchesSpectra ? plan.Transmitter.Gain : null, noisePower, birefringence).Carry;
        }

        FiberPassage SplitSteps()
        {
            FiberLine line = plan.Prepare(physics.RealFiber, plan.Design.CarriedSamples);
            return (_, field, amplifiers) => line.Propagate(field, amplifiers, null, plan.Run.Cancellation);
        }
    }

    public string? Name => null;

    public IEnumerable<BatchStage> Stages => [.. plan.Transmitter.Stages, channel.Stage];

    public long ExpectedFrames => config.StopAtBitErrors is null ? config.Frames : 0;

    public double DataShare => config.TracksPhase ? PilotSpacing / (PilotSpacing + 1.0) : 1;

    /// <summary>The batches of data from one of pilots to the next.</summary>
    private long PilotSpacing => BatchesFor(config.Receiver.PilotSpacingFrames);

    /// <summary>Batches are always full, so that no frame's noise depends on how many are counted.</summary>
    public IEnumerable<FrameBatch> Batches(CancellationToken stop)
    {
        long pilotIndex = -BatchesFor(leadingPilots), slot = pilotIndex;
        for (; slot < 0; slot++)
        {
            bool settles = slot == -1 || (slot - pilotIndex + 1) % BatchesFor(MostHeldPilots) == 0;
            yield return Batch(slot, slot, firstUsed: -leadingPilots, settles);
        }

        // A tracked stretch ends with pilots, which show whether its phase slipped.
        bool tracks = config.TracksPhase;
        long count = BatchesFor(config.Frames);
        for (long index = 0; index < count && !wasStopped; index++)
        {
            yield return Batch(index, slot++, firstUsed: 0, settles: !tracks);
            bool isLast = index == count - 1;
            wasStopped = stop.IsCancellationRequested && !isLast;
            if (tracks && ((index + 1) % PilotSpacing == 0 || isLast || wasStopped))
            {
                yield return Batch(--pilotIndex, slot++, firstUsed: long.MinValue, settles: true);
            }
        }
    }

    public void Observe(FrameBatch batch)
    {
        // A simulation finds nothing out on the way.
    }

    public IEnumerable<string> Warnings(FrameCounter counter)
    {
        foreach (string warning in fixedWarnings)
        {
            yield return warning;
        }

        if (counter.Recovery.Slips is > 0 and var slips)
        {
            yield return $"The pilots showed {slips} slip(s) of the tracked phase, which were mended. "
                + "Frames near a slip may be wrong, and two opposite slips between pilots go unseen. "
                + "Narrower linewidths, less noise or a lower receiver.pilotSpacingFrames help.";
        }

        // Frames that failed have a warning of their own.
        if (counter.LostFrames - counter.FailedFrames > NotableLostShare * counter.Frames)
        {
            yield return $"In {counter.LostFrames} of {counter.Frames} frames the bits are little better than guesses. Unless the noise is that strong, "
                + "the receiver does not suit the signal: check its keys, and that a scheme of your own undoes the fiber or has the trait IsLinear.";
        }
    }

    public LinkResult Describe(FrameCounter counter)
    {
        LinkResult result = counter.ToResult();
        double noiseDb = ErrorRatios.Decibels(channel.Noise * LinkPhysics.OsnrBandwidth);
        return result with
        {
            Canceled = wasStopped && !counter.HasEnoughErrors,
            OsnrDb = channel.Noise > 0 ? result.LaunchPowerDbm - 30 - noiseDb : null,
            StepsPerSpan = config.Channel.Model == ChannelModel.SplitStep ? plan.Steps.StepsPerSpan : null,
            PhaseSlips = config.TracksPhase ? counter.Recovery.Slips : null,
            Warnings = [.. Warnings(counter), .. PayloadWarnings(result.LaunchPowerDbm), .. result.Warnings],
        };
    }

    private IEnumerable<string> PayloadWarnings(double launchedDbm)
    {
        double wantedDbm = LinkPhysics.ToDbm(plan.Design.Physics.LaunchPower);
        if (payload.IsSentAsGiven && Math.Abs(launchedDbm - wantedDbm) > NotablePowerErrorDb)
        {
            yield return Invariant($"The payload is launched at {launchedDbm:0.0} dBm, not at the {wantedDbm:0.0} dBm of random bits, ")
                + "so the figures hold for it alone. A code, such as fec.rate=0.9, scrambles it.";
        }
    }

    private long BatchesFor(long frames) => (frames + layout.BlockFrames - 1) / layout.BlockFrames;

    private SimulatedBatch Batch(long index, long slot, long firstUsed, bool settles)
    {
        var batch = new SimulatedBatch { Index = index, Slot = slot, Settles = settles, Field = Fields.Zeros(plan.Design.Polarizations, layout.BlockSamples) };
        for (int place = 0; place < layout.BlockFrames; place++)
        {
            long number = index * layout.BlockFrames + place;
            var frame = new LinkFrame(number, layout.Times)
            {
                SentLabels = payload.Labels(number),
                Pilots = payload.Pilots(number),
                IsFiller = number < firstUsed || number >= config.Frames,
                Start = place * layout.Samples,
            };
            frame.Waveform = frame.PartOf(batch.Field, layout.Samples);
            batch.Frames.Add(frame);
        }

        return batch;
    }
}
