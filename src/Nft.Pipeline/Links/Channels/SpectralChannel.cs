using Nft.Fiber;
using Nft.Modem.Schemes;
using Nft.Vectors;

namespace Nft.Pipeline.Links;

/// <summary>The fiber as the theory has it: each frame's nonlinear spectrum evolves alone, and all noise is added to the waveform that it gives.</summary>
/// <param name="scheme">Its context has the units, the distance and the transforms' options.</param>
/// <param name="directGain">The transmitter's gain, if it otherwise launches just each frame's spectrum. Any other waveform is transformed first.</param>
/// <param name="noisePower">The power in W of the amplifiers' noise in the sampled band.</param>
/// <param name="birefringence">The fiber's polarization-mode dispersion alone, which the theory lacks and which so comes after it; null if there is none.</param>
internal sealed class SpectralChannel(LinkScheme scheme, double? directGain, double noisePower, FiberLine? birefringence)
{
    private readonly double fieldScale = Math.Sqrt(scheme.Context.Normalization.PowerScaleWatts);

    /// <summary>A <see cref="FiberPassage"/>.</summary>
    public void Carry(FrameBatch batch, ComplexBuffer[] field, RandomStream amplifiers)
    {
        int samples = scheme.Context.Frame.Count;
        foreach (LinkFrame frame in batch.Frames)
        {
            ComplexBuffer[] part = Array.ConvertAll(field, stream => stream.Slice(frame.Start, samples));
            var (arrived, gain) = scheme.Spectral is not null && directGain is { } direct
                ? (scheme.Synthesize(frame.Spectrum!.Evolve(scheme.Context.Distance)), direct)
                : (Evolve(part), 1);
            var (window, reception) = Transmitter.Emit(arrived, fieldScale * gain, samples);
            frame.Note(reception);
            foreach (var (target, source) in part.Zip(window))
            {
                target.CopyFrom(source);
            }
        }

        birefringence?.Propagate(field, null, null, scheme.Context.Forward.Cancellation);
        field.ForEach(stream => amplifiers.AddNoise(stream, noisePower));
    }

    private Signal[] Evolve(ComplexBuffer[] launched)
    {
        var context = scheme.Context;
        launched.Scale(1 / fieldScale);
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
        Spectrum spectrum = FieldTransforms.Forward(FieldTransforms.Adopt(frame, launched.ToArrays()), forward);
        return FieldTransforms.Inverse(spectrum.Evolve(context.Distance), frame, context.Inverse with { Tolerance = context.Inverse.Tolerance * size });
    }
}
