using Nft.Fiber;
using Nft.Modem.FrontEnd;
using Nft.Pipeline.Configuration;
using Nft.Vectors;

namespace Nft.Pipeline.Links;

/// <summary>From a received stream in √W to each frame in normalized units: filter, ADC, a linear scheme's compensation, and window.</summary>
internal sealed class Normalizer
{
    /// <summary>The length of the window's slopes times the signal's bandwidth: enough for the ringing of a band-limited edge.</summary>
    private const double SlopeWidth = 6;

    private readonly StreamFilter filter;
    private readonly Converter? adc;
    private readonly StreamFilter? dispersion;
    private readonly Func<int, FiberLine>? fiberToUndo;
    private readonly Grid normalizedTimes;
    private readonly CancellationToken cancellation;

    /// <summary>For each sample of a frame: the window, times the change to normalized units.</summary>
    private readonly double[] weights;

    /// <summary>Prepares the front end of a link. Threads may share it.</summary>
    /// <param name="design">The link.</param>
    /// <param name="scheme">Its scheme.</param>
    /// <param name="adc">The ADC to simulate; null for samples that have been through a real one.</param>
    /// <param name="fiber">Gives the link's fiber for streams of a length.</param>
    public Normalizer(LinkDesign design, LinkScheme scheme, Converter? adc, Func<int, FiberLine> fiber)
    {
        var (receiver, layout, physics) = (design.Config.Receiver, design.Layout, design.Physics);
        (this.adc, normalizedTimes, cancellation) = (adc, scheme.Context.Frame, scheme.Context.Forward.Cancellation);
        filter = new StreamFilter(layout.TimeStep, LowPass.Design(receiver.Filter, receiver.FilterOrder, layout.ReceiverBandwidth));
        if (scheme.Traits.IsLinear)
        {
            fiberToUndo = receiver.Compensation == Compensation.BackPropagation ? fiber : null;
            double remaining = (scheme.Context.Precompensation - (fiberToUndo is null ? 1 : 0)) * physics.LengthKm;
            dispersion = new StreamFilter(layout.TimeStep, frequency => physics.Fiber.Dispersion(frequency, remaining));
        }

        double flat = receiver.WindowNs * 1e-9 ?? scheme.Traits.Burst * physics.Normalization.TimeScaleSeconds ?? double.PositiveInfinity;
        weights = [.. layout.Times.Select(time => (Math.Abs(time - layout.BurstDelay) - flat / 2) * layout.Bandwidth / SlopeWidth)
            .Select(past => (1 + Math.Cos(Math.PI * Math.Clamp(past, 0, 1))) / 2 / Math.Sqrt(physics.Normalization.PowerScaleWatts))];
    }

    public void Normalize(FrameBatch batch)
    {
        if (batch.Frames.Count == 0)
        {
            return;
        }

        Require.Finite(batch.Field, "received sample");
        using var scratch = Scratch.Open();
        ComplexBuffer field = scratch.Copy(batch.Field);
        filter.Apply(field);
        adc?.Apply(field);
        field.CopyTo(batch.Field);
        foreach (LinkFrame frame in batch.Frames)
        {
            frame.Filtered = frame.Waveform;
            frame.IsDark = frame.Run is { } run && Elementwise.Measure(PartOf(frame)).Energy < run.DarkPower * weights.Length;
        }

        fiberToUndo?.Invoke(field.Length).BackPropagate([field], cancellation);
        dispersion?.Apply(field);
        foreach (LinkFrame frame in batch.Frames)
        {
            Complex[] samples = PartOf(frame).ToArray();
            for (int i = 0; i < samples.Length; i++)
            {
                samples[i] *= weights[i];
            }

            (frame.Waveform, frame.Times) = (samples, normalizedTimes);
        }

        ComplexBuffer PartOf(LinkFrame frame) => field.Slice(frame.Waveform.Offset, frame.Waveform.Count);
    }
}
