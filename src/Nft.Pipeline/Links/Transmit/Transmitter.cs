using Nft.Fiber;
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

    private readonly FrameLayout layout;
    private readonly double fieldScale;
    private readonly StreamFilter? predistortion, filter;
    private readonly Converter dac;

    /// <summary>Creates a transmitter that amplifies the field by <paramref name="gain"/> after its DAC and filter.</summary>
    public Transmitter(LinkDesign design, LinkScheme scheme, double gain)
    {
        var (physics, step) = (design.Physics, design.Layout.TimeStep);
        (Scheme, Gain, layout) = (scheme, gain, design.Layout);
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

    /// <summary>Copies a scheme's frame, times a factor, and says whether its error may show in the results.</summary>
    public static (Complex[][] Window, Reception Reception) Emit(Signal[] frame, double factor, int samples)
    {
        Complex[][] window = Fields.Zeros(frame.Length, samples);
        double energy = 0;
        foreach (var (signal, copy) in frame.Zip(window))
        {
            if (signal?.Samples.Length != samples)
            {
                throw new InvalidInputException(
                    $"The scheme made a frame of {signal?.Samples.Length ?? 0} samples. It must use the {samples} of SchemeContext.Frame.");
            }

            for (int i = 0; i < samples; i++)
            {
                copy[i] = signal.Samples[i] * factor;
                energy += signal.Samples[i].Norm();
            }
        }

        double rms = Math.Sqrt(energy / samples);
        bool isVisible = energy > 0 && frame.Any(signal => signal.Diagnostics?.EstimatedError > VisibleErrorShare * rms);
        return (window, isVisible ? Reception.Inaccurate : Reception.Decoded);
    }

    /// <summary>Adds neighboring frames to a periodic stream in √W, before <see cref="Shape"/>. Returns how many have an error that may show.</summary>
    /// <param name="frames">How many.</param>
    /// <param name="symbols">Gives those of each, counted from 0. Several threads may call it.</param>
    /// <param name="stream">The stream.</param>
    /// <param name="start">Where the first frame starts in it.</param>
    /// <param name="run">The threads.</param>
    /// <param name="phase">What the work is reported as.</param>
    public int Write(int frames, Func<int, Complex[]> symbols, Complex[][] stream, int start, RunContext run, string phase)
    {
        // Frames that overlap are added in order, so that the rounding does not depend on the threads.
        var held = new Complex[layout.Margin > 0 ? frames : 0][][];
        int inaccurate = 0;
        run.For(frames, phase, frame =>
        {
            var (window, reception) = Emit(Scheme.Modulate(symbols(frame)), 1, layout.WindowTimes.Count);
            Interlocked.Add(ref inaccurate, reception == Reception.Decoded ? 0 : 1);
            if (held.Length > 0)
            {
                held[frame] = window;
                return;
            }

            Add(window, stream, start + frame * layout.Samples);
        });
        foreach (var (frame, window) in held.Index())
        {
            Add(window, stream, start + frame * layout.Samples);
        }

        return inaccurate;
    }

    /// <summary>Takes frames that repeat periodically through a linear scheme's precompensation, the DAC, the filter and the gain, in place.</summary>
    public void Shape(Complex[][] stream)
    {
        foreach (Complex[] polarization in stream)
        {
            using var scratch = Scratch.Open();
            ComplexBuffer field = scratch.Copy(polarization);
            predistortion?.Apply(field);
            dac.Apply(field);
            filter?.Apply(field);
            Elementwise.Scale(field, Gain);
            field.CopyTo(polarization);
        }
    }

    private void Add(Complex[][] window, Complex[][] stream, int frameStart) => Fields.AddAround(window, fieldScale, stream, frameStart - layout.Margin);

    private void Synthesize(LinkFrame frame)
    {
        Signal[] field = Scheme.Spectral is null
            ? Scheme.Modulate(frame.SymbolArray)
            : Scheme.Synthesize(frame.Spectrum ?? throw new InvalidInputException($"Frame {frame.Index} has no spectrum to launch."));
        if (field.Length != frame.Waveform.Length)
        {
            throw new InvalidInputException($"The spectrum of frame {frame.Index} has {field.Length} polarization(s), but the link has {frame.Waveform.Length}.");
        }

        var (window, reception) = Emit(field, 1, layout.WindowTimes.Count);
        (frame.Window, frame.Times) = (window, Scheme.Context.Frame);
        frame.Note(reception);
    }

    private void Launch(FrameBatch batch)
    {
        foreach (LinkFrame frame in batch.Frames)
        {
            Add(frame.Window, batch.Field, frame.Start);
            (frame.Waveform, frame.Times) = (frame.PartOf(batch.Field, layout.Samples), layout.Times);
        }

        Shape(batch.Field);
    }
}
