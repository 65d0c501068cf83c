using Nft.Fiber;
using Nft.Modem.FrontEnd;
using Nft.Pipeline.Configuration;
using Nft.Vectors;

namespace Nft.Pipeline.Links;

/// <summary>All between the transmitter's filter and the receiver's: the lasers, the fiber with its amplifiers, and noise loading.</summary>
internal sealed class LinkChannel
{
    private readonly LinkPlan plan;
    private readonly FiberLine? line;
    private readonly SpectralChannel? spectral;
    private readonly Laser source, oscillator;
    private readonly double loadedNoise;

    public LinkChannel(LinkPlan plan)
    {
        this.plan = plan;
        var (config, physics, step) = (plan.Config, plan.Physics, plan.Layout.TimeStep);
        spectral = config.Channel.Model == ChannelModel.Spectral ? new SpectralChannel(plan) : null;
        line = spectral is null ? plan.CreateLine(plan.Layout.BlockSamples) : null;
        source = new Laser(config.Transmitter.LinewidthKHz * 1e3, 0, step, config.Seed, RandomPurpose.TransmitterLaser);
        oscillator = new Laser(config.Receiver.LinewidthKHz * 1e3, config.Receiver.FrequencyOffsetMHz * 1e6, step, config.Seed, RandomPurpose.ReceiverLaser);
        loadedNoise = Math.Max(0, WantedNoise(plan) - physics.AmplifierNoise ?? 0);
    }

    /// <summary>The density of all noise at the receiver, in W/Hz.</summary>
    public double Noise => plan.Physics.AmplifierNoise + loadedNoise;

    /// <summary>The noise density that the configured OSNR stands for; null without one.</summary>
    public static double? WantedNoise(LinkPlan plan) =>
        plan.Config.Receiver.OsnrDb is { } osnr ? plan.Physics.LaunchPower / (Math.Pow(10, osnr / 10) * LinkPhysics.OsnrBandwidth) : null;

    public void Carry(FrameBlock block)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer field = scratch.Copy(block.Sent);
        long seed = plan.Config.Seed;
        source.Apply(field, block.Index);
        var amplifiers = new RandomStream(seed, RandomPurpose.AmplifierNoise, block.Index);
        line?.Propagate(field, amplifiers, null, plan.Cancellation);
        if (spectral is not null)
        {
            spectral.Carry(block, field);
            amplifiers.AddNoise(field, plan.Physics.AmplifierNoise * plan.Layout.SampleRate);
        }

        if (loadedNoise > 0)
        {
            new RandomStream(seed, RandomPurpose.NoiseLoading, block.Index).AddNoise(field, loadedNoise * plan.Layout.SampleRate);
        }

        oscillator.Apply(field, block.Index);
        field.CopyTo(block.Received);
    }
}
