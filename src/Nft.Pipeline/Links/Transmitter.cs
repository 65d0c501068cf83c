using Nft.Fiber;
using Nft.Modem;
using Nft.Modem.FrontEnd;
using Nft.Pipeline.Configuration;
using Nft.Vectors;

namespace Nft.Pipeline.Links;

/// <summary>Bits to labels, labels to a frame's samples in √W, and frames to the launched stream. Threads may share it.</summary>
internal sealed class Transmitter
{
    private readonly LinkConfig config;
    private readonly FrameLayout layout;
    private readonly double fieldScale;
    private readonly StreamFilter? predistortion, filter;

    /// <summary>Creates a transmitter that amplifies the field by <paramref name="gain"/> after its DAC and filter.</summary>
    public Transmitter(LinkConfig config, LinkPhysics physics, FrameLayout layout, IScheme scheme, bool linearScheme, double gain)
    {
        (this.config, this.layout, Scheme, Gain) = (config, layout, scheme, gain);
        Carriers = [.. scheme.Carriers];
        BitsPerFrame = Carriers.Sum(constellation => constellation.Bits);
        fieldScale = Math.Sqrt(physics.Normalization.PowerScaleWatts);
        double undone = linearScheme ? config.Modem.Precompensation * physics.LengthKm : 0;
        predistortion = undone > 0 ? new StreamFilter(layout.TimeStep, frequency => physics.Fiber.Dispersion(frequency, -undone)) : null;
        TransmitterConfig hardware = config.Transmitter;
        filter = hardware.BandwidthGHz is { } band
            ? new StreamFilter(layout.TimeStep, LowPass.Design(hardware.Filter, hardware.FilterOrder, band * 1e9))
            : null;
    }

    public IScheme Scheme { get; }

    public double Gain { get; }

    /// <summary>The constellation of each symbol in a frame. A label is an index into its points.</summary>
    public IReadOnlyList<Constellation> Carriers { get; }

    public int BitsPerFrame { get; }

    /// <summary>The labels that the config's seed gives a frame. Pilot frames have negative numbers.</summary>
    public void Draw(long frame, Span<int> labels)
    {
        var random = new RandomStream(config.Seed, RandomPurpose.Data, frame);
        for (int k = 0; k < labels.Length; k++)
        {
            labels[k] = random.Below(Carriers[k].Points.Length);
        }
    }

    public void ToSymbols(ReadOnlySpan<int> labels, Span<Complex> symbols)
    {
        for (int k = 0; k < labels.Length; k++)
        {
            symbols[k] = Carriers[k].Points[labels[k]];
        }
    }

    /// <summary>Makes one frame, before <see cref="Shape"/>. Returns false if a transform's error may show in the results.</summary>
    public bool Modulate(ReadOnlySpan<int> labels, Span<Complex> samples)
    {
        Span<Complex> symbols = labels.Length <= 1024 ? stackalloc Complex[labels.Length] : new Complex[labels.Length];
        ToSymbols(labels, symbols);
        return Emit(Scheme.Modulate(symbols), samples);
    }

    /// <summary>Converts a scheme's frame to √W. Returns false if its error may show in the results.</summary>
    public bool Emit(Signal frame, Span<Complex> samples)
    {
        if (frame.Samples.Length != layout.Samples)
        {
            throw new InvalidInputException(
                $"The scheme made a frame of {frame.Samples.Length} samples. It must use the {layout.Samples} of SchemeContext.Frame.");
        }

        double energy = 0;
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] = frame.Samples[i] * fieldScale;
            energy += frame.Samples[i].Norm();
        }

        return energy == 0 || !(frame.Diagnostics?.EstimatedError > 0.05 * Math.Sqrt(energy / samples.Length));
    }

    /// <summary>Takes frames that repeat periodically through OFDM's precompensation, the DAC, the filter and the gain, in place.</summary>
    public void Shape(Span<Complex> stream)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer field = scratch.Copy(stream);
        predistortion?.Apply(field);
        if (config.Transmitter.DacBits is { } bits)
        {
            Converter.Quantize(field, bits);
        }

        filter?.Apply(field);
        Elementwise.Scale(field, Gain);
        field.CopyTo(stream);
    }
}
