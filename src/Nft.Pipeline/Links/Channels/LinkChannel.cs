using Nft.Fiber;
using Nft.Modem.FrontEnd;
using Nft.Vectors;

namespace Nft.Pipeline.Links;

/// <summary>Takes a batch's field in √W from the fiber's start to its end, with the amplifiers' noise.</summary>
internal delegate void FiberPassage(FrameBatch batch, ComplexBuffer[] field, RandomStream amplifiers);

/// <summary>All between the transmitter's filter and the receiver's: the lasers, the fiber with its amplifiers and rotation, and noise loading.</summary>
internal sealed class LinkChannel
{
    private readonly FiberPassage fiber;
    private readonly Laser source, oscillator;
    private readonly long seed;
    private readonly double loadedNoise, sampleRate;
    private readonly int blockSamples, carriedSamples;
    private readonly bool keepsFillers;

    /// <summary>The Manakov equation is the same in any basis, so one rotation at the end stands for all along the fiber.</summary>
    private readonly Jones? rotation;

    public LinkChannel(LinkDesign design, FiberPassage fiber)
    {
        var (config, physics, step) = (design.Config, design.Physics, design.Layout.TimeStep);
        (this.fiber, seed, sampleRate) = (fiber, config.Seed, design.Layout.SampleRate);
        (blockSamples, carriedSamples, keepsFillers) = (design.Layout.BlockSamples, design.CarriedSamples, design.NeedsNeighbors);
        rotation = design.Polarizations == 2 ? Jones.Random(new RandomStream(seed, RandomPurpose.Rotation, 0)) : null;
        source = new Laser(config.Transmitter.LinewidthKHz * 1e3, 0, step, seed, RandomPurpose.TransmitterLaser);
        oscillator = new Laser(config.Receiver.LinewidthKHz * 1e3, config.Receiver.FrequencyOffsetMHz * 1e6, step, seed, RandomPurpose.ReceiverLaser);
        double? wantedNoise = config.Receiver.OsnrDb is { } osnr ? physics.NoiseAtOsnr(osnr) : null;
        IsNoisierThanAsked = wantedNoise < physics.AmplifierNoise;
        loadedNoise = Math.Max(0, wantedNoise - physics.AmplifierNoise ?? 0);
        Noise = physics.AmplifierNoise + loadedNoise;
    }

    /// <summary>The density of all noise at the receiver, in W/Hz and each polarization.</summary>
    public double Noise { get; }

    /// <summary>Whether the amplifiers alone bring the OSNR below the configured one.</summary>
    public bool IsNoisierThanAsked { get; }

    public BatchStage Stage => BatchStage.At(LinkStage.Channel, BatchStage.NameOf(LinkStage.Channel), batch => Carry((SimulatedBatch)batch));

    private void Carry(SimulatedBatch batch)
    {
        Complex[][] launched = [.. batch.Field.Select(stream => stream.ToArray())];
        Array.ForEach(launched, stream => Require.Finite(stream, "launched sample"));
        batch.Frames.ForEach(frame => frame.Launched = frame.PartOf(launched, frame.Samples.Length));

        if (carriedSamples > blockSamples)
        {
            (batch.Field, batch.Period) = (Fields.ReadAround(launched, 0, carriedSamples), blockSamples);
            batch.Frames.ForEach(frame => frame.Waveform = frame.PartOf(batch.Field, frame.Samples.Length));
        }

        using var scratch = Scratch.Open();
        ComplexBuffer[] field = Fields.Load(scratch, batch.Field);
        field.ForEach(stream => Turn(source, stream, batch.Slot));
        fiber(batch, field, new RandomStream(seed, RandomPurpose.AmplifierNoise, batch.Index));
        rotation?.Apply(field);
        if (loadedNoise > 0)
        {
            var loading = new RandomStream(seed, RandomPurpose.NoiseLoading, batch.Index);
            field.ForEach(stream => loading.AddNoise(stream, loadedNoise * sampleRate));
        }

        field.ForEach(stream => Turn(oscillator, stream, batch.Slot));
        field.CopyTo(batch.Field);

        // Nothing but the waveform reaches the receiver.
        batch.Frames.RemoveAll(frame => frame.IsFiller && !keepsFillers);
        batch.Frames.ForEach(frame => (frame.SymbolArray, frame.Spectrum) = ([], null));
    }

    /// <summary>The stream is periodic, so a copy of the block stands for the time after it in its first half, and for the time before in its second.</summary>
    private void Turn(Laser laser, ComplexBuffer stream, long slot)
    {
        if (carriedSamples == blockSamples)
        {
            laser.Apply(stream, slot);
            return;
        }

        int half = blockSamples / 2;
        TurnPart(slot, 0, 0, blockSamples);
        TurnPart(slot + 1, blockSamples, 0, half);
        TurnPart(slot - 1, blockSamples, half, blockSamples - half);

        void TurnPart(long time, int blockStart, int first, int count)
        {
            using var scratch = Scratch.Open();
            ComplexBuffer block = scratch.Copy(stream.Slice(blockStart, blockSamples), blockSamples);
            laser.Apply(block, time);
            block.Slice(first, count).CopyTo(stream.Slice(blockStart + first, count));
        }
    }
}
