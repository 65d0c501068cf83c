using Nft.Modem.Schemes;
using Nft.Vectors;

namespace Nft.Pipeline.Links;

/// <summary>The fiber as the theory has it: each frame's nonlinear spectrum evolves alone, and the waveform is synthesized from it. It adds no noise.</summary>
internal sealed class SpectralChannel(LinkPlan plan)
{
    /// <summary>The scheme, if what is launched is exactly its spectrum. Any other waveform is transformed first.</summary>
    private readonly NonlinearScheme? direct =
        plan.Config.Transmitter is { BandwidthGHz: null, DacBits: null, LinewidthKHz: 0 } ? plan.Transmitter.Scheme as NonlinearScheme : null;

    /// <summary>Replaces a block's launched field by the one that arrives.</summary>
    public void Carry(FrameBlock block, ComplexBuffer field)
    {
        int samples = plan.Layout.Samples;
        var symbols = new Complex[plan.Transmitter.Carriers.Count];
        for (int frame = 0; frame < block.Frames; frame++)
        {
            ComplexBuffer part = field.Slice(frame * samples, samples);
            plan.Transmitter.ToSymbols(block.Labels(frame), symbols);
            Signal arrived = direct?.Synthesize(direct.Encode(symbols).Evolve(plan.Context.Distance)) ?? Evolve(part);
            block.Accurate[frame] &= plan.Transmitter.Emit(arrived, block.Part(block.Received, frame));
            part.CopyFrom(block.Part(block.Received, frame));
            Elementwise.Scale(part, direct is null ? 1 : plan.Transmitter.Gain);
        }
    }

    private Signal Evolve(ComplexBuffer launched)
    {
        var context = plan.Context;
        Elementwise.Scale(launched, 1 / Math.Sqrt(context.Normalization.PowerScaleWatts));
        Grid frame = context.Frame;

        // The grid holds the whole sampled band, finely enough for a frame that spreads to twice its length.
        int count = 2 * frame.Count;
        double step = Math.PI / (count * frame.Step), size = NonlinearScheme.SignalSize(context);
        var forward = context.Forward with
        {
            Xi = Grid.FromStep(-step * (count / 2 - 1), step, count - 1),
            Tolerance = context.Forward.Tolerance * Math.Min(1, Math.Sqrt(context.Energy * frame.Step)),
        };
        Spectrum spectrum = NonlinearFourier.Forward(Signal.Adopt(frame, launched.ToArray()), forward);
        return NonlinearFourier.Inverse(spectrum.Evolve(context.Distance), frame, context.Inverse with { Tolerance = context.Inverse.Tolerance * size });
    }
}
