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
    /// <summary>A stretch that is cut from a signal without guards shows the delays only if it has about this many frequencies in the band.</summary>
    private const double LeastBins = 100;

    /// <summary>A stretch has one phase, so a frequency offset may turn it by at most this much of a turn.</summary>
    private const double MostTurns = 0.1;

    private readonly LinkPlan plan;
    private readonly FrameLayout layout;
    private readonly StreamFilter filter;
    private readonly FiberLine fiber;
    private readonly PolarizationEstimator estimator;
    private readonly ConcurrentDictionary<FrameBatch, PilotSpectra[]> compared = [];
    private readonly int stretchFrames;
    private JonesResponse? response;

    /// <summary>Takes the link and its receive filter.</summary>
    public PolarizationLearner(LinkPlan plan, StreamFilter filter)
    {
        (this.plan, this.filter, layout) = (plan, filter, plan.Design.Layout);
        FiberModel known = plan.Design.Physics.Fiber;
        bool isSpectral = plan.Design.Config.Channel.Model == ChannelModel.Spectral;
        fiber = plan.Prepare(isSpectral ? known.PathAveraged() with { Beta3 = 0 } : known, layout.BlockSamples);
        double band = Math.Min(layout.Bandwidth, layout.ReceiverBandwidth), offset = Math.Abs(plan.Design.Config.Receiver.FrequencyOffsetMHz) * 1e6;
        double longest = layout.Margin > 0 ? Math.Min(2 * LeastBins / band, MostTurns / offset) : 0;
        stretchFrames = Enumerable.Range(1, layout.BlockFrames)
            .Last(count => count == 1 || (layout.BlockFrames % count == 0 && count * layout.Duration < longest));
        estimator = new(stretchFrames * layout.Duration, stretchFrames * layout.Samples, band, stretchFrames * plan.Scheme.Carriers.Count)
        {
            IsPhaseSteady = !plan.Design.Config.TracksPhase && !plan.Design.Config.LasersDrift,
        };
    }

    /// <summary>The costly part, for a filtered batch. Threads may share it.</summary>
    public void Compare(FrameBatch batch)
    {
        if (batch.Frames is [{ IsPilot: true }, ..])
        {
            Complex[][] expected = Arrival(batch.Frames);
            int samples = stretchFrames * layout.Samples;
            compared[batch] = [.. batch.Frames.Chunk(stretchFrames).Select(frames =>
                estimator.Compare(Fields.ReadAround(batch.Field, frames[0].Start, samples), Fields.ReadAround(expected, frames[0].Start, samples)))];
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
