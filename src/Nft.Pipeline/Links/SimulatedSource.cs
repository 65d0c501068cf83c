using Nft.Modem.Metrics;
using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Links;

/// <summary>The transmitter and the channel of a simulated link.</summary>
internal sealed class SimulatedSource : IFrameSource
{
    /// <summary>A long training is handed on in parts of about this many frames, so that memory stays flat.</summary>
    private const int MostHeldPilots = 128;

    private readonly LinkPlan plan;
    private readonly LinkConfig config;
    private readonly FrameLayout layout;
    private readonly Payload payload;
    private readonly ReceiveChain receiver;
    private readonly LinkChannel channel;
    private bool wasStopped;

    /// <summary><paramref name="isWaveformChanged"/> says that a caller's stage may change the waveform before the channel.</summary>
    public SimulatedSource(LinkPlan plan, Payload payload, ReceiveChain receiver, bool isWaveformChanged)
    {
        (this.plan, this.payload, this.receiver) = (plan, payload, receiver);
        (config, layout) = (plan.Design.Config, plan.Design.Layout);
        channel = new LinkChannel(plan.Design, config.Channel.Model == ChannelModel.Spectral ? Evolution() : SplitSteps());

        FiberPassage Evolution()
        {
            bool launchesSpectra = plan.Transmitter.IsTransparent && config.Transmitter.LinewidthKHz == 0 && !isWaveformChanged;
            double noisePower = plan.Design.Physics.AmplifierNoise * layout.SampleRate;
            return new SpectralChannel(plan.Scheme, launchesSpectra ? plan.Transmitter.Gain : null, noisePower).Carry;
        }

        FiberPassage SplitSteps()
        {
            var line = plan.Fiber(layout.BlockSamples);
            return (_, field, amplifiers) => line.Propagate(field, amplifiers, null, plan.Run.Cancellation);
        }
    }

    public string? Name => null;

    public IEnumerable<BatchStage> Stages => [.. plan.Transmitter.Stages, channel.Stage];

    public long ExpectedFrames => config.StopAtBitErrors is null ? config.Frames : 0;

    public double DataShare => receiver.Tracking is null ? 1 : PilotSpacing / (PilotSpacing + 1.0);

    /// <summary>The batches of data from one of pilots to the next.</summary>
    private long PilotSpacing => BatchesFor(config.Receiver.PilotSpacingFrames);

    /// <summary>Batches are always full, so that no frame's noise depends on how many are counted.</summary>
    public IEnumerable<FrameBatch> Batches(CancellationToken stop)
    {
        long pilotIndex = -BatchesFor(receiver.LeadingPilots), slot = pilotIndex;
        for (; slot < 0; slot++)
        {
            bool settles = slot == -1 || (slot - pilotIndex + 1) % BatchesFor(MostHeldPilots) == 0;
            yield return Batch(slot, slot, firstUsed: -receiver.LeadingPilots, settles);
        }

        // A tracked stretch ends with pilots, which show whether its phase slipped.
        bool tracks = receiver.Tracking is not null;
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

    public LinkResult Describe(FrameCounter counter)
    {
        LinkResult result = counter.ToResult();
        double noiseDb = ErrorRatios.Decibels(channel.Noise * LinkPhysics.OsnrBandwidth);
        return result with
        {
            Canceled = wasStopped && !counter.HasEnoughErrors,
            OsnrDb = channel.Noise > 0 ? result.LaunchPowerDbm - 30 - noiseDb : null,
            StepsPerSpan = config.Channel.Model == ChannelModel.SplitStep ? plan.Steps.StepsPerSpan : null,
            PhaseSlips = receiver.Tracking?.Slips,
            Warnings = [.. Warnings(), .. result.Warnings],
        };
    }

    private long BatchesFor(long frames) => (frames + layout.BlockFrames - 1) / layout.BlockFrames;

    private SimulatedBatch Batch(long index, long slot, long firstUsed, bool settles)
    {
        var batch = new SimulatedBatch { Index = index, Slot = slot, Settles = settles, Field = new Complex[layout.BlockSamples] };
        for (int place = 0; place < layout.BlockFrames; place++)
        {
            long number = index * layout.BlockFrames + place;
            batch.Frames.Add(new LinkFrame(number, layout.Times)
            {
                SentLabels = payload.Labels(number),
                Pilots = payload.Pilots(number),
                IsFiller = number < firstUsed || number >= config.Frames,
                Waveform = new ArraySegment<Complex>(batch.Field, place * layout.Samples, layout.Samples),
            });
        }

        return batch;
    }

    private IEnumerable<string> Warnings()
    {
        if (channel.IsNoisierThanAsked)
        {
            yield return "The amplifiers alone bring the OSNR below receiver.osnrDb, so no noise was added. Turn amplifier.noise off to set it freely.";
        }

        if (config.Channel.Model == ChannelModel.Spectral && config.Fiber.Beta3Ps3PerKm != 0)
        {
            yield return "The spectral channel leaves out fiber.beta3Ps3PerKm. Use split-step to include it.";
        }

        foreach (string warning in config.Channel.Model == ChannelModel.SplitStep ? LinkWarnings.OfSteps(plan) : [])
        {
            yield return warning;
        }

        if (receiver.Tracking?.Slips is > 0 and var slips)
        {
            yield return $"The tracked phase slipped {(slips == 1 ? "once" : $"{slips} times")}, which the next pilots mended. "
                + "Frames near a slip may be wrong, and two opposite slips between pilots go unseen. "
                + "Narrower linewidths or a lower receiver.pilotSpacingFrames help.";
        }
    }
}
