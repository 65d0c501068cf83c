using Nft.Fiber;
using Nft.Modem.Schemes;
using Nft.Vectors;

namespace Nft.Pipeline.Links;

/// <summary>The fiber as the theory has it: each frame's nonlinear spectrum evolves alone, and all noise is added to the waveform that it gives.</summary>
/// <param name="scheme">Its context has the units, the distance and the transforms' options.</param>
/// <param name="directGain">The transmitter's gain, if it otherwise launches just each frame's spectrum. Any other waveform is transformed first.</param>
/// <param name="noisePower">The power in W of the amplifiers' noise in the sampled band.</param>
internal sealed class SpectralChannel(LinkScheme scheme, double? directGain, double noisePower)
{
    private readonly double fieldScale = Math.Sqrt(scheme.Context.Normalization.PowerScaleWatts);

    /// <summary>A <see cref="FiberPassage"/>.</summary>
    public void Carry(FrameBatch batch, ComplexBuffer field, RandomStream amplifiers)
    {
        foreach (LinkFrame frame in batch.Frames)
        {
            ComplexBuffer part = field.Slice(frame.Waveform.Offset, frame.Waveform.Count);
            var (arrived, gain) = scheme.Spectral is { } spectral && directGain is { } direct
                ? (spectral.Synthesize(frame.Spectrum!.Evolve(scheme.Context.Distance)), direct)
                : (Evolve(part), 1);
            frame.Note(Transmitter.Emit(arrived, fieldScale * gain, frame.Samples));
            part.CopyFrom(frame.Samples);
        }

        amplifiers.AddNoise(field, noisePower);
    }

    private Signal Evolve(ComplexBuffer launched)
    {
        var context = scheme.Context;
        Elementwise.Scale(launched, 1 / fieldScale);
        Grid frame = context.Frame;

        // The grid holds the whole sampled band, finely enough for a frame that spreads to twice its length.
        int count = 2 * frame.Count;
        double step = Math.PI / (count * frame.Step), size = NonlinearScheme.SignalSize(context);
        var forward = context.Forward with
        {
            Xi = Grid.FromStep(-step * (count / 2 - 1), step, count - 1),
            Tolerance = context.Forward.Tolerance * Math.Min(1, Math.Sqrt(context.Energy * frame.Step)),
            BoundsSamplingError = true,
        };
        Spectrum spectrum = NonlinearFourier.Forward(Signal.Adopt(frame, launched.ToArray()), forward);
        return NonlinearFourier.Inverse(spectrum.Evolve(context.Distance), frame, context.Inverse with { Tolerance = context.Inverse.Tolerance * size });
    }
}
