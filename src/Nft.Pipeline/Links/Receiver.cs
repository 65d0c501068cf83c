using Nft.Fiber;
using Nft.Modem;
using Nft.Modem.FrontEnd;
using Nft.Pipeline.Configuration;
using Nft.Vectors;

namespace Nft.Pipeline.Links;

/// <summary>From received samples in √W, at the link's sample rate, to symbols. It sees only the waveform. Threads may share it.</summary>
internal sealed class Receiver
{
    /// <summary>The length of the window's slopes times the signal's bandwidth: enough for the ringing of a band-limited edge.</summary>
    private const double SlopeWidth = 6;

    private readonly LinkPlan plan;
    private readonly StreamFilter filter;
    private readonly StreamFilter? dispersion;
    private readonly bool backPropagate;

    /// <summary>For each sample of a frame: the window, times the change to normalized units.</summary>
    private readonly double[] weights;
    private volatile Tuple<int, FiberLine>? reverseLine;

    public Receiver(LinkPlan plan)
    {
        this.plan = plan;
        var (receiver, layout, physics) = (plan.Config.Receiver, plan.Layout, plan.Physics);
        filter = new StreamFilter(layout.TimeStep, LowPass.Design(receiver.Filter, receiver.FilterOrder, layout.ReceiverBandwidth));
        backPropagate = receiver.Compensation == Compensation.BackPropagation;
        if (plan.IsLinearScheme)
        {
            double remaining = (plan.Config.Modem.Precompensation - (backPropagate ? 0 : 1)) * physics.LengthKm;
            dispersion = new StreamFilter(layout.TimeStep, frequency => physics.Fiber.Dispersion(frequency, remaining));
        }

        double flat = receiver.WindowNs * 1e-9 ?? (plan.IsLinearScheme ? layout.Burst : double.PositiveInfinity);
        weights = [.. layout.Times.Select(time => (Math.Abs(time - layout.BurstDelay) - flat / 2) * layout.Bandwidth / SlopeWidth)
            .Select(past => (1 + Math.Cos(Math.PI * Math.Clamp(past, 0, 1))) / 2 / Math.Sqrt(physics.Normalization.PowerScaleWatts))];
    }

    /// <summary>The receive filter and the ADC, in place on a stream that is taken as periodic.</summary>
    public void Filter(Span<Complex> stream)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer field = scratch.Copy(stream);
        filter.Apply(field);
        if (plan.Config.Receiver.AdcBits is { } bits)
        {
            Converter.Quantize(field, bits);
        }

        field.CopyTo(stream);
    }

    /// <summary>OFDM's dispersion compensation or back-propagation, in place on a stream that is taken as periodic. Other schemes have none.</summary>
    public void Compensate(Span<Complex> stream)
    {
        if (dispersion is null)
        {
            return;
        }

        using var scratch = Scratch.Open();
        ComplexBuffer field = scratch.Copy(stream);
        if (backPropagate)
        {
            Tuple<int, FiberLine>? line = reverseLine;
            if (line?.Item1 != field.Length)
            {
                reverseLine = line = new(field.Length, plan.CreateLine(field.Length));
            }

            line.Item2.BackPropagate(field, plan.Cancellation);
        }

        dispersion.Apply(field);
        field.CopyTo(stream);
    }

    /// <summary>Estimates one frame's symbols, after <see cref="Filter"/> and <see cref="Compensate"/>. Symbols that cannot be had are zero.</summary>
    public Reception Demodulate(ReadOnlySpan<Complex> frame, Span<Complex> symbols)
    {
        var samples = new Complex[weights.Length];
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] = frame[i] * weights[i];
        }

        symbols.Clear();
        Reception reception;
        try
        {
            reception = plan.Transmitter.Scheme.Demodulate(Signal.Adopt(plan.Context.Frame, samples), symbols);
        }
        catch (InvalidInputException)
        {
            symbols.Clear();
            return Reception.Failed;
        }

        foreach (ref Complex symbol in symbols)
        {
            (symbol, reception) = double.IsFinite(symbol.Norm()) ? (symbol, reception) : (0, Reception.Failed);
        }

        return reception;
    }
}
