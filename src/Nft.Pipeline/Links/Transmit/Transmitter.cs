using Nft.Modem;
using Nft.Modem.FrontEnd;
using Nft.Pipeline.Configuration;
using Nft.Vectors;

namespace Nft.Pipeline.Links;

/// <summary>Symbols to a frame's samples, and frames to the launched stream in √W. Threads may share it.</summary>
internal sealed class Transmitter
{
    private const string Total = "transmitter";

    /// <summary>An estimated error above this share of a frame's RMS may show in the results. Estimates are of the worst sample, so it is lenient.</summary>
    private const double VisibleErrorShare = 0.05;

    private readonly Grid times;
    private readonly double fieldScale;
    private readonly StreamFilter? predistortion, filter;
    private readonly Converter dac;

    /// <summary>Creates a transmitter that amplifies the field by <paramref name="gain"/> after its DAC and filter.</summary>
    public Transmitter(LinkDesign design, LinkScheme scheme, double gain)
    {
        var (physics, step) = (design.Physics, design.Layout.TimeStep);
        (Scheme, Gain, times) = (scheme, gain, design.Layout.Times);
        fieldScale = Math.Sqrt(physics.Normalization.PowerScaleWatts);
        double undone = scheme.Traits.IsLinear ? scheme.Context.Precompensation * physics.LengthKm : 0;
        predistortion = undone > 0 ? new StreamFilter(step, frequency => physics.Fiber.Dispersion(frequency, -undone)) : null;
        TransmitterConfig hardware = design.Config.Transmitter;
        dac = design.CreateConverter(hardware.DacBits, hardware.DacRateGHz, hardware.DacClippingDb);
        filter = hardware.BandwidthGHz is { } band ? new StreamFilter(step, LowPass.Design(hardware.Filter, hardware.FilterOrder, band * 1e9)) : null;
    }

    public LinkScheme Scheme { get; }

    public double Gain { get; }

    /// <summary>Whether its DAC adds noise over the whole band.</summary>
    public bool Distorts => !dac.IsExact;

    /// <summary>Whether it launches just what the scheme makes, apart from <see cref="Gain"/>.</summary>
    public bool IsTransparent => dac.IsExact && filter is null && predistortion is null;

    /// <summary>From frames with their labels to the launched field.</summary>
    public IEnumerable<BatchStage> Stages =>
    [
        BatchStage.At(LinkStage.Map, Total, BatchStage.EachFrame(frame => frame.SymbolArray = Scheme.ToSymbols(frame.SentLabels))),
        BatchStage.At(LinkStage.Encode, Total, BatchStage.EachFrame(frame => frame.Spectrum = Scheme.Spectral?.Encode(frame.Symbols))),
        BatchStage.At(LinkStage.InverseNft, Total, BatchStage.EachFrame(Synthesize)),
        BatchStage.At(LinkStage.Launch, Total, Launch),
    ];

    /// <summary>Makes one frame in √W, before <see cref="Shape"/>.</summary>
    public Reception Modulate(ReadOnlySpan<int> labels, Span<Complex> samples) => Emit(Scheme.Scheme.Modulate(Scheme.ToSymbols(labels)), fieldScale, samples);

    /// <summary>Copies a scheme's frame, times a factor. Says whether its error may show in the results.</summary>
    public static Reception Emit(Signal frame, double factor, Span<Complex> samples)
    {
        if (frame?.Samples.Length != samples.Length)
        {
            throw new InvalidInputException(
                $"The scheme made a frame of {frame?.Samples.Length ?? 0} samples. It must use the {samples.Length} of SchemeContext.Frame.");
        }

        double energy = 0;
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] = frame.Samples[i] * factor;
            energy += frame.Samples[i].Norm();
        }

        double rms = Math.Sqrt(energy / samples.Length);
        bool isVisible = energy > 0 && frame.Diagnostics?.EstimatedError > VisibleErrorShare * rms;
        return isVisible ? Reception.Inaccurate : Reception.Decoded;
    }

    /// <summary>Takes frames that repeat periodically through a linear scheme's precompensation, the DAC, the filter and the gain, in place.</summary>
    public void Shape(Span<Complex> stream)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer field = scratch.Copy(stream);
        predistortion?.Apply(field);
        dac.Apply(field);
        filter?.Apply(field);
        Elementwise.Scale(field, Gain);
        field.CopyTo(stream);
    }

    private void Synthesize(LinkFrame frame)
    {
        Signal signal = Scheme.Spectral is { } spectral
            ? spectral.Synthesize(frame.Spectrum ?? throw new InvalidInputException($"Frame {frame.Index} has no spectrum to launch."))
            : Scheme.Scheme.Modulate(frame.Symbols);
        frame.Note(Emit(signal, 1, frame.Samples));
        frame.Times = Scheme.Context.Frame;
    }

    private void Launch(FrameBatch batch)
    {
        foreach (ref Complex sample in batch.Field.AsSpan())
        {
            sample *= fieldScale;
        }

        Shape(batch.Field);
        batch.Frames.ForEach(frame => frame.Times = times);
    }
}
