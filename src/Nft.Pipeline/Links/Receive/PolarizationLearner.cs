using System.Collections.Concurrent;
using Nft.Fiber;
using Nft.Modem.FrontEnd;
using Nft.Modem.Recovery;
using Nft.Pipeline.Configuration;
using Nft.Vectors;

namespace Nft.Pipeline.Links;

/// <summary>
/// Learns what a simulated channel does to the polarizations. It compares each block of pilots with what would have arrived through
/// the config's fiber without noise, rotation or birefringence, so the Kerr effect is not mistaken for any of those.
/// </summary>
internal sealed class PolarizationLearner
{
    private readonly LinkPlan plan;
    private readonly FrameLayout layout;
    private readonly StreamFilter filter;
    private readonly FiberLine fiber;
    private readonly PolarizationEstimator estimator;
    private readonly ConcurrentDictionary<FrameBatch, PilotSpectra[]> compared = [];
    private JonesResponse? response;

    /// <summary>Takes the link and its receive filter.</summary>
    public PolarizationLearner(LinkPlan plan, StreamFilter filter)
    {
        (this.plan, this.filter, layout) = (plan, filter, plan.Design.Layout);
        FiberModel known = plan.Design.Physics.Fiber;
        bool isSpectral = plan.Design.Config.Channel.Model == ChannelModel.Spectral;
        fiber = plan.Prepare(isSpectral ? known.PathAveraged() with { Beta3 = 0 } : known, layout.BlockSamples);
        estimator = new(layout.Duration, layout.Samples, Math.Min(layout.Bandwidth, layout.ReceiverBandwidth), plan.Scheme.Carriers.Count);
    }

    /// <summary>The costly part, for a filtered batch. Threads may share it.</summary>
    public void Compare(FrameBatch batch)
    {
        if (batch.Frames is [{ IsPilot: true }, ..])
        {
            Complex[][] expected = Arrival(batch.Frames);
            compared[batch] = [.. batch.Frames.Select(frame =>
                estimator.Compare(Fields.ReadAround(batch.Field, frame.Start, layout.Samples), Fields.ReadAround(expected, frame.Start, layout.Samples)))];
        }
    }

    /// <summary>Gives each batch, in order, the response that the pilots up to it show.</summary>
    public void Learn(FrameBatch batch)
    {
        if (compared.TryRemove(batch, out PilotSpectra[]? pilots))
        {
            Array.ForEach(pilots, estimator.Add);
            response = estimator.Solve();
        }

        batch.Polarization = response;
    }

    private Complex[][] Arrival(List<LinkFrame> pilots)
    {
        Complex[][] launched = Fields.Zeros(2, layout.BlockSamples);
        plan.Transmitter.Write(pilots.Count, frame => pilots[frame].Pilots!, launched, 0, new RunContext(1, null, plan.Run.Cancellation), "");
        plan.Transmitter.Shape(launched);
        using var scratch = Scratch.Open();
        ComplexBuffer[] field = Fields.Load(scratch, launched);
        fiber.Propagate(field, null, null, plan.Run.Cancellation);
        field.ForEach(filter.Apply);
        return field.ToArrays();
    }
}
