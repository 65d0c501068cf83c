using Nft.Fiber;
using Nft.Modem.FrontEnd;
using Nft.Pipeline.Configuration;
using Nft.Vectors;

namespace Nft.Pipeline.Links;

/// <summary>From a received stream in √W to each frame in normalized units: filter, ADC, polarizations, a linear scheme's compensation, and window.</summary>
internal sealed class Normalizer
{
    /// <summary>The length of the window's slopes times the signal's bandwidth: enough for the ringing of a band-limited edge.</summary>
    private const double SlopeWidth = 6;

    private readonly FrameLayout layout;
    private readonly Converter? adc;
    private readonly Func<int, FiberLine>? fiberToUndo;
    private readonly Grid normalizedTimes;
    private readonly double scale;
    private readonly CancellationToken cancellation;
    private readonly Compensator usual, reversed;

    /// <summary>Prepares the front end of a link. Threads may share it.</summary>
    /// <param name="design">The link.</param>
    /// <param name="scheme">Its scheme.</param>
    /// <param name="adc">The ADC to simulate; null for samples that have been through a real one.</param>
    /// <param name="fiber">Gives the link's fiber for streams of a length.</param>
    public Normalizer(LinkDesign design, LinkScheme scheme, Converter? adc, Func<int, FiberLine> fiber)
    {
        var (receiver, physics) = (design.Config.Receiver, design.Physics);
        (layout, this.adc, normalizedTimes, cancellation) = (design.Layout, adc, scheme.Context.Frame, scheme.Context.Forward.Cancellation);
        scale = 1 / Math.Sqrt(physics.Normalization.PowerScaleWatts);
        Filter = new StreamFilter(layout.TimeStep, LowPass.Design(receiver.Filter, receiver.FilterOrder, layout.ReceiverBandwidth));
        double precompensation = scheme.Context.Precompensation;
        bool isGated = layout.Margin > 0 && !scheme.Traits.IsLinear;
        if (scheme.Traits.IsLinear)
        {
            // A capture whose fiber seems to run backward has been turned around already.
            fiberToUndo = receiver.Compensation == Compensation.BackPropagation ? fiber : null;
            usual = reversed = new(Dispersion(precompensation - (fiberToUndo is null ? 1 : 0)), null);
        }
        else if (isGated)
        {
            usual = new(Dispersion(precompensation - 1), Dispersion(1 - precompensation));
            reversed = new(Dispersion(precompensation + 1), Dispersion(-1 - precompensation));
        }

        double flat = receiver.WindowNs * 1e-9 ?? scheme.Traits.Burst * physics.Normalization.TimeScaleSeconds ?? double.PositiveInfinity;
        Weights = layout.Margin == 0
            ? [.. layout.Times.Select(time => Slope((Math.Abs(time - layout.BurstDelay) - flat / 2) * layout.Bandwidth / SlopeWidth))]
            : [.. Enumerable.Range(-layout.Margin, layout.WindowTimes.Count).Select(i => !isGated || (i >= 0 && i < layout.Samples) ? 1.0 : 0)];

        static double Slope(double past) => (1 + Math.Cos(Math.PI * Math.Clamp(past, 0, 1))) / 2;

        StreamFilter Dispersion(double share) => new(layout.TimeStep, frequency => physics.Fiber.Dispersion(frequency, share * physics.LengthKm));
    }

    /// <summary>The receive filter.</summary>
    public StreamFilter Filter { get; }

    /// <summary>The window, at each of the layout's <see cref="FrameLayout.WindowTimes"/>.</summary>
    public double[] Weights { get; }

    /// <summary>Takes a batch's field through the filter and the ADC.</summary>
    public void Detect(FrameBatch batch)
    {
        foreach (Complex[] stream in batch.Frames.Count > 0 ? batch.Field : [])
        {
            Require.Finite(stream, "received sample");
            using var scratch = Scratch.Open();
            ComplexBuffer samples = scratch.Copy(stream);
            Filter.Apply(samples);
            adc?.Apply(samples);
            samples.CopyTo(stream);
        }
    }

    /// <summary>Gives each frame its own normalized samples, after <see cref="Detect"/>.</summary>
    public void Cut(FrameBatch batch)
    {
        if (batch.Frames.Count == 0)
        {
            return;
        }

        using var scratch = Scratch.Open();
        ComplexBuffer[] field = Fields.Load(scratch, batch.Field);
        if (batch.Polarization is { } response && field.Length == 2)
        {
            response.Undo(field, layout.TimeStep);
            field.CopyTo(batch.Field);
        }

        foreach (LinkFrame frame in batch.Frames)
        {
            frame.Filtered = frame.Waveform;
            frame.IsDark = frame.Run is { } run
                && field.Sum(stream => Elementwise.Measure(stream.Slice(frame.Start, layout.Samples)).Energy) < run.DarkPower * layout.Samples;
        }

        var (ofStream, ofFrame) = batch.IsReversed ? reversed : usual;
        fiberToUndo?.Invoke(field[0].Length).BackPropagate(field, cancellation);
        field.ForEach(stream => ofStream?.Apply(stream));
        foreach (LinkFrame frame in batch.Frames)
        {
            frame.Window = Array.ConvertAll(field, stream => CutWindow(stream, frame.Start - layout.Margin, ofFrame));
            frame.Times = normalizedTimes;
        }
    }

    private Complex[] CutWindow(ComplexBuffer stream, int start, StreamFilter? dispersion)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer window = scratch.Buffer(Weights.Length);
        for (int i = 0, place = Fields.Wrap(start, stream.Length); i < window.Length; i++, place = place + 1 < stream.Length ? place + 1 : 0)
        {
            window[i] = stream[place] * (Weights[i] * scale);
        }

        dispersion?.Apply(window);
        return window.ToArray();
    }

    /// <summary>Overlapping frames are parted where dispersion is undone, and then get it back, since the nonlinear spectrum is that of the true field.</summary>
    /// <param name="OfStream">The dispersion that acts before the frames are cut out, if any.</param>
    /// <param name="OfFrame">That which acts on each afterward.</param>
    private readonly record struct Compensator(StreamFilter? OfStream, StreamFilter? OfFrame);
}
